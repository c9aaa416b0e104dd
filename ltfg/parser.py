"""The parser that users hold. `Parser.parse` runs the stages: read, analyse, search, rank, decide and report."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from ltfg.decisions.decision import DEFAULT_ACCEPT, Verdict, decide
from ltfg.decisions.report import report
from ltfg.errors import InputError, LtfgError, did_you_mean
from ltfg.formats.loading import with_wording
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.exclusions import Excluded, checked_exclusions
from ltfg.grammar.lists import Lists, checked_context, checked_lists
from ltfg.grammar.trees import Grammar
from ltfg.recognizers.hypotheses import Heard
from ltfg.recognizers.readers.recognition import read_recognition, read_whole
from ltfg.search.domains import Domain, DomainParse, Domains, with_lists
from ltfg.search.input_graph import InputGraph
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import Result
from ltfg.search.stages import Ranking, Request, analyse, named, rank, search
from repair import STRATEGIES, Strategy

if TYPE_CHECKING:
    from ltfg.decisions.dialogue.states import State, States
    from ltfg.decisions.dialogue.turns import Narrowing, Turn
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
        wake_words: Iterable[str] = (),
        excluded: Excluded | None = None,
    ) -> None:
        """`repair` is "all", "none", or strategies by name. `accept` is the confidence that acting needs; 0 forces
        a choice. `lists` and `context` hold for every utterance, unless it brings its own. `also` are the grammars of
        other domains. With `rescore_phones`, a syllable model prunes a graph of phones first. `model` is for the first
        grammar. `active` and `expected` are the dialogue state of an utterance that brings none. `wake_words` may open
        or close an utterance, as the language's own may. `excluded` are names and phrases that must not be acted on,
        nor repaired into others."""
        grammars = [grammar, *([also] if isinstance(also, Grammar) else also)]
        if not all(isinstance(each, Grammar) for each in grammars):
            raise TypeError("expected a grammar, as in Parser(ltfg.load('coffee'))")
        if grammars[1:] and any(each.tags for each in grammars):
            raise LtfgError("a grammar with tags takes any words, so it cannot be one of several domains")
        if not 0 <= accept <= 1:
            raise LtfgError(f"accept must be from 0 to 1, not {accept}")
        self._strategies, self._accept = _strategies(repair), accept
        self._rescores_phones = rescore_phones
        self._context, self._exclusions = checked_context(context or {}), checked_exclusions(excluded)
        names = [wake_words] if isinstance(wake_words, str) else [*wake_words]
        self._grammars = [with_wording(each, {"wake_words": names}) for each in grammars] if names else grammars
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
        """Keep what it was made from, and no compiled table, since each process numbers its phones its own way."""
        kept = {name: value for name, value in vars(self).items() if name not in ("_domains", "_states")}
        strategies = [each.name if each in STRATEGIES else each for each in self._strategies]
        grammars = [replace(each, compiled=None) for each in self._grammars]
        return kept | {"_grammars": grammars, "_strategies": strategies}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        vars(self).update(kept, _strategies=_strategies(kept["_strategies"]))
        self._compile()

    @deep_recursion()
    def parse(
        self,
        heard: Heard,
        *,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
        active: Selected = None,
        expected: Selected = None,
        excluded: Excluded | None = None,
        partial: bool = False,
    ) -> Result:
        """Parse a string, an N-best list, a corpus line, or what a recognizer returned. Only a reading that is
        `active` is given, and one that is `expected` is preferred. With `partial`, and for a recognizer's interim
        result, the speaker has not finished: nothing is accepted, and `Result.partial` has the progress."""
        state = self._state(heard, active, expected)
        request = self._read(heard, lists, context)
        if partial or request.is_partial:
            return self._parse_partial(request, state, heard, excluded)
        analysed = analyse(request)
        parses = search(request, analysed)
        ranking = rank(parses, heard)
        ranking = _in_state(state, ranking, request, heard)  # a dialogue state may search and rank again
        verdict = decide(ranking, self._accept)
        return report(self._unless_excluded(verdict, request, heard, excluded))

    @deep_recursion()
    def answer(
        self,
        asked: Result,
        heard: Heard,
        *,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
        active: Selected = None,
        expected: Selected = None,
        excluded: Excluded | None = None,
    ) -> Result:
        """Understand the reply to a `confirm`: yes, no, "the second one", a value for its open place, or a command."""
        if asked.question is None:
            raise LtfgError(f"only a confirm has a question to answer, and this result is a {asked.decision}")
        from ltfg.decisions.dialogue.answers import answer, result_of

        turn = turn_of(self, heard, asked.question._open["domain"], lists, context, active, expected, excluded)
        if turn is None:
            return self.parse(heard, lists=lists, context=context, active=active, expected=expected, excluded=excluded)
        return result_of(answer(asked.question._open, turn, turn.judge(None, None)), turn)

    def _parse_partial(
        self, request: Request, state: "State | None", heard: Heard, excluded: Excluded | None
    ) -> Result:
        from ltfg.decisions.progress import partial_result

        # To force a choice would show slots in any words at all.
        request, active = request._replace(is_forced=False), state.active if state else None

        def checked(verdict: Verdict) -> Verdict:
            best = verdict.assessment.candidates[0] if verdict.assessment else None
            if active and best and not best.phrase.is_unfinished and verdict.decision == "accept":
                verdict = verdict if active.allows(best) else verdict._replace(decision="confirm", reason="inactive")
            return self._unless_excluded(verdict, request, heard, excluded)

        def as_a_whole() -> Verdict:
            ranking = _in_state(state, rank(search(request, analyse(request)), heard), request, heard)
            return checked(decide(ranking, self._accept or DEFAULT_ACCEPT))

        return partial_result(request, active.masks if active else {}, as_a_whole, checked)

    def _read(self, heard: Heard, lists: Lists | None, context: Mapping[str, Any] | None) -> Request:
        """Read an utterance. The call's lists and context win over a corpus line's, and those over the parser's."""
        said, line = read_whole(heard), heard if isinstance(heard, Mapping) else {}
        domains = with_lists(with_lists(self._domains, line.get("lists")), lists)
        known = self._context | checked_context(line.get("context") or {}) | checked_context(context or {})
        unit, is_forced = line.get("unit"), self._accept == 0
        return Request(
            said.heard, unit, domains, known, self._strategies, is_forced, self._rescores_phones, not said.is_final
        )

    def _state(self, heard: Heard, active: Selected, expected: Selected) -> "State | None":
        """Return the dialogue state: the call's own, or else a corpus line's, or else the parser's."""
        line = heard if isinstance(heard, Mapping) else {}
        active = line.get("active") if active is None else active
        expected = line.get("expected") if expected is None else expected
        active, expected = self._active if active is None else active, self._expected if expected is None else expected
        return None if active is None and expected is None else self._states.of(active, expected)

    def _unless_excluded(self, verdict: Verdict, request: Request, heard: Heard, excluded: Excluded | None) -> Verdict:
        """Refuse what the parser, a corpus line or the call excludes. None of them lifts another's exclusions."""
        line = heard if isinstance(heard, Mapping) else {}
        exclusions = self._exclusions + checked_exclusions(line.get("excluded")) + checked_exclusions(excluded)
        if not exclusions:
            return verdict
        from ltfg.decisions.exclusions import unless_excluded

        return unless_excluded(verdict, request, exclusions)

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
        domain = next(iter(with_lists(self._domains, lists).values()))
        return likelihood(domain, sentence, self._context | checked_context(context or {}))


