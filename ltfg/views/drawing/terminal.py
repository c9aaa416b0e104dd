"""Blocks for a terminal. Users' words go in as `Text`, never as markup, and without their control characters."""

from collections.abc import Iterable, Iterator
from itertools import count

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ltfg.errors import printable
from ltfg.search.results import DerivedTree
from ltfg.views.drawing.blocks import Bars, Block, Facts, Line, Section, Sentence, Table, Tree, columns, in_lanes, spans

_STYLES = {
    "": "",
    "faint": "dim",
    "place": "dim",
    "heard": "red",
    "meant": "green",
    "strong": "bold",
    "accept": "bold green",
    "confirm": "bold yellow",
    "reject": "bold red",
}
_BARS = {"used": ("=", "blue"), "joker": ("?", "green"), "unused": (".", "dim")}
_WIDEST_COLUMN = 64
"""A longer cell pushes the rest of its own row aside."""
_IN_ASCII = str.maketrans({"•": "^", "…": "_", "├": "|", "└": "`", "─": "-", "│": "|"})


def show(*lines: Text) -> None:
    console = Console(highlight=False, soft_wrap=True)
    if console.options.ascii_only:
        for each in lines:
            each.plain = each.plain.translate(_IN_ASCII)
    console.print(*lines, sep="\n")


def line(words: Line) -> Text:
    return Text.assemble(*((printable(text), _STYLES[tone]) for text, tone in spans(words)))


def sections(drawn: Iterable[Section]) -> Iterator[Text]:
    for section in drawn:
        if lines := [each for part in section.blocks for each in block(part)]:
            yield from (Text(), Text(section.title, "bold"), *lines)


def block(drawn: Block) -> list[Text]:
    """Return a block's lines. A graph has none: its hypotheses stand for it."""
    lines: Iterable[Text] = ()
    match drawn:
        case Sentence(words):
            lines = [line(words)]
        case Facts(rows):
            lines = [Text.assemble((f"{name:<8}", "dim"), line(words)) for name, words in rows]
        case Table():
            lines = _table(drawn)
        case Bars():
            lines = _bars(drawn)
        case Tree():
            lines = _tree(drawn)
    return [Text("  ").append(each) for each in lines]


def _table(table: Table) -> list[Text]:
    rows = [[Text(name, "dim") for name in table.head], *([line(cell) for cell in row] for row in table.rows)]
    for column, cells in enumerate(zip(*rows, strict=True)):
        width = max(cell.cell_len for cell in cells if cell.cell_len <= _WIDEST_COLUMN)
        for cell in cells:
            (cell.pad_left if column in table.figures else cell.pad_right)(max(0, width - cell.cell_len))
    lines = [Text("  ").join(row) for row in rows]
    for each in lines:
        each.rstrip()
    return lines


def _bars(drawn: Bars) -> list[Text]:
    lefts, extents = columns(drawn, gap=1)
    lanes = in_lanes(extents)
    lines = [Text() for _ in range(max(lanes, default=-1) + 2)]
    for (start, end), lane, bar in sorted(zip(extents, lanes, drawn.bars, strict=True), key=lambda each: each[:2]):
        (fill, style), label = _BARS[bar.kind], printable(bar.label)
        room = end - start - 2 - cell_len(label)
        before, after = (fill * (size - 1) + " " * bool(size) for size in (room // 2, room - room // 2))
        lines[lane + 1].pad_right(start - lines[lane + 1].cell_len)
        lines[lane + 1].append(f"[{before}{label}{after[::-1]}]", style)
    for word, left in zip(drawn.words, lefts, strict=False):
        lines[0].pad_right(left - lines[0].cell_len)
        lines[0].append(printable(word))
    return lines[::-1]


def _tree(drawn: Tree) -> Iterator[Text]:
    leaves = count()

    def words(row: Iterable[DerivedTree | str]) -> Text:
        return Text(" ").join(Text(printable(str(x)), "green" if next(leaves) in drawn.repaired else "") for x in row)

    def below(node: DerivedTree | str, first: str, indent: str) -> Iterator[Text]:
        start = Text.assemble((first, "dim"))
        if isinstance(node, str):
            yield start.append(words([node]))
            return
        start.append(printable(node.label), "blue")
        if all(isinstance(child, str) for child in node.children):
            yield start.append(": ").append(words(node.children))
            return
        yield start
        for child in node.children[:-1]:
            yield from below(child, indent + "├─ ", indent + "│  ")
        yield from below(node.children[-1], indent + "└─ ", indent + "   ")

    return below(drawn.root, "", "")
