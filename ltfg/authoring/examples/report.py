"""The outcome of a grammar's tests, for a person and for a program."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from rich.console import Console
from rich.text import Text

from ltfg.authoring.examples.coverage import WrittenRule
from ltfg.authoring.examples.example import Accepted, Expectation, PhraseValue, is_same
from ltfg.authoring.examples.notation import (
    escaped,
    written_expectation,
    written_hypothesis,
    written_name,
    written_value,
)
from ltfg.authoring.examples.running import Verdict
from ltfg.errors import LtfgError, described
from ltfg.grammar.meaning import Value
from ltfg.search.results import Result

_MOST_UNCOVERED = 10
_COLOURS = {"wanted": "green", "found": "red", "error": "red", "was": "red", "now": "green"}


def show_failure(verdict: Verdict, is_updated: bool) -> None:
    example, result = verdict.example, verdict.result
    first, *others = map(written_hypothesis, example.hypotheses)
    rows = [("or", each) for each in others]
    if isinstance(result, LtfgError):
        rows.append(("error", described(result)))
    else:
        wanted, found = ("was", "now") if is_updated else ("wanted", "found")
        rows += [(wanted, _written(example.expected) or "not written yet"), (found, _written(verdict.found) or "")]
        rows += [("differs", each) for each in differences(example.expected, verdict.found)]
        rows += _reasons(result, is_phrase=bool(example.category))
    mark = "+" if example.follows else f"{example.category}>"
    title = Text(escaped(f"{example.place.file}:{example.place.line}: {mark} {first}"), "bold")
    lines = [Text.assemble((f"  {name:<8}", "dim"), (escaped(words), _COLOURS.get(name, ""))) for name, words in rows]
    _print(title, *lines, Text())


def show_uncovered(rules: Sequence[WrittenRule], are_all_shown: bool) -> None:
    shown = rules if are_all_shown else rules[:_MOST_UNCOVERED]
    lines = [Text(escaped(f"  {rule.place}: {rule.name}: {rule.excerpt}".rstrip(": "))) for rule in shown]
    if len(shown) < len(rules):
        lines.append(Text(f"  and {len(rules) - len(shown)} more, which --strict lists"))
    if lines:
        _print(Text("No example covers:", "bold"), *lines, Text())


def show_summary(counts: dict[str, int], is_fine: bool) -> None:
    tally = ", ".join(f"{counts[name]} {name}" for name in ("passed", "failed", "updated") if counts[name])
    coverage = f"; {counts['covered']} of {counts['rules']} rules covered"
    _print(Text.assemble((tally, "bold green" if is_fine else "bold red"), coverage))


def failure_fields(verdict: Verdict) -> dict[str, Any]:
    example, result = verdict.example, verdict.result
    return {
        "file": example.place.file,
        "line": example.place.line,
        "heard": [each.text for each in example.hypotheses],
        "wanted": _written(example.expected),
        "found": _written(verdict.found),
        "differences": list(differences(example.expected, verdict.found)),
        **({"error": described(result)} if isinstance(result, LtfgError) else {}),
    }


def rule_fields(rule: WrittenRule) -> dict[str, Any]:
    place = rule.place
    return {"file": place.file, "line": place.line, "column": place.column, "name": rule.name, "text": rule.excerpt}


def _reasons(result: Result, is_phrase: bool) -> Iterator[tuple[str, str]]:
    for best in result.analyses[:1]:
        if result.decision != "accept":
            meaning = best.text if is_phrase else written_expectation(Accepted(best.frames))
            yield "nearest", meaning + f" ({result.confidence:.0%})" * (result.reason in ("low-confidence", "unlikely"))
        for repair in best.repairs:
            yield "repair", f"{repair.strategy}: {written_value(repair.heard)} -> {written_value(repair.meant)}"
    if result.unplaced:
        yield "unused", ", ".join(result.unplaced)


def _written(expectation: Expectation | None) -> str | None:
    return None if expectation is None else written_expectation(expectation)


def _print(*lines: Text) -> None:
    Console(highlight=False, soft_wrap=True).print(*lines, sep="\n")


def differences(wanted: Expectation | None, found: Expectation | None) -> Iterator[str]:
    """Describe each intent or slot that differs. Two outcomes of plainly different kinds get no description."""
    if isinstance(wanted, PhraseValue) and isinstance(found, PhraseValue):
        if isinstance(wanted.value, Mapping) and isinstance(found.value, Mapping):
            yield from _of_fields(wanted.value, found.value, "")
    elif isinstance(wanted, Accepted) and isinstance(found, Accepted):
        are_several = max(len(wanted.frames), len(found.frames)) > 1
        for number, (one, other) in enumerate(zip_longest(wanted.frames, found.frames), 1):
            where = f"frame {number}: " * are_several
            if one is None or other is None:
                fault = "missing" if one else "not wanted"
                yield f"{where}{written_expectation(Accepted([one or other]))} is {fault}"
            elif not is_same(one["intent"], other["intent"]):
                yield f"{where}the intent is {written_name(other['intent'])}, not {written_name(one['intent'])}"
            else:
                yield from (where + each for each in _of_fields(one["slots"], other["slots"], ""))


def _of_fields(wanted: Mapping[str, Value], found: Mapping[str, Value], above: str) -> Iterator[str]:
    for name in {**wanted, **found}:
        slot, one, other = above + written_name(str(name)), wanted.get(name), found.get(name)
        if name not in found:
            yield f"{slot}={written_value(one)} is missing"
        elif name not in wanted:
            yield f"{slot}={written_value(other)} is not wanted"
        elif isinstance(one, Mapping) and isinstance(other, Mapping):
            yield from _of_fields(one, other, f"{slot}.")
        elif not is_same(one, other):
            yield f"{slot} is {written_value(other)}, not {written_value(one)}"
