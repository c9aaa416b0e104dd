"""Changes to the text of a tests file, which leave all else in it as it was."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from ltfg.authoring.examples.example import (
    VERSION,
    Example,
    Expectation,
    Refusal,
    Settings,
    conversations,
    expectation_of,
    fulfils,
    is_same,
)
from ltfg.authoring.examples.notation import written_expectation, written_fields, written_hypothesis
from ltfg.authoring.examples.reading import lines_with_ends, read_suite
from ltfg.grammar.lists import checked_context
from ltfg.grammar.meaning import Value
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.search.results import Result


class Turn(NamedTuple):
    hypotheses: Sequence[Hypothesis]
    result: Result
    context: Mapping[str, Value]


def with_example(old_text: str | None, turns: Sequence[Turn]) -> str:
    """The whole file, with these turns at its end; or, if their input is there already, with its new expectations.

    `old_text` is None for a file that does not exist yet. One that cannot be read is an `InputError`.
    """
    text = old_text if old_text and old_text.strip() else f"ltfg tests {VERSION}\n"
    heard = [[written_hypothesis(each) for each in turn.hypotheses or [Hypothesis("", None)]] for turn in turns]
    known, found = [checked_context(turn.context) for turn in turns], [expectation_of(turn.result) for turn in turns]
    # A turn keeps the settings of those before it.
    inherited = list(accumulate(known, or_))
    present = [
        pair
        for examples in conversations(read_suite(text, "<tests>").examples)
        if len(examples) == len(turns) and all(map(_has_input, examples, heard, inherited))
        for pair in zip(examples, found, strict=True)
    ]
    if present:
        return with_expectations(text, [(each, new) for each, new in present if not fulfils(new, each.expected)])
    lines = lines_with_ends(text)
    added = [""] * (not _line_end(lines[-1])) + [""] * bool(lines[-1].strip())
    for number, ((first, *others), context, expected) in enumerate(zip(heard, known, found, strict=True)):
        added += [f"{'+' if number else '>'} {first}", *(f"| {each}" for each in others)]
        added += [f"context {written_fields(context)}"] * bool(context) + [f"= {written_expectation(expected)}"]
    return text + (_line_end(lines[0]) or "\n").join([*added, ""])


def with_expectations(text: str, changes: Iterable[tuple[Example, Expectation]]) -> str:
    """Return the text with new expectations for these examples, which must have been read from it."""
    lines = lines_with_ends(text)
    for example, found in changes:
        # An author who left the reason open still does not care for it.
        if isinstance(found, Refusal) and isinstance(example.expected, Refusal) and not example.expected.reason:
            found = replace(found, reason=None)
        if example.expectation_span:
            number, start, end = example.expectation_span
            line = lines[number - 1]
            lines[number - 1] = line[:start] + " " * (start == end) + written_expectation(found) + line[end:]
        else:
            last = lines[example.last_line - 1]
            ending, indent = _line_end(last), last[: len(last) - len(last.lstrip())]
            parting = "" if ending else _line_end(lines[0]) or "\n"
            lines[example.last_line - 1] += f"{parting}{indent}= {written_expectation(found)}{ending}"
    return "".join(lines)


def _has_input(example: Example, heard: Sequence[str], context: Mapping[str, Value]) -> bool:
    """Whether an example has this input. One with settings of its own, other than the context, is another test."""
    is_plain = not example.category and replace(example.settings, context={}) == Settings()
    is_heard = is_same([written_hypothesis(each) for each in example.hypotheses], heard)
    return is_plain and is_heard and is_same(example.settings.context, context)


def _line_end(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]
