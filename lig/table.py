"""Rules as flat integer arrays, in the order that the kernels read them."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace

from lig.rules import BOUNDARY, Rule


class RuleTable:
    """A state is a rule with a dot, and the step that moves the dot on; the states of one rule are consecutive.

    Rules for one symbol that begin alike share their first steps, as in a trie, and a rule pays what it costs more
    than the cheapest of them where it parts from that one. The last step of a rule is always its own.

    The indexes are linked lists that end in -1, so that more rules can be added without a rebuild.
    """

    def __init__(self, rules: Iterable[Rule] = (), symbols: int = 1) -> None:
        self.rules: list[Rule] = []
        self.empty_rules: list[int] = []
        # By rule.
        self.left, self.first_state, self.features, self.label = array("i"), array("i"), array("i"), array("i")
        self.cost = array("d")
        # By state. `wanted` is the symbol after the dot, or -1 at the end. `shared` is the state whose step it uses.
        self.rule, self.wanted, self.check, self.mark = array("i"), array("i"), array("i"), array("i")
        self.shared, self.step_cost = array("i"), array("d")
        self.boundary, self.in_use = bytearray(), bytearray()
        # `sibling` is the next step from the same point of a trie; first steps are siblings by their symbol.
        self.sibling, self.next_with_corner, self.next_use = array("i"), array("i"), array("i")
        # By symbol: the first steps of its rules, the first steps that take it, and all states that want it.
        self.with_left, self.with_corner, self.uses = array("i"), array("i"), array("i")
        self.rules_for: dict[int, tuple[int, ...]] = {}
        self._add(list(rules), symbols)

    @property
    def symbols(self) -> int:
        return len(self.with_left)

    def replace(self, lefts: Iterable[int], rules: Iterable[Rule], symbols: int = 1) -> "RuleTable":
        """A table where `rules` stand in for all those that rewrite `lefts`. Other rules keep their numbers."""
        table = self._copy()
        for left in lefts:
            for rule in table.rules_for.pop(left, ()):
                table.in_use[self.first_state[rule]] = False
            table.with_left[left] = -1
        table._add(list(rules), symbols)
        return table

    def reweighted(self, costs: Mapping[int, float]) -> "RuleTable":
        """A table where these rules have other costs. Rules and states keep their numbers."""
        table = self._copy()
        table.rules = list(self.rules)
        for rule, cost in costs.items():
            table.rules[rule], table.cost[rule] = replace(self.rules[rule], cost=cost), cost
        # A shared step belongs to the cheapest rule that takes it, so the tries are built again.
        states = len(self.wanted)
        table.shared, table.step_cost = array("i", range(states)), array("d", [0.0]) * states
        table.sibling, table.next_with_corner = array("i", [-1]) * states, array("i", [-1]) * states
        table.with_left, table.with_corner = array("i", [-1]) * self.symbols, array("i", [-1]) * self.symbols
        for numbers in self.rules_for.values():
            table._build_trie(numbers)
        return table

    def rewriting(self, symbol: int) -> tuple[int, ...]:
        """The rules with this symbol on their left, in the order given."""
        return self.rules_for.get(symbol, ())

    def using(self, symbol: int) -> Iterator[int]:
        """The rules in use that have this symbol on their right."""
        state = self.uses[symbol]
        while state >= 0:
            if self.in_use[self.first_state[self.rule[state]]]:
                yield self.rule[state]
            state = self.next_use[state]

    def last_step(self, rule: int) -> int:
        """The state whose step finishes a rule, which it shares with no other."""
        first = self.first_state[rule]
        return max(first, self.wanted.index(-1, first) - 1)

    def right_of(self, rule: int) -> Sequence[int]:
        """The children of a rule."""
        first = self.first_state[rule]
        return self.wanted[first : self.wanted.index(-1, first)]

    def _copy(self) -> "RuleTable":
        table = RuleTable()
        vars(table).update({name: copy(column) for name, column in vars(self).items()})
        return table

    def _add(self, rules: list[Rule], symbols: int) -> None:
        symbols = max([symbols, *(max((rule.left, *rule.right)) + 1 for rule in rules)])
        for index in (self.with_left, self.with_corner, self.uses):
            index.extend([-1] * (symbols - len(index)))
        by_left: dict[int, list[int]] = {}
        for rule in rules:
            by_left.setdefault(rule.left, []).append(len(self.rules))
            self._add_states(rule)
        for left, numbers in by_left.items():
            self.rules_for[left] = (*self.rewriting(left), *numbers)
            self._build_trie(numbers)

    def _build_trie(self, rules: Iterable[int]) -> None:
        steps: dict[object, int] = {}
        for rule in sorted(rules, key=self.cost.__getitem__):
            self._share_steps(rule, steps)

    def _add_states(self, rule: Rule) -> None:
        number, first_state = len(self.rules), len(self.wanted)
        self.rules.append(rule)
        self.left.append(rule.left)
        self.first_state.append(first_state)
        self.features.append(rule.features)
        self.label.append(rule.label)
        self.cost.append(rule.cost)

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
        self.check.extend((*(rule.checks or [0] * children), 0))
        self.mark.extend((*(rule.marks or [0] * children), 0))
        self.shared.extend(range(first_state, first_state + children + 1))
        self.rule.extend([number] * (children + 1))
        self.in_use.extend([True] * (children + 1))
        self.step_cost.extend([0.0] * (children + 1))
        for index in (self.sibling, self.next_with_corner):
            index.extend([-1] * (children + 1))
        if not children:
            self.empty_rules.append(number)

    def _share_steps(self, rule: int, steps: dict[object, int]) -> None:
        """Follow the steps of cheaper rules for as long as they are this one's too, and then branch off."""
        state, taken = self.first_state[rule], -1
        point: object = (self.features[rule], self.boundary[state])
        is_parted = False
        while self.wanted[state] >= 0 and self.wanted[state + 1] >= 0:
            step = (point, self.wanted[state], self.check[state], self.mark[state], self.boundary[state + 1])
            self.shared[state] = point = steps.setdefault(step, state)
            if point == state and not is_parted:
                self._branch(state, taken)
                is_parted = True
            state, taken = state + 1, self.shared[state]
        if not is_parted:
            self._branch(state, taken)

    def _branch(self, state: int, after: int) -> None:
        """Offer a step beside the others that follow the step `after`, or beside the first steps if that is -1."""
        rule = self.rule[state]
        if after >= 0:
            self.step_cost[state] = self.cost[rule] - self.cost[self.rule[after]]
            self.sibling[state], self.sibling[after + 1] = self.sibling[after + 1], state
            return
        self.step_cost[state] = self.cost[rule]
        self.sibling[state], self.with_left[self.left[rule]] = self.with_left[self.left[rule]], state
        if (corner := self.wanted[state]) >= 0:
            self.next_with_corner[state], self.with_corner[corner] = self.with_corner[corner], state
