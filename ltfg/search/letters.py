"""The best letter of each CTC frame: the text that they spell, and where each letter lies."""

from bisect import bisect_left
from itertools import groupby
from typing import NamedTuple

from ltfg.recognizers.recognitions import Hypothesis, Posteriors, TimedWord
from repair.frames import Trellis


class _Run(NamedTuple):
    letter: str
    first: int
    end: int


class BestLetters:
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

    def frame_before(self, place: int) -> int:
        """The trellis's frame midway between a letter of the text and the one before it."""
        before = next((run for run in reversed(self._runs[:place]) if run.letter.isalpha()), None)
        if before is None or place >= len(self._runs):
            return 0 if before is None else len(self.trellis.numbers)
        return bisect_left(self.trellis.numbers, (before.end + self._runs[place].first + 1) // 2)
