"""The probability that an analysis is what the speaker meant, allowing that nothing of the grammar was said.

It is one logistic model over named measures. `bench/fit_confidence.py` makes the default, `confidence.json`, and
training fits it again from there.
"""

import json
from collections.abc import Mapping
from functools import cache
from math import exp, log
from pathlib import Path

BIAS = "bias"
"""The name of the weight that needs no measure."""

_SURE = 0.999


def confidence(measured: Mapping[str, float], weights: Mapping[str, float] | None = None) -> float:
    """A model that was trained before some measure existed leaves that one at its default weight."""
    weights = default_weights() | dict(weights or {})
    return _logistic(weights[BIAS] + sum(weights.get(name, 0.0) * value for name, value in measured.items()))


def log_odds(probability: float) -> float:
    held = min(_SURE, max(1 - _SURE, probability))
    return log(held / (1 - held))


def calibrated(probability: float, slope: float, offset: float) -> float:
    return _logistic(slope * log_odds(probability) + offset)


def _logistic(odds: float) -> float:
    return 1 / (1 + exp(-max(-30.0, odds)))


@cache
def default_weights() -> dict[str, float]:
    weights: dict[str, float] = json.loads(Path(__file__).with_name("confidence.json").read_text("utf-8"))["weights"]
    return weights
