"""Trains the weights that rank, of sentences and of tags: a conditional log-linear model, by averaged AdaGrad."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ltfg.learning.adagrad import AdaGrad
from ltfg.search.weights.examples import Choice, Features, RankingExample, Weights

_MOST_CROSSED = 12_000_000
_SLIGHT = 1e-3
_DECIMALS = 3
_LEAST_KEPT = 0.03


class Example(NamedTuple):
    ranking: RankingExample
    choices: Callable[[Sequence[float]], tuple[list[Choice], list[int]]]
    """Given the scores of the parts: the rivals, and how many mistakes each makes."""


class Schedule(NamedTuple):
    rounds: int
    plain_rate: float
    crossed_rate: float
    dropout: float
    """The share of an utterance's features that each step leaves out, so that no weight leans on another."""
    damping: float
    margin: float = 0.0
    """How far a rival should be behind the right choice, for each of its mistakes."""


class _Sparse(NamedTuple):
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    values: NDArray[np.float32]


def fit(
    examples: Sequence[Example],
    untrained: Mapping[str, float],
    schedule: Schedule,
    count: Callable[[Iterable[int], int], Iterable[int]],
) -> dict[str, Any]:
    """Return the weights in the form that `Weights.read` takes. `count` shows the progress through so many steps."""
    trainer, random = _Trainer([each.ranking for each in examples], untrained, schedule), np.random.default_rng(0)
    encoded, averaged = [trainer.encode(each.ranking) for each in examples], 0
    order = np.concatenate([random.permutation(len(examples)) for _ in range(schedule.rounds)]).tolist()
    for step, number in enumerate(count(order, len(order)), 1):
        trainer.step(examples[number], *encoded[number], random)
        if step % len(examples) == 0 and 3 * step > len(order):
            averaged += 1
            for optimizer in (trainer.of_parts, trainer.crossed, trainer.of_choices):
                optimizer.add_to_sums()
    return trainer.average(averaged)


class _Trainer:
    def __init__(self, examples: Sequence[RankingExample], untrained: Mapping[str, float], schedule: Schedule) -> None:
        self.schedule, self.untrained = schedule, untrained
        parts = [part for example in examples for part in example.parts]
        distinct = {id(part): part for part in parts}.values()
        self.names = _numbered(Counter(name for part in distinct for name in part.features), 1)
        self.descriptors = _numbered(Counter(name for part in parts for name in part.descriptors), least=3, most=2000)
        most = _MOST_CROSSED // (len(self.descriptors) + 1)
        self.words = _numbered(Counter(name for example in examples for name in example.utterance), 2, most)
        of_parts = np.array([untrained.get(name, 0.0) for name in self.names], np.float32)
        crossed = np.zeros((len(self.words), len(self.descriptors)), np.float32)
        of_choices = defaultdict(float, {name: weight for name, weight in untrained.items() if name not in self.names})
        self.of_parts = AdaGrad(of_parts, np.zeros_like(of_parts), schedule.plain_rate, schedule.damping)
        self.crossed = AdaGrad(crossed, np.zeros_like(crossed), schedule.crossed_rate, schedule.damping)
        self.of_choices = AdaGrad(of_choices, defaultdict(float), schedule.plain_rate, schedule.damping)

    def encode(self, example: RankingExample) -> tuple[_Sparse, _Sparse, _Sparse]:
        described = _sparse([dict.fromkeys(part.descriptors, 1.0) for part in example.parts], self.descriptors)
        own = _sparse([part.features for part in example.parts], self.names)
        return _sparse([example.utterance], self.words), described, own

    def step(self, example: Example, words: _Sparse, described: _Sparse, own: _Sparse, random: Any) -> None:
        size, dropout = len(example.ranking.parts), self.schedule.dropout
        is_kept = random.random(len(words.columns)) >= dropout
        rows, values = words.columns[is_kept], words.values[is_kept] / np.float32(1 - dropout)
        totals = (values[:, None] * self.crossed.weights[rows]).sum(axis=0)
        scores = np.bincount(described.rows, totals[described.columns], size).astype(float)
        scores += np.bincount(own.rows, self.of_parts.weights[own.columns] * own.values, size)
        by_part = self._step_choices(*example.choices(listed := scores.tolist()), listed)
        if not by_part.any():
            return
        gradient = np.bincount(own.columns, by_part[own.rows] * own.values)
        columns = np.flatnonzero(gradient)
        self.of_parts.ascend(columns, gradient[columns])
        gradient = np.bincount(described.columns, by_part[described.rows])
        columns = np.flatnonzero(abs(gradient) > _SLIGHT)
        self.crossed.ascend(np.ix_(rows, columns), np.outer(values, gradient[columns]))

    def _step_choices(self, choices: list[Choice], mistakes: list[int], scores: list[float]) -> NDArray[np.float64]:
        """Move the weights of the choices' own features, and return the gradient for the score of each part."""
        by_part, by_feature = np.zeros(len(scores)), defaultdict[str, float](float)
        if all(mistakes):
            return by_part
        totals = -np.array(Weights(self.of_choices.weights).costs(choices, scores))
        wanted = _softmax(np.where(mistakes, -np.inf, totals))
        errors = wanted - _softmax(totals + self.schedule.margin * np.array(mistakes))
        for (parts, features), error in zip(choices, errors.tolist(), strict=True):
            if abs(error) > _SLIGHT:
                by_part[list(parts)] += error
                for name, value in features.items():
                    by_feature[name] += error * value
        for name, gradient in by_feature.items():
            self.of_choices.ascend(name, gradient)
        return by_part

    def average(self, count: int) -> dict[str, Any]:
        sums = dict(zip(self.names, self.of_parts.sums.tolist(), strict=True)) | self.of_choices.sums
        plain, crossed = {name: total / count for name, total in sums.items()}, self.crossed.sums
        words, names, table = [*self.words], [*self.descriptors], dict[str, Features]()
        for row, column in np.argwhere(abs(crossed) >= _LEAST_KEPT * count).tolist():
            table.setdefault(words[row], {})[names[column]] = round(float(crossed[row, column]) / count, _DECIMALS)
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


def _softmax(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    weights = np.exp(scores - scores.max())
    return weights / weights.sum()  # type: ignore[no-any-return]
