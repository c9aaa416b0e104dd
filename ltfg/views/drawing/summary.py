"""A result at a glance: the decision, heard against meant, and the frames."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from rich.cells import cell_len

from ltfg.errors import printable
from ltfg.search.results import Analysis, Frame, Result
from ltfg.views.drawing.blocks import Facts, Line, Span, Table, Tone
from ltfg.views.drawing.wording import (
    REASONS,
    cell_text,
    frame_text,
    frames_text,
    question_text,
    repair_text,
    some,
)
from repair.jokers import WORDING
from repair.order import ORDER

_LIKELY_ENOUGH_TO_SHOW = 0.05
_Rows = list[tuple[str, Line]]


def verdict(result: Result) -> list[Span]:
    confidence = f" {result.confidence:.0%}" if result.decision != "reject" else ""
    reason = f": {REASONS[result.reason]}" if result.reason else ""
    detail = f" ({result.detail})" if result.detail else ""
    return [Span(result.decision, result.decision), Span(confidence + reason + detail)]


def facts(result: Result, expected: Sequence[Frame] | None = None) -> Facts:
    rows: _Rows
    if so_far := result.partial:
        state = "unfinished" if not so_far.complete else "complete, and may go on" if so_far.goes_on else "complete"
        rows = [("heard", result.heard), ("so far", frames_text(so_far.frames)), ("state", state)]
        rows += [("next", some(so_far.next_words))] if so_far.next_words else []
        rows += [("slots", some(so_far.next_slots))] if so_far.next_slots else []
    elif result.decision == "reject":
        rows = [("heard", result.heard), *(("nearest", each.text or "nothing") for each in result.analyses[:1])]
        rows += [("unused", ", ".join(result.unplaced))] if result.unplaced else []
    else:
        rows = analysis_rows(result.analyses[0], result.slot_confidences)
        rivals = [rival for rival in result.analyses[1:] if rival.probability >= _LIKELY_ENOUGH_TO_SHOW]
        rows += [("or", f"{rival.text or 'nothing'} ({rival.probability:.0%})") for rival in rivals]
        rows += [("ask", question_text(result.question))] if result.question else []
    return Facts(rows if expected is None else [*rows, ("wanted", frames_text(expected))])


def analysis_rows(analysis: Analysis, confidences: Sequence[Mapping[str, float]] = ()) -> _Rows:
    heard, meant = _aligned(analysis)
    rows: _Rows = [("domain", analysis.domain)] if analysis.domain else []
    # Words in another order cannot stand under those that were heard.
    is_aligned = analysis.repairs and all(repair.strategy != ORDER.name for repair in analysis.repairs)
    rows += [("heard", heard if is_aligned else analysis.heard.rstrip())]
    rows += [("meant", meant if is_aligned else analysis.text or "nothing")]
    rows += [("reword" if repair.kind == WORDING else "repair", repair_text(repair)) for repair in analysis.repairs]
    rows += [("unused", ", ".join(analysis.leftover))] if analysis.leftover else []
    rows += [("clash", f"{clash.feature}: {' against '.join(clash.values)}") for clash in analysis.clashes]
    rows += [("open", f"{hole.slot}: {some(hole.candidates)}") for hole in analysis.holes]
    rows += [("new", f"{word.spelling} /{word.sounds}/") for hole in analysis.holes if (word := hole.new_word)]
    rows += [] if analysis.frames else [("frame", "nothing")]
    for frame, slots in zip_longest(analysis.frames, confidences):
        rows.append(("frame", frame_text(frame)))
        if slots:
            rows.append(("slots", ", ".join(f"{name} {share:.0%}" for name, share in slots.items())))
    return rows


def tabulated(rows: Sequence[Mapping[str, Any]]) -> Table:
    """One of the tables of an evaluation."""
    is_figure = {key: key not in ("wanted", "found") and not isinstance(cell, str) for key, cell in rows[0].items()}
    cells = [[cell_text(row[key], is_figure[key]) for key in is_figure] for row in rows]
    return Table(list(is_figure), cells, [column for column, key in enumerate(is_figure) if is_figure[key]])


def _aligned(analysis: Analysis) -> tuple[list[Span], list[Span]]:
    heard, meant, done = list[Span](), list[Span](), 0
    for repair in analysis.repairs:
        start, end = max(done, repair.span[0]), max(done, repair.span[1])
        sides: list[tuple[list[Span], str, Tone]] = [(heard, repair.heard, "heard"), (meant, repair.meant, "meant")]
        for line, words, tone in sides:
            line.append(Span(analysis.heard[done:start]))
            # Brackets mark the repairs where there is no colour.
            last = _plain(line)[-1:]
            line += [Span(" " * (last.isalnum() or last == "]")), Span(f"[{words}]", tone)]
            line.append(Span(" " * analysis.heard[end : end + 1].isalnum()))
        widths = [cell_len(_plain(line)) for line in (heard, meant)]
        for line, width in zip((heard, meant), widths, strict=True):
            line.append(Span(" " * (max(widths) - width)))
        done = end
    for line in (heard, meant):
        line.append(Span(analysis.heard[done:].rstrip()))
        while line and not line[-1].text.strip():
            line.pop()
    return heard, meant


def _plain(line: Sequence[Span]) -> str:
    return printable("".join(span.text for span in line))
