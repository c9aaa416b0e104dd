"""Calibrates the confidence on the held-out lines: a slope and an offset for its log odds (Platt scaling)."""

from functools import partial

import numpy as np

from ltfg.decisions.confidence import log_odds
from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.ranking import assessment_of
from ltfg.learning.training_data import Line, TrainingData
from ltfg.parser import Parser
from ltfg.search.model.crf import Floats

_FEWEST_LINES = 20
_ROUNDS = 400
_TINY = 1e-9
_NO_CHANGE, _PULLS = np.array([1.0, 0.0]), np.array([10.0, 3.0])
"""How firmly the slope and the offset are held to "no change", which is all that a few right lines can show."""


def learn(training: TrainingData) -> dict[str, float] | None:
    lines = [line for line in training.held_out if "frames" in line]
    if len(lines) < _FEWEST_LINES or training.domain.decision:
        return None
    outcomes = [each for each in training.each("calibrating", partial(_outcome, training.parser()), lines) if each]
    table = np.array([(odds, 1.0, is_right) for odds, is_right in outcomes]).reshape(-1, 3)
    slope, offset = logistic_regression(table[:, :2], table[:, 2], _NO_CHANGE, _PULLS, np.zeros(2)).tolist()
    # Commands alone cannot show how often other talk would pass for one.
    if all(line["frames"] for line in lines) and not training.compiled.classes:
        slope, offset = (slope, offset) if offset < 0 and slope < 1 else (1.0, min(0.0, offset))
    return {"slope": round(slope, 3), "offset": round(offset, 3)}


def _outcome(parser: Parser, line: Line) -> tuple[float, bool] | None:
    assessment = assessment_of(parser, line)
    if assessment is None or not assessment.is_calibrated() or assessment.candidates[0].holes:
        return None
    return log_odds(assessment.uncalibrated()), meaning(assessment.candidates[0].frames) == meaning(line["frames"])


def logistic_regression(
    inputs: Floats, targets: Floats, prior: Floats, pulls: Floats, signs: Floats, counts: Floats | float = 1.0
) -> Floats:
    """Return a weight for each column of `inputs`, pulled towards its prior, and with its sign where that is not 0.

    It takes damped Newton steps, in the weights that are not held at 0 by their sign.
    """
    weights = prior.astype(float)
    for _ in range(_ROUNDS):
        shares = (1 + np.tanh(inputs @ weights / 2)) / 2
        slope = (counts * (targets - shares)) @ inputs - pulls * (weights - prior)
        free = (weights != 0) | (slope * signs >= 0)
        curvature = (inputs.T * (counts * shares * (1 - shares))) @ inputs + np.diag(pulls)
        step = np.linalg.solve(curvature[np.ix_(free, free)], slope[free])
        while (outward := (weights[free] == 0) & (signs[free] * step < 0)).any():
            free[np.flatnonzero(free)[outward]] = False
            step = np.linalg.solve(curvature[np.ix_(free, free)], slope[free])
        # The step ends where the first weight would change its sign, and that weight is then held.
        inward = signs[free] * step < 0
        room = np.min(abs(weights[free][inward] / step[inward]), initial=1.0)
        weights[free] += step * min(room, 1 / max(1.0, abs(step).max()))
        weights[weights * signs < _TINY * abs(signs)] = 0.0
        if abs(step).max() < _TINY**0.5:
            break
    return weights
