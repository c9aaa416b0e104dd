"""The outcome of a grammar's tests, for a person and for a program."""

from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import Console
from rich.text import Text

from ltfg.authoring.examples.coverage import WrittenRule
from ltfg.authoring.examples.differences import differences
from ltfg.authoring.examples.example import Accepted, Expectation
from ltfg.authoring.examples.notation import escaped, written_expectation, written_hypothesis, written_value
from ltfg.authoring.examples.running import Verdict
from ltfg.errors import LtfgError, Place, described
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
    title = Text(escaped(f"{_line(example.place)}: {example.category}> {first}"), "bold")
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


def _line(place: Place) -> str:
    return f"{place.file}:{place.line}"


def _written(expectation: Expectation | None) -> str | None:
    return None if expectation is None else written_expectation(expectation)


def _print(*lines: Text) -> None:
    Console(highlight=False, soft_wrap=True).print(*lines, sep="\n")
