"""The layering of a grammar, for display: each category lies above all those that it is made of.

The tag-graph paper's equations A.2 and A.3 never settle for a recursive grammar. Here categories that contain one
another are taken as one.
"""

from collections import defaultdict

from ltfg.grammar.graphs import components
from ltfg.grammar.trees import MADE_UP, Grammar, Node, Site


def layers(grammar: Grammar) -> list[list[str]]:
    """The author's categories and intents, from those made of words alone upwards, each layer in alphabetical order."""
    parts = _parts(grammar)
    # A start category that only gathers the intents is no layer of its own.
    start = grammar.start
    is_implied = all(tree.meaning.intent not in ("", start) for tree in grammar.trees if tree.root.category == start)
    hidden = {start} if is_implied and not any(start in below for below in parts.values()) else set()
    height: dict[str, int] = {}
    found = defaultdict[int, set[str]](set)
    for group in components(parts, parts.__getitem__):
        names = {tag for tag in group if not tag.startswith(MADE_UP)} - hidden
        # (A.2) and (A.3): one above the highest part of any of its rules
        below = max((height.get(part, 0) for tag in group for part in parts[tag]), default=0)
        height |= dict.fromkeys(group, below + bool(names))
        if names:
            found[below] |= names
    return [sorted(found[layer]) for layer in sorted(found)]


def _parts(grammar: Grammar) -> dict[str, set[str]]:
    """An intent and a category of the same name are one, as a public rule of JSGF is both."""
    parts = defaultdict[str, set[str]](set, {name: set() for name in grammar.lists})
    for tree in grammar.trees:
        for node in tree.root.descendants():
            if isinstance(node, Node):
                tag = node.category
                if node is tree.root and tree.meaning.intent:
                    parts[tag].add(tree.meaning.intent)
                    tag = tree.meaning.intent
                parts[tag].update(child.category for child in node.children if isinstance(child, Node | Site))
    return {part: set[str]() for below in parts.values() for part in below} | parts
