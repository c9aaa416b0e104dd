"""The two plots of an evaluation. Both axes of each run from 0 to 100%."""

from collections.abc import Mapping, Sequence
from math import sqrt

from ltfg.views.drawing.svg import Picture, element, safe, text

_LEFT, _TOP, _WIDTH, _HEIGHT = 44, 30, 400, 240
_BINS = 10
_CURVES = {"correct": "correct", "wrong": "wrong", "false_accept": "false accepts"}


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