# What the rest of ltfg asks of a parser. These are not methods, as a method would be public.


class Setup(NamedTuple):
    domains: Domains
    context: Mapping[str, Any]
    strategies: Sequence[Strategy]
    accept: float


def setup_of(parser: Parser) -> Setup:
    return Setup(parser._domains, parser._context, parser._strategies, parser._accept)


def first_domain(parser: Parser) -> Domain:
    """Return the parser's first grammar, with its lists and its model."""
    return next(iter(parser._domains.values()))


def compiled_of(parser: Parser) -> CompiledGrammar:
    return first_domain(parser).compiled


def set_state(parser: Parser, active: Selected, expected: Selected) -> None:
    parser._active, parser._expected = active, expected
    parser._state({}, None, None)  # a mistake shows now, and not at every utterance


def parser_of(domain: Domain, **options: Any) -> Parser:
    """Return a parser for a domain as it stands, such as one that is half trained."""
    parser = Parser(replace(domain.compiled.grammar, compiled=domain.compiled), **options)
    parser._domains = {domain.name: domain}
    return parser


@deep_recursion()
def parses_of(parser: Parser, heard: Heard) -> list[DomainParse]:
    """Run the stages of `Parser.parse` as far as the search."""
    request = parser._read(heard, None, None)
    return search(request, analyse(request))


@deep_recursion()
def verdict_of(
    parser: Parser, heard: Heard, lists: Lists | None = None, context: Mapping[str, Any] | None = None
) -> Verdict:
    """Run the stages of `Parser.parse` as far as the decision."""
    state, request = parser._state(heard, None, None), parser._read(heard, lists, context)
    ranking = rank(search(request, analyse(request)), heard)
    verdict = decide(_in_state(state, ranking, request, heard), parser._accept)
    if request.is_partial:
        verdict = verdict._replace(decision="reject", reason="partial", detail=None)
    return parser._unless_excluded(verdict, request, heard, None)


def turn_of(
    parser: Parser,
    heard: Heard,
    domain: str,
    lists: Lists | None,
    context: Mapping[str, Any] | None,
    active: Selected,
    expected: Selected,
    excluded: Excluded | None,
) -> "Turn | None":
    """Read an utterance of a dialogue in one domain's language. All that holds for it holds for its rewritings.

    An interim result is no turn, since the speaker has not finished."""
    from ltfg.decisions.dialogue.turns import Turn

    state, own = parser._state(heard, active, expected), parser._read(heard, lists, context)
    if own.is_partial:
        return None
    excluded = [*excluded] if isinstance(excluded, Iterator) else excluded

    def judge(sentences: Heard | None, narrow: "Narrowing | None") -> Verdict:
        request = own if sentences is None else own._replace(recognition=read_recognition(sentences), unit=None)
        source = heard if sentences is None else sentences
        ranking = _in_state(state, rank(search(request, analyse(request)), source), request, source)
        verdict = decide(narrow(ranking) if narrow else ranking, parser._accept)
        return parser._unless_excluded(verdict, request, heard, excluded)

    compiled = (own.domains.get(domain) or next(iter(own.domains.values()))).compiled
    return Turn(InputGraph(own.recognition, compiled, own.unit).paths, compiled, parser._accept, judge)


def _in_state(state: "State | None", ranking: Ranking, request: Request, heard: Heard) -> Ranking:
    """Search and rank a second time, within a dialogue state, if there is one."""
    if state is None or not ranking.candidates:
        return ranking
    from ltfg.decisions.dialogue.second_pass import second_pass

    return second_pass(state, ranking, request.is_forced, heard)


def _loaded(model: "Model | str | PathLike[str]") -> "Model":
    from ltfg.search.model.file import Model, load_model

    return model if isinstance(model, Model) else load_model(model)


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
