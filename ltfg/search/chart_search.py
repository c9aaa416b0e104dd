"""One utterance in the chart: strictly first, and then with jokers."""

from collections.abc import Mapping, Sequence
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
from ltfg.search.input_graph import InputGraph
from ltfg.search.lexical import class_words, free_words, numerals, written_words
from ltfg.search.tags.fillers import fillers
from ltfg.search.typography import sentence_breaks
from repair import LexicalAnalysis, Strategy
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


AFTER_EXACT = Width(7.0, 5.5)
"""When the first hypothesis parses as it stands, only a near rival can matter."""
USUAL = Width(11.5, 7.5, 300, 7.5, 9.5)
ROOMY = Width(12.5, 7.5, 800)
"""If that has left no way to the end."""
FORCED = Width(17.0, 12.0)
"""A forced choice must also be right about utterances that would otherwise be refused."""
WIDER = (Width(25.0, 12.0), Width(55.0, 12.0))
"""Tried in turn while nothing has parsed."""
AMONG_FILLERS = Width(4.5, inf)
"""Every utterance parses under a grammar with tags, and each tag counts by itself."""
BUDGET = 400_000
"""The links in the chart at which a search is cut short."""


class Search:
    def __init__(
        self,
        compiled: CompiledGrammar,
        inputs: InputGraph,
        strategies: Sequence[Strategy],
        context: Mapping[str, frozenset[str]],
        table: RuleTable | None = None,
    ) -> None:
        """`table` is the grammar's own with no costs."""
        self.table, self.last = table or compiled.table, inputs.graph.last
        self.language = inputs.lexicon.language
        words = [*written_words(inputs, compiled), *numerals(inputs, compiled)]
        learned = compiled.learned
        words = learned.supertag(words, inputs) if learned.supertag else words
        self._select, self._inputs = learned.select_trees, inputs
        self.strategies = [*strategies, *(learned.strategies if SOUND_ALIKE in strategies else ())]
        self.words, self._compiled = words, compiled
        self.chart = Chart(self.table, GOAL, inputs.boundary_costs, unifier_in_context(compiled, context, inputs))
        self.anchors, self._mask, self.bound = [], b"", inf
        open_words = [*free_words(inputs, compiled, words), *(learned.class_words or class_words)(inputs, compiled)]
        open_words += fillers(inputs.graph, compiled, is_flat=table is not None)
        for takes_gaps, found in ((True, words), (False, open_words)):
            for symbol, start, end, cost, note, label in found:
                self.chart.add_edge(symbol, start, end, cost, note, label, 0, takes_gaps)
                self.anchors.append((symbol, start, end))

    def narrow(self, mask: bytes, bound: float) -> None:
        """Before parsing: leave out the states whose flag in `mask` is 0, and repairs that cost more than `bound`."""
        self._mask, self.bound = mask, bound

    def parse_strictly(self) -> None:
        self.chart.widen(self._masked(search_space(self.table, self.anchors, self.last)))
        self.chart.parse(budget=BUDGET)

    def repair(self, width: Width, bound: float = inf) -> None:
        """Resume with jokers. An analysis that the chart already has bounds the search."""
        if SOUND_ALIKE in self.strategies:
            self.language.advise_on_dictionary()
        select = self._select if width.beam < WIDER[0].beam else None
        space = select(self.table, self._space, self._inputs, self.anchors) if select else self._space
        bound = min(bound, self.bound)
        self.chart.widen(self._masked(space), width.beam, bound, width.margin, width.inner_beam, width.proposers_beam)
        self.chart.parse(self._proposers, BUDGET, width.crowd)

    def _masked(self, space: bytearray) -> bytearray:
        if not self._mask:
            return space
        both = int.from_bytes(space) & int.from_bytes(self._mask.ljust(len(space), b"\1"))
        return bytearray(both.to_bytes(len(space)))

    @cached_property
    def _analysis(self) -> LexicalAnalysis:
        inputs, vocabulary = self._inputs, self._compiled.vocabulary
        paths = inputs.routes({phrase[0] for phrases in vocabulary.cues for phrase in phrases})
        return LexicalAnalysis(
            inputs.graph,
            self.words,
            inputs.sounds,
            vocabulary,
            paths,
            sentence_breaks(inputs),
            inputs.unit.tokens_in_a_word,
        )

    @cached_property
    def _proposers(self) -> list[Proposer]:
        return [strategy.begin(self._analysis) for strategy in self.strategies]

    @cached_property
    def _space(self) -> bytearray:
        # The LTFG paper's (8bis): the jokers' rules join those that the words triggered, and (9) filters them again.
        if any(strategy.anchors is None for strategy in self.strategies):
            return self.table.in_use
        jokers = [anchor for each in self.strategies if each.anchors for anchor in each.anchors(self._analysis)]
        return search_space(self.table, self.anchors + jokers, self.last)


def unifier_in_context(compiled: CompiledGrammar, context: Mapping[str, frozenset[str]], inputs: InputGraph) -> Unifier:
    """The features of a whole sentence must agree with the caller's context, or meet its condition."""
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
