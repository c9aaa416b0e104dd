"""The parser that users hold."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

from ltfg.compiler.compiled import CompiledGrammar
from ltfg.errors import InputError, LtfgError, did_you_mean
from ltfg.grammar.trees import Grammar
from ltfg.inputs.hypotheses import Heard, read_hypotheses
from ltfg.inputs.lists import Lists, checked_context, checked_lists, context_features, list_trees
from ltfg.parsing.decision import DEFAULT_ACCEPT, decide, posteriors, refusal
from ltfg.parsing.hearing import Hearing
from ltfg.parsing.candidates import Candidate
from ltfg.parsing.ranking import Ranking
from ltfg.parsing.report import Report
from ltfg.parsing.results import Result
from ltfg.parsing.search import BEAMS, MARGIN, Search
from repair import STRATEGIES, Strategy

MOST_ANALYSES = 5
_FRAMES_FOR_EACH_WORD = 40


class Parser:
    def __init__(
        self,
        grammar: Grammar,
        *,
        repair: str | Iterable[str | Strategy] = "all",
        accept: float = DEFAULT_ACCEPT,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
    ) -> None:
        """`repair` is "all", "none", or strategies by name. `accept` is the confidence that acting needs; 0 forces
        a choice. `lists` and `context` hold for every utterance, unless it brings its own."""
        if not isinstance(grammar, Grammar):
            raise TypeError("expected a grammar, as in Parser(ltfg.load('coffee'))")
        if not 0 <= accept <= 1:
            raise LtfgError(f"accept must be from 0 to 1, not {accept}")
        self._strategies, self._accept = _strategies(repair), accept
        self._context = checked_context(context or {})
        self._compiled = _with_lists(grammar.compiled or CompiledGrammar(grammar), lists)

    def parse(self, heard: Heard, *, lists: Lists | None = None, context: Mapping[str, Any] | None = None) -> Result:
        """Parse a string, an N-best list (of strings, of (text, score) or of {"text", "score"}) or a corpus line."""
        hypotheses = read_hypotheses(heard)
        line = heard if isinstance(heard, Mapping) else {}
        compiled = _with_lists(_with_lists(self._compiled, line.get("lists")), lists)
        known = self._context | checked_context(line.get("context") or {}) | checked_context(context or {})
        hearing = Hearing(hypotheses, compiled.compiler.lexicon, with_sounds=bool(self._strategies))
        if not hearing.paths:
            return refusal("no-speech")
        # Derivations are read by recursion, and can be as deep as the utterance is long.
        depth = 500 + _FRAMES_FOR_EACH_WORD * max(len(path.arcs) for path in hearing.paths)
        sys.setrecursionlimit(max(depth, sys.getrecursionlimit()))

        search = Search(compiled, hearing, self._strategies, context_features(known))
        ranking = Ranking(search.chart.forest, hearing, compiled, known)
        candidates = ranking.meanings(self._candidates(search, ranking))
        if not candidates:
            return refusal("cut-short" if search.chart.cut_short else "no-parse", search.chart.cut_short)
        ranked = list(zip(candidates, posteriors(candidates), strict=True))
        if self._accept == 0:
            choice = next((place for place, candidate in enumerate(candidates) if not candidate.holes), 0)
            ranked.insert(0, ranked.pop(choice))
        analyses = [
            Report(candidate, hearing, compiled, search.analysis.words).analysis(probability)
            for candidate, probability in ranked[:MOST_ANALYSES]
        ]
        return decide(ranked[0][0], analyses, hearing, search, self._accept)

    def _candidates(self, search: Search, ranking: Ranking) -> list[Candidate]:
        search.parse_strictly()
        has_one_reading = ranking.compiled.grammar.conventions.has_one_reading
        exact = ranking.exact() if has_one_reading or not self._strategies else []
        # A single string that such a grammar reads as it stands has no rival.
        if not self._strategies or (exact and len(ranking.hearing.voters) == 1):
            return exact
        for beam in BEAMS:
            search.repair(beam)
            if search.chart.forest.roots or search.chart.cut_short:
                break
        candidates = exact + ranking.candidates(MARGIN)
        # An analysis that is of no use must not bound the search for one that is.
        usable = [candidate for candidate in candidates if self._accept or not candidate.holes]
        if search.chart.forest.roots and not usable:
            search.repair(max(beam, BEAMS[1]), is_bounded=False)
            candidates = ranking.candidates()
        return candidates


def _strategies(repair: str | Iterable[str | Strategy]) -> list[Strategy]:
    known = {strategy.name: [strategy] for strategy in STRATEGIES} | {"all": list(STRATEGIES), "none": []}
    chosen = []
    for each in [name.strip() for name in repair.split(",")] if isinstance(repair, str) else repair:
        if not isinstance(each, Strategy) and each not in known:
            hint = did_you_mean(str(each), known) or f"; choose from {', '.join(known)}"
            raise LtfgError(f"no repair strategy is called '{each}'{hint}")
        chosen += [each] if isinstance(each, Strategy) else known[each]
    # Ours always run in one order, so that the order of the names changes nothing.
    return [each for each in STRATEGIES if each in chosen] + [each for each in chosen if each not in STRATEGIES]


def _with_lists(compiled: CompiledGrammar, lists: object) -> CompiledGrammar:
    if lists is None or not (given := checked_lists(lists)):
        return compiled
    grammar = compiled.grammar
    for name in given:
        if name not in grammar.lists and not grammar.conventions.ignores_other_lists:
            raise InputError(f"the grammar has no list '{name}'{did_you_mean(str(name), grammar.lists)}")
    return compiled.with_lists({name: list_trees(name, given[name]) for name in given if name in grammar.lists})
