"""Trains a model from a grammar and a corpus."""

import json
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ltfg.errors import InputError, LtfgError
from ltfg.grammar.lists import Lists
from ltfg.grammar.trees import Grammar
from ltfg.learning import calibration, classes, confusions, links, ngrams, ranking, rules, tags
from ltfg.learning.evaluation.scores import Scores
from ltfg.learning.mismatches import unknown_intents, why_nothing_was_learned
from ltfg.learning.training_data import Line, Progress, TrainingData, checked_line
from ltfg.parser import Parser, first_domain
from ltfg.search.model.file import Model
from ltfg.search.model.parts import PARTS, names_in

_ONE_IN = 10
_FEWEST_HELD_OUT = 3
_MOST_HELD_OUT = 200
_FIGURES = ("exact", "f1", "slot_f1", "ece")
_LEARNERS: dict[str, Callable[[TrainingData], Any]] = {
    "classes": classes.learn,
    "rules": rules.learn,
    "ngrams": ngrams.learn,
    "links": links.learn,
    "confusions": confusions.learn,
    "tags": tags.learn,
    "ranking": ranking.learn,
    "calibration": calibration.learn,
}
"""Each trains its part under those before it. It returns what JSON can hold, or None if the lines have nothing."""


def train(
    grammar: Grammar, corpus: Iterable[str | Mapping[str, Any]], *, lists: Lists | None = None, jobs: int = 1
) -> Model:
    """Learn from whatever the lines have: text, `frames`, `transcript` or `labels`. Any `jobs` gives one result."""
    return trained(grammar, [checked_line(line) for line in corpus], lists, Progress(), jobs)


def trained(grammar: Grammar, lines: Sequence[Line], lists: Lists | None, progress: Progress, jobs: int) -> Model:
    if not lines:
        raise InputError("there is nothing to learn from in this corpus")
    training = TrainingData(first_domain(Parser(grammar, lists=lists)), *_split(lines), progress, jobs)
    progress.say(f"{len(training.lines)} lines to learn from, and {len(training.held_out)} held out")
    if unknown := unknown_intents(grammar, lines):
        progress.say(f"warning: {unknown}")
    _report("before", training)
    parts = {}
    for name, apply in PARTS.items():
        if (learned := _LEARNERS[name](training)) is not None:
            # Through JSON, so that a model behaves the same before it is saved and after.
            parts[name] = json.loads(json.dumps(learned, sort_keys=True))
            training = replace(training, domain=apply(training.domain, parts[name]))
    if not parts:
        raise InputError("nothing could be learned: " + "; ".join(why_nothing_was_learned(training)))
    _report("after", training)
    return Model(names_in(grammar), parts)


def _split(lines: Sequence[Line]) -> tuple[list[Line], list[Line]]:
    """Return the lines to train on and those to hold out, which are spread over the corpus alike on every run."""
    count = min(_MOST_HELD_OUT, len(lines) // _ONE_IN)
    shuffled = sorted(range(len(lines)), key=lambda number: zlib.crc32(str(number).encode()))
    held_out = set(shuffled[:count] if count >= _FEWEST_HELD_OUT else ())
    return [line for number, line in enumerate(lines) if number not in held_out], [lines[x] for x in sorted(held_out)]


def _report(when: str, training: TrainingData) -> None:
    labelled = [line for line in training.held_out if "frames" in line]
    parser, scores = training.parser(accept=0), Scores()

    def outcome(line: Line) -> tuple[Any, float]:
        try:
            result = parser.parse(line)
        except LtfgError:
            return [], 0.0
        return result.frames, result.confidence

    for line, found in zip(labelled, training.each(f"held out, {when}", outcome, labelled), strict=True):
        scores.add(line["frames"], *found)
    if labelled:
        figures = ", ".join(f"{name} {value:.1f}" for name, value in scores.figures().items() if name in _FIGURES)
        training.progress.say(f"held out, {when} training, as a forced choice: {figures}")
