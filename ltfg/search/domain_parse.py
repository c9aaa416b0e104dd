"""One utterance under each grammar, and the meanings of them all in one order."""

import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

from lig.forest import Forest
from ltfg.errors import InputError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import context_features
from ltfg.grammar.meaning import Value
from ltfg.recognizers.recognitions import Lattice, Recognition
from ltfg.search.candidates import Candidate, ParseContext, joined
from ltfg.search.chart_search import AFTER_EXACT, AMONG_FILLERS, FORCED, ROOMY, USUAL, WIDER, Search, Width
from ltfg.search.input_graph import InputGraph, unit_of
from ltfg.search.ranking import Ranking
from ltfg.search.voting import Budget, Vote
from repair import Strategy
from repair.skip import SKIP
from repair.spontaneous import SPONTANEOUS
from repair.top_down import TOP_DOWN

_FRAMES_FOR_EACH_WORD = 40
_LITTLE_DISSENT = 3.0
"""A vote below this is less than a repair would pay to change one sound."""
_recursion_lock = threading.Lock()


def first_stage(recognition: Recognition, unit: object, compiled: CompiledGrammar) -> Recognition:
    """The ANGIE paper's: a graph of phones is rescored and pruned before any domain sees it."""
    from ltfg.search.words import word_structure

    language = compiled.lexicon.language
    if not isinstance(recognition, Lattice) or unit_of(recognition, unit, language) != "phones":
        return recognition
    structure = word_structure(language)
    return structure.rescore(recognition) if structure else recognition


@contextmanager
def within_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError("this utterance, or its tree, is too large or nested too deeply") from None


class Narrowing(NamedTuple):
    """To a part of the grammar; see `Search.narrow`."""

    mask: bytes = b""
    bound: float = inf
    ranking: Callable[[Forest, ParseContext], Ranking] = Ranking


_WHOLE_GRAMMAR = Narrowing()


class DomainParse:
    """Parses strictly at once, and is repaired on request."""

    def __init__(
        self,
        domain: str,
        compiled: CompiledGrammar,
        inputs: InputGraph,
        strategies: Sequence[Strategy],
        context: Mapping[str, Value],
        narrowing: Narrowing = _WHOLE_GRAMMAR,
        earlier: ParseContext | None = None,
    ) -> None:
        # Derivations are read by recursion, and can be as deep as the utterance is long.
        depth = 500 + _FRAMES_FOR_EACH_WORD * max(len(path.arcs) for path in inputs.paths)
        with _recursion_lock:
            sys.setrecursionlimit(max(depth, sys.getrecursionlimit()))
        self.inputs, self.has_tags = inputs, bool(compiled.grammar.tags)
        self._strategies, self.may_predict = strategies, TOP_DOWN in strategies
        table = None
        if self.has_tags:
            from ltfg.search.tags.tagging import without_costs

            table = without_costs(compiled.table)
            # Fillers do what these would, and what is predicted is a whole tag.
            strategies = [each for each in strategies if each not in (SKIP, TOP_DOWN, *SPONTANEOUS)]
        decoding = [inputs.frames.strategy(inputs.paths[0], inputs.letters, inputs.graph.last)] if inputs.frames else []
        self.search = Search(compiled, inputs, [*decoding, *strategies], context_features(context), table)
        budget = Budget()
        parse_context = earlier or ParseContext(
            domain, compiled, inputs, self.search.words, context, Vote(inputs, budget), budget
        )
        self.ranking = narrowing.ranking(self.search.chart.forest, parse_context)
        self.search.narrow(narrowing.mask, narrowing.bound)
        self.search.parse_strictly()
        self.exact = [] if self.has_tags else self.ranking.exact()

    def within(self, narrowing: Narrowing) -> "DomainParse":
        """The same again, in a new chart."""
        parse_context = self.ranking.parse_context
        return DomainParse(
            parse_context.domain,
            parse_context.compiled,
            self.inputs,
            self._strategies,
            parse_context.context,
            narrowing,
            parse_context,
        )

    @property
    def is_cut_short(self) -> bool:
        return (
            self.search.chart.cut_short
            or self.ranking.parse_context.budget.is_spent
            or self.inputs.transcription.is_partial
        )

    def seek_tags(self) -> None:
        if self.search.strategies:
            self.search.repair(AMONG_FILLERS)

    def tagged(self) -> list[Candidate]:
        from ltfg.search.tags.ranking import tagged_meanings

        self.seek_tags()
        return tagged_meanings(self.search.chart.forest, self.ranking.parse_context, self.may_predict)

    def is_stock_phrase(self) -> bool:
        words = tuple(token.spelling for token in self.inputs.paths[0].tokens)
        return words in self.inputs.lexicon.language.phrases("stock_phrases")

    def unknown_words(self) -> list[str]:
        """Those of the best hypothesis that the grammar does not have."""
        known = self._known_arcs()
        return [self.inputs.graph.arcs[arc].label for arc in self.inputs.paths[0].arcs if arc not in known]

    def spare_words(self) -> set[str]:
        """The grammar's words in the hypotheses that did not parse: the "lock" of "um lock the door"."""
        parsed = {candidate.path.rank for candidate in self.exact}
        arcs = {arc for path in self.inputs.paths if path.rank not in parsed for arc in path.arcs}
        return {self.inputs.graph.arcs[arc].label for arc in arcs & self._known_arcs()}

    def _known_arcs(self) -> set[int]:
        between = self.inputs.graph.leaving()
        whole = [word for word in self.search.words if word.start in between and word.end in between]
        return {arc for word in whole for arc in word.evidence.arcs}


