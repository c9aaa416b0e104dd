"""`top-down`: where the chart waits for something that the input lacks, an under-specified joker lets it go on."""

from functools import partial

from lig.chart import Chart, Proposer
from repair import costs
from repair.jokers import Category, Evidence, LexicalAnalysis, Strategy
from repair.missing_words import MissingWords

_NAME = "top-down"
_MOST_UNKNOWN_WORDS = 3
_MOST_OWN_WORDS = 5


class _Stretch:
    """Words that a joker may cover."""

    def __init__(self, end: int, arcs: tuple[int, ...], arcs_cost: float, phones: int) -> None:
        self.end, self.arcs, self.arcs_cost, self.phones = end, arcs, arcs_cost, phones
        self.rank = arcs_cost + costs.UNKNOWN_PHONE * phones


class _Predictor(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.analysis, self.leaving = analysis, analysis.graph.leaving()
        self.absent = MissingWords(analysis, analysis.vocabulary.dispensable, _NAME, costs.MISSING_WORD)
        self.categories = [*analysis.vocabulary.categories.items()]
        self.hole, self.unknown_phone, self.fragment_phone = costs.HOLE, costs.UNKNOWN_PHONE, costs.FRAGMENT_PHONE
        spans: dict[tuple[int, int], set[int]] = {}
        for word in analysis.words:
            spans.setdefault((word.start, word.end), set()).add(word.symbol)
        self.symbols = [spans.get((arc.start, arc.end), set()) for arc in analysis.graph.arcs]
        self.own: dict[int, set[int]] = {}
        # A word that gives some slot its value was understood, so it is no unknown word.
        self.unknown = {arc for arc, found in enumerate(self.symbols) if found <= analysis.vocabulary.dispensable}
        if analysis.arcs_in_a_word > 1:
            self.unknown = set(range(len(self.symbols)))
        self.unknown_from: dict[int, list[_Stretch]] = {}
        self.covered: list[tuple[tuple[int, ...], float]] = []
        self.note = partial(_evidence, self.covered)

    def depart(self, chart: Chart, vertex: int) -> None:
        if vertex not in self.leaving:
            return
        self.absent.propose(chart, vertex)
        for symbol, category in self.categories:
            if not chart.is_expected(symbol, vertex, self.hole):
                continue
            # Part of a value is evidence for its category: "roast", with no word to say which.
            if symbol not in self.own:
                words = category.words
                self.own[symbol] = {arc for arc, found in enumerate(self.symbols) if not found.isdisjoint(words)}
            if vertex not in self.unknown_from:
                self.unknown_from[vertex] = self._stretches(vertex, self.unknown, _MOST_UNKNOWN_WORDS)
            if not self.own[symbol].isdisjoint(self.leaving[vertex]):
                fragments = self._stretches(vertex, self.own[symbol], _MOST_OWN_WORDS)
                self._add(chart, symbol, category, vertex, fragments, self.fragment_phone)
            self._add(chart, symbol, category, vertex, self.unknown_from[vertex], self.unknown_phone)

    def _add(
        self, chart: Chart, symbol: int, category: Category, start: int, stretches: list[_Stretch], rate: float
    ) -> None:
        label, _, kinds = category
        for stretch in stretches:
            if not chart.spend(1):
                return
            penalty, number = self.hole + rate * stretch.phones, len(self.covered)
            cost = stretch.arcs_cost + penalty
            for features in kinds:
                if chart.is_worth(symbol, start, stretch.end, cost, features):
                    self.covered[number:] = [(stretch.arcs, penalty)]
                    chart.add_edge(symbol, start, stretch.end, cost, self.note, label, features, True, number)

    def _stretches(self, start: int, allowed: set[int], most_words: int) -> list[_Stretch]:
        """The cheapest to each vertex, as a lattice has too many to list."""
        best = {start: _Stretch(start, (), 0.0, 0)}
        layer, arcs, sounds = [*best.values()], self.analysis.graph.arcs, self.analysis.sounds
        for _layer in range(most_words * self.analysis.arcs_in_a_word):
            longer: dict[int, _Stretch] = {}
            for stretch in layer:
                for number in self.leaving[stretch.end]:
                    if number not in allowed:
                        continue
                    _, end, _, cost = arcs[number]
                    phones = stretch.phones + len(sounds[number][0][0])
                    new, rival = _Stretch(end, (*stretch.arcs, number), stretch.arcs_cost + cost, phones), best.get(end)
                    if rival is None or (new.rank, new.arcs) < (rival.rank, rival.arcs):
                        best[end] = longer[end] = new
            layer = [*longer.values()]
        return [*best.values()]


def _evidence(covered: list[tuple[tuple[int, ...], float]], number: int) -> Evidence:
    arcs, penalty = covered[number]
    return Evidence(arcs, _NAME, penalty, is_unknown=True)


TOP_DOWN = Strategy(_NAME, _Predictor)
