"""`frames`: the words that the chart expects, matched by their letters against CTC posteriors (SpeeData paper).

That paper's decoder runs a network's arcs over the acoustic frames, and calls itself for an arc that names another
network. Here the chart does the calling, and this module runs one word at a time.
"""

from array import array
from collections.abc import Mapping, Sequence
from functools import partial
from math import exp, inf, log
from typing import Final

from lig.chart import Chart, Proposer
from lig.signals import pause
from repair import costs
from repair.jokers import Evidence, LexicalAnalysis, Strategy

_NAME: Final = "frames"
_INFINITY: Final = inf
_CELLS_IN_A_STEP: Final = 16  # about as slow as one of the chart's
_LONG_ROW: Final = 1024


class Trellis:
    """What each letter costs in each frame, beyond the best there. Whatever is no letter counts as the blank."""

    def __init__(self, frames: Sequence[Mapping[str, float]]) -> None:
        self.alphabet = {letter: code for code, letter in enumerate(sorted(_letters(frames)), 2)}
        self.width, self.floor = len(self.alphabet) + 2, costs.UNHEARD_LETTER  # 0 is the blank, 1 any other letter
        self.omission = costs.OMITTED_LETTER
        self.numbers: list[int] = []
        """The frames that are kept: a run of sure blanks is as good as one."""
        table, was_blank = array("d"), False
        for number, frame in enumerate(frames):
            row = self._row(frame)
            is_blank = min(row[1:]) >= self.floor
            if not (is_blank and was_blank):
                self.numbers.append(number)
                table.extend(row)
            was_blank = is_blank
        self.table, self.length = table, len(self.numbers)
        self.cells = 0
        """How many the last alignment filled."""
        self.after_blank = array("d", [0.0]) * (self.length + 1)
        self.after_letter = array("d", [0.0]) * (self.length + 1)

    def _row(self, frame: Mapping[str, float]) -> list[float]:
        top, chances = max(frame.values(), default=0.0), [0.0 if frame else 1.0] + [0.0] * (self.width - 1)
        for letter, score in frame.items():
            chances[self.alphabet.get(letter.lower(), 0)] += exp(score - top)
        most = max(chances)
        return [min(self.floor, log(most / chance)) if chance else self.floor for chance in chances]

    def spell(self, text: str) -> tuple[int, ...]:
        return tuple([self.alphabet.get(letter, 1) for letter in text if letter.isalpha()])

    def cost(self, text: str) -> float:
        """Of the best alignment with all the frames."""
        self.align(self.spell(text), 0, _INFINITY)
        return self.ending(self.length)

    def ending(self, frame: int) -> float:
        """The cost of the letters that were aligned last, up to this frame."""
        return min(self.after_blank[frame], self.after_letter[frame])

    def align(self, letters: tuple[int, ...], first: int, limit: float) -> int:
        """Viterbi from the frame `first`. Gives the last frame at which they can end within the limit, or -1."""
        blank, letter, table = self.after_blank, self.after_letter, self.table
        blank[first], letter[first], last = 0.0, _INFINITY, first
        while last < self.length and blank[last] <= limit:
            blank[last + 1], letter[last + 1] = blank[last] + table[last * self.width], _INFINITY
            last += 1
        previous, self.cells = -1, last - first
        for code in letters:
            # The rows are overwritten in place. `ready` is the cost of the letters before, up to the frame in hand.
            frame, reach, ready, in_blank, in_letter = first, -1, _INFINITY, _INFINITY, _INFINITY
            while frame <= self.length and (frame <= last + 1 or min(in_blank, in_letter) <= limit):
                if frame > first:
                    in_blank = min(in_blank, in_letter) + table[(frame - 1) * self.width]
                    in_letter = min(in_letter, ready) + table[(frame - 1) * self.width + code]
                before = min(blank[frame], letter[frame]) if frame <= last else _INFINITY
                # A doubled letter needs a blank between.
                ready = before if code != previous or frame > last else blank[frame]
                in_letter = min(in_letter, before + self.omission)
                blank[frame], letter[frame] = in_blank, in_letter
                if min(in_blank, in_letter) <= limit:
                    reach = frame
                frame += 1
            self.cells += frame - first
            if frame - first > _LONG_ROW:
                pause()
            if reach < 0:
                return -1
            last, previous = reach, code
        return last


def _letters(frames: Sequence[Mapping[str, float]]) -> set[str]:
    return {letter.lower() for frame in frames for letter in frame if len(letter) == 1 and letter.isalpha()}


class _Speller(Proposer):
    def __init__(self, trellis: Trellis, places: Mapping[int, tuple[int, int]], analysis: LexicalAnalysis) -> None:
        self.trellis, self.places, self.spellings = trellis, places, analysis.vocabulary.spellings
        self.vertices = sorted(places)
        self.letters: dict[int, tuple[int, ...]] = {}
        self.scale, self.word_cost = costs.FRAME_SCALE, costs.SOUND_ALIKE

    def depart(self, chart: Chart, vertex: int) -> None:
        if vertex not in self.places:
            return
        later = [(end, self.places[end][0]) for end in self.vertices if end > vertex]
        cell = -1
        while (cell := chart.next_word(vertex, cell)) >= 0:
            symbol = chart.cells.symbol[cell]
            if symbol not in self.letters:
                self.letters[symbol] = self.trellis.spell(self.spellings(symbol))
            letters = self.letters[symbol]
            limit = min(chart.beam, costs.WORST_LETTER * len(letters)) / self.scale
            last = self.trellis.align(letters, self.places[vertex][0], limit) if letters else -1
            if letters and not chart.spend(self.trellis.cells // _CELLS_IN_A_STEP):
                return
            for end, frame in later:
                if frame > last:
                    break
                cost = self.scale * self.trellis.ending(frame) + self.word_cost
                if self.trellis.ending(frame) <= limit and chart.is_worth(symbol, vertex, end, cost):
                    chart.add_edge(symbol, vertex, end, cost, partial(self.evidence, vertex, end))

    def evidence(self, start: int, end: int) -> Evidence:
        arcs = {self.places[vertex][1]: None for vertex in self.vertices if start <= vertex < end}
        return Evidence(tuple(arcs), _NAME, self.word_cost, replaces=True)


def decoding(trellis: Trellis, places: Mapping[int, tuple[int, int]]) -> Strategy:
    """`places` gives, for each vertex of the best letters, its frame in the trellis and the arc that goes on there."""
    return Strategy(_NAME, partial(_Speller, trellis, places))
