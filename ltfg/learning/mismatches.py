"""Tells the user where a corpus does not fit its grammar."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ltfg.errors import did_you_mean
from ltfg.grammar.trees import Grammar
from ltfg.learning.sentences import parses
from ltfg.learning.training_data import Line, TrainingData

_MOST_NAMED = 5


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
