"""Values as JSON and back. Only the types named here can be made, so a file can never run anything."""

import base64
import json
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from operator import attrgetter
from typing import Any, TypeVar, get_args, overload

from lig.rules import Rule, RuleType
from ltfg.errors import Place
from ltfg.grammar import features, meaning, trees
from ltfg.grammar.compiler.usage import Usage
from ltfg.grammar.guards import Guard, Scope
from ltfg.grammar.shapes import FrameShape
from repair.jokers import Category

_T = TypeVar("_T")

_RECORDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *(
            Rule,
            RuleType,
            Place,
            Category,
            FrameShape,
            Guard,
            Scope,
            Usage,
            features.Condition,
            features.Feature,
            features.Check,
            features.Merge,
        ),
        *(meaning.Meaning, *get_args(meaning.Expression), trees.NumberRange, trees.Conventions),
        *(trees.ElementaryTree, trees.Node, trees.Site, trees.Anchor, trees.Boundary, trees.Side),
    )
}
_COLLECTIONS: dict[str, Any] = {kind.__name__: kind for kind in (tuple, list, set, frozenset)}
_SCALARS = frozenset([str, int, float, bool, type(None)])
_JSON = json.JSONEncoder(separators=(",", ":"), check_circular=False)


def _getter(first: str, *others: str) -> Callable[[Any], tuple[Any, ...]]:
    return attrgetter(first, *others) if others else lambda record: (getattr(record, first),)


_FIELDS = {
    name: _getter(*(field.name for field in fields(kind))) for name, kind in _RECORDS.items() if is_dataclass(kind)
}


def encode(value: Any) -> Any:
    """Returns a value as JSON data: anything but a scalar becomes a list that begins with its type's name."""
    name = type(value).__name__
    if name in _COLLECTIONS or name in _FIELDS:
        # A large grammar has millions of parts, and most are scalars or defaults.
        parts = _FIELDS[name](value) if name in _FIELDS else value
        return [name, *[part if type(part) in _SCALARS else _defaults.get(id(part)) or encode(part) for part in parts]]
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, dict):
        return ["dict", *map(encode, value.keys()), *map(encode, value.values())]
    if isinstance(value, array | bytearray):
        return [name, getattr(value, "typecode", ""), base64.b64encode(value).decode()]
    if name not in _RECORDS:
        raise TypeError(f"a {name} cannot be cached")
    return [name, value.value] if isinstance(value, Enum) else [name, *map(encode, value)]


_defaults: dict[int, Any] = {}
_defaults |= {id(each): encode(each) for each in ((), meaning.NO_MEANING, trees.NOWHERE)}


def decode(data: Any) -> Any:
    if type(data) is not list:
        return data
    name, parts = data[0], [decode(part) if type(part) is list else part for part in data[1:]]
    if name in _COLLECTIONS:
        return _COLLECTIONS[name](parts)
    if name == "dict":
        return dict(zip(parts[: len(parts) // 2], parts[len(parts) // 2 :], strict=True))
    if name in ("array", "bytearray"):
        return array(parts[0], base64.b64decode(parts[1])) if parts[0] else bytearray(base64.b64decode(parts[1]))
    return _RECORDS[name](*parts)


def to_text(value: Any) -> str:
    return _JSON.encode(encode(value))


def from_text(text: str) -> Any:
    return decode(json.loads(text))


class LazyList(Sequence[_T]):
    """Stands in for a list whose items are decoded when first asked for: an utterance uses few of a grammar's trees."""

    def __init__(self, stored: Sequence[Any], make: Callable[[Any], _T]) -> None:
        self._stored, self._make = stored, make
        self._made: dict[int, _T] = {}
        self._added: list[_T] = []

    def __len__(self) -> int:
        return len(self._stored) + len(self._added)

    @overload
    def __getitem__(self, index: int) -> _T: ...
    @overload
    def __getitem__(self, index: slice) -> list[_T]: ...
    def __getitem__(self, index: int | slice) -> _T | list[_T]:
        if type(index) is int and index in self._made:
            return self._made[index]
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        if index >= len(self._stored):
            return self._added[index - len(self._stored)]
        return self._made.setdefault(index, self._make(self._stored[index]))

    def __iter__(self) -> Iterator[_T]:
        return (self[index] for index in range(len(self)))

    def append(self, item: _T) -> None:
        self._added.append(item)

    def copy(self) -> "LazyList[_T]":
        other = LazyList(self._stored, self._make)
        other._made, other._added = self._made, self._added.copy()
        return other

    __copy__ = copy
