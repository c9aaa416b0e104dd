"""The faults that keep a grammar from meaning what it says."""

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.grammar.trees import MADE_UP, ElementaryTree, Grammar, Node, Site


def validate(grammar: Grammar, start_place: Place) -> None:
    """Raise the first fault, if there is one."""
    initial: dict[str, list[ElementaryTree]] = {name: [] for name in grammar.lists}
    for tree in grammar.trees:
        if tree.side is None:
            initial.setdefault(tree.root.category, []).append(tree)
    named = [name for name in initial if not name.startswith(MADE_UP)]
    hosts = {
        node.category
        for tree in grammar.trees
        for node in tree.root.descendants()
        if isinstance(node, Node) and not (tree.side and node is tree.root)
    } | grammar.lists

    for tree in grammar.trees:
        for site in tree.sites():
            if site.category not in initial and not site.category.startswith(MADE_UP):
                hint = did_you_mean(site.category, named)
                if not hint:
                    hint = "; declare it with rule, list or text" if tree.is_template else '; a word needs "quotes"'
                raise GrammarError(f"nothing defines '{site.category}'{hint}", site.place)
        if tree.side and tree.root.category not in hosts:
            hint = did_you_mean(tree.root.category, hosts)
            raise GrammarError(f"no tree has a node '{tree.root.category}' to furcate on{hint}", tree.place)
        for name in tree.meaning.slots_read():
            if name not in (slots := _slots_within(tree, initial)):
                hint = did_you_mean(name, slots) or f'; for the text itself, write "{name}"'
                raise GrammarError(f"'{name}' after -> is not a slot of this tree{hint}", tree.place)
    if grammar.start not in initial:
        hint = did_you_mean(grammar.start, named) or "; add an intent, or name another category with 'start'"
        raise GrammarError(f"no sentence can start, as nothing defines '{grammar.start}'{hint}", start_place)


def _slots_within(top: ElementaryTree, initial: dict[str, list[ElementaryTree]]) -> set[str]:
    slots, seen, trees = set[str](), set[str](), [top]
    for tree in trees:
        slots.update(name for name, _ in tree.meaning.slots if tree is not top)
        for child in tree.root.descendants():
            if isinstance(child, Node | Site) and child.slot:
                slots.add(child.slot)
            elif isinstance(child, Site) and child.category not in seen:
                seen.add(child.category)
                trees += initial.get(child.category, [])
    return slots
