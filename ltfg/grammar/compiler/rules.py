"""The LTFG paper's section 3: each node is split into a top and a bottom, and rules lead from node to node.

Two departures keep the rules few. All the substitution sites of a category are one symbol. And a template's tree,
where nothing furcates on it, hangs straight from that symbol, so that types 5, 2 and 1 are one rule.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from copy import copy
from math import log
from typing import NamedTuple

from lig.rules import BOUNDARY, GAP, Rule, RuleType
from ltfg.grammar.compiler.lexicon import Lexicon
from ltfg.grammar.compiler.roles import essential_anchors, spells_a_value, value_categories
from ltfg.grammar.features import Check, Feature, FeatureTable, Merge, Numbering
from ltfg.grammar.trees import FILLER, Anchor, Boundary, Child, ElementaryTree, Grammar, Node, Side, Site
from ltfg.text.language import language
from ltfg.text.tokens import spelling, tokenize

GOAL = 1
NEXT_COMMAND = 2
EMPTY_ROW = 0
"""The first rule of a grammar with tags."""

_FURCATION = {
    (Side.BEFORE, False): RuleType.RIGHT_FURCATION,
    (Side.AFTER, False): RuleType.LEFT_FURCATION,
    (Side.BEFORE, True): RuleType.LAST_RIGHT_FURCATION,
    (Side.AFTER, True): RuleType.LAST_LEFT_FURCATION,
}


class Origin(NamedTuple):
    """The tree that a rule comes from, or brings in; and for type 1, the node whose children it lists."""

    tree: ElementaryTree | None = None
    node: Node | None = None
    is_whole_tree: bool = False


class _Numbered(NamedTuple):
    tree: ElementaryTree
    anchors: Iterator[int]
    label: int


class Compiler:
    """Builds the rules of a grammar's trees, and later of more trees. `rules` and `origins` run in step."""

    def __init__(self, grammar: Grammar) -> None:
        self.symbols = Numbering[Hashable]("gap", "goal", "next command")
        self.labels = Numbering[Hashable](None)
        self.features = FeatureTable(grammar.soft)
        self.lexicon = Lexicon(language(grammar.language), grammar.pronunciations)
        self.rules: list[Rule] = []
        self.origins: list[Origin] = []
        self.dispensable: set[int] = set()
        self.co_anchors: dict[int, frozenset[int]] = {}
        self.valued = value_categories(grammar.trees)
        self._keep = self.features.check(Check(Merge.HELD_WINS))
        self._override = self.features.check(Check(Merge.FOUND_WINS))
        self._inherit = -self.features.check(Check(Merge.REPLACE)) if grammar.conventions.passes_features_up else 0
        for phrase in grammar.skip_words:
            self.lexicon.add_gap([token.spelling for token in tokenize(phrase)])
        self._family_words = defaultdict[str, list[int]](list)
        self.auxiliary = defaultdict[str, list[tuple[ElementaryTree, int]]](list)
        for tree in grammar.trees:
            if tree.side:
                self.auxiliary[tree.root.category].append((tree, self._fresh("t", tree.root)))

        self.context_check = self.features.check(Check(Merge.HELD_WINS, exports=()))
        """On the rule at the front of every path, where the caller's context joins in."""
        self.agreement = self._keep
        intents = grammar.intents() if grammar.tags else frozenset()
        sought = [grammar.start, *(name for name in grammar.tags if name not in intents)] if grammar.tags else []
        self.tags = {self.site(category): category for category in sought}
        for rule in self._rows() if self.tags else self._sentences(self.site(grammar.start)):
            self.emit(rule, Origin())
        self.add(grammar.trees)

    def _sentences(self, start: int) -> Iterator[Rule]:
        yield Rule(GOAL, (start,), type=RuleType.SUBSTITUTION, checks=(self.context_check,))
        yield Rule(GOAL, (GAP, GOAL), type=RuleType.SUBSTITUTION)
        yield Rule(GOAL, (start, NEXT_COMMAND, GOAL), type=RuleType.SUBSTITUTION, checks=(self.context_check, 0, 0))

    def _rows(self) -> Iterator[Rule]:
        """Yields the goal's rules for any row of tags and fillers, so that the chart expects a tag everywhere."""
        yield Rule(GOAL, (), type=RuleType.SUBSTITUTION)
        yield Rule(GOAL, (GOAL, self.site(FILLER)), type=RuleType.SUBSTITUTION)
        for tag in self.tags:
            yield Rule(GOAL, (GOAL, tag, BOUNDARY), type=RuleType.SUBSTITUTION, checks=(0, self.context_check))

    def copy(self) -> "Compiler":
        other = copy(self)
        other.symbols, other.labels, other.lexicon = self.symbols.copy(), self.labels.copy(), self.lexicon.copy()
        other.rules, other.origins = self.rules.copy(), self.origins.copy()
        other.dispensable, other.co_anchors = self.dispensable.copy(), self.co_anchors.copy()
        return other

    def site(self, category: str) -> int:
        return self.symbols.number(("site", category))

    def add(self, trees: Sequence[ElementaryTree]) -> None:
        """Compile trees, which must be all the initial trees of their categories."""
        totals = _total_weights([tree for tree in trees if not tree.side])
        for tree, essential in zip(trees, essential_anchors(trees, self.valued), strict=True):
            numbered, root = self._number(tree, essential), tree.root
            if tree.side:
                # Nothing furcates on the root of an auxiliary tree: its host is there for that.
                top = next(top for other, top in self.auxiliary[root.category] if other is tree)
                self._node(numbered, root, top, ())
                continue
            cost = _cost(tree.weight, totals[root.category])
            if tree.is_template and root.category not in self.auxiliary:
                self._dominate(numbered, root, self.site(root.category), cost, is_whole_tree=True)
            else:
                top = self._fresh("t", root)
                # A tree's meaning takes in what furcates on its root, so its label must enclose that too.
                label = numbered.label if tree.meaning and root.category in self.auxiliary else 0
                # (5)  t[n] -> t[r]
                site = self.site(root.category)
                rule = Rule(site, (top,), cost, RuleType.SUBSTITUTION, checks=(self._keep,), label=label)
                self.emit(rule, Origin(tree))
                self._node(numbered, root, top, self.auxiliary.get(root.category, ()))

    def _number(self, tree: ElementaryTree, essential: set[int]) -> _Numbered:
        anchors, words, spare = [], [], set()
        for place, leaf in enumerate(tree.frontier()):
            if isinstance(leaf, Anchor):
                words.append(spelling(leaf.word))
                symbol = self.symbols.number(("word", words[-1], place in essential))
                if symbol not in self.lexicon.words:
                    self.lexicon.add(symbol, words[-1])
                anchors.append(symbol)
                spare |= {symbol} if place not in essential else set()
        self.dispensable |= spare
        if tree.family:
            self._family_words[tree.root.category] += anchors
        # A family's words come before its trees, and anchor them through their class.
        for symbol in anchors + [word for site in tree.sites() for word in self._family_words.get(site.category, ())]:
            if others := spare - {symbol}:
                self.co_anchors[symbol] = self.co_anchors.get(symbol, frozenset()) | others
        spelled: tuple[str, ...] = ()
        if words and tree.meaning.value is None and spells_a_value(tree, self.valued):
            # The sites keep their places, as "go <Y>" and "<Y> go" spell different values.
            spelled = tuple(spelling(leaf.word) if isinstance(leaf, Anchor) else "" for leaf in tree.frontier())
        label = self.labels.number((tree.meaning, spelled)) if tree.meaning or spelled else 0
        return _Numbered(tree, iter(anchors), label)

    def _node(self, numbered: _Numbered, node: Node, top: int, guests: Sequence[tuple[ElementaryTree, int]]) -> None:
        bottom = self._fresh("b", node)
        # (2)  t[n] -> b[n]. Where trees can furcate, it is as likely as all of them together.
        total = _total_weights([tree for tree, _ in guests])[node.category]
        descent = log(2) if any(not tree.is_joker() for tree, _ in guests) else 0.0
        self.emit(Rule(top, (bottom,), descent, RuleType.DESCENT, checks=(self._keep,)), Origin(numbered.tree))
        for tree, root in guests:
            assert tree.side is not None
            host, cost = bottom if tree.is_last else top, log(2) + _cost(tree.weight, total)
            if tree.side is Side.BEFORE:
                # (3)  t[n] -> t[r] t[n]      (3bis)  t[n] -> t[r] b[n]
                right, checks = (root, BOUNDARY, host), (self._keep, self._override)
            else:
                # (4)  t[n] -> t[n] t[r]      (4bis)  t[n] -> b[n] t[r]
                right, checks = (host, BOUNDARY, root), (self._keep, self._keep)
            self.emit(Rule(top, right, cost, _FURCATION[tree.side, tree.is_last], checks=checks), Origin(tree))
        self._dominate(numbered, node, bottom, 0.0, is_whole_tree=False)

    def _dominate(self, numbered: _Numbered, node: Node, left: int, cost: float, is_whole_tree: bool) -> None:
        # (1)  b[n] -> t[n1] ... t[nk], and (1a) where some of those are anchors
        tree, right = numbered.tree, list[int]()
        children = [child for child in node.children if not isinstance(child, Boundary)]
        for child in node.children:
            if isinstance(child, Node):
                right.append(self._fresh("t", child))
                self._node(numbered, child, right[-1], self.auxiliary.get(child.category, ()))
            elif isinstance(child, Site):
                right.append(self.site(child.category))
            else:
                right.append(next(numbered.anchors) if isinstance(child, Anchor) else BOUNDARY)
        slots = [child.slot if isinstance(child, Node | Site) else "" for child in children]
        marks = tuple(self.labels.number(slot) if slot else 0 for slot in slots) if any(slots) else ()
        rule_type = RuleType.TERMINAL if any(isinstance(child, Anchor) for child in children) else RuleType.DOMINATION
        label = numbered.label if node is tree.root else 0
        features, checks = self._checks(tree, node, children)
        rule = Rule(left, tuple(right), cost, rule_type, features, checks, label, marks)
        self.emit(rule, Origin(tree, node, is_whole_tree))

    def _checks(self, tree: ElementaryTree, node: Node, children: Sequence[Child]) -> tuple[int, tuple[int, ...]]:
        """The features that the rule for a node begins with, and its check on each child."""
        exports = _exports(tree, node)
        if children and self._inherit and exports and tree.meaning.intent:
            # A sentence takes its own features last, so that sentences can share their first steps.
            last = self.features.check(Check(Merge.REPLACE, exports=exports))
            return 0, (*[self._inherit] * (len(children) - 1), last)
        if not children or self._inherit:
            constants = {feature.name: feature.values for feature in exports if not feature.variable}
            return self.features.structure(constants), (self._inherit,) * len(children)
        wanted = [
            child.features
            if isinstance(child, Site)
            else tuple(feature for feature in _exports(tree, child) if feature.variable)
            if isinstance(child, Node)
            else ()
            for child in children
        ]
        if not exports and not any(wanted):
            return 0, ()
        checks = [Check(requires=features) for features in wanted[:-1]] + [Check(Merge.NONE, wanted[-1], exports)]
        return 0, tuple(map(self.features.check, checks))

    def _fresh(self, side: str, node: Node) -> int:
        return self.symbols.number((side, node.category, len(self.symbols.values)))

    def emit(self, rule: Rule, origin: Origin) -> None:
        self.rules.append(rule)
        self.origins.append(origin)


def _total_weights(trees: Sequence[ElementaryTree]) -> dict[str, float]:
    """Sums the weights of each category's trees. Jokers are left out, so that the rest is a distribution."""
    totals = defaultdict[str, float](float)
    for tree in trees:
        totals[tree.root.category] += 0.0 if tree.is_joker() else tree.weight
    return totals


def _cost(weight: float, total: float) -> float:
    return log(total / weight) if total > weight else 0.0


def _exports(tree: ElementaryTree, node: Node) -> tuple[Feature, ...]:
    """A node's features, and the variables that the rest of its tree needs from below it."""
    if node is tree.root:
        return node.features
    inside, overall = _variables(node), _variables(tree.root)
    own = {feature.variable for feature in node.features}
    passing = [uses[0].passing() for name, uses in inside.items() if name not in own and uses != overall[name]]
    return node.features + tuple(passing)


def _variables(top: Node) -> dict[str, list[Feature]]:
    """The uses of each variable, at a node and below it."""
    uses = defaultdict[str, list[Feature]](list)
    for node in top.descendants():
        for feature in node.features if isinstance(node, Node | Site) else ():
            if feature.variable:
                uses[feature.variable].append(feature)
    return uses
