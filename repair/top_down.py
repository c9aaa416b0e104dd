"""`top-down`: where the chart waits for something that the input lacks, an under-specified joker lets it go on."""

from collections.abc import Iterator
from typing import NamedTuple

from lig.chart import Chart, Proposer
from repair import costs
from repair.absent import AbsentWords
from repair.jokers import Category, Evidence, LexicalAnalysis, Strategy

_NAME = "top-down"
_MOST_UNKNOWN_WORDS = 3
_MOST_OWN_WORDS = 5


class _Stretch(NamedTuple):
    """Words that a joker may cover."""

    end: int
    arcs: tuple[int, ...] = ()
    arcs_cost: float = 0.0
    phones: int = 0


class _Predictor(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.analysis, self.leaving = analysis, analysis.graph.leaving()
        self.absent = AbsentWords(analysis, analysis.vocabulary.dispensable, _NAME, costs.MISSING_WORD)
        spans: dict[tuple[int, int], set[int]] = {}
        for word in analysis.words:
            spans.setdefault((word.start, word.end), set()).add(word.symbol)
        self.symbols = [spans.get((arc.start, arc.end), set()) for arc in analysis.graph.arcs]
        self.own: dict[int, set[int]] = {}
        # A word that gives some slot its value was understood, so it is no unknown word.
        self.unknown = {arc for arc, found in enumerate(self.symbols) if found <= analysis.vocabulary.dispensable}

    def depart(self, chart: Chart, vertex: int) -> None:
        if vertex not in self.leaving:
            return
        self.absent.propose(chart, vertex)
        categories = self.analysis.vocabulary.categories
        expected = [symbol for symbol in categories if chart.is_expected(symbol, vertex, costs.HOLE)]
        unknown = list(self._stretches(_Stretch(vertex), self.unknown, _MOST_UNKNOWN_WORDS)) if expected else []
        for symbol in expected:
            category = categories[symbol]
            # Part of a value is evidence for its category: "roast", with no word to say which.
            if symbol not in self.own:
                self.own[symbol] = {arc for arc, found in enumerate(self.symbols) if found & category.words}
            for stretch in self._stretches(_Stretch(vertex), self.own[symbol], _MOST_OWN_WORDS):
                self._add(chart, symbol, category, vertex, stretch, costs.FRAGMENT_PHONE)
            for stretch in unknown:
                self._add(chart, symbol, category, vertex, stretch, costs.UNKNOWN_PHONE)

    def _add(self, chart: Chart, symbol: int, category: Category, start: int, stretch: _Stretch, rate: float) -> None:
        penalty = costs.HOLE + rate * stretch.phones
        for features in category.features:
            if chart.is_worth(symbol, start, stretch.end, stretch.arcs_cost + penalty, features):
                note = Evidence(stretch.arcs, _NAME, penalty, is_unknown=True)
                chart.add_edge(symbol, start, stretch.end, stretch.arcs_cost + penalty, note, category.label, features)

    def _stretches(self, stretch: _Stretch, allowed: set[int], most: int) -> Iterator[_Stretch]:
        yield stretch
        for number in self.leaving[stretch.end] if len(stretch.arcs) < most else ():
            if number in allowed:
                arc, phones = self.analysis.graph.arcs[number], stretch.phones + len(self.analysis.sounds[number][0][0])
                longer = _Stretch(arc.end, (*stretch.arcs, number), stretch.arcs_cost + arc.cost, phones)
                yield from self._stretches(longer, allowed, most)


TOP_DOWN = Strategy(_NAME, _Predictor)
