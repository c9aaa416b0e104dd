"""`bottom-up`: concurrent words from the other hypotheses, and the missing anchors of multi-anchored trees.

The LTFG paper builds an over-specified joker tree for concurrent words that share a tree. Here the words of a family
already meet in one symbol, so the packed forest does that factoring and the joker is read from it afterwards.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from math import inf

from lig.chart import Chart, Proposer
from lig.graph import Graph
from lig.signals import pause
from repair import costs
from repair.jokers import Anchor, Evidence, LexicalAnalysis, Strategy, Word
from repair.missing_words import MissingWords

_NAME = "bottom-up"
# How far apart two hypotheses may be, in letters, and still be at the same time.
_DRIFT = 2
_DRIFT_BESIDE_SAME_WORD = 10


class _Place:
    """A vertex between words. `since` and `until` are in letters; `coming` and `going` are the words beside it."""

    def __init__(self, vertex: int) -> None:
        self.vertex, self.since, self.until, self.paid = vertex, 0, 0, inf if vertex else 0.0
        self.before, self.coming, self.going = {vertex}, set[str](), set[str]()


def concurrent_vertices(graph: Graph) -> dict[int, list[tuple[int, float]]]:
    """For each vertex between words, those of other hypotheses at the same time, and how much worse they score."""
    places = {0: _Place(0)}
    for first, last, label, cost in graph.arcs:
        start, end = places[first], places.get(last) or places.setdefault(last, _Place(last))
        end.since, end.paid = max(end.since, start.since + len(label)), min(end.paid, start.paid + cost)
        end.before |= start.before
        start.going.add(label)
        end.coming.add(label)
    for first, last, label, _ in reversed(graph.arcs):
        start, end = places[first], places[last]
        start.until = max(start.until, end.until + len(label))

    found: dict[int, list[tuple[int, float]]] = {vertex: [] for vertex in places}
    for late in places.values():
        pause()
        for early in places.values():
            drift = min(abs(early.since - late.since), abs(early.until - late.until))
            if early.vertex >= late.vertex or drift > _DRIFT_BESIDE_SAME_WORD or early.vertex in late.before:
                continue
            shares_a_word = not (early.coming.isdisjoint(late.coming) and early.going.isdisjoint(late.going))
            # On opposite sides of one word, a crossing would drop that word, or read it twice.
            if shares_a_word or (
                drift <= _DRIFT and early.coming.isdisjoint(late.going) and early.going.isdisjoint(late.coming)
            ):
                found[early.vertex].append((late.vertex, max(0.0, late.paid - early.paid)))
                found[late.vertex].append((early.vertex, max(0.0, early.paid - late.paid)))
    return found


def _co_anchors(analysis: LexicalAnalysis) -> frozenset[int]:
    co_anchors = analysis.vocabulary.co_anchors
    return frozenset[int]().union(*(co_anchors.get(symbol, ()) for symbol in {word.symbol for word in analysis.words}))


class _Borrower(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.concurrent = concurrent_vertices(analysis.graph)
        self.words_from: dict[int, list[tuple[int, int, float, int, int]]] = {}
        for number, (symbol, start, end, cost, _, label) in enumerate(analysis.words):
            self.words_from.setdefault(start, []).append((symbol, end, cost, label, number))
        self.note, self.crossing = partial(_evidence, analysis.words), costs.CROSSING
        self.anchors = MissingWords(analysis, _co_anchors(analysis), _NAME, costs.MISSING_ANCHOR)

    def depart(self, chart: Chart, vertex: int) -> None:
        for other, handicap in self.concurrent.get(vertex, ()):
            for symbol, end, cost, label, number in self.words_from.get(other, ()):
                cost = cost + handicap + self.crossing
                if end > vertex and chart.is_worth(symbol, vertex, end, cost):
                    chart.add_edge(symbol, vertex, end, cost, self.note, label, 0, True, number)
        self.anchors.propose(chart, vertex)


def _evidence(words: Sequence[Word], number: int) -> Evidence:
    return Evidence(words[number].evidence.arcs, _NAME, words[number].evidence.penalty + costs.CROSSING)


def _anchors(analysis: LexicalAnalysis) -> Iterator[Anchor]:
    for symbol in sorted(_co_anchors(analysis) | {word.symbol for word in analysis.words}):
        yield symbol, analysis.graph.last, 0


BOTTOM_UP = Strategy(_NAME, _Borrower, _anchors)
