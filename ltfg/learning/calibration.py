"""The confidence again, on the lines that were held out: a slope and an offset for its log odds (Platt)."""

from collections.abc import Sequence
from functools import partial
from math import exp

from ltfg.decisions.confidence import log_odds
from ltfg.decisions.decision import Judgement
from ltfg.errors import LtfgError
from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.training_data import Line, TrainingData
from ltfg.parser import Parser, judge

_FEWEST_LINES = 20
_ROUNDS = 200
# How firmly each is held to "no change", which is all that a few lines with no mistake can show.
_PULL_ON_SLOPE, _PULL_ON_OFFSET = 10.0, 3.0


def learn(training: TrainingData) -> dict[str, float] | None:
    lines = [line for line in training.held_out if "frames" in line]
    if len(lines) < _FEWEST_LINES:
        return None
    outcomes = [each for each in training.each("calibrating", partial(_outcome, training.parser()), lines) if each]
    slope, offset = _fitted(outcomes)
    # Commands alone cannot show how often other talk would pass for one.
    if all(line["frames"] for line in lines) and not training.compiled.classes:
        slope, offset = (slope, offset) if offset < 0 and slope < 1 else (1.0, min(0.0, offset))
    return {"slope": round(slope, 3), "offset": round(offset, 3)}


def _outcome(parser: Parser, line: Line) -> tuple[float, bool] | None:
    try:
        judgement, _ = judge(parser, line)
    except LtfgError:
        return None
    if not isinstance(judgement, Judgement) or not judgement.is_calibrated() or judgement.candidates[0].holes:
        return None
    return log_odds(judgement.uncalibrated()), meaning(judgement.candidates[0].frames) == meaning(line["frames"])


def _fitted(outcomes: Sequence[tuple[float, bool]]) -> tuple[float, float]:
    """Each step is scaled by a bound on the curvature, so none can overshoot."""
    slope, offset = 1.0, 0.0
    for _ in range(_ROUNDS):
        errors = [(odds, is_right - 1 / (1 + exp(-slope * odds - offset))) for odds, is_right in outcomes]
        along = sum(odds * error for odds, error in errors) - _PULL_ON_SLOPE * (slope - 1)
        across = sum(error for _, error in errors) - _PULL_ON_OFFSET * offset
        slope += along / (sum(odds**2 for odds, _ in errors) / 2 + _PULL_ON_SLOPE)
        offset += across / (len(errors) / 2 + _PULL_ON_OFFSET)
    return slope, offset
