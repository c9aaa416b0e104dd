"""A domain, which is a compiled grammar with what a model adds to each stage; and one utterance's parse in it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lig.forest import Forest
from lig.table import RuleTable
from ltfg.errors import InputError, did_you_mean
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import checked_lists, list_sounds, list_trees
from ltfg.grammar.meaning import Value
from ltfg.search import lexical
from ltfg.search.candidates import Candidate, ParseContext
from ltfg.search.chart_search import UNRESTRICTED, ChartSearch, Restriction, SelectTrees
from ltfg.search.input_graph import InputGraph
from ltfg.search.recursion import deep_recursion
from ltfg.search.voting import Budget, Vote
from repair import STRATEGIES, Strategy
from repair.accounting import accounted
from repair.jokers import Word
from repair.sound_alike import SOUND_ALIKE

Filled = tuple[str, list[str]]
"""An intent, and the fields that were said for it, in order."""


class ForestReader(ABC):
    """How a domain's chart is searched and its forest is read: as whole sentences, or as tags among other words."""

    takes_any_words: bool
    """Whether every utterance parses, so that no word is ever left unexplained."""
    is_trained: bool

    @abstractmethod
    def table(self, compiled: CompiledGrammar) -> RuleTable:
        """Return the rules for the chart."""

    @abstractmethod
    def usable(self, strategies: Sequence[Strategy]) -> Sequence[Strategy]:
        """Return the strategies that run in the chart."""

    @abstractmethod
    def exact(self, parse: DomainParse) -> list[Candidate]:
        """Return the candidates of a strict parse."""

    @abstractmethod
    def repair(self, parses: Sequence[DomainParse], is_forced: bool, trusts_exact: bool = False) -> list[DomainParse]:
        """Resume the strict parses of all domains with jokers. With `trusts_exact`, no sentence is repaired."""

    @abstractmethod
    def rank(self, parse: DomainParse) -> list[Candidate]:
        """Return the best candidate for each distinct meaning."""

    @abstractmethod
    def rescored(self, candidates: list[Candidate], heard: object) -> list[Candidate]:
        """Rank again by the sound, if `heard` has it."""

    @abstractmethod
    def cost_parts(self, parse: DomainParse, candidate: Candidate) -> dict[str, float]:
        """Return what a candidate's cost is made of, by name."""

    @abstractmethod
    def sequences(self, frames: list[Filled], start: str) -> list[list[Filled]]:
        """Return the sequences of frames that a dialogue state must each allow."""


@dataclass(frozen=True, slots=True)
class Domain:
    """Each default is what its stage does with no model."""

    name: str
    compiled: CompiledGrammar
    reader: ForestReader
    """It holds the weights that rank."""
    class_words: Callable[[InputGraph, CompiledGrammar], Iterable[Word]] = lexical.class_words
    """Gives lexical analysis the edges for the grammar's classes."""
    select_trees: SelectTrees | None = None
    strategies: tuple[Strategy, ...] = ()
    """The search runs these along with `sound-alike`."""
    decision: Mapping[str, float] = field(default_factory=dict)
    """The weights of the confidence's measures, where they are not the default ones."""
    calibration: tuple[float, float] | None = None
    """The slope and the offset for the log odds of a decision's confidence."""

    @property
    def has_weights_beside_rules(self) -> bool:
        return self.reader.is_trained or self.class_words is not lexical.class_words

    def analyse(self, inputs: InputGraph, context: Mapping[str, Value], may_respell: bool = True) -> ParseContext:
        """Find the grammar's words in a graph that has some path."""
        compiled, budget = self.compiled, Budget()
        words = [*lexical.written_words(inputs, compiled), *lexical.numerals(inputs, compiled)]
        words = words if may_respell else [word for word in words if not word.evidence.penalty]
        open_words = [*lexical.free_words(inputs, compiled, words), *self.class_words(inputs, compiled)]
        return ParseContext(self.name, compiled, inputs, words, open_words, context, Vote(inputs, budget), budget)

    @deep_recursion()
    def parse_strictly(
        self, parse_context: ParseContext, strategies: Sequence[Strategy] = (), restriction: Restriction = UNRESTRICTED
    ) -> DomainParse:
        """Fill a new chart with no joker. A later repair will use the `strategies`."""
        inputs, usable = parse_context.inputs, self.reader.usable(strategies)
        decoding = [inputs.frames.strategy(inputs.paths[0], inputs.letters, inputs.graph.last)] if inputs.frames else []
        chosen = [each if each in STRATEGIES else accounted(each) for each in usable]
        running = [*decoding, *chosen, *(self.strategies if SOUND_ALIKE in usable else ())]
        table = self.reader.table(parse_context.compiled)
        search = ChartSearch(parse_context, table, running, self.select_trees, restriction)
        search.parse_strictly()
        parse = DomainParse(self, parse_context, strategies, search, [])
        return parse._replace(candidates=self.reader.exact(parse))


class DomainParse(NamedTuple):
    """One utterance's chart in one domain."""

    domain: Domain
    parse_context: ParseContext
    strategies: Sequence[Strategy]
    """Those that the caller chose."""
    search: ChartSearch
    candidates: list[Candidate]
    """The sentences found so far. Tags are read from the forest only when they are ranked."""

    @property
    def inputs(self) -> InputGraph:
        return self.parse_context.inputs

    @property
    def forest(self) -> Forest:
        return self.search.chart.forest

    @property
    def is_cut_short(self) -> bool:
        is_spent = self.search.chart.cut_short or self.search.cut_short or self.parse_context.budget.is_spent
        return is_spent or self.inputs.transcription.is_partial

    def known_arcs(self) -> set[int]:
        """Return the arcs that spell a word of the grammar, alone or with their neighbours."""
        between = self.inputs.graph.leaving()
        whole = [word for word in self.parse_context.words if word.start in between and word.end in between]
        return {arc for word in whole for arc in word.evidence.arcs}

    def unknown_words(self) -> list[str]:
        """Return the words of the best hypothesis that the grammar does not have."""
        known = self.known_arcs()
        return [self.inputs.graph.arcs[arc].label for arc in self.inputs.paths[0].arcs if arc not in known]


Domains = dict[str, Domain]


def with_lists(domains: Domains, lists: object) -> Domains:
    """Give each domain those of a caller's lists that it declares."""
    if lists is None or not (given := checked_lists(lists)):
        return domains
    grammars = [domain.compiled.grammar for domain in domains.values()]
    declared = {name for grammar in grammars for name in grammar.lists}
    for name in given:
        if name not in declared and not any(grammar.conventions.ignores_other_lists for grammar in grammars):
            raise InputError(f"the grammar has no list '{name}'{did_you_mean(str(name), declared)}")
    trees = {name: list_trees(name, given[name]) for name in given if name in declared}
    sounds = {word: phones for name in trees for word, phones in list_sounds(name, given[name]).items()}
    changed = {}
    for domain, grammar in zip(domains.values(), grammars, strict=True):
        own = {name: trees[name] for name in trees if name in grammar.lists}
        changed[domain.name] = replace(domain, compiled=domain.compiled.with_lists(own, sounds))
    return changed