def meanings(parses: Sequence[DomainParse], is_forced: bool, may_repair: bool = True) -> list[Candidate]:
    """The distinct meanings of every domain, best first. Their costs compare, as each grammar is a distribution."""
    if parses[0].has_tags:
        return parses[0].tagged()
    candidates_of_each = _with_repairs(parses, is_forced) if may_repair else [each.exact for each in parses]
    found = zip(parses, candidates_of_each, strict=True)
    ranked = [candidate for parse, candidates in found for candidate in parse.ranking.meanings(candidates)]
    return sorted(ranked, key=lambda candidate: round(candidate.cost, 9))


def _with_repairs(parses: Sequence[DomainParse], is_forced: bool) -> list[list[Candidate]]:
    exact = [candidate for parse in parses for candidate in parse.exact]
    # A single string that parses as it stands is taken at its word.
    if not parses[0].search.strategies or (exact and parses[0].inputs.is_one_string):
        return [parse.exact for parse in parses]
    firsts = [candidate for candidate in exact if candidate.path is candidate.parse_context.inputs.paths[0]]
    if not is_forced and any(_is_undisputed(first, parses) for first in firsts):
        return [parse.exact for parse in parses]
    charts = [parse.search.chart for parse in parses]
    # Under a bound, another search has an analysis already, and only near rivals are sought.
    wider = WIDER if parses[0].search.bound == inf else ()
    usual = (USUAL, ROOMY) if wider else (USUAL,)
    for width in (*((FORCED,) if is_forced else (AFTER_EXACT,) if firsts else usual), *wider):
        # The domain that knows most of the words goes first, and its best parse bounds the others' search.
        for parse in sorted(parses, key=lambda each: len(each.unknown_words())) if parses[1:] else parses:
            parse.search.repair(width, min(chart.best_parse for chart in charts) + width.margin)
        if any(chart.forest.roots or chart.cut_short for chart in charts):
            break
    found = [parse.exact + parse.ranking.candidates(width.margin) for parse in parses]
    # An analysis that is of no use must not bound the search for one that is.
    is_usable = any(not (is_forced and candidate.holes) for candidates in found for candidate in candidates)
    if wider and any(chart.forest.roots for chart in charts) and not is_usable:
        for parse in parses:
            parse.search.repair(Width(max(width.beam, WIDER[0].beam), inf))
        return [parse.ranking.candidates() for parse in parses]
    return found


def _is_undisputed(first: Candidate, parses: Sequence[DomainParse]) -> bool:
    """Whether the other hypotheses hold too little against an exact first one for a repair to win.

    The vote says nothing of free text, of frames, or of what a model has learned to prefer."""
    compiled, inputs = first.parse_context.compiled, first.parse_context.inputs
    if inputs.frames or inputs.is_lattice or compiled.learned.weights or compiled.learned.strategies:
        return False
    if compiled.classes or any(edge.symbol == compiled.any_word for edge, _ in first.steps):
        return False
    words = {token.spelling for token in first.path.tokens}
    return first.parse_context.vote.cost(joined(first.said)) < _LITTLE_DISSENT and all(
        each.spare_words() <= words for each in parses
    )
