"""The parser that users hold."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from ltfg.decisions.decision import DEFAULT_ACCEPT, Judgement, refusal
from ltfg.decisions.questions import completed
from ltfg.errors import InputError, LtfgError, did_you_mean
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import Lists, checked_context, checked_lists
from ltfg.grammar.trees import Grammar
from ltfg.recognizers.hypotheses import Heard
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.candidates import Candidate
from ltfg.search.domain_parse import DomainParse, first_stage, meanings, within_depth
from ltfg.search.domains import Domains, named, with_lists
from ltfg.search.input_graph import InputGraph
from ltfg.search.rescoring import rescored
from ltfg.search.results import Result
from repair import STRATEGIES, Strategy
from repair.costs import HYPOTHESIS_SCALE
from repair.spontaneous import HALLUCINATION

if TYPE_CHECKING:
    from ltfg.decisions.dialogue.states import State, States
    from ltfg.search.likelihood import Likelihood
    from ltfg.search.model.file import Model

Selected = str | Collection[str] | None
"""An expression over intents and fields, or some of their names."""


class Parser:
    _active: Selected
    _expected: Selected

    def __init__(
        self,
        grammar: Grammar,
        *,
        repair: str | Iterable[str | Strategy] = "all",
        accept: float = DEFAULT_ACCEPT,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
        also: Iterable[Grammar] = (),
        rescore_phones: bool = False,
        model: "Model | str | PathLike[str] | None" = None,
        active: Selected = None,
        expected: Selected = None,
    ) -> None:
        """`repair` is "all", "none", or strategies by name. `accept` is the confidence that acting needs; 0 forces
        a choice. `lists` and `context` hold for every utterance, unless it brings its own. `also` are the grammars of
        other domains. With `rescore_phones`, a syllable model prunes a graph of phones first. `model` is for the first
        grammar. `active` and `expected` are the dialogue state of an utterance that brings none."""
        grammars = [grammar, *([also] if isinstance(also, Grammar) else also)]
        if not all(isinstance(each, Grammar) for each in grammars):
            raise TypeError("expected a grammar, as in Parser(ltfg.load('coffee'))")
        if grammars[1:] and any(each.tags for each in grammars):
            raise LtfgError("a grammar with tags takes any words, so it cannot be one of several domains")
        if not 0 <= accept <= 1:
            raise LtfgError(f"accept must be from 0 to 1, not {accept}")
        self._strategies, self._accept = _strategies(repair), accept
        self._rescores_phones = rescore_phones
        self._context = checked_context(context or {})
        self._grammars = grammars
        self._lists = None if lists is None else {name: [*entries] for name, entries in checked_lists(lists).items()}
        self._model = None if model is None else _loaded(model)
        self._compile()
        set_state(self, active, expected)

    def _compile(self) -> None:
        self._domains = with_lists(named(self._grammars), self._lists)
        if self._model is not None:
            from ltfg.search.model.parts import with_model

            first = next(iter(self._domains))
            self._domains[first] = with_model(self._domains[first], self._model)

    def __getstate__(self) -> dict[str, Any]:
        """What it was made from. Compiled tables stay behind, since each process numbers its phones its own way."""
        kept = {name: value for name, value in vars(self).items() if name not in ("_domains", "_states")}
        strategies = [each.name if each in STRATEGIES else each for each in self._strategies]
        return kept | {
            "_grammars": [replace(each, compiled=None) for each in self._grammars],
            "_strategies": strategies,
        }

    def __setstate__(self, kept: dict[str, Any]) -> None:
        vars(self).update(kept, _strategies=_strategies(kept["_strategies"]))
        self._compile()

    @within_depth()
    def parse(
        self,
        heard: Heard,
        *,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
        active: Selected = None,
        expected: Selected = None,
    ) -> Result:
        """Parse a string, an N-best list, a corpus line, or what a recognizer returned. Only a reading that is
        `active` is given, and one that is `expected` is preferred."""
        judgement, cut_short = judge(self, heard, lists, context, self._state(heard, active, expected))
        return judgement.result(self._accept, cut_short) if isinstance(judgement, Judgement) else judgement

    def answer(
        self,
        asked: Result,
        heard: Heard,
        *,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
        active: Selected = None,
        expected: Selected = None,
    ) -> Result:
        """Parse the reply to a `confirm`, such as "the desk lamp", in the place that its question left open."""
        if asked.question is None:
            raise LtfgError(f"only a confirm has a question to answer, and this result is a {asked.decision}")
        compiled = self._domains.get(asked.analyses[0].domain) or compiled_of(self)
        inputs = InputGraph(read_recognition(heard), compiled)
        whole = [(completed(asked.question, path.text), -path.cost / HYPOTHESIS_SCALE) for path in inputs.paths]
        line = heard if isinstance(heard, Mapping) else {}
        own = {name: line[name] for name in ("lists", "context", "active", "expected") if name in line}
        own |= {"nbest": whole, "text": ""}
        return self.parse(own, lists=lists, context=context, active=active, expected=expected)

    def _state(self, heard: Heard, active: Selected, expected: Selected) -> "State | None":
        """The call's own wins over a corpus line's, and that over the parser's."""
        line = heard if isinstance(heard, Mapping) else {}
        active = line.get("active") if active is None else active
        expected = line.get("expected") if expected is None else expected
        active, expected = self._active if active is None else active, self._expected if expected is None else expected
        return None if active is None and expected is None else self._states.of(active, expected)

    @cached_property
    def _states(self) -> "States":
        from ltfg.decisions.dialogue.states import States

        return States(self._domains)

    def likelihood(
        self, sentence: str, *, lists: Lists | None = None, context: Mapping[str, Any] | None = None
    ) -> "Likelihood":
        """The probability of a sentence under the first grammar, with no repair, and its best tree."""
        from ltfg.search.likelihood import likelihood

        if not isinstance(sentence, str):
            raise InputError("a likelihood is that of one sentence, given as a string")
        compiled = next(iter(with_lists(self._domains, lists).values()))
        return likelihood(compiled, sentence, self._context | checked_context(context or {}))


