"""What a strategy of a user's leaves unsaid on its edges, filled in so that each is shown and paid for."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any, cast

from lig.chart import Chart, Proposer
from lig.derivation import Edge
from lig.graph import Graph
from lig.rules import GAP
from repair import costs
from repair.jokers import SOUND, WORDING, Evidence, Kind, LexicalAnalysis, PartialNote, Strategy


def accounted(strategy: Strategy) -> Strategy:
    """Return the same strategy, each of whose edges has its whole `Evidence`."""
    return replace(strategy, begin=lambda analysis: _Accountant(strategy, analysis))


class _Accountant(Proposer):
    def __init__(self, strategy: Strategy, analysis: LexicalAnalysis) -> None:
        self.name, self.analysis, self.proposer = strategy.name, analysis, strategy.begin(analysis)

    def arrive(self, chart: Chart, vertex: int) -> None:
        self._call(self.proposer.arrive, chart, vertex)

    def depart(self, chart: Chart, vertex: int) -> None:
        self._call(self.proposer.depart, chart, vertex)

    def _call(self, propose: Callable[[Chart, int], None], chart: Chart, vertex: int) -> None:
        notes, known = chart.forest.notes, len(chart.forest.notes)
        propose(chart, vertex)
        notes[known:] = [PartialNote(note, self._completed) for note in notes[known:]]

    def _completed(self, given: object, edge: Edge) -> Evidence:
        """The kind says how the edge is judged: by the vote on its sounds, or by a penalty that is never nothing."""
        given = cast(Any, given)() if callable(given) else given
        note = given if isinstance(given, Evidence) else Evidence(())
        graph, is_hole = self.analysis.graph, edge.symbol in self.analysis.vocabulary.categories
        arcs = _covered(graph, edge.start, edge.end, note.arcs)
        # Evidence that does not replace its arcs has always said that the speaker said them.
        is_worded = note.kind == WORDING or (given is note and not (note.replaces or is_hole))
        if is_worded:
            own = edge.cost - sum(graph.arcs[arc].cost for arc in arcs)
            usual = max(own, costs.HARMLESS if edge.symbol == GAP else costs.SYNONYM)
        else:
            usual = costs.SOUND_ALIKE
        penalty = note.penalty if note.penalty > 0 else usual
        kind: Kind = WORDING if is_worded else SOUND
        return Evidence(arcs, note.strategy or self.name, penalty, kind == SOUND and not is_hole, is_hole, kind)


def _covered(graph: Graph, start: int, end: int, named: tuple[int, ...]) -> tuple[int, ...]:
    """Return the arcs of a path between two vertices: with most of those that are `named`, and then the cheapest."""
    if start == end:
        return tuple(named)
    # The vertices inside the arcs from one vertex follow it, so an edge that begins or ends there has such an arc.
    first = max(arc.start for arc in graph.arcs if arc.start <= start)
    best: dict[int, tuple[int, float, tuple[int, ...]]] = {first: (0, 0.0, ())}
    inside = max(arc.start for arc in graph.arcs if arc.start <= end) if end < graph.last else end
    for number, arc in enumerate(graph.arcs):
        if arc.start in best and arc.start < end:
            count, cost, arcs = best[arc.start]
            target = end if arc.start == inside else arc.end
            longer = (count - (number in named), cost + arc.cost, (*arcs, number))
            best[target] = min(best.get(target, (0, inf, ())), longer)
    return best[end][2] if end in best else tuple(named)
