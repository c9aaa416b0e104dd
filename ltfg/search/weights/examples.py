"""The rival meanings of one utterance, as a log-linear model sees them."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ltfg.search.results import Frame

Features = dict[str, float]


class Part(NamedTuple):
    """A frame, which several choices may share."""

    kind: str
    descriptors: tuple[str, ...]
    """Each has a weight with every feature of the utterance: "this intent, after that prompt"."""
    features: Features


class Choice(NamedTuple):
    parts: tuple[int, ...]
    features: Features


class RankingExample(NamedTuple):
    utterance: Features
    parts: list[Part]
    choices: list[Choice]


def frame_part(frame: Frame, kind: str, features: Features) -> Part:
    values = [f"{slot}={_written(value)}" for slot, value in sorted(frame["slots"].items())]
    names = [frame["intent"], kind, *(f"{frame['intent']}.{value}" for value in values)]
    return Part(kind, tuple(dict.fromkeys(names)), features)


def _written(value: Any) -> str:
    return json.dumps(value, sort_keys=True, ensure_ascii=False).casefold()


@dataclass(frozen=True, slots=True)
class Weights:
    """A higher score is better. A feature that has no weight counts for nothing."""

    plain: Mapping[str, float] = field(default_factory=dict)
    crossed: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By a feature of the utterance, and then by a descriptor."""

    @classmethod
    def read(cls, stored: Any, untrained: Mapping[str, float]) -> "Weights":
        plain = {name: float(weight) for name, weight in stored["plain"].items()}
        crossed = {name: {key: float(x) for key, x in row.items()} for name, row in stored["crossed"].items()}
        return cls({**untrained, **plain}, crossed)

    def of(self, features: Features) -> float:
        return sum([self.plain.get(name, 0.0) * value for name, value in features.items()])

    def costs(self, choices: Sequence[Choice], scores: Sequence[float]) -> list[float]:
        """Return minus the score of each choice, given the scores of the parts."""
        return [-sum([scores[part] for part in parts]) - self.of(features) for parts, features in choices]

    def of_parts(self, example: RankingExample) -> list[float]:
        totals = defaultdict[str, float](float)
        for name, value in example.utterance.items():
            for descriptor, weight in self.crossed.get(name, {}).items():
                totals[descriptor] += weight * value
        return [self.of(part.features) + sum(totals[name] for name in part.descriptors) for part in example.parts]
