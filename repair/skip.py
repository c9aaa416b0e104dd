"""`skip`: pass over a stray word, at the cost of its sounds."""

from lig.chart import Proposer
from lig.rules import GAP
from repair import costs
from repair.distance import distance
from repair.fixed_edges import FixedEdges
from repair.jokers import Evidence, LexicalAnalysis, Strategy

_NAME = "skip"


def _stray_words(analysis: LexicalAnalysis) -> Proposer:
    bridges = FixedEdges(GAP, analysis.vocabulary.next_command)
    for number, (start, end, _, cost) in enumerate(analysis.graph.arcs):
        cost += costs.PHONE * distance((), analysis.sounds[number][0][0])
        bridges.add(start, end, cost, Evidence((number,), _NAME, 0.0, True))
    return bridges


SKIP = Strategy(_NAME, _stray_words, anchors=lambda analysis: [(GAP, analysis.graph.last, 0)])
