"""Weights under which the right choice is likeliest: a conditional log-linear model, by averaged AdaGrad."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ltfg.search.weights.examples import Choice, Features, RankingExample

_Array = NDArray[np.float32]
_Numbers = NDArray[np.intp]
_MOST_CROSSED = 12_000_000
_SLIGHT = 1e-3
_DECIMALS = 3
_LEAST_KEPT = 0.03


class Example(NamedTuple):
    example: RankingExample
    choices: Callable[[Sequence[float]], tuple[list[Choice], list[int]]]
    """Given the scores of the parts: the rivals, and how many mistakes each makes."""


class Schedule(NamedTuple):
    rounds: int
    plain_rate: float
    crossed_rate: float
    dropout: float
    """The share of an utterance's features that each step leaves out, so that no weight leans on another."""
    damping: float
    """Added to AdaGrad's sums, so that a rare feature does not take a whole step at once."""
    margin: float = 0.0
    """How far a rival should be behind the right choice, for each of its mistakes."""


class _Sparse(NamedTuple):
    rows: _Numbers
    columns: _Numbers
    values: _Array


def fit(
    examples: Sequence[Example],
    untrained: Mapping[str, float],
    schedule: Schedule,
    count: Callable[[Iterable[int], int], Iterable[int]],
) -> dict[str, Any]:
    """What `Weights.read` takes. `count` shows the progress through so many steps."""
    state, chance = _State(examples, untrained, schedule), np.random.default_rng(0)
    coded = [state.code(example.example) for example in examples]
    order = np.concatenate([chance.permutation(len(examples)) for _ in range(schedule.rounds)]).tolist()
    for step, number in enumerate(count(order, len(order)), 1):
        state.step(examples[number], *coded[number], chance)
        if step % len(examples) == 0 and 3 * step > len(order):
            state.note()
    return state.averaged()


