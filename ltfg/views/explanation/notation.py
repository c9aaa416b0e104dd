"""Trees and LIG rules in writing. A category that no author named is written as what it holds."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import exp

from lig.rules import BOUNDARY, GAP
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL, NEXT_COMMAND
from ltfg.grammar.features import CONDITION, Feature
from ltfg.grammar.meaning import Constant
from ltfg.grammar.trees import (
    ANY_WORD,
    CLASS_WORD,
    FILLER,
    MADE_UP,
    NGRAM,
    NOWHERE,
    UNKNOWN,
    Anchor,
    Boundary,
    Child,
    Count,
    ElementaryTree,
    Node,
    Side,
    Site,
    count_of,
)
from ltfg.views.explanation.parts import RuleLine

DOT = "•"

_LONGEST_GROUP = 44
_DEEPEST_GROUP = 2
_WRAPPER = 0.25
"""The depth of a group that holds just one other, as most of those that a repeat is lowered to do."""
_FIXED = {GAP: "gap", GOAL: "utterance", NEXT_COMMAND: "next-command"}
_SUPPLIED = {ANY_WORD: "any word", FILLER: "filler"}
_BLOCK_NUMBER = re.compile(r" \d+$")
"""Tells apart the rules and lists that blocks of a hassil grammar have for themselves."""


def is_named(category: str) -> bool:
    return not category.startswith(MADE_UP)


class Notation:
    def __init__(self, compiled: CompiledGrammar, is_listing: bool = False) -> None:
        """In a listing of all the rules, two symbols that would be written alike are told apart: `noun`, `noun~2`."""
        self.compiled, self.table, self.origins = compiled, compiled.table, compiled.origins
        self._is_listing, self._groups = is_listing, dict[tuple[str, float], str]()
        self._sites, self._namesakes = dict[str, str](), Counter[str]()

    def category_of(self, symbol: int, or_node: bool = False) -> str:
        """Return the category of a site's symbol, or "" for any other symbol."""
        match self.compiled.symbols[symbol]:
            case ("site", str(category)):
                return category
            case ("t", str(category), _) if or_node:
                return category
        return ""

    def category(self, category: str, depth: float = 0) -> str:
        if is_named(category):
            return _BLOCK_NUMBER.sub("", category)
        if category in _SUPPLIED or category.startswith(UNKNOWN):
            return _SUPPLIED.get(category, "?")
        if category.startswith(CLASS_WORD):
            return f"any word as {category.removeprefix(CLASS_WORD)}"
        if category.startswith(NGRAM):
            return "n-gram"
        if numbers := self.compiled.grammar.numerals.get(category):
            return f"{numbers.low}..{numbers.high}"
        if (category, depth) not in self._groups:
            self._groups[category, depth] = self._group(category, depth)
        return self._groups[category, depth]

    def tree(self, tree: ElementaryTree, dot: tuple[Node, int] | None = None) -> str:
        """Write a tree as a `tree` statement does. `dot` stands before a child of a node, not counting boundaries."""
        mark = "" if tree.side is None else "?" if tree.is_last else "*"
        name = self.category(tree.root.category) if is_named(tree.root.category) else tree.family
        name = name + mark if tree.side is Side.BEFORE else mark + name
        parts = [name + _features(tree.root.features), self._children(tree.root, 0, dot)]
        return f"({' '.join(filter(None, parts))}){_meaning(tree)}"

    def rule(self, number: int, depth: int = 0) -> RuleLine:
        rule, (tree, node, is_whole_tree) = self.table.rules[number], self.origins[number]
        left, *right = (self.symbol(each) for each in (rule.left, *rule.right) if each != BOUNDARY)
        if node:
            children = [child for child in node.children if not isinstance(child, Boundary)]
            left += _features(node.features)
            # A model of classes adds a symbol after the children.
            right[: len(children)] = [
                f'"{child.word}"' if isinstance(child, Anchor) else written + _role(child)
                for written, child in zip(right, children, strict=False)
            ]
        meaning = _meaning(tree).replace("->", " =>", 1) if tree and (is_whole_tree or node is tree.root) else ""
        text = f"{left} -> {' '.join(right) or 'ε'}{meaning}"
        return RuleLine(rule.type.value, text, exp(-rule.cost), tree.place if tree else NOWHERE, depth)

    def rules(self) -> Iterator[RuleLine]:
        """Yield the grammar's rules, but not those of a list that the caller has replaced."""
        in_use = (number for number, state in enumerate(self.table.first_state) if self.table.in_use[state])
        return map(self.rule, in_use)

    def symbol(self, symbol: int) -> str:
        if symbol in _FIXED:
            return _FIXED[symbol]
        match self.compiled.symbols[symbol]:
            case ("site", str(category)):
                return f"t[{self._site(category)}]"
            case ("t" | "b" as side, str(category), _):
                name = "node" if category == MADE_UP else self._site(category)
                return f"{side}[{name}.{self._node_numbers[symbol]}]"
            case ("end of intent", str(intent)):
                return f"end[{intent}]"
        return f'"{self.compiled.lexicon.words[symbol]}"'

    def _site(self, category: str) -> str:
        if category not in self._sites:
            name = self.category(category)
            self._namesakes[name] += 1
            is_taken = self._is_listing and self._namesakes[name] > 1
            self._sites[category] = f"{name}~{self._namesakes[name]}" if is_taken else name
        return self._sites[category]

    @cached_property
    def _node_numbers(self) -> dict[int, int]:
        """Number the nodes within each category. The top and the bottom of a node share a number."""
        numbers, counts = {}, Counter[str]()
        for rule in self.table.rules:
            match self.compiled.symbols[rule.left]:
                case ("t", str(category), _) if rule.left not in numbers:
                    counts[category] += 1
                    numbers[rule.left] = numbers[rule.right[0]] = counts[category]  # its first rule is its descent
        return numbers

    def _group(self, category: str, depth: float) -> str:
        trees = self.compiled.initial(category)
        if trees and (name := trees[0].family or _renamed_rule(trees[0])):
            return name
        if depth >= _DEEPEST_GROUP:
            return "…"
        if count := count_of(category):
            return self._counted(category, count, depth)
        # A repeat has trees that begin with its own site, and others that it starts from.
        firsts = [tree.root for tree in trees if not _recurs(tree)]
        again = [replace(tree.root, children=tree.root.children[1:]) for tree in trees if _recurs(tree)]
        first, is_optional = self._options(firsts, depth), any(not node.frontier() for node in firsts)
        if again and (item := self._options(again, depth)):
            if not first or item == first:
                return f"({item})" + ("*" if is_optional else "+")
            return (f"([{first}]" if is_optional else f"({first}") + f" ({item})*)"
        match [leaf for node in firsts for leaf in node.frontier()]:
            case [Site(inner)] if (
                is_optional and first.endswith(")+") and any(map(_recurs, self.compiled.initial(inner)))
            ):
                return first[:-1] + "*"
        return f"[{first}]" if is_optional else f"({first})"

    def _counted(self, category: str, count: Count, depth: float) -> str:
        """Write a counted repetition as ABNF does."""
        item = Site(category)
        while (inner := count_of(item.category)) and inner.repeat == count.repeat:
            # The last tree of each has a site that is nearer to the item.
            item = self.compiled.initial(item.category)[-1].sites()[0]
        times = count.least if count.least == count.most else f"{count.least}-{count.most}"
        return f"({self._options([Node(MADE_UP, (item,))], depth)})<{times}>"

    def _options(self, nodes: Sequence[Node], depth: float) -> str:
        is_wrapper = [type(leaf) for node in nodes for leaf in node.frontier()] == [Site]
        options = list[str]()
        for node in nodes:
            option = self._children(node, depth + (_WRAPPER if is_wrapper else 1))
            is_one_group = len(node.frontier()) == 1 and option[:1] + option[-1:] == "()"
            option = option[1:-1] if is_one_group else option
            if options and len(" | ".join([*options, option])) > _LONGEST_GROUP:
                options.append("…")
                break
            options += [option] if option and option not in options else []
        return " | ".join(options)

    def _children(self, node: Node, depth: float, dot: tuple[Node, int] | None = None) -> str:
        parts, words, count = list[str](), "", 0
        for child in [*node.children, None]:
            has_dot = dot is not None and dot[0] is node and dot[1] == count and not isinstance(child, Boundary)
            if has_dot or not isinstance(child, Anchor | Boundary):
                parts += [f'"{words.strip()}"'] * any(map(str.isalnum, words)) + [DOT] * has_dot
                words = ""
            if isinstance(child, Anchor | Boundary):
                words += child.word if isinstance(child, Anchor) else child.written
            elif child:
                parts.append(self._child(child, depth, dot))
            count += not isinstance(child, Boundary)
        # An option of spaces or punctuation alone has nothing to show.
        return " ".join(part for part in parts if part not in ("[]", "()"))

    def _child(self, child: Node | Site, depth: float, dot: tuple[Node, int] | None) -> str:
        if isinstance(child, Site):
            return self.category(child.category, depth) + _role(child)
        name = self.category(child.category) + _features(child.features) + " " if is_named(child.category) else ""
        return f"({name}{self._children(child, depth, dot)})" + f":{child.slot}" * bool(child.slot)


def _recurs(tree: ElementaryTree) -> bool:
    return any(site.category == tree.root.category for site in tree.sites())


def _renamed_rule(tree: ElementaryTree) -> str:
    """Return the name of a rule whose category is made up as its name was taken. The one node below has it."""
    match tree.root.children:
        case (Node(name),) if is_named(name):
            return name
    return ""


def _role(child: Child) -> str:
    assert isinstance(child, Node | Site)
    return _features(child.features) + f":{child.slot}" * bool(child.slot)


def _features(features: Sequence[Feature]) -> str:
    written = [
        f"{name}={variable or '|'.join(sorted(values))}" if values or variable else f"once {name}"
        for name, values, variable in features
        if name != CONDITION
    ]
    return f"[{', '.join(written)}]" if written else ""


def _meaning(tree: ElementaryTree) -> str:
    if tree.meaning.intent:
        return f" -> {tree.meaning.intent}()"
    value = tree.meaning.value
    if not isinstance(value, Constant) or not isinstance(value.value, str | int | float):
        return ""
    return f' -> "{value.value}"' if isinstance(value.value, str) else f" -> {value.value}"
