"""Supertagging: the words that were heard select the trees that a repair may use.

The link from a word to a tree is the share of the lines with that word in which the tree is used. A tree is pruned
only if its links found it in every line that used it, and only in the first search with jokers: whatever parses as it
stands still does, and where nothing else parses, the wider searches have every tree.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypedDict
from weakref import WeakKeyDictionary

from lig.space import search_space
from lig.table import RuleTable
from ltfg.grammar.compiler.names import rule_name
from ltfg.search.domains import Domain
from ltfg.search.input_graph import InputGraph
from ltfg.search.model.rules import choices


class Links(TypedDict):
    words: list[str]
    """Those that were heard often enough to have links."""
    trees: dict[str, list[str]]
    """By rule name, the words that select it."""


def apply(domain: Domain, learned: Links) -> Domain:
    compiled = domain.compiled
    rules = [rule for group in choices(compiled, compiled.table.rules_for) for rule in group]
    links = {rule: frozenset(words) for rule in rules if (words := learned["trees"].get(rule_name(compiled, rule)))}
    return replace(domain, select_trees=_Supertagger(frozenset(learned["words"]), links))


class _Supertagger:
    def __init__(self, known: frozenset[str], links: Mapping[int, frozenset[str]]) -> None:
        self.known, self.links = known, links
        self._takers = WeakKeyDictionary[RuleTable, Counter[int]]()

    def __call__(
        self, table: RuleTable, space: bytearray, inputs: InputGraph, anchors: Sequence[tuple[int, int, int]]
    ) -> bytearray:
        # A word with no links could select any tree.
        if not all(inputs.graph.arcs[arc].label in self.known for arc in inputs.paths[0].arcs):
            return space
        if table not in self._takers:
            self._takers[table] = Counter(table.shared)
        heard, takers = {arc.label for arc in inputs.graph.arcs}, self._takers[table]
        anchored, pruned, dropped = search_space(table, anchors, inputs.graph.last), bytearray(space), Counter[int]()
        for rule, words in self.links.items():
            first = end = table.first_state[rule]
            while table.wanted[end] >= 0:
                end += 1
            if not anchored[end] and words.isdisjoint(heard):
                dropped.update(table.shared[first : end + 1])
        # Rules share their first steps, and a step goes only with the last rule that takes it.
        for step, times in dropped.items():
            pruned[step] &= times < takers[step]
        return pruned
