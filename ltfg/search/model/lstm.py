"""A small bidirectional LSTM that gives a sentence's intent and its words' labels.

It sees what a window cannot, such as which of "leaving" and "arriving" came last. Arrays over time are by step,
direction, sentence and unit.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ltfg.search.model.crf import Features, Floats, Integers, numbered

Singles = NDArray[np.float32]
_UNIT = 500
"""Weights are kept as whole multiples of one part in this."""


class Batch(NamedTuple):
    features: Integers
    cells: Integers
    """Where each feature holds, in a table by step and sentence."""
    lengths: Integers


class Trace(NamedTuple):
    inputs: Singles
    gates: Singles
    cells: Singles
    states: Singles
    """These two begin with the state before any word."""


@dataclass(frozen=True, slots=True)
class Lstm:
    numbers: Mapping[str, int]
    weights: Mapping[str, Singles]
    label_parts: Singles
    """By part and label, as in a `Crf`."""

    def posteriors(self, features: Features) -> tuple[Floats, Floats]:
        """Return the posteriors of the intents, and of the labels at each place."""
        batch = Batch(*numbered(features, self.numbers), np.array([len(features)]))
        outputs = both_ways(self.recur(self.embedded(batch), batch.lengths).states[1:], batch.lengths)[:, 0]
        intents = softmax(outputs.max(axis=0) @ self.weights["intents"])
        return intents.astype(np.float64), softmax(outputs @ self.weights["parts"] @ self.label_parts).astype(
            np.float64
        )

    def as_json(self) -> dict[str, Any]:
        weights = {
            name: np.rint(table * _UNIT).astype(np.int64).ravel().tolist() for name, table in self.weights.items()
        }
        width, hidden = self.weights["inputs"].shape[1], self.weights["recurrent"].shape[1]
        return {"features": list(self.numbers), "width": width, "hidden": hidden, "weights": weights}

    def embedded(self, batch: Batch) -> Singles:
        table = self.weights["embeddings"]
        summed = np.zeros((batch.lengths.max() * len(batch.lengths), table.shape[1]), dtype=np.float32)
        add_rows(summed, batch.cells, table[batch.features])
        return summed.reshape(-1, len(batch.lengths), table.shape[1])

    def recur(self, embedded: Singles, lengths: Integers) -> Trace:
        inputs, recurrent = np.stack([embedded, reversed_steps(embedded, lengths)], axis=1), self.weights["recurrent"]
        gates, size = inputs @ self.weights["inputs"] + self.weights["biases"], recurrent.shape[1]
        cells, states = np.zeros((2, len(inputs) + 1, 2, len(lengths), size), dtype=np.float32)
        for step, gate in enumerate(gates):
            gate += states[step] @ recurrent
            np.tanh(gate, out=gate)
            gate[..., size:] = 0.5 + 0.5 * gate[..., size:]
            news, admit, keep, emit = quarters(gate)
            cells[step + 1] = keep * cells[step] + admit * news
            states[step + 1] = emit * np.tanh(cells[step + 1])
        return Trace(inputs, gates, cells, states)


def lstm_from_json(data: Mapping[str, Any], label_parts: Floats, intents: int) -> Lstm:
    shapes = weight_shapes(len(data["features"]), data["width"], data["hidden"], len(label_parts), intents)
    weights = {name: np.array(data["weights"][name], np.float32).reshape(shapes[name]) for name in shapes}
    for table in weights.values():
        table /= _UNIT
    return Lstm({name: number for number, name in enumerate(data["features"])}, weights, label_parts.astype(np.float32))


def weight_shapes(features: int, width: int, hidden: int, parts: int, intents: int) -> dict[str, tuple[int, ...]]:
    return {
        "embeddings": (features, width),
        "inputs": (2, width, 4 * hidden),
        "recurrent": (2, hidden, 4 * hidden),
        "biases": (2, 1, 4 * hidden),
        "parts": (2 * hidden, parts),
        "intents": (2 * hidden, intents),
    }


def add_rows(table: Singles, rows: Integers, added: Singles) -> None:
    """Add to rows of the table. It is flattened first, since `add.at` is quick only in one dimension."""
    width = table.shape[1]
    np.add.at(table.ravel(), (rows[:, None] * width + np.arange(width)).ravel(), added.ravel())


def quarters(gates: Singles) -> list[Singles]:
    size = gates.shape[-1] // 4
    return [gates[..., first : first + size] for first in range(0, 4 * size, size)]


def reversed_steps(table: Singles, lengths: Integers) -> Singles:
    """Reverse each sentence's steps. The padding stays at the end."""
    return table[(lengths - 1 - np.arange(len(table))[:, None]) % len(table), np.arange(len(lengths))]


def both_ways(states: Singles, lengths: Integers) -> Singles:
    return np.concatenate([states[:, 0], reversed_steps(states[:, 1], lengths)], axis=2)


def softmax(scores: Singles) -> Singles:
    raised: Singles = np.exp(np.maximum(scores - scores.max(axis=-1, keepdims=True), -30))
    raised /= raised.sum(axis=-1, keepdims=True)
    return raised
