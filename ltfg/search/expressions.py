"""The value of an expression in a meaning, in which a joker may have left a hole."""

import operator
from collections.abc import Mapping
from copy import deepcopy
from decimal import Decimal
from typing import NamedTuple

from lig.derivation import Edge
from ltfg.errors import GrammarError
from ltfg.grammar.meaning import JOIN, Constant, ContextValue, Expression, Operation, Record, SlotValue, Value
from ltfg.grammar.trees import ElementaryTree
from repair.jokers import Carried, evidence

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Leaf(NamedTuple):
    edge: Edge
    meant: str
    tree: ElementaryTree
    category: str = ""
    """What an under-specified joker stands for. Such a leaf is also the value of the slot that it leaves open."""

    def arcs(self) -> tuple[int, ...]:
        return evidence(self.edge).arcs

    def is_carried(self) -> bool:
        """Tell whether it is a word of another command, which this one shares."""
        return isinstance(self.edge.note, Carried)


def evaluate(
    expression: Expression, slots: Mapping[str, Value], context: Mapping[str, Value], tree: ElementaryTree
) -> Value:
    """Return an expression's value. That of an unfilled slot is None, which a sum or a record then does without."""
    match expression:
        case Constant(value):
            return deepcopy(value) if isinstance(value, list | dict) else value
        case SlotValue(name):
            return slots.get(name)
        case ContextValue(key):
            return deepcopy(context.get(key))
        case Record(fields):
            values = {name: evaluate(part, slots, context, tree) for name, part in fields}
            return {name: value for name, value in values.items() if value is not None}
        case Operation(sign, first, second):
            left, right = evaluate(first, slots, context, tree), evaluate(second, slots, context, tree)
            if sign == JOIN:
                return _joined([left, right], tree)
            if right is None or isinstance(left, Leaf):
                return left
            if isinstance(right, Leaf) or (left is None and sign in "+*"):
                return right
            left = 0 if left is None else left
            if not (isinstance(left, int | float) and isinstance(right, int | float)) or (sign, right) == ("/", 0):
                raise GrammarError(f"cannot work out {left!r} {sign} {right!r}", tree.place)
            if isinstance(left, int) and isinstance(right, int):
                return _OPERATORS[sign](left, right)
            # As floats, 1.1 hours are 3960.0000000000005 seconds.
            return float(_OPERATORS[sign](Decimal(str(float(left))), Decimal(str(float(right)))))


def _joined(value: Value, tree: ElementaryTree) -> str | Leaf:
    """Return a value as text, and a list as its items with nothing between. A hole in it leaves the whole open."""
    if isinstance(value, list):
        parts = [_joined(part, tree) for part in value]
        holes = [part for part in parts if isinstance(part, Leaf)]
        return holes[0] if holes else "".join(map(str, parts))
    if isinstance(value, dict | bool):
        raise GrammarError(f"cannot join {value!r}: {JOIN} takes texts and numbers", tree.place)
    return value if isinstance(value, Leaf) else "" if value is None else str(value)
