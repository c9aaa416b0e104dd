"""Draws the pictures of docs/how-it-works.md from real parses: python -m bench.pictures"""

from pathlib import Path

import ltfg
from ltfg.search.results import DerivedTree
from ltfg.views.drawing import outline, svg
from ltfg.views.drawing.svg import Picture
from ltfg.views.explanation import explain

FOLDER = Path(__file__).parent.parent / "docs" / "pictures"

GRAMMAR = """
tree (S (V "open") NP:object) -> open()
tree (NP "the" N)
family noun = (N <>:kind)
words noun = door | drawer | window
tree (N* (A color:color))
list color = red | green | blue
"""


def furcation(parser: ltfg.Parser) -> Picture:
    def noun_phrase(sentence: str) -> DerivedTree:
        return _first(parser.parse(sentence).analyses[0]._tree, "NP")

    host, whole = noun_phrase("open the door"), noun_phrase("open the red door")
    guest = DerivedTree("N*", (_first(whole, "A"),))
    return svg.in_a_row(
        [
            svg.captioned(svg.tree(guest, [0]), "an auxiliary tree"),
            "+",
            svg.captioned(svg.tree(host), "its host"),
            "→",
            svg.captioned(svg.tree(whole, [1]), "one N, and no new level"),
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
    return svg.in_a_row([svg.captioned(graph, "heard"), "→", svg.captioned(tree, caption)], f"An {kind} joker")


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
