"""Fits the decision's model: a weight for each measure of an analysis, from lines that say which were right."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ltfg.decisions.confidence import BIAS, default_weights
from ltfg.decisions.guards import veto
from ltfg.decisions.measures import IN_ONE_STRING, REASSURING
from ltfg.learning.calibration import logistic_regression
from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.ranking import assessment_of
from ltfg.learning.training_data import Line, TrainingData
from ltfg.parser import Parser

_FEWEST_OF_EACH = 5
_PULL = 4.0
"""How firmly training holds each weight to its default."""


class Outcome(NamedTuple):
    measures: Mapping[str, float]
    is_right: bool
    weight: float = 1.0


def learn(training: TrainingData) -> dict[str, float] | None:
    """Commands alone cannot show how often other talk would pass for one, so some lines must mean nothing."""
    # Weights that were trained on a line are too sure of it.
    lines = training.held_out if training.domain.reader.is_trained else [*training.lines, *training.held_out]
    lines = [line for line in lines if "frames" in line]
    if training.domain.reader.takes_any_words or training.compiled.classes or all(line["frames"] for line in lines):
        return None
    outcomes = [each for each in training.each("deciding", partial(outcome, training.parser()), lines) if each]
    right = sum(each.is_right for each in outcomes)
    return (
        fit(outcomes, default_weights(), lambda _: _PULL)
        if min(right, len(outcomes) - right) >= _FEWEST_OF_EACH
        else None
    )


def outcome(parser: Parser, line: Line) -> Outcome | None:
    """Return None where the model has no say: for a hole, a hard rule's veto, or a sentence as written."""
    assessment = assessment_of(parser, line)
    if assessment is None or assessment.is_as_written() or assessment.candidates[0].holes or veto(assessment.summary):
        return None
    return Outcome(assessment.measures, meaning(assessment.candidates[0].frames) == meaning(line["frames"]))


def fit(outcomes: Sequence[Outcome], prior: Mapping[str, float], pull: Callable[[str], float]) -> dict[str, float]:
    """Return the weights by name. Only a reassuring measure may raise the confidence, whatever a corpus suggests."""
    names = [BIAS, *outcomes[0].measures]
    inputs = np.array([[1.0, *each.measures.values()] for each in outcomes])
    targets, counts = np.array([(each.is_right, each.weight) for each in outcomes]).T
    signs = np.array([0.0, *(1.0 if name.removesuffix(IN_ONE_STRING) in REASSURING else -1.0 for name in names[1:])])
    start, pulls = np.array([prior.get(name, 0.0) for name in names]), np.array([*map(pull, names)])
    weights = logistic_regression(inputs, targets, start, pulls, signs, counts)
    return {name: round(float(weight), 3) + 0.0 for name, weight in zip(names, weights, strict=True)}
