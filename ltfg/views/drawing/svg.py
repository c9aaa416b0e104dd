"""Trees, bars and graphs as SVG. Text is monospaced, so it can be measured; colours come from classes."""

from collections.abc import Collection, Sequence
from functools import partial
from html import escape
from typing import Any, NamedTuple

from rich.cells import cell_len

from ltfg.errors import printable
from ltfg.search.results import DerivedTree
from ltfg.views.drawing.blocks import Bars, WordArc, columns, in_lanes
from ltfg.views.drawing.style import PICTURE_STYLE

CELL = 7.83
"""The width of a character at 13 pixels."""

_LEVEL = 44
_LANE = 24
_GRAPH_LANE = 30
_BEND = 20
_MARGIN = 6


class Picture(NamedTuple):
    width: float
    height: float
    body: str
    title: str

    def inline(self) -> str:
        """Write the picture for a page that has the style. It may shrink, as far as the page lets it."""
        width, height = round(self.width + 2 * _MARGIN), round(self.height + 2 * _MARGIN)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="ltfg-picture" width="{width}" height="{height}" '
            f'viewBox="{-_MARGIN} {-_MARGIN} {width} {height}" role="img" aria-label="{safe(self.title)}">'
            f"{self.body}</svg>"
        )

    def file(self) -> str:
        """Write the picture as a file, with its own style and background."""
        paper = element("rect", "paper", x=-_MARGIN, y=-_MARGIN, width="100%", height="100%", rx=6)
        return self._replace(body=f"<style>{PICTURE_STYLE}</style>{paper}{self.body}").inline() + "\n"


def safe(words: str) -> str:
    return escape(printable(words))


def element(name: str, classes: str, inside: str = "", **attributes: float | str) -> str:
    """Write an SVG element. `inside` and the attributes are our own markup, and are not escaped."""
    written = "".join(
        f' {key.replace("_", "-")}="{x if isinstance(x, str) else round(x, 1)}"' for key, x in attributes.items()
    )
    return f"<{name}" + f' class="{classes}"' * bool(classes) + written + (f">{inside}</{name}>" if inside else "/>")


def text(words: str, x: float, y: float, classes: str = "") -> str:
    """Write a text element, centred unless its class is `left` or `right`."""
    return element("text", classes, safe(words), x=x, y=y)


def width_of(words: str) -> float:
    return CELL * cell_len(printable(words))


def tree(root: DerivedTree, marked: Collection[int] = ()) -> Picture:
    """Draw a tree with all its words on one line. `marked` are the leaves, by number, that a repair made."""
    parts, leaves, bottom = list[str](), list[float](), _height(root)

    def place(node: DerivedTree | str, left: float, level: int) -> tuple[float, float, float]:
        """Draw a node, and return its middle, its top and its width."""
        if isinstance(node, str):
            width, y = width_of(node) + 16, bottom * _LEVEL
            parts.append(text(node, left + width / 2, y + 14, "meant" if len(leaves) in marked else "word"))
            leaves.append(left)
            return left + width / 2, y, width
        width, below = _width(node), []
        left_of_child = left + (width - sum(map(_width, node.children))) / 2
        for child in node.children:
            below.append(place(child, left_of_child, level + 1))
            left_of_child += below[-1][2]
        x, y = (below[0][0] + below[-1][0]) / 2 if below else left + width / 2, level * _LEVEL
        half = width_of(node.label) / 2
        x = min(max(x, left + half), left + width - half)
        parts.append(text(node.label, x, y + 14, "category"))
        for child_x, child_y, _ in below:
            parts.append(element("path", "branch", d=f"M{x:.1f} {y + 20}L{child_x:.1f} {y + _LEVEL - 1}V{child_y:.0f}"))
        return x, y, width

    return Picture(place(root, 0, 0)[2], bottom * _LEVEL + 20, "".join(parts), f"Tree: {bracketed(root)}")


def bracketed(node: DerivedTree | str) -> str:
    return node if isinstance(node, str) else f"({' '.join([node.label, *map(bracketed, node.children)])})"


def _width(node: DerivedTree | str) -> float:
    if isinstance(node, str):
        return width_of(node) + 16
    return max(width_of(node.label) + 16, sum(map(_width, node.children)))


def _height(node: DerivedTree | str) -> int:
    return 0 if isinstance(node, str) else 1 + max(map(_height, node.children), default=0)


def bars(drawn: Bars) -> Picture:
    lefts, extents = columns(drawn, gap=1)
    lanes = in_lanes(extents)
    top = (max(lanes, default=-1) + 1) * _LANE
    parts = [text(word, CELL * left + 4, top + 14, "word left") for word, left in zip(drawn.words, lefts, strict=False)]
    for bar, (start, end), lane in zip(drawn.bars, extents, lanes, strict=True):
        y = top - (lane + 1) * _LANE
        box = element("rect", "", x=CELL * start, y=y, width=CELL * (end - start) + 3, height=_LANE - 4, rx=4)
        parts.append(element("g", f"box {bar.kind}", box + text(bar.label, CELL * (start + end) / 2 + 1.5, y + 14)))
    return Picture(CELL * lefts[-1] + 4, top + 20, "".join(parts), "The chart, as bars over the words")


def graph(arcs: Sequence[WordArc]) -> Picture:
    """Draw a word graph. Each arc takes the first free lane, so the first path is a straight line."""
    x = dict.fromkeys([vertex for arc in arcs for vertex in arc[:2]], 3.0)
    for arc in sorted(arcs):
        x[arc.end] = max(x[arc.end], x[arc.start] + width_of(arc.word) + 10 + 2 * _BEND)
    lanes, y = in_lanes([(x[arc.start], x[arc.end]) for arc in arcs]), dict[int, float]()
    for arc, lane in zip(arcs, lanes, strict=True):
        y = {arc.start: lane * _GRAPH_LANE + 10, arc.end: lane * _GRAPH_LANE + 10} | y
    lines, boxes = [], []
    for arc, lane in zip(arcs, lanes, strict=True):
        left, right, level, width = x[arc.start], x[arc.end], lane * _GRAPH_LANE + 10, width_of(arc.word) + 10
        first, last = y[arc.start], y[arc.end]
        way = f"M{left:.0f} {first}c12 0 8 {level - first} {_BEND} {level - first}"
        way += f"H{right - _BEND:.0f}c12 0 8 {last - level} {_BEND} {last - level}"
        kind, middle = "used" if arc.is_read else "unused", (left + right) / 2
        lines.append(element("path", f"arc {kind}", d=way, stroke_width=0.8 + 2.2 * arc.probability))
        box = element("rect", "", x=middle - width / 2, y=level - 10, width=width, height=20, rx=6)
        tip = element("title", "", safe(f"{arc.word}: {arc.probability:.0%}"))
        boxes.append(element("g", f"box {kind}", tip + box + text(arc.word, middle, level + 4)))
    dots = [element("circle", "vertex", cx=x[vertex], cy=y[vertex], r=3) for vertex in x]
    return Picture(max(x.values()) + 3, max(lanes) * _GRAPH_LANE + 20, "".join(lines + boxes + dots), "The input graph")


def self_drawing(drawn: Any) -> Any:
    """Give a tree's node a method that draws it. A subclass would not equal a plain `nltk.Tree`."""
    drawn._repr_svg_ = partial(_drawn, drawn)
    return drawn


def _drawn(drawn: Any) -> str:
    def plain(node: Any) -> DerivedTree:
        return DerivedTree(str(node.label()), tuple(plain(x) if isinstance(x, list) else str(x) for x in node))

    return tree(plain(drawn)).file()
