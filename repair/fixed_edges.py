"""Edges that are known before the search, and are offered as the chart comes to them."""

from lig.chart import Chart, Proposer
from lig.rules import GAP
from repair.jokers import Evidence

_AS_GOOD = 3.0
"""How far behind the best at its vertex a finished sentence may be, and still count as one."""


class FixedEdges(Proposer):
    def __init__(self, symbol: int, next_command: int) -> None:
        self.symbol, self.next_command = symbol, next_command
        self.edges: dict[int, list[tuple[int, int, float, Evidence]]] = {}

    def add(self, start: int, end: int, cost: float, note: Evidence, unfinished_at: int | None = None) -> None:
        """With `unfinished_at`, a later vertex, the edge waits until the chart knows that no sentence ends there."""
        self.edges.setdefault(start if unfinished_at is None else unfinished_at, []).append((start, end, cost, note))

    def unconditional(self) -> list[tuple[int, int, float, Evidence]]:
        return [edge for vertex, edges in self.edges.items() for edge in edges if edge[0] == vertex]

    def depart(self, chart: Chart, vertex: int) -> None:
        for start, end, cost, note in self.edges.get(vertex, ()):
            if start < vertex and chart.is_expected(self.next_command, vertex, chart.beam - _AS_GOOD):
                continue
            if chart.is_worth(self.symbol, start, end, cost):
                chart.add_edge(self.symbol, start, end, cost, note, 0, 0, self.symbol != GAP)
