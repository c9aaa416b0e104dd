"""`confusion`: what one recognizer is known to write for a word, to drop and to add, at costs that a model gives."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import exp
from typing import NamedTuple

from lig.chart import Chart, Proposer
from lig.rules import GAP
from repair import costs
from repair.distance import distance
from repair.jokers import Evidence, LexicalAnalysis, Phones, Strategy, Words
from repair.spontaneous import occurrences
from repair.vote import soft_min

_NAME = "confusion"
_CLEARLY_HEARD = 0.5
"""The share of the vote from which a word that a meaning hangs on is believed over the model."""


class Confusion(NamedTuple):
    heard: Words
    """No words, for one that the recognizer drops."""
    symbol: int
    """`GAP`, for words that it adds."""
    cost: float


class _Offer(NamedTuple):
    symbol: int
    end: int
    cost: float
    note: Evidence


_Table = Mapping[Words, Sequence[Confusion]]
"""A trie as a dictionary: each beginning of a heard phrase, with the confusions that end there."""


class _Recaller(Proposer):
    def __init__(self, table: _Table, analysis: LexicalAnalysis) -> None:
        self.table, self.analysis, self.leaving = table, analysis, analysis.graph.leaving()
        arcs, vocabulary = analysis.graph.arcs, analysis.vocabulary
        paid = [sum(arcs[number].cost for number in path) for path in analysis.paths]
        total = soft_min(paid)
        self.hypotheses = [
            (tuple(arcs[number].label for number in path), exp(total - cost))
            for path, cost in zip(analysis.paths, paid, strict=True)
        ]
        spans = {(word.start, word.end) for word in analysis.words if word.symbol not in vocabulary.dispensable}
        telling = {arc.label for arc in arcs if (arc.start, arc.end) in spans}
        self.believed = {label for label in telling if self._share((label,)) >= _CLEARLY_HEARD}
        self.dropped = [
            offer
            for each in table.get((), ())
            if each.symbol in vocabulary.dispensable
            for offer in self._offer(each, (), 0, 1 - self._share(tuple(vocabulary.spellings(each.symbol).split())))
        ]
        self.offers: dict[int, list[_Offer]] = {}

    def depart(self, chart: Chart, vertex: int) -> None:
        if vertex not in self.leaving:
            return
        if vertex not in self.offers:
            dropped = [offer._replace(end=vertex) for offer in self.dropped]
            self.offers[vertex] = [*dropped, *self._follow(vertex, (), ())]
        for symbol, end, cost, note in self.offers[vertex]:
            if chart.is_worth(symbol, vertex, end, cost):
                chart.add_edge(symbol, vertex, end, cost, note)

    def _follow(self, vertex: int, heard: Words, path: tuple[int, ...]) -> Iterator[_Offer]:
        for number in self.leaving[vertex]:
            arc = self.analysis.graph.arcs[number]
            longer = (*heard, arc.label)
            if longer in self.table and arc.label not in self.believed:
                share = self._share(longer)
                for each in self.table[longer]:
                    yield from self._offer(each, (*path, number), arc.end, share)
                yield from self._follow(arc.end, longer, (*path, number))

    def _offer(self, confusion: Confusion, path: tuple[int, ...], end: int, share: float) -> Iterator[_Offer]:
        """Nothing, where the sounds alone make it as cheap."""
        said: Phones = next(iter(self.analysis.vocabulary.sounds[confusion.symbol]), ())
        heard = tuple(phone for number in path for phone in self.analysis.sounds[number][0][0])
        saved = costs.PHONE * distance(said, heard) - confusion.cost
        if saved > 0:
            cost = costs.SOUND_ALIKE + confusion.cost + sum(self.analysis.graph.arcs[number].cost for number in path)
            # The vote will charge the sounds again, for each hypothesis that has the confusion.
            note = Evidence(path, _NAME, costs.SOUND_ALIKE - share * saved, replaces=True)
            yield _Offer(confusion.symbol, end, cost, note)

    def _share(self, phrase: Words) -> float:
        return sum(share for words, share in self.hypotheses if phrase[0] in words and occurrences(words, [phrase]))


def recalling(confusions: Sequence[Confusion]) -> Strategy:
    table: dict[Words, list[Confusion]] = {}
    for each in confusions:
        for length in range(1, len(each.heard)):
            table.setdefault(each.heard[:length], [])
        if each.heard or each.symbol != GAP:
            table.setdefault(each.heard, []).append(each)
    return Strategy(_NAME, partial(_begin, table))


def _begin(table: _Table, analysis: LexicalAnalysis) -> Proposer:
    # The confusions are between words, and say nothing of phones or letters.
    return _Recaller(table, analysis) if analysis.arcs_in_a_word == 1 else Proposer()
