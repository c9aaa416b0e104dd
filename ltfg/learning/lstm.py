"""A small bidirectional LSTM that gives a sentence's intent and its words' labels.

It sees what a window cannot, such as which of "leaving" and "arriving" came last. Arrays over time are by step,
direction, sentence and unit.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ltfg.learning.crf import Features, Floats, Integers, numbered

Singles = NDArray[np.float32]

_EMBEDDING, _HIDDEN = 64, 80
_BATCH, _FEWEST_STEPS_IN_A_PASS = 32, 12
_RATE = 0.008
_FEATURE_DROPOUT, _UNIT_DROPOUT = 0.1, 0.3
_MOST_FEATURES = 12_000
_UNIT = 500
"""Weights are kept as whole multiples of one part in this."""


class Example(NamedTuple):
    features: Features
    labels: Sequence[int]
    intent: int
    """-1 where it is not known."""


class _Batch(NamedTuple):
    features: Integers
    cells: Integers
    """Where each feature holds, in a table by step and sentence."""
    lengths: Integers


class _Trace(NamedTuple):
    inputs: Singles
    gates: Singles
    cells: Singles
    states: Singles
    """These two begin with the state before any word."""


@dataclass(frozen=True, slots=True)
class Network:
    numbers: Mapping[str, int]
    weights: Mapping[str, Singles]
    makeup: Singles
    """By part and label, as in a `Chain`."""

    def posteriors(self, features: Features) -> tuple[Floats, Floats]:
        """Of the intents, and of the labels at each place."""
        batch = _Batch(*numbered(features, self.numbers), np.array([len(features)]))
        outputs = _both_ways(self._recur(self._embedded(batch), batch.lengths).states[1:], batch.lengths)[:, 0]
        intents = _softmax(outputs.max(axis=0) @ self.weights["intents"])
        return intents.astype(np.float64), _softmax(outputs @ self.weights["parts"] @ self.makeup).astype(np.float64)

    def as_json(self) -> dict[str, Any]:
        weights = {
            name: np.rint(table * _UNIT).astype(np.int64).ravel().tolist() for name, table in self.weights.items()
        }
        return {"features": list(self.numbers), "width": _EMBEDDING, "hidden": _HIDDEN, "weights": weights}

    def _embedded(self, batch: _Batch) -> Singles:
        table = self.weights["embeddings"]
        summed = np.zeros((batch.lengths.max() * len(batch.lengths), table.shape[1]), dtype=np.float32)
        _add_rows(summed, batch.cells, table[batch.features])
        return summed.reshape(-1, len(batch.lengths), table.shape[1])

    def _recur(self, embedded: Singles, lengths: Integers) -> _Trace:
        inputs, recurrent = np.stack([embedded, _reversed(embedded, lengths)], axis=1), self.weights["recurrent"]
        gates, size = inputs @ self.weights["inputs"] + self.weights["biases"], recurrent.shape[1]
        cells, states = np.zeros((2, len(inputs) + 1, 2, len(lengths), size), dtype=np.float32)
        for step, gate in enumerate(gates):
            gate += states[step] @ recurrent
            np.tanh(gate, out=gate)
            gate[..., size:] = 0.5 + 0.5 * gate[..., size:]
            news, admit, keep, emit = _quarters(gate)
            cells[step + 1] = keep * cells[step] + admit * news
            states[step + 1] = emit * np.tanh(cells[step + 1])
        return _Trace(inputs, gates, cells, states)

    def gradients(
        self, batch: _Batch, labels: Integers, intents: Integers, random: np.random.RandomState
    ) -> dict[str, Singles]:
        """Of the negative log likelihood. `labels` is by step and sentence, with -1 past a sentence's end."""
        weights, lengths, is_word = self.weights, batch.lengths, labels >= 0
        embedded = self._embedded(batch)
        input_mask = _mask(embedded.shape, random)
        trace = self._recur(embedded * input_mask, lengths)
        outputs = _both_ways(trace.states[1:], lengths)
        output_mask = _mask(outputs.shape, random)

        shown = (outputs * output_mask)[is_word]
        part_errors = _errors(shown @ weights["parts"] @ self.makeup, labels[is_word]) @ self.makeup.T
        by_output = np.zeros_like(outputs)
        by_output[is_word] = part_errors @ weights["parts"].T * output_mask[is_word]

        peaks = (np.where(is_word[..., None], outputs, -1).argmax(axis=0), *np.indices(outputs.shape[1:]))
        soft_min = outputs[peaks] * output_mask[0]
        intent_errors = _errors(soft_min @ weights["intents"], intents)
        by_output[peaks] += intent_errors @ weights["intents"].T * output_mask[0]

        ahead, behind = np.split(by_output, 2, axis=2)
        by_gate = self._back_through_time(trace, np.stack([ahead, _reversed(behind, lengths)], axis=1))
        by_input = by_gate @ np.ascontiguousarray(weights["inputs"].swapaxes(1, 2))
        by_cell = ((by_input[:, 0] + _reversed(by_input[:, 1], lengths)) * input_mask).reshape(-1, embedded.shape[2])
        by_embedding = np.zeros_like(weights["embeddings"])
        _add_rows(by_embedding, batch.features, by_cell[batch.cells])
        flat = _by_direction(by_gate)
        return {
            "embeddings": by_embedding,
            "inputs": _by_direction(trace.inputs).swapaxes(1, 2) @ flat,
            "recurrent": _by_direction(trace.states[:-1]).swapaxes(1, 2) @ flat,
            "biases": flat.sum(axis=1, keepdims=True),
            "parts": shown.T @ part_errors,
            "intents": soft_min.T @ intent_errors,
        }

    def _back_through_time(self, trace: _Trace, by_state: Singles) -> Singles:
        news, admit, keep, emit = _quarters(trace.gates)
        squashed, back = np.tanh(trace.cells[1:]), np.ascontiguousarray(self.weights["recurrent"].swapaxes(1, 2))
        # A gate is (1 + tanh) / 2, whose slope is 2 g (1 - g).
        slopes = [admit * (1 - news * news), 2 * news * admit * (1 - admit), 2 * trace.cells[:-1] * keep * (1 - keep)]
        by_gate = np.concatenate([*slopes, 2 * squashed * emit * (1 - emit)], axis=-1)
        through, by_cell, carried = emit * (1 - squashed * squashed), np.zeros_like(news[0]), np.zeros_like(news[0])
        for step in reversed(range(len(by_gate))):
            carried += by_state[step]
            by_cell += carried * through[step]
            by_gate[step] *= np.concatenate([by_cell, by_cell, by_cell, carried], axis=-1)
            by_cell *= keep[step]
            carried = by_gate[step] @ back
        return by_gate


