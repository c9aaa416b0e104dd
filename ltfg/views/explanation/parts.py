"""The parts of an explanation. Every name in them is the author's, and spans count the words of `Explanation.words`."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ltfg.errors import Place
from ltfg.search.results import Frame, Result
from ltfg.views.drawing.blocks import Bar, WordArc

Fate = Literal["used", "kept", "dropped"]
"""Used by the first analysis; kept in the search space; or dropped, as the words lack another of its parts."""


class SelectedTree(NamedTuple):
    tree: str
    place: Place
    fate: Fate


class Selection(NamedTuple):
    word: str
    trees: list[SelectedTree]
    more: int


class RuleLine(NamedTuple):
    type: str
    text: str
    probability: float
    place: Place
    depth: int = 0


class Listing(NamedTuple):
    rules: list[RuleLine]
    layers: list[list[str]]
    """From the categories that are made of words alone, upwards."""


class Score(NamedTuple):
    text: str
    frames: list[Frame]
    parts: dict[str, float]
    """Costs, which add up to `total`."""
    total: float


class FeatureClash(NamedTuple):
    feature: str
    problem: str
    words: str
    tree: str
    place: Place


class OpenRule(NamedTuple):
    """A tree that had read some of the words, with a dot where it stood."""

    tree: str
    place: Place


class Stop(NamedTuple):
    position: int
    """How many words were read."""
    categories: list[str]
    words: list[str]
    could_end: bool
    rules: list[OpenRule]
    empty_lists: list[str]
    near_words: list[str]
    """Those expected that are spelled like the next word."""


class Failure(NamedTuple):
    """Why the words are no sentence as they stand."""

    pieces: list[Bar]
    stop: Stop | None
    clashes: list[FeatureClash]
    unknown: list[str]


class Expectation(NamedTuple):
    intent: str
    outcome: Literal["won", "outscored", "out-of-reach", "outranked", "forbidden", "no-reading"]
    """`out-of-reach` was found only by a search for that intent alone. `outranked` costs no more than the winner."""
    score: Score | None = None
    failure: Failure | None = None
    """Under that intent's trees alone."""


@dataclass(frozen=True, slots=True)
class Explanation:
    result: Result
    hypotheses: list[tuple[str, float]] = field(default_factory=list)
    """Each with its share of the vote."""
    graph: list[WordArc] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    """The hypothesis that the first analysis read, or else the best."""
    selections: list[Selection] = field(default_factory=list)
    chart: list[Bar] = field(default_factory=list)
    derivation: list[RuleLine] = field(default_factory=list)
    scores: list[Score] = field(default_factory=list)
    """The first analysis's and the runner-up's."""
    failure: Failure | None = None
    expectation: Expectation | None = None
