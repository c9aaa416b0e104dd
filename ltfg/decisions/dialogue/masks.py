"""The compiled rules by the intent and the fields that they give, and from those a mask on the search space.

A mask only saves work: it leaves every reading that an expression allows, and the expression has the last word.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set

from lig.table import RuleTable
from ltfg.decisions.dialogue.expressions import ANY
from ltfg.grammar.compiler.rules import GOAL
from ltfg.grammar.trees import CAPTURE, Boundary, Node, Site
from ltfg.search.domains import Domain


class RuleIndex:
    """It also serves with an utterance's own lists, whose rules come last and have neither intents nor fields."""

    def __init__(self, domain: Domain) -> None:
        compiled = self._compiled = domain.compiled
        self.reader, grammar = domain.reader, compiled.grammar
        table = self._table = domain.reader.table(compiled)
        self._tags = {site: name for site, name in compiled.tags.items() if name != grammar.start}
        self._intent_of_label, self._field_of_mark = {0: ""}, dict[int, str]()
        self.intents = grammar.intents() | {grammar.start} if self._tags else grammar.intents()
        self.fields: set[str] = set()

        outermost = [rule for symbol in self._below([GOAL], through_slots=False) for rule in table.rewriting(symbol)]
        steps = [state for rule in outermost for state in self._steps(rule)]
        # What stands in a slot is part of its value, and an intent overrides those below it.
        nested = self._below(table.wanted[state] for state in steps if self._field(state))
        overridden = self._below(table.wanted[state] for state in steps if self._intent(table.rule[state]))
        may_be_empty = _may_be_empty(table)

        self._steps_of = defaultdict[tuple[str, frozenset[str]], set[int]](set)
        for rule in outermost:
            slots = [(self._field(state), table.wanted[state]) for state in self._steps(rule)]
            fields = {name: child for name, child in slots if name and not name.startswith(CAPTURE)}
            self.fields.update(fields)
            if table.left[rule] not in nested:
                intent = ANY if table.left[rule] in overridden else self._intent(rule)
                filled = frozenset(name for name, child in fields.items() if child not in may_be_empty)
                own = self._steps(rule) or [table.first_state[rule]]
                self._steps_of[intent, filled].update(table.shared[state] for state in own)
        always = self._steps_of.pop((ANY, frozenset()), set())
        self._closed = bytearray([True]) * len(table.wanted)
        for states in self._steps_of.values():
            states -= always
            for state in states:
                self._closed[state] = False

    def mask(self, allowed: Mapping[str, Set[str]]) -> bytes:
        """Return a flag for each state. `allowed` has the fields of each intent."""
        mask, anywhere = self._closed.copy(), {field for fields in allowed.values() for field in fields}
        for (intent, fields), states in self._steps_of.items():
            if intent == ANY or intent in allowed or ANY in allowed:
                named = anywhere if intent == ANY else {*allowed.get(intent, ()), *allowed.get(ANY, ())}
                if ANY in named or fields <= named:
                    for state in states:
                        mask[state] = True
        return bytes(mask)

    def _steps(self, rule: int) -> range:
        first = self._table.first_state[rule]
        return range(first, self._table.wanted.index(-1, first))

    def _below(self, symbols: Iterable[int], through_slots: bool = True) -> set[int]:
        found = set(symbols)
        pending = list(found)
        for symbol in pending:
            for state in (state for rule in self._table.rewriting(symbol) for state in self._steps(rule)):
                if (child := self._table.wanted[state]) not in found and (through_slots or not self._field(state)):
                    found.add(child)
                    pending.append(child)
        return found

    def _intent(self, rule: int) -> str:
        """One tree is asked for each label, since those of a cached grammar are decoded on demand."""
        if (label := self._table.label[rule]) not in self._intent_of_label:
            tree = self._compiled.origins[rule].tree
            self._intent_of_label[label] = tree.meaning.intent if tree else ""
        return self._intent_of_label[label]

    def _field(self, state: int) -> str:
        table, rule = self._table, self._table.rule[state]
        if not (mark := table.mark[state]):
            return self._tags.get(table.wanted[state], "") if table.left[rule] == GOAL else ""
        if mark not in self._field_of_mark:
            node = self._compiled.origins[rule].node
            assert node is not None
            child = [child for child in node.children if not isinstance(child, Boundary)][
                state - table.first_state[rule]
            ]
            assert isinstance(child, Node | Site)
            self._field_of_mark[mark] = child.slot
        return self._field_of_mark[mark]


def _may_be_empty(table: RuleTable) -> set[int]:
    found: set[int] = set()
    pending = list(table.empty_rules)
    for rule in pending:
        first, left = table.first_state[rule], table.left[rule]
        if left not in found and found.issuperset(table.wanted[first : table.wanted.index(-1, first)]):
            found.add(left)
            pending += _rules_with(left, table)
    return found


def _rules_with(symbol: int, table: RuleTable) -> Iterator[int]:
    state = table.uses[symbol]
    while state >= 0:
        yield table.rule[state]
        state = table.next_use[state]
