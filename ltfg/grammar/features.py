"""Features, and the checks that join them at each step of a parse."""

import threading
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cache
from typing import Generic, NamedTuple, TypeVar

from lig.rules import CLASH

Structure = tuple[tuple[str, frozenset[str]], ...]
"""Each feature with the values that it can still take, sorted by name."""

_T = TypeVar("_T")


class Feature(NamedTuple):
    """`name=a|b`, `name=?variable`, or `once name`. The last has no values, so it agrees with nothing, even itself."""

    name: str
    values: frozenset[str] = frozenset()
    variable: str = ""

    def passing(self) -> "Feature":
        """Returns the feature that carries a variable up through a node that does not name it, safe from furcation."""
        return Feature(self.name + self.variable, variable=self.variable)


class Merge(Enum):
    """Whether all of a child's features join those held, and whose value outlives a soft clash."""

    NONE = "none"
    HELD_WINS = "held"
    FOUND_WINS = "found"
    REPLACE = "replace"
    """With no clash."""


@dataclass(frozen=True, slots=True)
class Check:
    """What a rule does with one child's features. Until its last child, a rule holds its tree's variables."""

    merge: Merge = Merge.NONE
    requires: tuple[Feature, ...] = ()
    exports: tuple[Feature, ...] | None = None
    """For the last child: the features of the node."""


class Clash(NamedTuple):
    feature: str
    values: tuple[str, str]


CONDITION = "#condition"

_Context = Mapping[str, frozenset[str]]


@dataclass(frozen=True, slots=True)
class Condition:
    """What a sentence asks of its context. Features cannot say this, as an absent one agrees with anything."""

    required: tuple[tuple[str, frozenset[str]], ...] = ()
    """Keys that must be there, with one of these values; or with any, if none is named."""
    excluded: tuple[tuple[str, frozenset[str]], ...] = ()
    keywords: frozenset[str] = frozenset()
    """One of these must have been heard."""

    def holds(self, from_words: _Context, from_caller: _Context, heard: Collection[str]) -> bool:
        for key, values in self.required:
            found = [context[key] for context in (from_words, from_caller) if key in context]
            if not found or (values and not all(values & each for each in found)):
                return False
        for key, values in self.excluded:
            if any(values & context.get(key, frozenset()) for context in (from_words, from_caller)):
                return False
        return not self.keywords or not self.keywords.isdisjoint(heard)


class Numbering(Generic[_T]):
    """Gives each value a number, once."""

    def __init__(self, *values: _T) -> None:
        self.values = list(values)
        self.numbers = {value: number for number, value in enumerate(values)}

    def number(self, value: _T) -> int:
        if value not in self.numbers:
            self.values.append(value)
            self.numbers[value] = len(self.values) - 1
        return self.numbers[value]

    def copy(self) -> "Numbering[_T]":
        other = Numbering[_T]()
        other.values, other.numbers = self.values.copy(), self.numbers.copy()
        return other


class FeatureTable:
    """Structures and checks by number, as the chart knows them. `soft` has the cost of each clash that is allowed."""

    def __init__(self, soft: Mapping[str, float]) -> None:
        self.soft = soft
        self.structures = Numbering[Structure](())
        self.checks = Numbering(Check())
        self.names: set[str] = set()
        """Every feature that some node has."""
        self.unify = cache(self._unify)
        self._lock = threading.Lock()

    def copy(self) -> "FeatureTable":
        """Returns a table with the same numbers, to which more can be added without changing this one."""
        other = FeatureTable(self.soft)
        with self._lock:
            other.structures, other.checks, other.names = self.structures.copy(), self.checks.copy(), self.names.copy()
        return other

    def structure(self, features: Mapping[str, frozenset[str]]) -> int:
        with self._lock:
            self.names.update(features)
            return self.structures.number(tuple(sorted(features.items())))

    def check(self, check: Check) -> int:
        with self._lock:
            self.names.update(feature.name for feature in check.exports or ())
            return self.checks.number(check)

    def apply(self, number: int, held: int, found: int) -> tuple[int, list[Clash]]:
        """The features after a check, and every clash on the way."""
        return self._apply(number, dict(self.structures.values[held]), found)

    def unify_with(self, check: int, held: Mapping[str, frozenset[str]], found: int) -> tuple[int, float]:
        """Unifies a caller's context without numbering it, since the table would grow with every new one."""
        return self._priced(*self._apply(check, dict(held), found))

    def _apply(self, number: int, ours: dict[str, frozenset[str]], found: int) -> tuple[int, list[Clash]]:
        check, theirs, clashes = self.checks.values[abs(number)], dict(self.structures.values[found]), list[Clash]()

        def narrow(features: dict[str, frozenset[str]], key: str, name: str, values: frozenset[str]) -> None:
            if key not in features:
                features[key] = values
            elif common := features[key] & values:
                features[key] = common
            else:
                clashes.append(Clash(name, (_show(features[key]), _show(values))))
                if check.merge is Merge.FOUND_WINS:
                    features[key] = values

        if check.merge is Merge.REPLACE:
            ours |= theirs
        elif check.merge is not Merge.NONE:
            for name, values in theirs.items():
                narrow(ours, name, name, values)
        for feature in check.requires:
            if feature.name in theirs and feature.variable:
                name = feature.name.removesuffix(feature.variable)
                narrow(ours, feature.variable, name, theirs[feature.name])
            elif feature.name in theirs:
                narrow(theirs, feature.name, feature.name, feature.values)
        if check.exports is not None:
            variables, ours = ours, ours if check.merge is Merge.REPLACE else {}
            for feature in check.exports:
                if not feature.variable or feature.variable in variables:
                    narrow(ours, feature.name, feature.name, variables.get(feature.variable, feature.values))
        return self.structure(ours), clashes

    def _unify(self, check: int, held: int, found: int) -> tuple[int, float]:
        return self._priced(*self.apply(check, held, found))

    def _priced(self, features: int, clashes: list[Clash]) -> tuple[int, float]:
        if any(clash.feature not in self.soft for clash in clashes):
            return CLASH, 0.0
        return features, sum(self.soft[clash.feature] for clash in clashes)


def _show(values: frozenset[str]) -> str:
    return "|".join(sorted(values)) or "once"
