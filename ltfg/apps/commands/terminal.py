"""What the commands print for a person."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.text import Text

from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.results import Frame, Result
from ltfg.views.drawing import summary
from ltfg.views.drawing.blocks import Span
from ltfg.views.drawing.terminal import block, line, show
from ltfg.views.drawing.wording import TABLE_TITLES


def show_result(result: Result, utterance: Utterance, is_named: bool, expected: Sequence[Frame] | None = None) -> None:
    title = line([Span(f"{utterance.id}  " if is_named else ""), *summary.verdict(result)])
    show(title, *block(summary.facts(result, expected)), *[Text()] * is_named)


def show_figures(figures: Mapping[str, float]) -> None:
    rows = [f"{name:<20}{value:>7}" if name == "n" else f"{name:<20}{value:>7.2f}" for name, value in figures.items()]
    show(*map(Text, rows), Text())


def show_table(name: str, rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        show(Text(TABLE_TITLES[name], "bold"), *block(summary.tabulated(rows)), Text())


def show_mistakes_title(mistakes: int, shown: int) -> None:
    sample = f"; these are the first {shown}, and --html has all" * (shown < mistakes)
    show(Text(f"{mistakes} not right{sample}" + ":\n" * bool(shown), "bold"))
