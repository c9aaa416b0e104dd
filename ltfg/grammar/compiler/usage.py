"""Which of a grammar's meanings use each word, and which words its alternatives show to be interchangeable.

A meaning is an intent with its fixed slots and features. A set of meanings is an integer, with a bit for each.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from ltfg.grammar.compiler.rules import Origin
from ltfg.grammar.features import Numbering
from ltfg.grammar.trees import ANY_WORD, Anchor, ElementaryTree, Grammar, Node, Site
from ltfg.text.tokens import spelling
from repair.jokers import Words

_MOST_ALTERNATIVES = 12
_LONGEST_ALTERNATIVE = 3


class Usage(NamedTuple):
    intents: tuple[str, ...]
    """That of each meaning."""
    meaning_of_rule: dict[int, int]
    """The number of the meaning that a rule gives its sentence."""
    words: dict[str, tuple[int, ...]]
    """The numbers of the meanings that have each word outside their values."""
    with_free_text: tuple[int, ...]
    alternatives: tuple[tuple[Words, ...], ...]
    contrasts: dict[str, tuple[int, ...]]
    """The words that tell two meanings or values apart, each with a number for every place where it does."""

    def are_rivals(self, word: str, other: str) -> bool:
        return word != other and not set(self.contrasts.get(word, ())).isdisjoint(self.contrasts.get(other, ()))

    def meanings_with(self, word: str) -> int:
        return _bits(self.words.get(word, ()))

    def meanings_with_free_text(self) -> int:
        return _bits(self.with_free_text)

    def meanings_of_intents(self, intents: Collection[str]) -> int:
        return sum(1 << number for number, intent in enumerate(self.intents) if intent in intents)


@lru_cache(1 << 12)
def _bits(numbers: tuple[int, ...]) -> int:
    return sum(1 << number for number in numbers)


def usage(grammar: Grammar, origins: Sequence[Origin], valued: Set[str]) -> Usage:
    meanings, numbers = Numbering[tuple[object, ...]](), dict[int, int]()
    by_root = defaultdict[str, list[ElementaryTree]](list)
    for tree in grammar.trees:
        if tree.meaning.intent or (tree.root.category == grammar.start and not tree.side):
            intent = tree.meaning.intent or grammar.start
            numbers[id(tree)] = meanings.number((intent, tree.meaning.slots, tree.root.features))
        elif tree.root.category not in valued and not tree.meaning:
            by_root[tree.root.category].append(tree)

    words, reached = defaultdict[str, set[int]](set), defaultdict[str, set[int]](set)
    free_text = {tree.root.category for tree in grammar.trees if any(x.category == ANY_WORD for x in tree.sites())}
    free_text |= {tree.root.category for tree in grammar.trees if _is_only(tree, free_text)}
    with_free_text = set[int]()
    pending = [(tree, {numbers[id(tree)]}) for tree in grammar.trees if id(tree) in numbers]
    while pending:
        news = defaultdict[str, set[int]](set)
        for tree, users in pending:
            for part in tree.root.descendants():
                if isinstance(part, Anchor):
                    words[spelling(part.word)] |= users
                elif isinstance(part, Site) and part.category in free_text:
                    with_free_text |= users
                elif isinstance(part, Node | Site) and not part.slot:
                    news[part.category] |= users - reached[part.category]
                    reached[part.category] |= users
        pending = [(tree, users) for category, users in news.items() if users for tree in by_root.get(category, ())]

    groups = map(_alternatives, by_root.values())
    spelled = [tree for tree in grammar.trees if tree.root.category in valued]
    spelled += [each for tree in spelled for site in tree.sites() for each in by_root.get(site.category, ())]
    in_values = {spelling(leaf.word) for tree in spelled for leaf in tree.frontier() if isinstance(leaf, Anchor)}
    return Usage(
        tuple(str(intent) for intent, *_ in meanings.values),
        {rule: numbers[id(origin.tree)] for rule, origin in enumerate(origins) if id(origin.tree) in numbers},
        {word: tuple(sorted(users)) for word, users in words.items()},
        tuple(sorted(with_free_text)),
        tuple(dict.fromkeys(group for group in groups if group[1:] and not _are_values(group, in_values))),
        _contrasts([tree for tree in grammar.trees if tree.meaning or tree.root.category in valued], valued),
    )


def _is_only(tree: ElementaryTree, categories: set[str]) -> bool:
    return not tree.meaning.intent and any(site.category in categories and not site.slot for site in tree.sites())


def _contrasts(trees: Sequence[ElementaryTree], valued: Set[str]) -> dict[str, tuple[int, ...]]:
    """Find the minimal pairs: trees of other meanings, which differ in one word or in having it."""
    places = defaultdict[tuple[object, ...], list[tuple[str, object]]](list)
    for tree in trees:
        row = tuple(spelling(leaf.word) if isinstance(leaf, Anchor) else leaf for leaf in tree.frontier())
        is_spelled = tree.root.category in valued and tree.meaning.value is None
        sense = row if is_spelled else (tree.meaning.intent, tree.meaning.slots, tree.meaning.value)
        head = (tree.root.category, tree.root.features * bool(tree.meaning.intent))
        places[head, *row].append(("", sense))
        for at, word in enumerate(row):
            if isinstance(word, str):
                places[head, *row[:at], *row[at + 1 :]].append((word, sense))
    found, whole_values = defaultdict[str, list[int]](list), {((category, ()),) for category in valued}
    for number, (place, fillers) in enumerate(places.items()):
        if place in whole_values or (
            len({sense for _, sense in fillers}) > 1 and len({word for word, _ in fillers}) > 1
        ):
            for word in {word for word, _ in fillers} - {""}:
                found[word].append(number)
    return {word: tuple(found[word]) for word in sorted(found)}


def _are_values(group: Sequence[Words], in_values: set[str]) -> bool:
    """Tell whether alternatives are different things, as "door | window" are where each is also a value."""
    return sum(in_values.issuperset(phrase) for phrase in group) > 1


def _alternatives(trees: Sequence[ElementaryTree]) -> tuple[Words, ...]:
    """Return the short rows of words among a category's initial trees."""
    rows = (tree.frontier() for tree in trees if not (tree.side or tree.root.features))
    spelled = (
        tuple(spelling(leaf.word) for leaf in row if isinstance(leaf, Anchor))
        for row in (rows if len(trees) <= _MOST_ALTERNATIVES else ())
        if 0 < len(row) <= _LONGEST_ALTERNATIVE and all(isinstance(leaf, Anchor) for leaf in row)
    )
    return tuple(dict.fromkeys(spelled))
