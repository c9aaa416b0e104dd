"""What an under-specified joker may stand for: its categories, and their likeliest phrases."""

from collections.abc import Callable, Container, Iterator, Sequence
from heapq import heappop, heappush

from lig.derivation import Derivation, Edge
from lig.rules import BOUNDARY
from lig.table import RuleTable
from ltfg.grammar.trees import ANY_WORD, CLASS_WORD, MADE_UP, UNKNOWN, ElementaryTree, Node, Site
from repair.jokers import Evidence

_MOST_EXPANSIONS = 5000
_Initial = Callable[[str], Sequence[ElementaryTree]]
"""Gives the initial trees of a category."""


def joker_categories(trees: Sequence[ElementaryTree], initial: _Initial) -> dict[str, list[str]]:
    """Returns the categories that a joker may stand for, each with the categories that hold its instances."""
    jokers: dict[str, list[str]] = {}
    for tree in trees:
        for site in tree.sites():
            if site.category.startswith(UNKNOWN):
                jokers[site.category] = _fillers(tree, site, trees, initial)
            elif site.category in jokers or site.slot in ("", *tree.meaning.slots_read()):
                continue
            elif _is_word_class(site.category, initial):
                jokers[site.category] = [site.category]
    return jokers


def _is_word_class(category: str, initial: _Initial) -> bool:
    """Whether a category gives a value of its own, rather than slots or free text."""
    seen = [category]
    for name in seen:
        for tree in initial(name):
            if tree.meaning.value is None:
                parts = [part for part in tree.root.descendants() if isinstance(part, Node | Site)]
                if tree.meaning or any(part.slot for part in parts):
                    return False
                seen += [site.category for site in tree.sites() if site.category not in seen]
    return not any(name == ANY_WORD or name.startswith(CLASS_WORD) for name in seen)


def _fillers(joker: ElementaryTree, unknown: Site, trees: Sequence[ElementaryTree], initial: _Initial) -> list[str]:
    """The word classes that stand where `?` does, in the trees that attach as the joker does; or else its root."""
    found = [
        site.category
        for tree in trees
        if (tree.root.category, tree.side) == (joker.root.category, joker.side)
        for site in tree.sites()
        if initial(site.category) and _is_word_class(site.category, initial)
        if (site.slot == unknown.slot if unknown.slot else site.category.startswith(MADE_UP))
    ]
    return list(dict.fromkeys(found)) or [joker.root.category] * (joker.side is None)


def cheapest_phrases(table: RuleTable, words: Container[int], sites: Sequence[int]) -> Iterator[Derivation]:
    """Yields the leftmost derivations of some sites, cheapest first, up to a limit that ends any recursion."""
    rules = table.rules

    def build(path: Iterator[int]) -> Derivation:
        number = next(path)
        symbols = [symbol for symbol in rules[number].right if symbol != BOUNDARY]
        children = [Edge(x, 0, 0, 0, 0.0, Evidence(())) if x in words else build(path) for x in symbols]
        return Derivation(number, 0, rules[number].cost, tuple(children))

    queue: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(0.0, (), (site,)) for site in sorted(sites)]
    for _ in range(_MOST_EXPANSIONS):
        if not queue:
            return
        cost, path, pending = heappop(queue)
        if not pending:
            yield build(iter(path))
            continue
        for number in table.rewriting(pending[0]):
            below = tuple(symbol for symbol in rules[number].right if symbol != BOUNDARY and symbol not in words)
            heappush(queue, (cost + rules[number].cost, (*path, number), below + pending[1:]))
