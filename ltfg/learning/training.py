"""Trains a model from a grammar and a corpus, and tells the user where the two do not fit."""

import json
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ltfg.errors import InputError, LtfgError, did_you_mean
from ltfg.grammar.lists import Lists
from ltfg.grammar.trees import Grammar
from ltfg.learning import calibration, classes, confusions, decision, links, ngrams, ranking, rules, tags, wording
from ltfg.learning.evaluation.scores import Scores
from ltfg.learning.sentences import parses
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
    "wording": wording.learn,
    "tags": tags.learn,
    "ranking": ranking.learn,
    "decision": decision.learn,
    "calibration": calibration.learn,
}
"""Each trains its part under those before it. It returns what JSON can hold, or None if the lines have nothing."""
_MOST_NAMED = 5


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


def unknown_intents(grammar: Grammar, lines: Sequence[Line]) -> str:
    """Return a message about the intents of the lines' frames that the grammar lacks, or "" if it has all."""
    known = _intents(grammar)
    unknown = [lacking for line in lines if (lacking := _named(line) - known)]
    if not unknown:
        return ""
    names = [name for name, _ in Counter(name for each in unknown for name in sorted(each)).most_common()]
    hint = did_you_mean(names[0], known).removeprefix("; ") or f"it has {_listed(sorted(known))}"
    share = f"{len(unknown)} of {len(lines)} lines"
    return f"the grammar lacks the intent of the frames in {share}: {_listed(names)} ({hint})"


def why_nothing_was_learned(training: TrainingData) -> Iterator[str]:
    grammar, lines = training.compiled.grammar, [*training.lines, *training.held_out]
    if unknown := unknown_intents(grammar, lines):
        yield unknown
    known = _intents(grammar)
    if any(line.get("frames") and _named(line) <= known for line in training.lines):
        yield "no line has both the meaning of its frames and a rival among its analyses"
    if not grammar.classes and any("labels" in line for line in lines):
        yield "'labels' train classes, and the grammar has none"
    if parses(training, "parsing", lambda _: (None, 0))[0]:
        yield "the lines that parse use no choice of the grammar"
    else:
        yield "no line parses as it stands"
    if not any(line.keys() & {"frames", "labels"} for line in lines):
        yield "no line has 'frames' or 'labels'"


def _intents(grammar: Grammar) -> frozenset[str]:
    """Return the intents that a frame can have. Tags that are categories share one, named after the start."""
    return grammar.intents() | {grammar.start for tag in grammar.tags if tag not in grammar.intents()}


def _named(line: Line) -> set[str]:
    return {frame["intent"] for frame in line.get("frames", ())}


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(f"'{name}'" for name in names[:_MOST_NAMED]) + more
