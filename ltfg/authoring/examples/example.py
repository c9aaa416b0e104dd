"""What a tests file holds, and when a result is the one that it expects."""

import math
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ltfg.errors import Place
from ltfg.grammar.lists import Lists
from ltfg.grammar.meaning import Value
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.search.results import Frame, Result

VERSION = 1


@dataclass(frozen=True, slots=True)
class Accepted:
    frames: list[Frame]


@dataclass(frozen=True, slots=True)
class PhraseValue:
    """What a phrase of one category puts in a slot."""

    value: Value


@dataclass(frozen=True, slots=True)
class Refusal:
    decision: str
    reason: str | None = None
    """None stands for any."""


Expectation = Accepted | PhraseValue | Refusal


@dataclass(frozen=True, slots=True)
class Settings:
    context: Mapping[str, Value] = field(default_factory=dict)
    lists: Lists = field(default_factory=dict)
    repair: str | None = None
    accept: float | None = None

    def under(self, other: "Settings") -> "Settings":
        """Merge two sets of settings. The other wins, name by name."""
        return Settings(
            {**self.context, **other.context},
            {**self.lists, **other.lists},
            self.repair if other.repair is None else other.repair,
            self.accept if other.accept is None else other.accept,
        )


@dataclass(frozen=True, slots=True)
class Example:
    place: Place
    category: str
    """Empty for a whole sentence."""
    hypotheses: tuple[Hypothesis, ...]
    last_line: int
    settings: Settings = field(default_factory=Settings)
    expected: Expectation | None = None
    expectation_span: tuple[int, int, int] | None = None
    """The number of the line with `=`, and where in it the expectation starts and ends."""
    follows: bool = False
    """Whether it is the next turn in the conversation of the example before it."""


@dataclass(frozen=True, slots=True)
class Suite:
    settings: Settings
    """Those before the first example, which hold for all."""
    examples: list[Example]


def conversations(examples: Iterable[Example]) -> list[list[Example]]:
    """Group examples as the turns of conversations. Most stand alone."""
    grouped = list[list[Example]]()
    for example in examples:
        if not example.follows:
            grouped.append([])
        grouped[-1].append(example)
    return grouped


def expectation_of(result: Result, is_phrase: bool = False) -> Expectation:
    if result.decision != "accept":
        return Refusal(result.decision, result.reason)
    if is_phrase and len(result.frames) == 1:
        return PhraseValue(result.frames[0]["slots"].get("value"))
    return Accepted(result.frames)


def fulfils(found: Expectation, expected: Expectation | None) -> bool:
    match found, expected:
        case Refusal(decision, reason), Refusal(wanted, wanted_reason):
            return decision == wanted and wanted_reason in (None, reason)
        case Accepted(frames), Accepted(wanted_frames):
            return is_same(frames, wanted_frames)
        case PhraseValue(value), PhraseValue(wanted_value):
            return is_same(value, wanted_value)
    return False


def is_same(one: Value, other: Value) -> bool:
    """Whether two values are equal. It is stricter than evaluation, as an application tells "TV" from "tv"."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        mine, theirs = ({_composed(name): part for name, part in each.items()} for each in (one, other))
        return mine.keys() == theirs.keys() and all(is_same(mine[name], theirs[name]) for name in mine)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    if isinstance(one, str) and isinstance(other, str):
        return _composed(one) == _composed(other)
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12)
    return isinstance(one, bool) == isinstance(other, bool) and bool(one == other)


def _composed(text: object) -> str:
    return unicodedata.normalize("NFC", str(text))
