"""An `nltk.Tree` that draws itself, as NLTK's own needs another package for that."""

from functools import partial
from typing import Any

from ltfg.search.results import DerivedTree
from ltfg.views.drawing import svg


def self_drawing(tree: Any) -> Any:
    """Give a tree's node a method that draws it. A subclass would not equal a plain `nltk.Tree`."""
    tree._repr_svg_ = partial(_drawn, tree)
    return tree


def _drawn(tree: Any) -> str:
    def plain(node: Any) -> DerivedTree:
        return DerivedTree(str(node.label()), tuple(plain(x) if isinstance(x, list) else str(x) for x in node))

    return svg.tree(plain(tree)).file()
