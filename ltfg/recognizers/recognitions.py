"""What a recognizer heard, in the three shapes that every reader gives and the parser takes.

A score is a natural logarithm on any offset, and higher is better. Times are in seconds.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class TimedWord(NamedTuple):
    word: str
    start: float
    end: float


class Hypothesis(NamedTuple):
    text: str
    score: float | None = None
    words: tuple[TimedWord, ...] = ()
    """Its words in order, as far as their times are known."""


class LatticeArc(NamedTuple):
    source: int
    target: int
    text: str
    """A word, several, or none."""
    score: float = 0.0
    times: tuple[float, float] | None = None


@dataclass(frozen=True, slots=True)
class Lattice:
    """A path from vertex 0 to `last` is a hypothesis, and its score is the sum of its arcs'.

    Every arc leads to a higher vertex, and lies on such a path. With no arcs, it is silence.
    """

    last: int
    arcs: tuple[LatticeArc, ...]


@dataclass(frozen=True, slots=True)
class Posteriors:
    """CTC output: for each frame, the log posteriors of its likely letters. "" is the blank, and " " parts words."""

    frames: Sequence[Mapping[str, float]]
    frame_seconds: float = 0.02


Recognition = list[Hypothesis] | Lattice | Posteriors

Likelihoods = Callable[[Sequence[str]], Sequence[float]]


class Audible(dict[str, Any]):
    """A corpus line whose sound is at hand. `likelihoods` gives the natural log for each of some sentences."""

    def __init__(self, fields: Mapping[str, Any], likelihoods: Likelihoods) -> None:
        super().__init__(fields)
        self.likelihoods = likelihoods
