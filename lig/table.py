"""Rules as flat integer arrays, in the order that the kernels read them."""

from array import array
from collections.abc import Iterable
from copy import copy

from lig.rules import BOUNDARY, Rule


class RuleTable:
    """A state is a rule with a dot; the states of one rule are consecutive.

    The three indexes are linked lists that end in -1, so that more rules can be put in front without a rebuild.
    """

    def __init__(self, rules: Iterable[Rule] = (), symbols: int = 1) -> None:
        self.rules: list[Rule] = []
        # By rule.
        self.left, self.first_state, self.features = array("i"), array("i"), array("i")
        self.cost = array("d")
        self.in_use = bytearray()
        self.next_with_left, self.next_with_corner = array("i"), array("i")
        # By state. `wanted` is the symbol after the dot, or -1 at the end.
        self.rule, self.wanted, self.check, self.mark = array("i"), array("i"), array("i"), array("i")
        self.boundary = bytearray()
        self.next_use = array("i")
        # By symbol: the rules that rewrite it, the rules that begin with it, the states that want it.
        self.with_left, self.with_corner, self.uses = array("i"), array("i"), array("i")
        self.empty_rules: list[int] = []
        self._add(list(rules), symbols)

    @property
    def symbols(self) -> int:
        return len(self.with_left)

    def replace(self, lefts: Iterable[int], rules: Iterable[Rule], symbols: int = 1) -> "RuleTable":
        """A table where `rules` stand in for all those that rewrite `lefts`. Other rules keep their numbers."""
        table = RuleTable()
        vars(table).update({name: copy(column) for name, column in vars(self).items()})
        for left in lefts:
            for rule in self.rewriting(left):
                table.in_use[rule] = False
            table.with_left[left] = -1
        table._add(list(rules), symbols)
        return table

    def rewriting(self, symbol: int) -> list[int]:
        """The rules with this symbol on their left, in the order given."""
        found = []
        rule = self.with_left[symbol]
        while rule >= 0:
            found.append(rule)
            rule = self.next_with_left[rule]
        return found[::-1]

    def _add(self, rules: list[Rule], symbols: int) -> None:
        symbols = max([symbols, *(max((rule.left, *rule.right)) + 1 for rule in rules)])
        for index in (self.with_left, self.with_corner, self.uses):
            index.extend([-1] * (symbols - len(index)))
        for rule in rules:
            self._add_rule(rule)

    def _add_rule(self, rule: Rule) -> None:
        number, first_state = len(self.rules), len(self.wanted)
        self.rules.append(rule)
        self.left.append(rule.left)
        self.first_state.append(first_state)
        self.features.append(rule.features)
        self.cost.append(rule.cost)
        self.in_use.append(True)
        self.next_with_left.append(self.with_left[rule.left])
        self.with_left[rule.left] = number

        children = 0
        self.boundary.append(False)
        for symbol in rule.right:
            if symbol == BOUNDARY:
                self.boundary[-1] = True
                continue
            self.wanted.append(symbol)
            self.next_use.append(self.uses[symbol])
            self.uses[symbol] = first_state + children
            self.boundary.append(False)
            children += 1
        self.wanted.append(-1)
        self.next_use.append(-1)
        self.rule.extend([number] * (children + 1))
        self.check.extend((*(rule.checks or [0] * children), 0))
        self.mark.extend((*(rule.marks or [0] * children), 0))

        if children:
            corner = self.wanted[first_state]
            self.next_with_corner.append(self.with_corner[corner])
            self.with_corner[corner] = number
        else:
            self.next_with_corner.append(-1)
            self.empty_rules.append(number)
