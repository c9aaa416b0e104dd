"""What a tree adds to the meaning: an intent, fixed slots, or a value."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

Value = Any
"""What JSON can hold."""


@dataclass(frozen=True, slots=True, eq=False)
class Constant:
    value: Value

    # By spelling, since to Python 1, 1.0 and True are one value, and a list has no hash.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constant) and repr(self.value) == repr(other.value)

    def __hash__(self) -> int:
        return hash(repr(self.value))


@dataclass(frozen=True, slots=True)
class SlotValue:
    name: str


@dataclass(frozen=True, slots=True)
class ContextValue:
    """What the words below have brought under this key, or else the caller."""

    key: str


JOIN = "&"
"""The operator that joins texts."""


@dataclass(frozen=True, slots=True)
class Operation:
    operator: str
    left: "Expression"
    right: "Expression"


@dataclass(frozen=True, slots=True)
class Record:
    fields: tuple[tuple[str, "Expression"], ...]


Expression = Constant | SlotValue | ContextValue | Operation | Record


@dataclass(frozen=True, slots=True)
class Meaning:
    intent: str = ""
    slots: tuple[tuple[str, Expression], ...] = ()
    """Set unless the words have set them."""
    value: Expression | None = None
    """Stands for the whole tree, in place of the slots that it reads."""
    context: tuple[tuple[str, Constant], ...] = ()
    notes: Constant | None = None
    """A mapping that comes through on the analysis, beside the frame."""

    def __bool__(self) -> bool:
        return bool(self.intent or self.slots or self.context or self.value is not None)

    def joins(self) -> bool:
        """Tell whether its value is text that is joined from parts."""
        return isinstance(self.value, Operation) and self.value.operator == JOIN

    def slots_set(self) -> list[str]:
        return [*_fields(Record(self.slots)), *_fields(self.value)]

    def slots_read(self) -> list[str]:
        expressions = [expression for _, expression in self.slots] + ([self.value] if self.value else [])
        return [name for each in expressions if not isinstance(each, Constant) for name in _slots_read(each)]


NO_MEANING = Meaning()


def _fields(expression: Expression | None) -> Iterator[str]:
    if isinstance(expression, Record):
        for name, field in expression.fields:
            yield from (name, *_fields(field))


def _slots_read(expression: Expression) -> Iterator[str]:
    match expression:
        case SlotValue(name):
            yield name
        case Operation(_, left, right):
            yield from (*_slots_read(left), *_slots_read(right))
        case Record(fields):
            yield from (name for _, field in fields for name in _slots_read(field))


def comparable(value: Value) -> Hashable:
    """Return a key for a value, in which case and spacing make no difference, nor does 50 against 50.0."""
    match value:
        case str():
            return " ".join(value.casefold().split())
        case float():
            return round(value, 6)
        case list():
            return tuple(comparable(part) for part in value)
        case dict():
            return frozenset((name, comparable(part)) for name, part in value.items())
    other: Hashable = value
    return other
