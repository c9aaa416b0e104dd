"""Jokers for words that were expected and not heard, which both of the LTFG paper's strategies propose."""

from array import array
from functools import partial
from math import inf

from lig.chart import Chart
from repair import costs
from repair.distance import distance
from repair.jokers import Evidence, LexicalAnalysis


class MissingWords:
    """Puts each of `words` where it is expected: between two heard words, or in the place of one."""

    def __init__(self, analysis: LexicalAnalysis, words: frozenset[int], strategy: str, penalty: float) -> None:
        self.analysis, self.words, self.penalty, self.phone_cost = analysis, words, penalty, costs.PHONE
        self.note = partial(_evidence, strategy, penalty)
        self.omissions = array("d")  # by symbol; 0 until it is known
        # From each vertex between words: (end, cost, the arc's number + 1).
        self.steps: dict[int, list[tuple[int, float, int]]] = {analysis.graph.last: []}
        for number, (start, end, _, cost) in enumerate(analysis.graph.arcs):
            cost += self.phone_cost * distance((), analysis.sounds[number][0][0])
            self.steps.setdefault(start, []).append((end, cost, number + 1))

    def propose(self, chart: Chart, vertex: int) -> None:
        steps = self.steps.get(vertex)
        if steps is None:
            return
        if not len(self.omissions):
            self.omissions = array("d", [0.0]) * chart.symbols
        cell = -1
        while (cell := chart.next_word(vertex, cell)) >= 0:
            symbol = chart.cells.symbol[cell]
            cost = self.omissions[symbol] = self.omissions[symbol] or self._omission(symbol)
            if not chart.admits(vertex, chart.cells.cost[cell] + cost):
                continue
            if chart.is_worth(symbol, vertex, vertex, cost):
                chart.add_edge(symbol, vertex, vertex, cost, self.note, 0, 0, True, 0)
            for end, more, number in steps:
                if chart.is_worth(symbol, vertex, end, cost + more):
                    chart.add_edge(symbol, vertex, end, cost + more, self.note, 0, 0, True, number)

    def _omission(self, symbol: int) -> float:
        pronunciations = self.analysis.vocabulary.sounds[symbol] if symbol in self.words else ()
        return self.penalty + self.phone_cost * distance(pronunciations[0], ()) if pronunciations else inf


def _evidence(strategy: str, penalty: float, step: int) -> Evidence:
    return Evidence((step - 1,) if step else (), strategy, penalty, replaces=True)
