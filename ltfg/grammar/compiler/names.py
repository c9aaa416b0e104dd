"""Names for rules that stay the same when the grammar is edited elsewhere, so that a model can refer to them."""

import hashlib
import re
from collections.abc import Hashable
from dataclasses import fields, is_dataclass
from weakref import WeakKeyDictionary

from lig.rules import BOUNDARY, RuleType
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import Origin
from ltfg.grammar.features import CONDITION, Feature
from ltfg.grammar.trees import MADE_UP, UNKNOWN, Anchor, Boundary, Child, ElementaryTree, Node, Site, without_count
from ltfg.text.tokens import spelling

_NUMBERED = re.compile(rf"{MADE_UP}(rule |repeat |token )?\d+")


_known = WeakKeyDictionary[object, tuple[dict[int, tuple[Origin, str]], dict[str, str]]]()
"""The names of rules and categories, for a grammar and its copies. Those reuse numbers, so a name keeps its origin."""


def rule_name(compiled: CompiledGrammar, rule: int) -> str:
    """Returns a name for a rule, made from its tree without the weight. Only duplicate trees share a name."""
    rules, categories = _known.setdefault(compiled.features, ({}, {}))
    origin, found = compiled.origins[rule], rules.get(rule)
    if found is None or found[0] is not origin:
        found = rules[rule] = origin, _Naming(compiled, categories).rule(rule)
    return found[1]


class _Naming:
    def __init__(self, compiled: CompiledGrammar, categories: dict[str, str]) -> None:
        self.compiled, self.table, self.origins = compiled, compiled.table, compiled.origins
        self.categories = categories

    def rule(self, number: int) -> str:
        tree, node, is_whole_tree = self.origins[number]
        if tree is None:
            rule = self.table.rules[number]
            left, *right = (self._symbol(each) for each in (rule.left, *rule.right) if each != BOUNDARY)
            return f"{left} -> {' '.join(right)}"
        if is_whole_tree:
            return self._tree(tree)
        if node is not None:
            return f"{self._tree(tree)} node {tree.root.index_of(node)}"
        rule = self.table.rules[number]
        if rule.type is RuleType.SUBSTITUTION:
            return self._tree(tree)
        if rule.type is RuleType.DESCENT:
            return f"{self.rule(self.table.rewriting(rule.right[0])[0])} bare"
        # The first rule for a node's top is its descent, which tells the host.
        host = self.rule(self.table.rewriting(rule.left)[0]).removesuffix(" bare")
        return f"{self._tree(tree)} on {host}"

    def _symbol(self, symbol: int) -> str:
        value: Hashable = self.compiled.symbols[symbol]
        match value:
            case ("site", str(category)):
                return self._category(category)
            case ("t" | "b" as side, str(category), _):
                return f"{side}[{self._category(category)}]"
        return _written(value)

    def _tree(self, tree: ElementaryTree) -> str:
        mark = f" {tree.side.value}{'?' * tree.is_last}" if tree.side else ""
        return self._child(tree.root) + mark + (f" -> {_written(tree.meaning)}" if tree.meaning else "")

    def _child(self, child: Child) -> str:
        if isinstance(child, Anchor):
            return f'"{spelling(child.word)}"'
        assert isinstance(child, Node | Site)
        name = self._category(child.category) + self._features(child.features)
        if isinstance(child, Node):
            parts = [self._child(each) for each in child.children if not isinstance(each, Boundary)]
            name = f"({' '.join([name, *parts])})"
        return f"{name}:{child.slot}" if child.slot else name

    def _category(self, category: str) -> str:
        """Returns a category's name. One that has only a number, or a place in a file, is named by its trees."""
        if category.startswith(UNKNOWN):
            return "?"
        if not _NUMBERED.fullmatch(without_count(category)):
            return category
        if category not in self.categories:
            # Its own trees name it too, as their root and where they repeat.
            self.categories[category] = MADE_UP
            content = "\n".join(sorted(map(self._tree, self.compiled.initial(category))))
            self.categories[category] = MADE_UP + hashlib.sha256(content.encode(errors="replace")).hexdigest()[:10]
        return self.categories[category]

    def _features(self, features: tuple[Feature, ...]) -> str:
        conditions = self.compiled.grammar.conditions
        parts = [{conditions[int(x)] for x in each.values} if each.name == CONDITION else each for each in features]
        return f"[{' '.join(map(_written, parts))}]" if features else ""


def _written(value: object) -> str:
    """Returns a short `repr`, with sets in order."""
    if is_dataclass(value):
        return _written(tuple(getattr(value, field.name) for field in fields(value) if field.compare))
    if isinstance(value, frozenset | set):
        return "|".join(sorted(map(_written, value)))
    if isinstance(value, tuple | list):
        return f"({' '.join(filter(None, map(_written, value)))})" if value else ""
    return "" if value is None else str(value)
