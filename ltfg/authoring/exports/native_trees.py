"""The trees that a compiled grammar has now: with its lists, its model's weights, and its conditions worked in.

A model's weights for an auxiliary tree are averaged over its hosts. A slot that hassil fills from the context gets the
value that the caller gave, and one that it fills twice becomes a list, where hassil keeps the last value.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from math import exp
from statistics import fmean

from lig.rules import RuleType
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.features import CONDITION, Condition
from ltfg.grammar.graphs import reachable
from ltfg.grammar.lists import context_features
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import MADE_UP, ElementaryTree, Node, Site

Trees = dict[str, list[ElementaryTree]]
"""The initial ones, by category."""


def current_trees(compiled: CompiledGrammar) -> tuple[Trees, list[ElementaryTree]]:
    """Return the initial and the auxiliary trees. Weights that no model has changed are the author's own numbers."""
    table = compiled.table
    initial: Trees = {}
    guests = defaultdict[int, list[int]](list)

    def weighted(tree: ElementaryTree, rules: list[int]) -> ElementaryTree:
        return replace(
            tree, weight=tree.weight * fmean(exp(compiled.written_cost(at) - table.cost[at]) for at in rules)
        )

    for rule in sorted(rule for rules in table.rules_for.values() for rule in rules):
        tree, node, is_whole_tree = compiled.origins[rule]
        kind = table.rules[rule].type
        if tree and (is_whole_tree or kind is RuleType.SUBSTITUTION):
            initial.setdefault(tree.root.category, []).append(_flat(weighted(tree, [rule])))
        elif tree and node is None and kind is not RuleType.DESCENT:
            guests[id(tree)].append(rule)
    hosted = (tree for trees in compiled.auxiliary.values() for tree, _ in trees)
    return initial, [weighted(tree, guests[id(tree)]) if id(tree) in guests else tree for tree in hosted]


def _flat(tree: ElementaryTree) -> ElementaryTree:
    """Take out the inner node of a JSGF or SRGS template, which only shows its rule's name in a derived tree."""
    if not tree.is_template:
        return tree
    leaves = tuple(child for child in tree.root.descendants() if not isinstance(child, Node))
    return replace(tree, root=replace(tree.root, children=leaves))


class Narrowing:
    """A condition of hassil becomes a copy of each list that it bears on, with only the entries that meet it."""

    def __init__(self, trees: Trees, compiled: CompiledGrammar, context: Mapping[str, Value]) -> None:
        self.source, self.given = trees, context_features(context)
        self.trees: Trees = {name: [_featureless(tree) for tree in own] for name, own in trees.items()}
        self._copies: dict[object, str] = {}
        self._keys, self._narrowed = cache(self._keys_below), cache(self._narrowed_category)
        self._open: set[str] = set()
        start = compiled.grammar.start
        self.trees[start] = list(self._sentences(trees.get(start, []), compiled.grammar.conditions))

    def _sentences(self, trees: list[ElementaryTree], conditions: tuple[Condition, ...]) -> Iterator[ElementaryTree]:
        for tree in trees:
            numbers = [number for name, values, _ in tree.root.features if name == CONDITION for number in values]
            condition = conditions[int(numbers[0])] if numbers else Condition()
            if _allows(condition, self.given, frozenset()) and (narrowed := self._tree(tree, condition)):
                yield narrowed

    def _tree(self, tree: ElementaryTree, condition: Condition) -> ElementaryTree | None:
        children = list(tree.root.children)
        for at, child in enumerate(children):
            if isinstance(child, Site):
                if (category := self._narrowed(child.category, condition)) is None:
                    return None
                children[at] = replace(child, category=category)
        return replace(tree, root=Node(tree.root.category, tuple(children)))

    def _narrowed_category(self, category: str, condition: Condition) -> str | None:
        """Copy a category with only what meets the condition, or return None if nothing does."""
        asked = frozenset(key for key, _ in (*condition.required, *condition.excluded))
        if category in self._open or asked.isdisjoint(self._keys(category)):
            return category
        self._open.add(category)
        own = frozenset(feature.name for tree in self.source[category] for feature in tree.root.features)
        met = [tree for tree in self.source[category] if _allows(condition, _brought(tree), own - self.given.keys())]
        kept = [narrowed for tree in met if (narrowed := self._tree(tree, condition))]
        self._open.remove(category)
        if not kept or kept == self.trees[category]:
            return category if kept else None
        if (key := (category, *kept)) not in self._copies:
            label = "_".join(value for _, values in condition.required for value in sorted(values)[:2]) or "some"
            name = f"{category}.{label}"
            while name in self.trees:
                name += "'" if category.startswith(MADE_UP) else "_"
            self._copies[key], self.trees[name] = name, kept
        return self._copies[key]

    def _keys_below(self, category: str) -> frozenset[str]:
        source = self.source
        below = reachable([category], lambda name: (x.category for tree in source.get(name, ()) for x in tree.sites()))
        return frozenset(each.name for name in below for tree in source.get(name, ()) for each in tree.root.features)


def _allows(condition: Condition, brought: Mapping[str, frozenset[str]], needed: frozenset[str]) -> bool:
    """Whether features meet a condition. Only the `needed` keys must be here; others may come from elsewhere."""
    required = tuple((key, values) for key, values in condition.required if key in brought or key in needed)
    return Condition(required, condition.excluded).holds(brought, {}, ())


def _brought(tree: ElementaryTree) -> dict[str, frozenset[str]]:
    return {feature.name: feature.values for feature in tree.root.features}


def _featureless(tree: ElementaryTree) -> ElementaryTree:
    return replace(tree, root=replace(tree.root, features=()))
