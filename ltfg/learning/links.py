"""Supertagging: the words that were heard select the trees that a repair may use.

The link from a word to a tree is the share of the lines with that word in which the tree is used. A tree is pruned
only if its links found it in every line that used it, and only in the first search with jokers: whatever parses as it
stands still does, and where nothing else parses, the wider searches have every tree.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypedDict
from weakref import WeakKeyDictionary

from lig.derivation import Derivation, walk
from lig.kbest import best_derivations
from lig.space import search_space
from lig.table import RuleTable
from ltfg.errors import LtfgError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.names import rule_name
from ltfg.learning.rules import choices
from ltfg.learning.sentences import MOST_WORK, Parse, parses
from ltfg.learning.training_data import Line, TrainingData
from ltfg.recognizers.readers import read_recognition
from ltfg.search.domain_parse import hear
from ltfg.search.input_graph import InputGraph

LEAST_LINK = 0.2
_FEWEST_USES = 5
_FEWEST_HEARINGS = 2
_MOST_LINES = 1500
_WORK_FOR_EACH_LINE = 1000


class Links(TypedDict):
    words: list[str]
    """Those that were heard often enough to have links."""
    trees: dict[str, list[str]]
    """By rule name, the words that select it."""


def learn(training: TrainingData, least_link: float = LEAST_LINK) -> Links | None:
    compiled = training.compiled
    if compiled.grammar.tags or compiled.classes:
        # There nearly everything parses at once, so no wider search would bring a pruned tree back.
        return None
    lists = set(compiled.lists.values())
    prunable = {rule for group in choices(compiled, compiled.table.rules_for.keys() - lists) for rule in group}
    if not prunable:
        return None
    sample = replace(training, lines=training.lines[:: len(training.lines) // _MOST_LINES + 1])
    heard, uses = Counter[str](), defaultdict[str, list[set[str]]](list)
    for (rules, lines), _ in parses(sample, "links", _observed, MOST_WORK // 3).sentences:
        heard.update(word for words in lines for word in words)
        for name in {rule_name(compiled, rule) for rule in rules & prunable}:
            uses[name] += lines
    known, trees = {word for word, times in heard.items() if times >= _FEWEST_HEARINGS}, {}
    for name, lines in sorted(uses.items()):
        together = Counter(word for words in lines for word in words & known)
        selecting = {word for word, times in together.items() if times >= least_link * heard[word]}
        if len(lines) >= _FEWEST_USES and all(words & selecting for words in lines):
            trees[name] = sorted(selecting)
    return Links(words=sorted(known), trees=trees) if trees else None


def apply(compiled: CompiledGrammar, learned: Links) -> CompiledGrammar:
    rules = [rule for group in choices(compiled, compiled.table.rules_for) for rule in group]
    links = {rule: frozenset(words) for rule in rules if (words := learned["trees"].get(rule_name(compiled, rule)))}
    return compiled.with_learned(select_trees=_Supertagger(frozenset(learned["words"]), links))


def _observed(parse: Parse) -> tuple[tuple[set[int], list[set[str]]], int]:
    """The rules of the best tree, and the words that the recognizer heard in each line."""
    _, best = next(iter(best_derivations(parse.forest)))
    rules = {node.rule for node in walk(best) if isinstance(node, Derivation)}
    lines = [words for line in parse.lines if (words := _heard(line, parse.compiled))]
    return (rules, lines), _WORK_FOR_EACH_LINE * len(lines)


def _heard(line: Line, compiled: CompiledGrammar) -> set[str]:
    try:
        return {arc.label for arc in hear(read_recognition(line), line.get("unit"), compiled, False).graph.arcs}
    except LtfgError:
        return set()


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
