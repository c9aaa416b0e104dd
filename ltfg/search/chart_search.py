"""One utterance in the chart: strictly first, and then with jokers."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from math import inf
from typing import NamedTuple

from lig.chart import Chart, Proposer
from lig.rules import CLASH, Unifier
from lig.space import search_space
from lig.table import RuleTable
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL
from ltfg.grammar.features import CONDITION
from ltfg.grammar.lists import context_features
from ltfg.search.candidates import Candidate, ParseContext
from ltfg.search.input_graph import InputGraph
from ltfg.search.lexical import fillers
from ltfg.search.open_end import OpenEnd
from ltfg.search.typography import sentence_breaks
from repair import LexicalAnalysis, Strategy
from repair.rewording import REWORDING
from repair.sound_alike import SOUND_ALIKE


class Width(NamedTuple):
    beam: float
    """How far behind the best at its vertex an item may be."""
    margin: float
    """How far behind the best analysis a rival may be."""
    crowd: int = 1 << 30
    """The tasks at one vertex, past which the beam there is closed."""
    inner_beam: float = inf
    """The beam inside a heard word, where most items end, and few that last."""
    proposers_beam: float = inf
    """The beam for a word that has been matched in part."""
    has_every_tree: bool = False
    """Whether the trees that a model would prune are searched too."""
    rewords: bool = True
    """Whether wording is offered too. Its edges are cheap, and would push a far mishearing out of a narrow beam."""


BUDGET = 400_000
"""The links in the chart at which a search is cut short."""

SelectTrees = Callable[[RuleTable, bytearray, InputGraph, Sequence[tuple[int, int, int]]], bytearray]
"""Gives the part of a search space that is worth repairing in, given the anchors found."""


class Restriction(NamedTuple):
    """Keeps a search to a part of the grammar."""

    mask: bytes = b""
    """A flag for each state, which is 0 for those to leave out."""
    bound: float = inf
    """The most that a repaired analysis may cost."""
    allows: Callable[[Candidate], bool] | None = None


UNRESTRICTED = Restriction()


class ChartSearch:
    """`table` is the grammar's own, or a copy with no costs."""

    def __init__(
        self,
        parse_context: ParseContext,
        table: RuleTable,
        strategies: Sequence[Strategy] = (),
        select_trees: SelectTrees | None = None,
        restriction: Restriction = UNRESTRICTED,
    ) -> None:
        self.table, self.strategies, self.restriction = table, strategies, restriction
        _, compiled, inputs, words, open_words, context, *_ = parse_context
        self._compiled, self._inputs, self._words, self._select_trees = compiled, inputs, words, select_trees
        self.unifier = unifier_in_context(compiled, context_features(context), inputs)
        self.chart, self._anchors = Chart(table, GOAL, inputs.boundary_costs, self.unifier), []
        self.cut_short = self.has_untried_orders = False
        """Whether another chart for this utterance, such as one over its phrases in any order, spent its budget."""
        self._ending: list[Proposer] = []
        open_words = [*open_words, *fillers(inputs.graph, compiled, is_flat=table is not compiled.table)]
        for takes_gaps, found in ((True, words), (False, open_words)):
            for symbol, start, end, cost, note, label in found:
                self.chart.add_edge(symbol, start, end, cost, note, label, 0, takes_gaps)
                self._anchors.append((symbol, start, end))

    def parse_strictly(self) -> None:
        self.chart.widen(self.masked(search_space(self.table, self._anchors, self._inputs.graph.last)))
        self.chart.parse(budget=BUDGET)

    def open_end(self) -> None:
        """Resume with the input taken as only the beginning of a sentence, now and in any later repair."""
        self._ending = [OpenEnd(self._compiled)]
        self.chart.widen(self.masked(self.table.in_use))
        self.chart.parse(self._ending, BUDGET)

    def repair(self, width: Width, bound: float = inf) -> None:
        """Resume with jokers. An analysis that the chart already has bounds the search."""
        if SOUND_ALIKE in self.strategies:
            self._inputs.lexicon.language.advise_on_dictionary()
        space, bound = self.table.in_use if self._ending else self._space, min(bound, self.restriction.bound)
        if self._select_trees and not (width.has_every_tree or self._ending):
            space = self._select_trees(self.table, space, self._inputs, self._anchors)
        self.chart.widen(self.masked(space), width.beam, bound, width.margin, width.inner_beam, width.proposers_beam)
        proposers = [*self._ending, *self._proposers, *(self._rewording if width.rewords else ())]
        self.chart.parse(proposers, BUDGET, width.crowd)

    def masked(self, space: bytearray) -> bytearray:
        return masked(space, self.restriction.mask)

    @cached_property
    def analysis(self) -> LexicalAnalysis:
        inputs, vocabulary = self._inputs, self._compiled.vocabulary
        paths = inputs.routes({phrase[0] for phrases in vocabulary.cues for phrase in phrases})
        stops, per_word = sentence_breaks(inputs), inputs.unit.tokens_in_a_word
        return LexicalAnalysis(inputs.graph, self._words, inputs.sounds, vocabulary, paths, stops, per_word)

    @cached_property
    def _proposers(self) -> list[Proposer]:
        return [strategy.begin(self.analysis) for strategy in self.strategies if strategy not in REWORDING]

    @cached_property
    def _rewording(self) -> list[Proposer]:
        return [strategy.begin(self.analysis) for strategy in self.strategies if strategy in REWORDING]

    @cached_property
    def _space(self) -> bytearray:
        # The LTFG paper's (8bis): the jokers' rules join those that the words triggered, and (9) filters them again.
        if any(strategy.anchors is None for strategy in self.strategies):
            return self.table.in_use
        jokers = [anchor for each in self.strategies if each.anchors for anchor in each.anchors(self.analysis)]
        return search_space(self.table, self._anchors + jokers, self._inputs.graph.last)


def masked(space: bytearray, mask: bytes) -> bytearray:
    """Return a search space without the states that a `Restriction`'s mask leaves out."""
    if not mask:
        return space
    both = int.from_bytes(space) & int.from_bytes(mask.ljust(len(space), b"\1"))
    return bytearray(both.to_bytes(len(space)))


def unifier_in_context(compiled: CompiledGrammar, context: Mapping[str, frozenset[str]], inputs: InputGraph) -> Unifier:
    """Return a unifier under which a whole sentence must agree with the caller's context, or meet its condition."""
    features, on_sentence = compiled.features, compiled.context_check
    if compiled.grammar.conventions.passes_features_up:
        conditions, heard = compiled.grammar.conditions, {arc.label for arc in inputs.graph.arcs}

        @cache
        def unify(check: int, held: int, found: int) -> tuple[int, float]:
            if check != on_sentence:
                return features.unify(check, held, found)
            brought = dict(features.structures.values[found])
            holds = all(conditions[int(each)].holds(brought, context, heard) for each in brought.get(CONDITION, ()))
            return 0 if holds else CLASH, 0.0

        return unify
    known = {key: values for key, values in context.items() if key in features.names}
    if not known:
        return features.unify
    in_context = cache(lambda found: features.unify_with(on_sentence, known, found))
    return lambda check, held, found: in_context(found) if check == on_sentence else features.unify(check, held, found)
