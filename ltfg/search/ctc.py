"""CTC frames: the text that their best letters spell, and the strategy that decodes other words from them."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ltfg.recognizers.recognitions import Hypothesis, Posteriors, TimedWord
from ltfg.search.subword_graph import Letters
from ltfg.search.transcriptions import Path
from repair import Strategy
from repair.frames import Trellis, decoding


class _Run(NamedTuple):
    letter: str
    first: int
    end: int


class CtcFrames:
    def __init__(self, posteriors: Posteriors) -> None:
        self.trellis, self._seconds = Trellis(posteriors.frames), posteriors.frame_seconds
        best = [max(frame, key=frame.__getitem__, default="") for frame in posteriors.frames]
        runs = [(letter, [*numbers]) for letter, numbers in groupby(range(len(best)), best.__getitem__)]
        self._runs = [_Run(letter, numbers[0], numbers[-1] + 1) for text, numbers in runs for letter in text]
        while self._runs and self._runs[0].letter.isspace():
            del self._runs[0]

    def hypothesis(self) -> Hypothesis:
        words = [[*runs] for is_space, runs in groupby(self._runs, lambda run: run.letter.isspace()) if not is_space]
        timed = (
            TimedWord("".join(run.letter for run in runs), runs[0].first * self._seconds, runs[-1].end * self._seconds)
            for runs in words
        )
        return Hypothesis("".join(run.letter for run in self._runs).rstrip(), None, tuple(timed))

    def strategy(self, path: Path, letters: Sequence[Sequence[Letters]], last: int) -> Strategy:
        """Return the strategy that reads the frames along the `hypothesis`, whose graph ends at `last`."""
        places = {last: (len(self.trellis.numbers), -1)}
        for arc, token in zip(path.arcs, path.tokens, strict=True):
            for place, vertex in enumerate(letters[arc][0].vertices[:-1], token.start):
                places[vertex] = (self._frame_before(place), arc)
        return decoding(self.trellis, places)

    def _frame_before(self, place: int) -> int:
        """Return the trellis's frame midway between a letter of the text and the one before it."""
        before = next((run for run in reversed(self._runs[:place]) if run.letter.isalpha()), None)
        if before is None or place >= len(self._runs):
            return 0 if before is None else len(self.trellis.numbers)
        return bisect_left(self.trellis.numbers, (before.end + self._runs[place].first + 1) // 2)
