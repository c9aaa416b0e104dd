"""What a drawing is made of, in any medium."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from rich.cells import cell_len

from ltfg.errors import Place, printable
from ltfg.search.results import DerivedTree

Tone = Literal["", "faint", "place", "heard", "meant", "strong", "accept", "confirm", "reject"]


class Span(NamedTuple):
    text: str
    tone: Tone = ""


Line = str | Span | list[Span]


class Sentence(NamedTuple):
    line: Line


class Facts(NamedTuple):
    rows: Sequence[tuple[str, Line]]


class Table(NamedTuple):
    head: Sequence[str]
    rows: Sequence[Sequence[Line]]
    figures: Sequence[int] = ()
    """The columns that are set to the right."""


class WordArc(NamedTuple):
    """An arc of the input graph, whose vertices are numbered in the order of time."""

    start: int
    end: int
    word: str
    probability: float
    is_read: bool


class Bar(NamedTuple):
    label: str
    start: int
    end: int
    kind: Literal["used", "joker", "unused"] = "unused"
    place: Place | None = None


class Bars(NamedTuple):
    words: Sequence[str]
    bars: Sequence[Bar]


class Graph(NamedTuple):
    arcs: Sequence[WordArc]


class Tree(NamedTuple):
    root: DerivedTree
    repaired: frozenset[int] = frozenset()
    """Its leaves that a repair made, by number."""


Block = Sentence | Facts | Table | Bars | Graph | Tree


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]
    is_open: bool = True
    """On a page, where it can be folded."""


def spans(line: Line) -> list[Span]:
    return [Span(line)] if isinstance(line, str) else [line] if isinstance(line, Span) else line


def in_lanes(extents: Sequence[tuple[float, float]]) -> list[int]:
    """Give each extent the first lane in which it overlaps no earlier one."""
    lanes: list[list[tuple[float, float]]] = []
    numbers = []
    for start, end in extents:
        free = (at for at, lane in enumerate(lanes) if all(end <= left or right <= start for left, right in lane))
        numbers.append(next(free, len(lanes)))
        lanes += [[]] * (numbers[-1] == len(lanes))
        lanes[numbers[-1]].append((start, end))
    return numbers


def columns(drawn: Bars, gap: int) -> tuple[list[int], list[tuple[int, int]]]:
    """In cells: where each word begins, and the extent of each bar, with room for its label.

    A word that was missing gets a column of its own.
    """
    # Even columns lie between words.
    widths = [0, *(width for word in drawn.words for width in (cell_len(printable(word)) + gap, 0))]
    ranges = [(2 * x.start + 1, 2 * x.end) if x.start < x.end else (2 * x.start, 2 * x.start + 1) for x in drawn.bars]
    for (first, end), bar in sorted(zip(ranges, drawn.bars, strict=True), key=lambda pair: pair[0][1] - pair[0][0]):
        lacking, own = cell_len(printable(bar.label)) + 2 + gap - sum(widths[first:end]), range(first, end, 2)
        for count, column in enumerate(own if lacking > 0 else ()):
            widths[column] += (lacking + count) // len(own)
    lefts = [sum(widths[:column]) for column in range(len(widths) + 1)]
    return lefts[1::2], [(lefts[first], lefts[end] - gap) for first, end in ranges]
