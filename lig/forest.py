# cython: boundscheck=False, wraparound=False
"""The packed forest that the chart builds, and that every later pass reads.

Items and links are rows of two tables, and name each other by number, with -1 for none. Kernels read the columns;
other code takes a row by its number.
"""

from collections.abc import Iterator
from math import inf
from typing import Final, NamedTuple

from lig.columns import Room, Table
from lig.table import RuleTable

INFINITY: Final = inf


class Item(NamedTuple):
    """A finished constituent, a rule with a dot, or an edge of the input, over a span and with features."""

    number: int
    symbol: int
    state: int  # -1 once finished
    start: int
    end: int
    features: int
    is_edge: bool
    inside: float  # the cost of its best derivation
    forward: float  # `inside` and the cheapest way to get to `start` wanting this
    best: int  # the link of that derivation
    link: int  # the first of all its links


class Link(NamedTuple):
    """One way to make an item: a rule taking one more child, an edge taking in a gap, or an edge as it was added."""

    left: int  # what stood before the step
    right: int  # the child, or the gap
    state: int  # the rule's state before the step
    note: int  # for an edge, its place in `Forest.notes`
    label: int  # for an edge, its part in the meaning
    cost: float  # beyond that of `left` and `right`


class Items(Table):
    def __init__(self) -> None:
        Table.__init__(self)
        self.symbol = self.state = self.start = self.end = self.features = self.best = self.link = self.no_integers
        self.flags = self.last_indexed = self.next_edge = self.next_found = self.no_integers
        self.inside = self.forward = self.no_reals

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Item]:
        return map(self.__getitem__, range(self.size))

    def __getitem__(self, number: int) -> Item:
        row = _row(number, self.size)
        return Item(
            row,
            self.symbol[row],
            self.state[row],
            self.start[row],
            self.end[row],
            self.features[row],
            self.is_edge(row),
            self.inside[row],
            self.forward[row],
            self.best[row],
            self.link[row],
        )

    def is_edge(self, row: int) -> bool:
        return self.next_edge[row] > -2

    def add(self, symbol: int, state: int, start: int, end: int, features: int) -> int:
        row = self.size
        if row == len(self.symbol):
            self._make_room()
        self.size += 1
        self.symbol[row], self.state[row], self.features[row] = symbol, state, features
        self.start[row], self.end[row] = start, end
        self.inside[row] = self.forward[row] = INFINITY
        self.best[row] = self.link[row] = self.last_indexed[row] = self.next_found[row] = -1
        self.next_edge[row] = -2
        return row

    def _make_room(self) -> None:
        room = Room(self.size, 11, 2)
        self.symbol, self.state = room.integers(self.symbol), room.integers(self.state)
        self.start, self.end = room.integers(self.start), room.integers(self.end)
        self.best, self.link = room.integers(self.best), room.integers(self.link)
        self.inside, self.forward = room.reals(self.inside), room.reals(self.forward)
        self.features = room.integers(self.features)
        # The chart's own.
        self.flags, self.last_indexed = room.integers(self.flags), room.integers(self.last_indexed)
        self.next_edge, self.next_found = room.integers(self.next_edge), room.integers(self.next_found)


class Links(Table):
    """`next` is the next link of the same item, and `detail` is what an edge's note is called with, or -1."""

    def __init__(self) -> None:
        Table.__init__(self)
        self.left = self.right = self.state = self.note = self.label = self.detail = self.next = self.no_integers
        self.cost = self.no_reals

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, number: int) -> Link:
        row = _row(number, self.size)
        return Link(self.left[row], self.right[row], self.state[row], self.note[row], self.label[row], self.cost[row])

    def add(self, left: int, right: int, state: int, cost: float, following: int) -> int:
        row = self.size
        if row == len(self.left):
            self._make_room()
        self.size += 1
        self.left[row], self.right[row], self.state[row], self.cost[row] = left, right, state, cost
        self.note[row], self.next[row] = -1, following
        return row

    def _make_room(self) -> None:
        room = Room(self.size, 7, 1)
        self.left, self.right = room.integers(self.left), room.integers(self.right)
        self.state, self.next = room.integers(self.state), room.integers(self.next)
        self.note, self.label = room.integers(self.note), room.integers(self.label)
        self.detail, self.cost = room.integers(self.detail), room.reals(self.cost)


class Forest:
    def __init__(self, table: RuleTable) -> None:
        self.table = table
        self.items, self.links = Items(), Links()
        self.notes: list[object] = []
        self.roots: list[int] = []
        """The items that span the input with the goal symbol: one for each set of features."""
        self.steps = 0
        """The work of all the searches for its derivations."""
        self.cut_short = False
        """Whether the chart, or a later pass, ran out of its budget."""

    def links_of(self, item: Item) -> list[Link]:
        found = []
        number = self.items.link[_row(item.number, self.items.size)]
        while number >= 0:
            found.append(self.links[number])
            number = self.links.next[number]
        return found

    def with_symbol(self, symbol: int) -> list[Item]:
        return [self.items[row] for row in range(self.items.size) if self.items.symbol[row] == symbol]


def _row(number: int, size: int) -> int:
    if not -size <= number < size:
        raise IndexError(number)
    return number + size if number < 0 else number
