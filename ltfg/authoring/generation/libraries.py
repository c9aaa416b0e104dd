"""A library has no sentences of its own, and a dot in each of its names, as in `en.time`."""

from dataclasses import replace

from ltfg.formats.loading import read_uncached
from ltfg.grammar.faults import Faults, collecting, tolerated
from ltfg.grammar.meaning import Meaning
from ltfg.grammar.trees import MADE_UP, ElementaryTree, Grammar, Node, Site
from ltfg.grammar.validation import NO_START


def read_library(source: str) -> Grammar | None:
    """Read a library with its entries as intents, or return None if it is no library or has a fault."""
    library = None
    with collecting() as faults, tolerated():
        library = with_entries_as_intents(read_uncached(source), faults)
    return library if len(faults.errors) == 1 else None


def with_entries_as_intents(grammar: Grammar, faults: Faults) -> Grammar | None:
    """Make an intent of each of a library's own names with the fewest dots. Returns None if it is no library."""
    files = [error.place.file for code, error in faults.errors if code == NO_START and error.place]
    named = [tree for tree in grammar.trees if not tree.root.category.startswith(MADE_UP)]
    own = [tree for tree in named if tree.place.file in files]
    if "." in grammar.start or not own or any("." not in tree.root.category for tree in named):
        return None
    fewest = min(tree.root.category.count(".") for tree in own)
    places = {tree.root.category: tree.place for tree in own if tree.root.category.count(".") == fewest}
    sentences = [
        ElementaryTree(Node(grammar.start, (Site(name, "value"),)), Meaning(name), is_template=True, place=place)
        for name, place in places.items()
    ]
    return replace(grammar, trees=(*grammar.trees, *sentences))
