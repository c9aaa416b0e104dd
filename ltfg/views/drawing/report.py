"""An evaluation as one page, which needs no other file and runs no script. Its plots' axes run from 0 to 100%."""

from collections.abc import Iterable, Mapping, Sequence
from math import sqrt
from typing import Any, NamedTuple

from ltfg.search.results import Frame
from ltfg.views.drawing import html, summary
from ltfg.views.drawing.blocks import Facts, Section, Span
from ltfg.views.drawing.svg import Picture, element, safe, text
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
_LEFT, _TOP, _WIDTH, _HEIGHT = 44, 30, 400, 240
_BINS = 10
_CURVES = {"correct": "correct", "wrong": "wrong", "false_accept": "false accepts"}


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
            threshold_curve(thresholds),
            "Correct and wrong are shares of the commands; false accepts, of the rest.",
        ),
        (calibration(confidences), f"The {len(confidences)} utterances whose confidence decided, in tenths."),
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


def threshold_curve(rows: Sequence[Mapping[str, float]]) -> Picture:
    parts = []
    for number, (key, name) in enumerate(_CURVES.items()):
        points = [(row["accept"], row[key] / 100, 2.5, f"{name} at {row['accept']}: {row[key]}%") for row in rows]
        parts.append(_series(number, points, text(name, _LEFT + (0, 90, 164)[number], 12, "left")))
    return _framed("".join(parts), "the confidence that accept needs", "Outcomes as the threshold moves")


def calibration(outcomes: Sequence[tuple[float, bool]]) -> Picture:
    """Plot accuracy against confidence. A dot's area grows with the utterances in its tenth."""
    bins: list[list[tuple[float, bool]]] = [[] for _ in range(_BINS)]
    for confidence, is_right in outcomes:
        bins[min(_BINS - 1, int(confidence * _BINS))].append((confidence, is_right))
    points = []
    for each in filter(None, bins):
        confidence, right = (sum(column) / len(each) for column in zip(*each, strict=True))
        tip = f"{len(each)} of them, {confidence:.0%} confident, {right:.0%} right"
        points.append((confidence, right, 2.5 + 8 * sqrt(len(each) / len(outcomes)), tip))
    ideal = element("path", "guide", d=f"M{_x(0)} {_y(0)}L{_x(1)} {_y(1)}")
    return _framed(ideal + _series(0, points, text("right", _LEFT, 12, "left")), "confidence", "Calibration")


def _series(number: int, points: Sequence[tuple[float, float, float, str]], legend: str) -> str:
    way = element("path", "", d="M" + "L".join(f"{_x(x)} {_y(y)}" for x, y, *_ in points)) if points else ""
    dots = (element("circle", "", element("title", "", safe(tip)), cx=_x(x), cy=_y(y), r=r) for x, y, r, tip in points)
    return element("g", f"series series-{number}", way + "".join(dots) + legend)


def _framed(body: str, across: str, title: str) -> Picture:
    parts = [text(across, _x(0.5), _y(0) + 38, "caption")]
    for share in (0, 0.2, 0.4, 0.6, 0.8, 1):
        parts.append(element("path", "grid", d=f"M{_x(0)} {_y(share)}H{_x(1)}M{_x(share)} {_y(0)}V{_y(1)}"))
        parts.append(text(f"{share:.0%}", _LEFT - 8, _y(share) + 4, "caption right"))
        parts.append(text(f"{share:.0%}", _x(share), _y(0) + 18, "caption"))
    return Picture(_x(1) + 16, _y(0) + 42, "".join(parts) + body, title)


def _x(share: float) -> float:
    return round(_LEFT + share * _WIDTH, 1)


def _y(share: float) -> float:
    return round(_TOP + (1 - share) * _HEIGHT, 1)
