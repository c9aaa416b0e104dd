"""Tree families: a lexicon lists words, and each takes the trees of its family."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ltfg.errors import GrammarError, Place
from ltfg.grammar.features import Feature
from ltfg.grammar.meaning import Meaning
from ltfg.grammar.trees import MADE_UP, Child, ElementaryTree, Node, Site, words

OPEN_ANCHOR = "#<>"
"""The category of `<>` in a family's tree."""


@dataclass(frozen=True, slots=True)
class Entry:
    anchors: tuple[str, ...]
    features: tuple[Feature, ...]
    weight: float
    meaning: Meaning
    place: Place


def anchor_family(name: str, trees: Sequence[ElementaryTree], entries: Sequence[Entry]) -> Iterator[ElementaryTree]:
    """Yields a family's trees. Entries that differ only in their first anchor share one, with a word class there."""
    groups: dict[tuple[tuple[str, ...], tuple[Feature, ...]], list[Entry]] = {}
    for entry in entries:
        groups.setdefault((entry.anchors[1:], entry.features), []).append(entry)
    total = sum(entry.weight for entry in entries)
    for number, ((later_anchors, features), group) in enumerate(groups.items()):
        word_class = f"{MADE_UP}{name}/{number}"
        for entry in group:
            root = Node(word_class, tuple(words(entry.anchors[0])), features=features)
            yield ElementaryTree(root, entry.meaning, entry.weight, is_template=True, family=name, place=entry.place)
        for tree in trees:
            wanted = sum(site.category == OPEN_ANCHOR for site in tree.sites())
            if wanted != len(later_anchors) + 1:
                message = f"the family '{name}' has {wanted} of <>, and this entry has {len(later_anchors) + 1} anchors"
                raise GrammarError(f"{message}; put ... between anchors", group[0].place)
            root = _fill(tree.root, iter((Site(word_class), *later_anchors)))
            weight = tree.weight * sum(entry.weight for entry in group) / total
            yield replace(tree, root=replace(root, features=root.features + features), weight=weight)


def _fill(node: Node, anchors: Iterator[Site | str]) -> Node:
    children: list[Child] = []
    for child in node.children:
        if isinstance(child, Node):
            children.append(_fill(child, anchors))
        elif not isinstance(child, Site) or child.category != OPEN_ANCHOR:
            children.append(child)
        elif isinstance(anchor := next(anchors), Site):
            children.append(replace(child, category=anchor.category))
        else:
            children += [Node(MADE_UP, tuple(words(anchor)), child.slot)] if child.slot else words(anchor)
    return replace(node, children=tuple(children))
