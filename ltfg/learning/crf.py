"""Trains a conditional random field."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ltfg.learning.adagrad import AdaGrad
from ltfg.search.model.crf import Crf, Features, Floats, Integers, allowed_transitions, numbered, part_matrix

_STEPS_IN_A_PASS = 100
_LARGEST_BATCH = 200
_DAMPING = 1e-2


class Schedule(NamedTuple):
    passes: int
    rate: float
    dropout: float
    """The share of the features that each step hides, so that no one of them is relied on."""


class _Example(NamedTuple):
    features: Integers
    places: Integers
    """Where in the sequence each feature holds."""
    labels: Integers


def train_crf(
    sequences: Iterable[tuple[Features, Sequence[str]]],
    labels: Sequence[str],
    parts_of: Callable[[str], Sequence[str]],
    may_follow: Callable[[str, str], bool],
    schedule: Schedule,
    passes: Iterable[int],
) -> Crf:
    """Train by AdaGrad, averaged over the later passes. Every feature may speak for or against the first label."""
    numbers, examples = dict[str, int](), list[_Example]()
    label_numbers = {label: number for number, label in enumerate(labels)}
    for features, right in sequences:
        for names in features:
            for name in names:
                numbers.setdefault(name, len(numbers))
        examples.append(_Example(*numbered(features, numbers), np.array([label_numbers[each] for each in right])))
    part_numbers: dict[str, int] = {}
    label_parts = part_matrix(
        [[part_numbers.setdefault(x, len(part_numbers)) for x in parts_of(label)] for label in labels]
    )
    starts, parts = _support(examples, label_parts, len(numbers))
    allowed = allowed_transitions(labels, may_follow)
    crf = Crf(labels, label_parts, numbers, starts, parts, np.zeros(len(parts)), np.zeros_like(allowed), allowed)

    tables = [crf.weights, crf.transitions]
    optimizers = [AdaGrad(table.ravel(), np.zeros(table.size), schedule.rate, _DAMPING) for table in tables]
    random, size = np.random.RandomState(0), min(_LARGEST_BATCH, max(4, len(examples) // _STEPS_IN_A_PASS))
    for done in passes:
        order = random.permutation(len(examples))
        for first in range(0, len(order), size):
            batch = [examples[at] for at in order[first : first + size]]
            for optimizer, gradient in zip(optimizers, _gradients(crf, batch, random, schedule.dropout), strict=True):
                moved = np.flatnonzero(gradient != 0)
                optimizer.ascend(moved, -gradient.ravel()[moved])
        for optimizer in optimizers if done >= schedule.passes // 2 else ():
            optimizer.add_to_sums()
    for optimizer in optimizers:
        optimizer.weights[:] = optimizer.sums / (schedule.passes - schedule.passes // 2)
    return crf


def _support(examples: Sequence[_Example], label_parts: Floats, features: int) -> tuple[Integers, Integers]:
    parts, labels = label_parts.shape
    seen = [example.features * labels + example.labels[example.places] for example in examples]
    feature, label = np.divmod(np.unique(np.concatenate(seen)), labels)
    pairs = [feature[has[label] > 0] * parts + part for part, has in enumerate(label_parts)]
    feature, part = np.divmod(np.unique(np.concatenate([*pairs, np.arange(features) * parts])), parts)
    return np.searchsorted(feature, np.arange(features + 1)), part


def _gradients(crf: Crf, batch: Sequence[_Example], random: np.random.RandomState, dropout: float) -> list[Floats]:
    """Return the gradients of the negative log likelihood, for `weights` and for `transitions`."""
    lengths = np.array([len(example.labels) for example in batch])
    firsts, labels = np.cumsum(lengths) - lengths, np.concatenate([example.labels for example in batch])
    features = np.concatenate([example.features for example in batch])
    places = np.concatenate([example.places + first for example, first in zip(batch, firsts, strict=True)])
    shown = random.random_sample(len(features)) >= dropout
    pairs, cells = crf.pairs(features[shown], places[shown])
    errors, moves = crf.marginals(crf.scores(pairs, cells, len(labels), 1 / (1 - dropout)), lengths)
    errors[np.arange(len(labels)), labels] -= 1
    previous = np.roll(labels, 1)
    previous[firsts] = len(crf.labels)
    np.subtract.at(moves, (previous, labels), 1)
    by_weight = np.bincount(pairs, (errors @ crf.label_parts.T).ravel()[cells], len(crf.weights))
    return [np.asarray(by_weight, dtype=np.float64), moves]
