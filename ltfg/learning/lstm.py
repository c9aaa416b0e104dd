"""Trains the LSTM, by back-propagation through time."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ltfg.search.model.crf import Features, Floats, Integers, numbered
from ltfg.search.model.lstm import (
    Batch,
    Lstm,
    Singles,
    Trace,
    add_rows,
    both_ways,
    quarters,
    reversed_steps,
    softmax,
    weight_shapes,
)

_EMBEDDING, _HIDDEN = 64, 80
_BATCH, _FEWEST_STEPS_IN_A_PASS = 32, 12
_RATE = 0.008
_FEATURE_DROPOUT, _UNIT_DROPOUT = 0.1, 0.3
_MOST_FEATURES = 12_000


class Example(NamedTuple):
    features: Features
    labels: Sequence[int]
    intent: int
    """-1 where it is not known."""


def train_lstm(
    examples: Sequence[Example], label_parts: Floats, intents: int, passes: int, counted: Iterable[int]
) -> Lstm:
    """Train by Adam, at a rate that falls to nothing. `counted` goes through the passes."""
    counts = Counter(name for example in examples for names in example.features for name in names)
    common = [name for name, count in counts.most_common(_MOST_FEATURES) if count > 1]
    random, numbers = np.random.RandomState(0), {name: number for number, name in enumerate(common)}
    shapes = weight_shapes(len(numbers), _EMBEDDING, _HIDDEN, len(label_parts), intents)
    weights = {name: random.uniform(-0.08, 0.08, shape).astype(np.float32) for name, shape in shapes.items()}
    quarters(weights["biases"])[2][...] = 0.5
    lstm = Lstm(numbers, weights, label_parts.astype(np.float32))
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
            batch, right = Batch(features[shown], cells[shown], lengths[chosen]), [examples[x].intent for x in chosen]
            done += 1
            rate = _RATE * min(1.0, 1.5 * (1 - done / (steps + 1))) * (1 - 0.99**done) ** 0.5 / (1 - 0.9**done)
            for name, gradient in gradients(lstm, batch, labels, np.array(right), random).items():
                # The tiny terms keep both clear of subnormal numbers, which are slow.
                means[name] += 0.1 * (gradient - means[name]) + 1e-20
                squares[name] += 0.01 * (gradient * gradient - squares[name]) + 1e-10
                weights[name] -= rate * means[name] / np.sqrt(squares[name])
    return lstm


def _by_direction(table: Singles) -> Singles:
    return table.swapaxes(0, 1).reshape(2, -1, table.shape[-1])


def _mask(shape: Sequence[int], random: np.random.RandomState) -> Singles:
    return (random.random_sample(tuple(shape)) >= _UNIT_DROPOUT).astype(np.float32) / np.float32(1 - _UNIT_DROPOUT)


def _errors(scores: Singles, right: Integers) -> Singles:
    errors = softmax(scores)
    errors[np.arange(len(right)), right] -= 1
    errors[right < 0] = 0
    return errors


def gradients(
    lstm: Lstm, batch: Batch, labels: Integers, intents: Integers, random: np.random.RandomState
) -> dict[str, Singles]:
    """Return the negative log likelihood's gradients. `labels` is by step and sentence, with -1 past an end."""
    weights, lengths, is_word = lstm.weights, batch.lengths, labels >= 0
    embedded = lstm.embedded(batch)
    input_mask = _mask(embedded.shape, random)
    trace = lstm.recur(embedded * input_mask, lengths)
    outputs = both_ways(trace.states[1:], lengths)
    output_mask = _mask(outputs.shape, random)

    shown = (outputs * output_mask)[is_word]
    part_errors = _errors(shown @ weights["parts"] @ lstm.label_parts, labels[is_word]) @ lstm.label_parts.T
    by_output = np.zeros_like(outputs)
    by_output[is_word] = part_errors @ weights["parts"].T * output_mask[is_word]

    peaks = (np.where(is_word[..., None], outputs, -1).argmax(axis=0), *np.indices(outputs.shape[1:]))
    pooled = outputs[peaks] * output_mask[0]
    intent_errors = _errors(pooled @ weights["intents"], intents)
    by_output[peaks] += intent_errors @ weights["intents"].T * output_mask[0]

    ahead, behind = np.split(by_output, 2, axis=2)
    by_gate = _back_through_time(lstm, trace, np.stack([ahead, reversed_steps(behind, lengths)], axis=1))
    by_input = by_gate @ np.ascontiguousarray(weights["inputs"].swapaxes(1, 2))
    by_cell = ((by_input[:, 0] + reversed_steps(by_input[:, 1], lengths)) * input_mask).reshape(-1, embedded.shape[2])
    by_embedding = np.zeros_like(weights["embeddings"])
    add_rows(by_embedding, batch.features, by_cell[batch.cells])
    flat = _by_direction(by_gate)
    return {
        "embeddings": by_embedding,
        "inputs": _by_direction(trace.inputs).swapaxes(1, 2) @ flat,
        "recurrent": _by_direction(trace.states[:-1]).swapaxes(1, 2) @ flat,
        "biases": flat.sum(axis=1, keepdims=True),
        "parts": shown.T @ part_errors,
        "intents": pooled.T @ intent_errors,
    }


def _back_through_time(lstm: Lstm, trace: Trace, by_state: Singles) -> Singles:
    news, admit, keep, emit = quarters(trace.gates)
    squashed, back = np.tanh(trace.cells[1:]), np.ascontiguousarray(lstm.weights["recurrent"].swapaxes(1, 2))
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
