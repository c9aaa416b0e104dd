"""Jokers for words that were expected and not heard, which both of the paper's strategies propose."""

from lig.chart import Chart
from repair import costs
from repair.distance import distance
from repair.jokers import Evidence, LexicalAnalysis


class AbsentWords:
    """Puts each of `words` where it is expected: between two heard words, or in the place of one."""

    def __init__(self, analysis: LexicalAnalysis, words: frozenset[int], strategy: str, penalty: float) -> None:
        self.analysis, self.words, self.strategy, self.penalty = analysis, words, strategy, penalty
        self.leaving = analysis.graph.leaving()
        self.phone_cost = costs.PHONE

    def propose(self, chart: Chart, vertex: int) -> None:
        arcs = self.leaving.get(vertex)
        if arcs is None:
            return
        for cell in chart.expected(vertex):
            if not chart.is_terminal(cell.symbol) or cell.symbol not in self.words:
                continue
            pronunciations = self.analysis.vocabulary.sounds[cell.symbol]
            if not pronunciations:
                continue
            cost = self.penalty + self.phone_cost * distance(pronunciations[0], ())
            if not chart.admits(vertex, cell.cost + cost):
                continue
            self._add(chart, cell.symbol, vertex, vertex, cost, ())
            for number in arcs:
                arc, heard = self.analysis.graph.arcs[number], self.analysis.sounds[number][0][0]
                cost_here = cost + arc.cost + self.phone_cost * distance((), heard)
                self._add(chart, cell.symbol, vertex, arc.end, cost_here, (number,))

    def _add(self, chart: Chart, symbol: int, start: int, end: int, cost: float, arcs: tuple[int, ...]) -> None:
        if chart.is_worth(symbol, start, end, cost):
            chart.add_edge(symbol, start, end, cost, Evidence(arcs, self.strategy, self.penalty, replaces=True))
