"""The phrases of one hypothesis in any order, as a graph for the chart.

A vertex is the set of phrases that have been read and the place of the last word, as in phrase-based translation.
The grammar is left as it is, and its expectations decide which orders are ever tried. A derivation over this graph is
an ordinary one, whose leaves were heard in another order.
"""

from array import array
from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from lig.chart import Chart, Proposer
from lig.derivation import Edge
from lig.rules import GAP
from repair import costs
from repair.jokers import Strategy
from repair.wording import ANY_MEANING

MOST_PHRASES = 7
"""Each doubles the graph, so past this many, neighbours move together."""

Place = tuple[int, int]
"""The number of a word, and 0; or for a place inside it, the input's vertex there, or any number past the last."""


class Reading(NamedTuple):
    """One way to read a stretch of the hypothesis: an edge of the input, between two places."""

    start: Place
    end: Place
    edge: Edge
    penalty: float
    label: int = 0
    meanings: int = ANY_MEANING
    is_free_text: bool = False


class Supply(NamedTuple):
    """A word that may be taken as said though it was not heard."""

    symbol: int
    strategy: str
    penalty: float
    meanings: int = ANY_MEANING
    opens: bool = False
    """Whether it may only come before the first word that was heard."""


class Move(NamedTuple):
    """The note on an edge of the graph: a reading, and what it cost to jump to it."""

    reading: Reading
    jump: float


class AnyOrder(Proposer):
    """Adds the graph's edges as the chart reaches their vertices. `starts` are the first words of the phrases."""

    def __init__(
        self, readings: Sequence[Reading], supplies: Iterable[Supply], starts: Sequence[int], length: int, most: float
    ) -> None:
        """No path is followed whose readings and jumps cost more than `most`."""
        ends = [place for each in readings for place in each[:2]]
        places = sorted({*ends, *[(start, 0) for start in starts], (length, 0)})
        number = {place: count for count, place in enumerate(places)}
        self.width, self.most, self.all_read = len(places), most, (1 << len(starts)) - 1
        self.last = (self.all_read + 1) * self.width
        self.inner_vertices = [vertex for _, vertex in places]
        self.starts = [number[start, 0] for start in starts]
        self.is_between = [place[1] == 0 and place[0] in (*starts, length) for place in places]
        self.leaving: list[list[tuple[int, int, int, float, bool, int, Reading]]] = [[] for _ in places]
        for count, reading in enumerate(readings):
            start, end, symbol = number[reading.start], number[reading.end], reading.edge.symbol
            entered = sum([1 << phrase for phrase, first in enumerate(self.starts) if start <= first < end])
            # A whole phrase is passed over where it stands, and free text is read where it stands.
            is_fixed = reading.is_free_text or (symbol == GAP and self.is_between[end])
            self.leaving[start].append((end, entered, symbol, reading.penalty, is_fixed, count, reading))
        self.supplies = [(each.symbol, each.penalty, each.opens, each) for each in supplies]
        self.readings, self.jump, self.jump_back = len(readings), costs.JUMP, costs.JUMP_BACK
        self.paid, self.offered = {0: 0.0}, set[int]()

    def boundary_costs(self, of_input: Sequence[float]) -> Sequence[float]:
        inner = array("d", [of_input[x] if 0 < x < len(of_input) else 0.0 for x in self.inner_vertices])
        return inner * (self.all_read + 1) + array("d", [0.0])

    def depart(self, chart: Chart, vertex: int) -> None:
        read, place = vertex // self.width, vertex % self.width
        if not self.inner_vertices[place]:
            for symbol, penalty, opens, supply in self.supplies:
                if not (opens and read) and chart.is_worth(symbol, vertex, vertex, penalty):
                    chart.add_edge(symbol, vertex, vertex, penalty, supply)
        if vertex == self.last:
            return
        self._offer(chart, vertex, place, 0.0)
        for phrase in range(len(self.starts) if self.is_between[place] else 0):
            start = self.starts[phrase]
            if start != place and not read >> phrase & 1:
                self._offer(chart, vertex, start, self.jump if start > place else self.jump_back)

    def _offer(self, chart: Chart, vertex: int, start: int, jump: float) -> None:
        read, paid = vertex // self.width, self.paid[vertex] + jump
        for end, entered, symbol, penalty, is_fixed, number, reading in self.leaving[start]:
            if entered & read or (jump and is_fixed) or paid + penalty > self.most:
                continue
            key = number + self.readings * vertex
            # A dearer edge is added too, since it may hold in a meaning where the cheaper one does not.
            if chart.is_expected(symbol, vertex, 0.0) and key not in self.offered:
                self.offered.add(key)
                is_done = read | entered == self.all_read and self.is_between[end]
                target = self.last if is_done else (read | entered) * self.width + end
                self.paid[target] = min(self.paid.get(target, inf), paid + penalty)
                note = tuple.__new__(Move, (reading, jump))
                chart.add_edge(symbol, vertex, target, penalty + jump, note, reading.label, 0, not reading.is_free_text)


LOOSE = ORDER, REDUNDANT, IMPLIED, PARTIAL_NAME, LEFTOVER = tuple(
    Strategy(name, lambda analysis: Proposer(), lambda analysis: ())
    for name in ("order", "redundant", "implied", "partial-name", "leftover")
)
"""These add nothing to the input's own graph. Each allows one kind of edge in this one."""
