"""The faults that keep a grammar from meaning what it says."""

from collections.abc import Callable, Mapping

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.grammar.faults import collected, report
from ltfg.grammar.trees import MADE_UP, ElementaryTree, Grammar, Node, Site

NO_START = "no-start"

_ByCategory = dict[str, list[ElementaryTree]]


def validate(
    grammar: Grammar, start_place: Place, soft_places: Mapping[str, Place], advice: Callable[[str], str]
) -> None:
    """Report each fault. `advice` may know where to get a category that nothing defines."""
    broken = faults.broken if (faults := collected()) else set()
    initial: _ByCategory = {name: [] for name in grammar.lists | broken}
    auxiliary: _ByCategory = {}
    for tree in grammar.trees:
        (auxiliary if tree.side else initial).setdefault(tree.root.category, []).append(tree)
    named = [name for name in initial if not name.startswith(MADE_UP)]
    hosts = {
        node.category
        for tree in grammar.trees
        for node in tree.root.descendants()
        if isinstance(node, Node) and not (tree.side and node is tree.root)
    }.union(grammar.lists, broken)

    for tree in grammar.trees:
        for site in tree.sites():
            if site.category not in initial and not site.category.startswith(MADE_UP):
                hint = advice(site.category) or did_you_mean(site.category, named)
                if not hint:
                    hint = "; declare it with rule, list or text" if tree.is_template else '; a word needs "quotes"'
                report("undefined", GrammarError(f"nothing defines '{site.category}'{hint}", site.place))
        if tree.side and tree.root.category not in hosts:
            hint = did_you_mean(tree.root.category, hosts)
            message = f"no tree has a node '{tree.root.category}' to furcate on{hint}"
            report("undefined", GrammarError(message, tree.place))
        for name in tree.meaning.slots_read():
            if name not in (slots := _slots_within(tree, initial, auxiliary)):
                hint = did_you_mean(name, slots) or f'; for the text itself, write "{name}"'
                report("undefined", GrammarError(f"'{name}' after -> is not a slot of this tree{hint}", tree.place))
    if grammar.start not in initial and not grammar.tags:
        hint = did_you_mean(grammar.start, named) or "; add an intent, or name another category with 'start'"
        message = f"no sentence can start, as nothing defines '{grammar.start}'{hint}"
        report(NO_START, GrammarError(message, start_place))
    _check_soft(grammar, soft_places)


def check_tags(grammar: Grammar, places: Mapping[str, Place]) -> None:
    categories = {tree.root.category for tree in grammar.trees if not tree.side} | grammar.lists
    known = {name for name in categories if not name.startswith(MADE_UP)} | grammar.intents()
    known |= faults.broken if (faults := collected()) else set()
    for name, place in places.items():
        if name not in known:
            message = f"no intent or category is called '{name}'{did_you_mean(name, known)}"
            report("undefined", GrammarError(message, place))


def _check_soft(grammar: Grammar, places: Mapping[str, Place]) -> None:
    """Reports a soft feature that is nearly a tree's. Any other may come with a caller's lists."""
    parts = [part for tree in grammar.trees for part in tree.root.descendants() if isinstance(part, Node | Site)]
    used = {feature.name for part in parts for feature in part.features}
    for name, place in places.items():
        if name not in used and (hint := did_you_mean(name, used - places.keys())):
            report("undefined", GrammarError(f"no tree has a feature '{name}'{hint}", place))


def _slots_within(top: ElementaryTree, initial: _ByCategory, auxiliary: _ByCategory) -> set[str]:
    """The slots that can reach a tree's meaning: its own, and those of the trees that attach to it."""
    slots, seen, trees = set[str](), set[tuple[type, str]](), [top]
    for tree in trees:
        slots.update(name for name, _ in tree.meaning.slots if tree is not top)
        for child in tree.root.descendants():
            if isinstance(child, Node | Site) and child.slot:
                slots.add(child.slot)
            elif isinstance(child, Node | Site) and (key := (type(child), child.category)) not in seen:
                seen.add(key)
                trees += (initial if isinstance(child, Site) else auxiliary).get(child.category, [])
    return slots
