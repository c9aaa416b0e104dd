"""Trains, from `frames`, the weights that rank the meanings of a whole sentence."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ltfg.decisions.decision import Assessment
from ltfg.errors import LtfgError
from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.log_linear import Example, Schedule, fit
from ltfg.learning.training_data import Line, TrainingData
from ltfg.parser import Parser, verdict_of
from ltfg.search.sentences import SentenceReader
from ltfg.search.weights.examples import Choice, RankingExample
from ltfg.search.weights.sentences import UNTRAINED, ranking_example

_ROUNDS = 6
_MOST_RIVALS = 12


def learn(training: TrainingData) -> dict[str, Any] | None:
    compiled = training.compiled
    # Classes have just been trained on the lines with labels, so those would show no mistake to learn from.
    lines = [line for line in training.lines if line.get("frames") and not (compiled.classes and "labels" in line)]
    if not isinstance(training.domain.reader, SentenceReader) or not lines:
        return None
    judged, progress = training.each("ranking", partial(_judged, training.parser()), lines), training.progress
    found = [each for each in judged if each and any(each[1])]
    progress.say(f"ranking: the right meaning was among the analyses for {len(found)} of {len(lines)} commands")
    examples = [Example(example, partial(_choices, example, right)) for example, right in found if not all(right)]
    if not examples:
        return None
    schedule = Schedule(_ROUNDS, plain_rate=0.1, crossed_rate=0.15, dropout=0.3, damping=1.0)
    return fit(examples, UNTRAINED, schedule, partial(progress.count, "weighing meanings"))


def assessment_of(parser: Parser, line: Line) -> Assessment | None:
    try:
        return verdict_of(parser, line).assessment
    except LtfgError:
        return None


def _judged(parser: Parser, line: Line) -> tuple[RankingExample, list[bool]] | None:
    if (assessment := assessment_of(parser, line)) is None:
        return None
    rivals, wanted = assessment.candidates[:_MOST_RIVALS], meaning(line["frames"])
    return ranking_example(rivals), [not each.holes and meaning(each.frames) == wanted for each in rivals]


def _choices(example: RankingExample, right: list[bool], scores: Sequence[float]) -> tuple[list[Choice], list[int]]:
    return example.choices, [int(not each) for each in right]
