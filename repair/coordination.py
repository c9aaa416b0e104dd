"""The clauses that a conjunction may stand between, as a graph for the chart.

A clause is a row of a hypothesis's words, of which some are its own and the rest are a neighbour's: "turn off" and
"the fan", in "turn off the kettle and the fan". The rows form a trie, which the chart follows only as far as the
grammar allows. A derivation over it is an ordinary one, so no grammar needs a rule for coordination.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from lig.chart import Chart, Proposer
from repair.jokers import Strategy
from repair.order import Move, Place, Reading, Supply

Row = tuple[int, ...]
"""The places of some words in their hypothesis."""


class ClauseTrie(Proposer):
    """Adds the trie's edges as the chart reaches their vertices. `ends` has the vertex at which each row ends."""

    def __init__(
        self, rows: Iterable[Row], readings: Sequence[Reading], supplies: Sequence[Supply], of_input: Sequence[float]
    ) -> None:
        """`of_input` is the cost of ending a word at each vertex of the input."""
        self._supplies, self._leaving = supplies, defaultdict[Place, list[Reading]](list)
        inside = defaultdict[int, set[int]](set)
        for reading in readings:
            self._leaving[reading.start].append(reading)
            for word, inner in (reading.start, reading.end):
                inside[word].update([inner] if inner else [])
        # A vertex lies between words, or within a word that follows such a vertex.
        self._vertices: list[tuple[int, Place | None]] = [(0, None)]
        self._next, self._within = defaultdict[int, dict[int, int]](dict), dict[tuple[int, Place | None], int]()
        self.boundary_costs, self.ends = [0.0], dict[Row, int]()
        for row in rows:
            node = 0
            for word in row:
                if word not in self._next[node]:
                    for inner in sorted(inside[word]):
                        self._within[node, (word, inner)] = len(self._vertices)
                        self._vertices.append((node, (word, inner)))
                        self.boundary_costs.append(of_input[inner] if inner < len(of_input) else 0.0)
                    self._next[node][word] = len(self._vertices)
                    self._vertices.append((len(self._vertices), None))
                    self.boundary_costs.append(0.0)
                node = self._next[node][word]
            self.ends[row] = node
        # Nothing reaches the last vertex, where one row's parse would bound the search for the others.
        self.boundary_costs.append(0.0)
        self._offered = set[tuple[int, int]]()

    def depart(self, chart: Chart, vertex: int) -> None:
        node, inner = self._vertices[vertex]
        for supply in () if inner else self._supplies:
            if chart.is_worth(supply.symbol, vertex, vertex, supply.penalty):
                chart.add_edge(supply.symbol, vertex, vertex, supply.penalty, supply)
        for place in [inner] if inner else [(word, 0) for word in self._next[node]]:
            for reading in self._leaving[place]:
                symbol, key = reading.edge.symbol, (vertex, id(reading))
                if chart.is_expected(symbol, vertex, 0.0) and key not in self._offered:
                    self._offered.add(key)
                    if end := self._end(node, reading):
                        note, takes_gaps = Move(reading, 0.0), not reading.is_free_text
                        chart.add_edge(symbol, vertex, end, reading.penalty, note, reading.label, 0, takes_gaps)

    def _end(self, node: int, reading: Reading) -> int:
        """Return the vertex that a reading leads to, or 0 if no row has all its words."""
        for word in range(reading.start[0], reading.end[0]):
            if not (node := self._next[node].get(word, 0)):
                return 0
        return self._within.get((node, reading.end), 0) if reading.end[1] else node


COORDINATION = Strategy("coordination", lambda analysis: Proposer(), lambda analysis: ())
"""It adds nothing to the input's own graph."""
