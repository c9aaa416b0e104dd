"""`bottom-up`: concurrent words from the other hypotheses, and the missing anchors of multi-anchored trees.

The paper builds an over-specified joker tree for concurrent words that share a tree. Here the words of a family
already meet in one symbol, so the packed forest does that factoring and the joker is read from it afterwards.
"""

from collections.abc import Iterator

from lig.chart import Chart, Proposer
from lig.graph import Graph
from repair import costs
from repair.absent import AbsentWords
from repair.jokers import Anchor, Evidence, LexicalAnalysis, Strategy, Word

_NAME = "bottom-up"
# How far apart two hypotheses may be, in letters, and still be at the same time.
_DRIFT = 2
_DRIFT_BESIDE_SAME_WORD = 10


def concurrent_vertices(graph: Graph) -> dict[int, list[tuple[int, float]]]:
    """For each vertex between words, those of other hypotheses at the same time, and how much worse they score."""
    since, paid, before = {0: 0}, {0: 0.0}, {0: {0}}
    beside: dict[int, set[tuple[str, bool]]] = {0: set()}
    for arc in graph.arcs:
        since[arc.end] = max(since.get(arc.end, 0), since[arc.start] + len(arc.label))
        paid[arc.end] = min(paid.get(arc.end, float("inf")), paid[arc.start] + arc.cost)
        before.setdefault(arc.end, {arc.end}).update(before[arc.start])
        beside[arc.start].add((arc.label, True))
        beside.setdefault(arc.end, set()).add((arc.label, False))
    until = {graph.last: 0}
    for arc in reversed(graph.arcs):
        until[arc.start] = max(until.get(arc.start, 0), until[arc.end] + len(arc.label))

    found: dict[int, list[tuple[int, float]]] = {vertex: [] for vertex in since}
    for late in since:
        for early in since.keys() - before[late]:
            if early < late:
                drift = min(abs(since[early] - since[late]), abs(until[early] - until[late]))
                shares_a_word = bool(beside[early] & beside[late])
                # On opposite sides of one word, a crossing would drop that word, or read it twice.
                is_a_word_off = any((label, not leaves) in beside[late] for label, leaves in beside[early])
                if drift <= (_DRIFT_BESIDE_SAME_WORD if shares_a_word else -1 if is_a_word_off else _DRIFT):
                    found[early].append((late, max(0.0, paid[late] - paid[early])))
                    found[late].append((early, max(0.0, paid[early] - paid[late])))
    return found


def _co_anchors(analysis: LexicalAnalysis) -> frozenset[int]:
    co_anchors = analysis.vocabulary.co_anchors
    return frozenset[int]().union(*(co_anchors.get(symbol, ()) for symbol in {word.symbol for word in analysis.words}))


class _Borrower(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.concurrent = concurrent_vertices(analysis.graph)
        self.words_from: dict[int, list[Word]] = {}
        for word in analysis.words:
            self.words_from.setdefault(word.start, []).append(word)
        self.anchors = AbsentWords(analysis, _co_anchors(analysis), _NAME, costs.MISSING_ANCHOR)

    def depart(self, chart: Chart, vertex: int) -> None:
        for other, handicap in self.concurrent.get(vertex, ()):
            for word in self.words_from.get(other, ()):
                cost = word.cost + handicap + costs.CROSSING
                if word.end > vertex and chart.is_worth(word.symbol, vertex, word.end, cost):
                    note = Evidence(word.evidence.arcs, _NAME, word.evidence.penalty + costs.CROSSING)
                    chart.add_edge(word.symbol, vertex, word.end, cost, note, word.label)
        self.anchors.propose(chart, vertex)


def _anchors(analysis: LexicalAnalysis) -> Iterator[Anchor]:
    for symbol in sorted(_co_anchors(analysis) | {word.symbol for word in analysis.words}):
        yield symbol, analysis.graph.last, 0


BOTTOM_UP = Strategy(_NAME, _Borrower, _anchors)
