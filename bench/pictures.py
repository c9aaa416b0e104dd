"""Draws the pictures of docs/how-it-works.md from real parses: python -m bench.pictures"""

from collections.abc import Iterable
from pathlib import Path

import ltfg
from ltfg.search.results import DerivedTree
from ltfg.views.drawing import outline, svg
from ltfg.views.drawing.svg import Picture
from ltfg.views.explanation.assembly import explain

FOLDER = Path(__file__).parent.parent / "docs" / "pictures"

GRAMMAR = """
tree (S (V "open") NP:object) -> open()
tree (NP "the" N)
family noun = (N <>:kind)
words noun = door | drawer | window
tree (N* (A color:color))
list color = red | green | blue
"""


def in_a_row(pictures: Iterable[Picture | str], title: str) -> Picture:
    """Set pictures side by side, with signs between them."""
    given = list(pictures)
    height, parts, left = max(each.height for each in given if isinstance(each, Picture)), [], 0.0
    for each in given:
        if isinstance(each, Picture):
            parts.append(_moved(each, left, (height - each.height) / 2))
            left += each.width
        else:
            parts.append(svg.text(each, left + 24, height / 2 + 6, "sign"))
            left += 48
    return Picture(left, height, "".join(parts), title)


def captioned(picture: Picture, caption: str) -> Picture:
    width = max(picture.width, svg.width_of(caption) + 8)
    body = _moved(picture, (width - picture.width) / 2, 0) + svg.text(
        caption, width / 2, picture.height + 22, "caption"
    )
    return Picture(width, picture.height + 28, body, picture.title)


def _moved(picture: Picture, x: float, y: float) -> str:
    return svg.element("g", "", picture.body, transform=f"translate({x:.1f} {y:.1f})")


def furcation(parser: ltfg.Parser) -> Picture:
    def noun_phrase(sentence: str) -> DerivedTree:
        return _first(parser.parse(sentence).analyses[0]._tree, "NP")

    host, whole = noun_phrase("open the door"), noun_phrase("open the red door")
    guest = DerivedTree("N*", (_first(whole, "A"),))
    return in_a_row(
        [
            captioned(svg.tree(guest, [0]), "an auxiliary tree"),
            "+",
            captioned(svg.tree(host), "its host"),
            "→",
            captioned(svg.tree(whole, [1]), "one N, and no new level"),
        ],
        "Furcation",
    )


def joker(parser: ltfg.Parser, heard: list[str], kind: str) -> Picture:
    """The input, and the tree with the joker and its instances."""
    explained = explain(parser, heard)
    best = explained.result.analyses[0]
    (found,) = [repair.joker for repair in best.repairs if repair.joker and repair.joker.kind == kind]
    caption = f"{found.category}: {' | '.join(found.instances)}"
    graph, tree = svg.graph(explained.graph), svg.tree(*outline.derived(best))
    return in_a_row([captioned(graph, "heard"), "→", captioned(tree, caption)], f"An {kind} joker")


def pictures() -> dict[str, str]:
    grammar = ltfg.loads(GRAMMAR)
    bottom_up, top_down = (ltfg.Parser(grammar, repair=name) for name in ("bottom-up", "top-down"))
    drawn = {
        "furcation": furcation(bottom_up),
        "over-specified": joker(bottom_up, ["open the dog", "oh pin a door", "oven a drawer"], "over-specified"),
        "under-specified": joker(top_down, ["open the mumble door"], "under-specified"),
    }
    return {f"{name}.svg": picture.file() for name, picture in drawn.items()}


def _first(tree: DerivedTree, label: str) -> DerivedTree:
    nodes = [tree]
    for node in nodes:
        nodes += [child for child in node.children if isinstance(child, DerivedTree)]
    return next(node for node in nodes if node.label == label)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pictures().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
