"""Which words a meaning hangs on. A repair may restore the others unheard, and never these."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ltfg.grammar.trees import Anchor, ElementaryTree, Node, Site
from ltfg.text.tokens import spelling


def _bound(node: Node, is_bound: bool) -> Iterator[str]:
    """The categories of the nodes and sites that fill a slot, or stand under a node that does."""
    for child in node.children:
        if isinstance(child, Node | Site) and (is_bound or child.slot):
            yield child.category
        if isinstance(child, Node):
            yield from _bound(child, is_bound or bool(child.slot))


def value_categories(trees: Iterable[ElementaryTree]) -> frozenset[str]:
    """The categories whose words can end up in the value of a slot."""
    below, found = defaultdict[str, set[str]](set), set[str]()
    for tree in trees:
        found.update(_bound(tree.root, False))
        if tree.meaning.value is None:
            below[tree.root.category].update(_bound(tree.root, True))
    pending = list(found)
    for category in pending:
        pending += below[category] - found
        found |= below[category]
    return frozenset(found)


def spells_a_value(tree: ElementaryTree, valued: frozenset[str]) -> bool:
    has_bound_node = any(isinstance(node, Node) and node.slot for node in tree.root.descendants())
    return has_bound_node or tree.root.category in valued


def essential_anchors(trees: Sequence[ElementaryTree], valued: frozenset[str]) -> list[set[int]]:
    """For each tree, the places on its frontier of the words without which it cannot be told from another."""
    frontiers = [
        (tree.root.category, *(spelling(leaf.word) if isinstance(leaf, Anchor) else leaf for leaf in tree.frontier()))
        if tree.meaning or spells_a_value(tree, valued)
        else ()
        for tree in trees
    ]

    def remainders(frontier: tuple[object, ...]) -> dict[int, tuple[object, ...]]:
        places = [place for place in range(1, len(frontier)) if isinstance(frontier[place], str)]
        return {place - 1: frontier[:place] + frontier[place + 1 :] for place in places}

    sources = defaultdict[tuple[object, ...], set[tuple[object, ...]]](set)
    for frontier in frontiers:
        for shape in (frontier, *remainders(frontier).values()):
            sources[shape].add(frontier)
    essential = []
    for tree, shapes in zip(trees, map(remainders, frontiers), strict=True):
        # A command is also told by the words of its rules: "to" is not what makes "<set> {name} to {level}" one.
        is_alone = len(shapes) == 1 and not (tree.meaning.intent and any(not site.slot for site in tree.sites()))
        essential.append({place for place, rest in shapes.items() if is_alone or len(sources[rest]) > 1})
    return essential