# What the rest of ltfg asks of a parser. These are not methods, as a method would be public.


class Setup(NamedTuple):
    domains: Domains
    context: Mapping[str, Any]
    strategies: Sequence[Strategy]
    accept: float


def setup_of(parser: Parser) -> Setup:
    return Setup(parser._domains, parser._context, parser._strategies, parser._accept)


def compiled_of(parser: Parser) -> CompiledGrammar:
    """Its first grammar, with its lists and its model."""
    return next(iter(parser._domains.values()))


def set_state(parser: Parser, active: Selected, expected: Selected) -> None:
    parser._active, parser._expected = active, expected
    parser._state({}, None, None)  # a mistake shows now, and not at every utterance


def domain_parses(
    parser: Parser, heard: Heard, lists: Lists | None = None, context: Mapping[str, Any] | None = None
) -> list[DomainParse]:
    """One for each domain; none if nothing was said."""
    recognition = read_recognition(heard)
    line = heard if isinstance(heard, Mapping) else {}
    domains = with_lists(with_lists(parser._domains, line.get("lists")), lists)
    known = parser._context | checked_context(line.get("context") or {}) | checked_context(context or {})
    if parser._rescores_phones:
        recognition = first_stage(recognition, line.get("unit"), next(iter(domains.values())))
    parses, folds_loops = [], HALLUCINATION in parser._strategies
    for name, compiled in domains.items():
        inputs = InputGraph(recognition, compiled, line.get("unit"), bool(parser._strategies), folds_loops)
        if not inputs.paths:
            return []
        parses.append(DomainParse(name, compiled, inputs, parser._strategies, known))
    return parses


@within_depth()
def judge(
    parser: Parser,
    heard: Heard,
    lists: Lists | None = None,
    context: Mapping[str, Any] | None = None,
    state: "State | None" = None,
) -> tuple[Judgement | Result, bool]:
    """The meanings to decide on, or a refusal if there are none; and whether the search was cut short."""
    state = state or parser._state(heard, None, None)
    if not (parses := domain_parses(parser, heard, lists, context)):
        return refusal("no-speech"), False
    best = parses[0].inputs.paths[0].text
    may_be_noise = parser._accept and HALLUCINATION in parser._strategies and not any(each.exact for each in parses)
    if may_be_noise and not parses[0].has_tags and parses[0].is_stock_phrase():
        return refusal("no-speech", best), False
    candidates, rescore, share = (
        meanings(parses, is_forced=parser._accept == 0),
        partial(rescored, heard=heard),
        1.0,
    )
    cut_short = any(parse.is_cut_short for parse in parses)
    if state and candidates:
        from ltfg.decisions.dialogue.weighing import weighed

        candidates, share, reason, is_cut = weighed(state, parses, candidates, parser._accept, rescore)
        cut_short |= is_cut
        if not candidates:
            return refusal(reason, best), cut_short
    else:
        candidates = rescore(candidates)
    allowed = [each for each in candidates if is_allowed(each)]
    # The runner-up of a forbidden repair is no likelier for its being forbidden.
    if not allowed or (parser._accept and allowed[0] is not candidates[0]):
        reason = "never-repaired" if candidates else "cut-short" if cut_short else "no-parse"
        return refusal(reason, best, min((parse.unknown_words() for parse in parses), key=len)), cut_short
    if parser._accept == 0:
        candidates = allowed
        candidates.insert(0, candidates.pop(next((at for at, each in enumerate(allowed) if not each.holes), 0)))
    return Judgement(candidates, share), cut_short or candidates[0].reads_a_folded_loop()


def _loaded(model: "Model | str | PathLike[str]") -> "Model":
    from ltfg.search.model.file import Model, load_model

    return model if isinstance(model, Model) else load_model(model)


def is_allowed(candidate: Candidate) -> bool:
    guards = candidate.parse_context.compiled.grammar.guards
    intents = [frame["intent"] for frame in candidate.frames]
    return candidate.is_exact or all(guards[intent].repair for intent in intents if intent in guards)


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