class _State:
    def __init__(self, examples: Sequence[Example], untrained: Mapping[str, float], schedule: Schedule) -> None:
        self.schedule, self.untrained = schedule, untrained
        rivals = [example.example for example in examples]
        parts = [*{id(part): part for contest in rivals for part in contest.parts}.values()]
        self.names = _numbered(Counter(name for part in parts for name in part.features), least=1)
        descriptors = Counter(name for contest in rivals for part in contest.parts for name in part.descriptors)
        self.descriptors = _numbered(descriptors, least=3, most=2000)
        most = _MOST_CROSSED // (len(self.descriptors) + 1)
        self.words = _numbered(Counter(name for contest in rivals for name in contest.utterance), 2, most)
        self.of_parts = np.array([untrained.get(name, 0.0) for name in self.names], np.float32)
        self.crossed = np.zeros((len(self.words), len(self.descriptors)), np.float32)
        self.of_choices = {name: weight for name, weight in untrained.items() if name not in self.names}
        self.part_squares, self.crossed_squares = np.zeros_like(self.of_parts), np.zeros_like(self.crossed)
        self.choice_squares = Counter[str]()
        self.sums: list[Any] = [np.zeros_like(self.of_parts), np.zeros_like(self.crossed), Counter[str](), 0]

    def code(self, contest: RankingExample) -> tuple[_Sparse, _Sparse, _Sparse]:
        described = [dict.fromkeys(part.descriptors, 1.0) for part in contest.parts]
        features = [part.features for part in contest.parts]
        return (
            _sparse([contest.utterance], self.words),
            _sparse(described, self.descriptors),
            _sparse(features, self.names),
        )

    def step(self, example: Example, words: _Sparse, described: _Sparse, own: _Sparse, chance: Any) -> None:
        size, schedule = len(example.example.parts), self.schedule
        is_kept = chance.random(len(words.columns)) >= schedule.dropout
        rows, values = words.columns[is_kept], words.values[is_kept] / np.float32(1 - schedule.dropout)
        totals = (values[:, None] * self.crossed[rows]).sum(axis=0)
        scores = np.bincount(described.rows, totals[described.columns], size).astype(float)
        scores += np.bincount(own.rows, self.of_parts[own.columns] * own.values, size)
        slopes = self._step_choices(*example.choices(listed := scores.tolist()), listed)
        if not slopes.any():
            return
        slope = np.bincount(own.columns, slopes[own.rows] * own.values)
        columns = np.flatnonzero(slope)
        self.part_squares[columns] += slope[columns] ** 2
        self.of_parts[columns] += (
            schedule.plain_rate * slope[columns] / np.sqrt(self.part_squares[columns] + schedule.damping)
        )
        slope = np.bincount(described.columns, slopes[described.rows])
        columns = np.flatnonzero(abs(slope) > _SLIGHT)
        cells, block = np.ix_(rows, columns), np.outer(values, slope[columns])
        self.crossed_squares[cells] += block**2
        self.crossed[cells] += schedule.crossed_rate * block / np.sqrt(self.crossed_squares[cells] + schedule.damping)

    def _step_choices(self, choices: list[Choice], mistakes: list[int], scores: list[float]) -> NDArray[np.float64]:
        """Moves the weights of the choices' own features, and gives the slope for each part."""
        slopes, weights = np.zeros(len(scores)), self.of_choices
        if all(mistakes):
            return slopes
        totals = np.array(
            [
                sum([scores[part] for part in parts])
                + sum([weights.get(name, 0.0) * x for name, x in features.items()])
                for parts, features in choices
            ]
        )
        errors = _shares(np.where(mistakes, -np.inf, totals)) - _shares(
            totals + self.schedule.margin * np.array(mistakes)
        )
        own: dict[str, float] = {}
        for (parts, features), error in zip(choices, errors.tolist(), strict=True):
            if abs(error) > _SLIGHT:
                slopes[list(parts)] += error
                for name, value in features.items():
                    own[name] = own.get(name, 0.0) + error * value
        for name, slope in own.items():
            self.choice_squares[name] += slope**2  # type: ignore[assignment]
            step = self.schedule.plain_rate * slope / sqrt(self.choice_squares[name] + self.schedule.damping)
            weights[name] = weights.get(name, 0.0) + step
        return slopes

    def note(self) -> None:
        self.sums[0] += self.of_parts
        self.sums[1] += self.crossed
        self.sums[2].update(self.of_choices)
        self.sums[3] += 1

    def averaged(self) -> dict[str, Any]:
        of_parts, crossed, of_choices, count = self.sums
        plain = dict(zip(self.names, of_parts.tolist(), strict=True)) | dict(of_choices)
        plain = {name: total / count for name, total in plain.items()}
        words, descriptors, table = [*self.words], [*self.descriptors], dict[str, Features]()
        for row, column in np.argwhere(abs(crossed) >= _LEAST_KEPT * count).tolist():
            table.setdefault(words[row], {})[descriptors[column]] = round(
                float(crossed[row, column]) / count, _DECIMALS
            )
        kept = {name: round(x, _DECIMALS) for name, x in plain.items() if abs(x) >= _SLIGHT or name in self.untrained}
        return {"plain": kept, "crossed": table}


def _numbered(counts: Counter[str], least: int, most: int | None = None) -> dict[str, int]:
    ranked = sorted((name for name in counts if counts[name] >= least), key=lambda name: (-counts[name], name))
    return {name: number for number, name in enumerate(ranked[:most])}


def _sparse(rows: Sequence[Features], numbers: Mapping[str, int]) -> _Sparse:
    cells = [
        (row, numbers[name], x) for row, own in enumerate(rows) for name, x in own.items() if x and name in numbers
    ]
    table = np.array(sorted(cells), float).reshape(-1, 3)
    return _Sparse(table[:, 0].astype(np.intp), table[:, 1].astype(np.intp), table[:, 2].astype(np.float32))


def _shares(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    weights = np.exp(scores - scores.max())
    return weights / weights.sum()  # type: ignore[no-any-return]
