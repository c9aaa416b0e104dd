"""`top-down`: where the chart waits for something that the input lacks, an under-specified joker lets it go on."""

from collections.abc import Iterator

from lig.chart import Chart, Proposer
from repair import costs
from repair.absent import AbsentWords
from repair.jokers import Evidence, LexicalAnalysis, Strategy

_NAME = "top-down"
_MOST_WORDS_COVERED = 3

_Stretch = tuple[int, float, Evidence]


class _Predictor(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.analysis, self.leaving = analysis, analysis.graph.leaving()
        self.words = AbsentWords(analysis, analysis.vocabulary.dispensable, _NAME, costs.MISSING_WORD)
        self.stretches: dict[int, list[_Stretch]] = {}

    def depart(self, chart: Chart, vertex: int) -> None:
        if vertex not in self.leaving:
            return
        self.words.propose(chart, vertex)
        for symbol, category in self.analysis.vocabulary.categories.items():
            if not chart.is_expected(symbol, vertex):
                continue
            if vertex not in self.stretches:
                self.stretches[vertex] = list(self._stretches(vertex, 0.0, Evidence((), _NAME, costs.HOLE)))
            for end, cost, note in self.stretches[vertex]:
                for features in category.features:
                    if chart.is_worth(symbol, vertex, end, cost, features):
                        chart.add_edge(symbol, vertex, end, cost, note, category.label, features)

    def _stretches(self, vertex: int, arcs_cost: float, note: Evidence) -> Iterator[_Stretch]:
        """What a joker may cover from a vertex: nothing, or the next few words."""
        yield vertex, arcs_cost + note.penalty, note
        if len(note.arcs) < _MOST_WORDS_COVERED:
            for number in self.leaving[vertex]:
                arc, phones = self.analysis.graph.arcs[number], self.analysis.sounds[number][0][0]
                longer = Evidence((*note.arcs, number), _NAME, note.penalty + costs.UNKNOWN_PHONE * len(phones))
                yield from self._stretches(arc.end, arcs_cost + arc.cost, longer)


TOP_DOWN = Strategy(_NAME, _Predictor)
