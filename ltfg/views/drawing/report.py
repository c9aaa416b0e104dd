"""An evaluation as one page, which needs no other file and runs no script."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ltfg.search.results import Frame
from ltfg.views.drawing import html, plots, summary
from ltfg.views.drawing.blocks import Facts, Section, Span
from ltfg.views.drawing.svg import safe
from ltfg.views.drawing.wording import TABLE_TITLES, frames_text
from ltfg.views.explanation.parts import Explanation

_PAGE_STYLE = """
:root { color-scheme: light dark; }
body.ltfg { max-width: 1000px; margin: 0 auto; padding: 24px 20px 60px; }
h1 { margin: 0 0 16px; font-size: 22px; overflow-wrap: anywhere; }
h2 { margin: 28px 0 8px; font-size: 16px; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(128px, 1fr)); gap: 8px; }
.figures div { padding: 8px 12px; border-radius: 8px; background: var(--l-panel); }
.figures b { display: block; font-size: 20px; font-variant-numeric: tabular-nums; }
.figures span { color: var(--l-faint); font-size: 12px; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); gap: 0 32px; }
.plots svg { max-width: 100%; height: auto; }
.ltfg .mistake > summary { font: 13px/24px var(--l-mono); overflow-wrap: anywhere; }
.mistake > div { margin: 0 0 16px 4px; padding-left: 16px; border-left: 3px solid var(--l-rule); }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class Mistake(NamedTuple):
    name: str
    wanted: Sequence[Frame]
    explained: Explanation | str
    """Or why the utterance could not be parsed."""


def report(
    title: str,
    figures: Mapping[str, float],
    tables: Mapping[str, Sequence[Mapping[str, Any]]],
    confidences: Sequence[tuple[float, bool]],
    mistakes: Iterable[Mistake],
) -> str:
    """Write an evaluation's page. With no `tables`, the corpus has no frames, and the page has only the figures."""
    tiles = "".join(
        f"<div><b>{value if name == 'n' else f'{value:.2f}'}</b><span>{safe(name)}</span></div>"
        for name, value in figures.items()
    )
    parts = [f'<h1>{safe(title)}</h1><div class="figures">{tiles}</div>']
    if tables:
        parts += ['<div class="plots">', *_plots(tables["thresholds"], confidences), "</div>"]
        filled = {TABLE_TITLES[name]: summary.tabulated(rows) for name, rows in tables.items() if rows}
        parts += [html.fold(Section(name, [table], is_open=False)) for name, table in filled.items()]
        drawn = list(map(_mistake, mistakes))
        parts += [f"<h2>{len(drawn)} not right</h2>", *drawn]
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{safe(title)}</title>\n<style>{html.STYLE}{_PAGE_STYLE}</style>\n</head>\n"
        '<body class="ltfg">\n' + "\n".join(parts) + "\n</body>\n</html>\n"
    )


def _plots(thresholds: Sequence[Mapping[str, Any]], confidences: Sequence[tuple[float, bool]]) -> Iterable[str]:
    for picture, note in (
        (
            plots.threshold_curve(thresholds),
            "Correct and wrong are shares of the commands; false accepts, of the rest.",
        ),
        (plots.calibration(confidences), f"The {len(confidences)} utterances whose confidence decided, in tenths."),
    ):
        yield f'<section><h2>{picture.title}</h2>{picture.inline()}<p class="faint">{note}</p></section>'


def _mistake(mistake: Mistake) -> str:
    name, wanted, explained = mistake
    if isinstance(explained, str):
        head, inside = [Span("error", "reject"), Span(f" {explained}")], ""
    else:
        result = explained.result
        head, inside = [Span(result.decision, result.decision), Span(f" {result.heard}")], html.explanation(explained)
    inside = html.block(Facts([("wanted", frames_text(wanted))])) + inside
    title = html.line([Span(f"{name} ", "faint"), *head])
    return f'<details class="mistake"><summary>{title}</summary><div>{inside}</div></details>'
