"""A linear-chain conditional random field whose labels share parts, and so share weights.

A feature has weights only for the parts that it was seen with, which keeps the model sparse.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Features = Sequence[Sequence[str]]
"""Those of each place in a sequence."""
_UNIT = 100
"""Weights are kept as whole hundredths."""
_SMALLEST_KEPT = 3
_WIDEST_GAP = 60.0
"""Between two scores at one place, so that no product of probabilities reaches 0."""


@dataclass(frozen=True, slots=True)
class Crf:
    labels: Sequence[str]
    label_parts: Floats
    """By part and label: 1 where the label has the part."""
    numbers: Mapping[str, int]
    """Of the features. `starts[n]` to `starts[n + 1]` is the stretch of `parts` and `weights` for feature `n`."""
    starts: Integers
    parts: Integers
    weights: Floats
    transitions: Floats
    """By label and next label. The last row is for the start."""
    allowed: Floats

    def posteriors(self, features: Features) -> Floats:
        """Return the posteriors, by place and label."""
        pairs, cells = self.pairs(*numbered(features, self.numbers))
        return self.marginals(self.scores(pairs, cells, len(features)), np.array([len(features)]))[0]

    def as_json(self) -> dict[str, Any]:
        weights, parts, starts = _whole(self.weights), self.parts.tolist(), self.starts.tolist()
        rows = {}
        for name, number in self.numbers.items():
            kept = [at for at in range(starts[number], starts[number + 1]) if abs(weights[at]) >= _SMALLEST_KEPT]
            if kept:
                rows[name] = [item for at in kept for item in (parts[at], weights[at])]
        label_parts = [np.flatnonzero(column).tolist() for column in self.label_parts.T]
        return {"labels": self.labels, "parts": label_parts, "weights": rows, "transitions": _whole(self.transitions)}

    def pairs(self, features: Integers, places: Integers) -> tuple[Integers, Integers]:
        """Return the weights that these features have, and the cell of each in a table by place and part."""
        first = self.starts[features]
        counts = self.starts[features + 1] - first
        pairs = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
        return pairs, np.repeat(places * len(self.label_parts), counts) + self.parts[pairs]

    def scores(self, pairs: Integers, cells: Integers, length: int, scale: float = 1.0) -> Floats:
        by_part = np.bincount(cells, self.weights[pairs], length * len(self.label_parts))
        return np.asarray(scale * by_part.reshape(length, -1) @ self.label_parts, dtype=np.float64)

    def marginals(self, scores: Floats, lengths: Integers) -> tuple[Floats, Floats]:
        """Forward-backward over sequences laid end to end: each label's probability, and each transition's count."""
        emitted = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -_WIDEST_GAP))
        moves = np.exp(self.transitions) * self.allowed
        firsts = np.cumsum(lengths) - lengths
        rows = [firsts[lengths > place] + place for place in range(lengths.max())]
        forward, backward, totals = np.empty_like(emitted), np.ones_like(emitted), np.empty((len(emitted), 1))
        for place, row in enumerate(rows):
            reached = emitted[row] * (forward[row - 1] @ moves[:-1] if place else moves[-1])
            totals[row] = reached.sum(axis=1, keepdims=True)
            forward[row] = reached / totals[row]
        emitted /= totals
        for row in reversed(rows[1:]):
            backward[row - 1] = (emitted[row] * backward[row]) @ moves[:-1].T
        later = np.setdiff1d(np.arange(len(emitted)), firsts, assume_unique=True)
        marginals = forward * backward
        counts = forward[later - 1].T @ (emitted[later] * backward[later]) * moves[:-1]
        return marginals, np.vstack([counts, marginals[firsts].sum(axis=0)])


def crf_from_json(data: Mapping[str, Any], may_follow: Callable[[str, str], bool]) -> Crf:
    labels, rows = [str(label) for label in data["labels"]], data["weights"]
    flat = np.array([item for row in rows.values() for item in row], dtype=np.int64).reshape(-1, 2)
    starts = np.cumsum([0, *(len(row) // 2 for row in rows.values())])
    label_parts, allowed = part_matrix(data["parts"]), allowed_transitions(labels, may_follow)
    transitions = np.array(data["transitions"], dtype=np.float64).reshape(allowed.shape) / _UNIT
    has_strays = starts[-1] != len(flat) or not np.isin(flat[:, 0], range(len(label_parts))).all()
    if has_strays or label_parts.shape[1] != len(labels) or np.abs(transitions).max() > _WIDEST_GAP:
        raise ValueError("the weights do not fit the labels")
    numbers = {name: number for number, name in enumerate(rows)}
    return Crf(labels, label_parts, numbers, starts, flat[:, 0].copy(), flat[:, 1] / _UNIT, transitions, allowed)


def numbered(features: Features, numbers: Mapping[str, int]) -> tuple[Integers, Integers]:
    known = [[numbers[name] for name in names if name in numbers] for names in features]
    flat = np.array([number for row in known for number in row], dtype=np.int64)
    return flat, np.repeat(np.arange(len(known)), [len(row) for row in known])


def part_matrix(parts: Sequence[Sequence[int]]) -> Floats:
    distinct = len({part for own in parts for part in own})
    label_parts = np.zeros((distinct, len(parts)))
    for label, own in enumerate(parts):
        label_parts[list(own), label] = 1
    return label_parts


def allowed_transitions(labels: Sequence[str], may_follow: Callable[[str, str], bool]) -> Floats:
    return np.array([[may_follow(first, second) for second in labels] for first in [*labels, ""]], dtype=np.float64)


def _whole(weights: Floats) -> Any:
    return np.rint(weights * _UNIT).astype(np.int64).tolist()
