"""`skip`: pass over a stray word, at the cost of its sounds."""

from lig.chart import Chart, Proposer
from lig.rules import GAP
from repair import costs
from repair.distance import distance
from repair.jokers import Evidence, LexicalAnalysis, Strategy

_NAME = "skip"


class _Skipper(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.analysis, self.leaving = analysis, analysis.graph.leaving()

    def depart(self, chart: Chart, vertex: int) -> None:
        for number in self.leaving.get(vertex, ()):
            arc, phones = self.analysis.graph.arcs[number], self.analysis.sounds[number][0][0]
            cost = arc.cost + costs.PHONE * distance((), phones)
            if chart.is_worth(GAP, vertex, arc.end, cost):
                chart.add_edge(GAP, vertex, arc.end, cost, Evidence((number,), _NAME, replaces=True))


SKIP = Strategy(_NAME, _Skipper, anchors=lambda analysis: [(GAP, analysis.graph.last, 0)])