def network_from_json(data: Mapping[str, Any], makeup: Floats, intents: int) -> Network:
    shapes = _shapes(len(data["features"]), data["width"], data["hidden"], len(makeup), intents)
    weights = {name: np.array(data["weights"][name], np.float32).reshape(shapes[name]) for name in shapes}
    for table in weights.values():
        table /= _UNIT
    return Network({name: number for number, name in enumerate(data["features"])}, weights, makeup.astype(np.float32))


def fitted_network(
    examples: Sequence[Example], makeup: Floats, intents: int, passes: int, counted: Iterable[int]
) -> Network:
    """By Adam, at a rate that falls to nothing. `counted` goes through the passes."""
    counts = Counter(name for example in examples for names in example.features for name in names)
    common = [name for name, count in counts.most_common(_MOST_FEATURES) if count > 1]
    random, numbers = np.random.RandomState(0), {name: number for number, name in enumerate(common)}
    shapes = _shapes(len(numbers), _EMBEDDING, _HIDDEN, len(makeup), intents)
    weights = {name: random.uniform(-0.08, 0.08, shape).astype(np.float32) for name, shape in shapes.items()}
    _quarters(weights["biases"])[2][...] = 0.5
    network = Network(numbers, weights, makeup.astype(np.float32))
    means, squares = ({name: np.zeros_like(table) for name, table in weights.items()} for _ in range(2))
    inputs = [numbered(example.features, numbers) for example in examples]
    lengths = np.array([len(example.labels) for example in examples])
    size = min(_BATCH, max(1, len(examples) // _FEWEST_STEPS_IN_A_PASS))
    done, steps = 0, passes * -(-len(examples) // size)
    for _ in counted:
        # Sentences of about one length go together, so that little of a batch is padding.
        order = np.argsort(lengths + 3 * random.random_sample(len(lengths)), kind="stable")
        for first in random.permutation(range(0, len(order), size)):
            chosen = order[first : first + size]
            labels = np.full((lengths[chosen].max(), len(chosen)), -1)
            for column, at in enumerate(chosen):
                labels[: lengths[at], column] = examples[at].labels
            features = np.concatenate([inputs[at][0] for at in chosen])
            cells = np.concatenate([inputs[at][1] * len(chosen) + column for column, at in enumerate(chosen)])
            shown = random.random_sample(len(features)) >= _FEATURE_DROPOUT
            batch, right = _Batch(features[shown], cells[shown], lengths[chosen]), [examples[x].intent for x in chosen]
            done += 1
            rate = _RATE * min(1.0, 1.5 * (1 - done / (steps + 1))) * (1 - 0.99**done) ** 0.5 / (1 - 0.9**done)
            for name, gradient in network.gradients(batch, labels, np.array(right), random).items():
                # The tiny terms keep both clear of subnormal numbers, which are slow.
                means[name] += 0.1 * (gradient - means[name]) + 1e-20
                squares[name] += 0.01 * (gradient * gradient - squares[name]) + 1e-10
                weights[name] -= rate * means[name] / np.sqrt(squares[name])
    return network


def _shapes(features: int, width: int, hidden: int, parts: int, intents: int) -> dict[str, tuple[int, ...]]:
    return {
        "embeddings": (features, width),
        "inputs": (2, width, 4 * hidden),
        "recurrent": (2, hidden, 4 * hidden),
        "biases": (2, 1, 4 * hidden),
        "parts": (2 * hidden, parts),
        "intents": (2 * hidden, intents),
    }


def _add_rows(table: Singles, rows: Integers, added: Singles) -> None:
    """In one dimension, where `add.at` is quick."""
    width = table.shape[1]
    np.add.at(table.ravel(), (rows[:, None] * width + np.arange(width)).ravel(), added.ravel())


def _quarters(gates: Singles) -> list[Singles]:
    size = gates.shape[-1] // 4
    return [gates[..., first : first + size] for first in range(0, 4 * size, size)]


def _reversed(table: Singles, lengths: Integers) -> Singles:
    """Each sentence's steps the other way round. The padding stays at the end."""
    return table[(lengths - 1 - np.arange(len(table))[:, None]) % len(table), np.arange(len(lengths))]


def _both_ways(states: Singles, lengths: Integers) -> Singles:
    return np.concatenate([states[:, 0], _reversed(states[:, 1], lengths)], axis=2)


def _by_direction(table: Singles) -> Singles:
    return table.swapaxes(0, 1).reshape(2, -1, table.shape[-1])


def _mask(shape: Sequence[int], random: np.random.RandomState) -> Singles:
    return (random.random_sample(tuple(shape)) >= _UNIT_DROPOUT).astype(np.float32) / np.float32(1 - _UNIT_DROPOUT)


def _softmax(scores: Singles) -> Singles:
    raised: Singles = np.exp(np.maximum(scores - scores.max(axis=-1, keepdims=True), -30))
    raised /= raised.sum(axis=-1, keepdims=True)
    return raised


def _errors(scores: Singles, right: Integers) -> Singles:
    errors = _softmax(scores)
    errors[np.arange(len(right)), right] -= 1
    errors[right < 0] = 0
    return errors
