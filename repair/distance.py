# cython: boundscheck=False, wraparound=False
"""The distance between two strings of phones, in whole confusions."""

from array import array
from collections.abc import Sequence
from math import exp, log1p
from typing import Final

from lig.signals import pause
from repair import phones

_LONG_ROW: Final = 256  # after one that is longer, a pause for signals costs next to nothing


class Confusions:
    """The tables of `repair.phones`, for the kernels to read."""

    def __init__(self) -> None:
        self.size, self.featureless = phones.TABLE_SIZE, 0.75
        self.substitutions, self.omissions, self.intrusions = phones.SUBSTITUTION, phones.OMISSION, phones.INTRUSION

    def substitution(self, said: int, heard: int) -> float:
        if said < self.size and heard < self.size:
            return self.substitutions[said * self.size + heard]
        return 0.0 if said == heard else 1.0

    def omission(self, said: int) -> float:
        return self.omissions[said] if said < self.size else self.featureless

    def intrusion(self, heard: int) -> float:
        return self.intrusions[heard] if heard < self.size else self.featureless


_table = Confusions()
_ZERO = array("d", [0.0])


def distance(said: tuple[int, ...], heard: tuple[int, ...]) -> float:
    """The cheapest way to hear the one as the other."""
    if said == heard:
        return 0.0
    if said and heard:
        return _distance(said, heard, _ZERO * (len(heard) + 1))
    total = 0.0
    for phone in said:
        total += _table.omission(phone)
    for phone in heard:
        total += _table.intrusion(phone)
    return total


def distances(said: tuple[int, ...], hypotheses: Sequence[tuple[int, ...]]) -> list[float]:
    longest = 0
    for heard in hypotheses:
        longest = max(longest, len(heard))
    row = _ZERO * (longest + 1)
    return [_distance(said, heard, row) for heard in hypotheses]


def _distance(said: tuple[int, ...], heard: tuple[int, ...], row: "array[float]") -> float:
    first, said_end, heard_end = 0, len(said), len(heard)
    while first < min(said_end, heard_end) and said[first] == heard[first]:
        first += 1
    while first < min(said_end, heard_end) and said[said_end - 1] == heard[heard_end - 1]:
        said_end, heard_end = said_end - 1, heard_end - 1
    row[first] = 0.0
    for column in range(first, heard_end):
        row[column + 1] = row[column] + _table.intrusion(heard[column])
    for place in range(first, said_end):
        phone = said[place]
        dropped, diagonal = _table.omission(phone), row[first]
        row[first] += dropped
        for column in range(first, heard_end):
            other = heard[column]
            swapped, added = diagonal + _table.substitution(phone, other), row[column] + _table.intrusion(other)
            cost = min(swapped, added, row[column + 1] + dropped)
            diagonal, row[column + 1] = row[column + 1], cost
        if heard_end - first > _LONG_ROW:
            pause()
    return row[heard_end]


def soft_distance(
    said: tuple[int, ...], arcs: Sequence[tuple[int, int, tuple[int, ...], float]], weight: float
) -> float:
    """To a graph: -log of the sum over its paths of exp(-cost - weight * distance), over `weight`.

    Paths are pooled where they meet, and so share their alignment from there on.
    """
    length, end = len(said), 0
    first = array("d", [0.0]) * (length + 1)
    for place in range(length):
        first[place + 1] = first[place] + _table.omission(said[place])
    rows = {0: first}
    for start, end, heard, cost in arcs:
        if length > _LONG_ROW:
            pause()
        fresh = rows[start][:]
        row = fresh
        for other in heard:
            added, diagonal = _table.intrusion(other), row[0]
            row[0] += added
            for place in range(length):
                phone = said[place]
                swapped, dropped = diagonal + _table.substitution(phone, other), row[place] + _table.omission(phone)
                diagonal = row[place + 1]
                row[place + 1] = min(swapped, dropped, diagonal + added)
        for place in range(length + 1):
            row[place] += cost / weight
        if end not in rows:
            rows[end] = fresh
            continue
        soft_min = rows[end]
        for place in range(length + 1):
            apart = weight * abs(row[place] - soft_min[place])
            soft_min[place] = min(row[place], soft_min[place]) - (log1p(exp(-apart)) / weight if apart < 12 else 0.0)
    return rows[end][length]
