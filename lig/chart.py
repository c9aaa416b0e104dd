"""A bottom-up chart parser over a weighted acyclic graph, which can be resumed.

A rule starts when its first child is found, and only where something expects what it makes. Vertices are visited in
order, and at each the cheapest task goes first, so the items at a vertex have all read the same input and a beam can
compare them. There are O(n^2) items and O(n^3) links for n vertices.

Above each deduction, [X i j] is finished, [X -> a . Y b, i j] waits for Y, and (X i) says that X is expected at i.
"""

from array import array
from collections.abc import Sequence
from math import inf
from typing import Final

from lig import rules
from lig.agenda import Agenda
from lig.forest import Forest, Item, Link
from lig.table import RuleTable

INFINITY: Final = inf
GAP: Final = rules.GAP


class Proposer:
    """Adds edges while the chart runs, where its expectations make them worth a try."""

    def arrive(self, chart: "Chart", vertex: int) -> None:
        """Called at every vertex before it is parsed: the time to add edges that end there."""

    def depart(self, chart: "Chart", vertex: int) -> None:
        """Called once a vertex is parsed, if anything got there; and again while empty edges lead further."""


class Cell:
    """What the chart knows of one symbol at one vertex. `found` and `edges` head lists of items."""

    __slots__ = ("cost", "edges", "found", "is_joined", "is_queued", "number", "symbol", "vertex", "waiting")
    number: int
    symbol: int
    vertex: int
    cost: float  # of the cheapest way to get here and want the symbol
    is_queued: bool
    is_joined: bool
    waiting: int
    found: int
    edges: int


class _Waiter:
    """An item with one of the steps that it can take next."""

    __slots__ = ("item", "next", "state")
    item: int
    state: int
    next: int


class Chart:
    def __init__(
        self, table: RuleTable, goal: int, boundary_costs: Sequence[float], unify: rules.Unifier | None = None
    ) -> None:
        """`boundary_costs` says what it costs to end a word at each vertex. Vertices are in topological order."""
        self.forest = Forest(table)
        self.items, self.links = self.forest.items, self.forest.links
        self.goal, self.last, self.unify = goal, len(boundary_costs) - 1, unify
        self.boundary_costs = array("d", boundary_costs)
        self.left, self.rule_features, self.step_cost = table.left, table.features, table.step_cost
        self.with_left, self.sibling = table.with_left, table.sibling
        self.with_corner, self.next_with_corner = table.with_corner, table.next_with_corner
        self.rule, self.wanted, self.check, self.boundary = table.rule, table.wanted, table.check, table.boundary
        self.states, self.symbols = len(table.wanted), table.symbols
        self.space = table.in_use

        self.agenda = Agenda()
        self.cells: list[Cell] = []
        self.waiters: list[_Waiter] = []
        self.cells_at: list[dict[int, Cell]] = [{} for _ in boundary_costs]
        self.items_at: list[dict[int, Item]] = [{} for _ in boundary_costs]
        self.link_index: dict[tuple[int, int, int, int], int] = {}
        self.best = array("d", [inf]) * len(boundary_costs)
        self.beam = self.bound = self.margin = self.best_parse = inf
        self.cut_short = False

    def widen(self, space: bytearray, beam: float = inf, bound: float = inf, margin: float = inf) -> None:
        """Set the search space and the limits, and wake whatever the old ones held back.

        An item is dropped when it costs more than `bound`, is `beam` behind the best at its vertex, or is `margin`
        behind the best parse.
        """
        self.space, self.beam, self.margin = space, beam, margin
        self.bound = min(bound, self.best_parse + margin)
        for cell in self.cells:
            cell.cost = INFINITY
        for item in self.items:
            if item.forward < INFINITY:
                self._queue(item)
        self._expect(0, self.goal, 0.0)

    def parse(self, proposers: Sequence[Proposer] = (), budget: int = 1 << 30) -> None:
        """Go on until nothing is left to do. Past `budget` links the beam closes in, and past twice that it stops."""
        for vertex in range(self.last + 1):
            if len(self.links) > budget and not self.cut_short:
                self.cut_short = True
                self.beam = min(self.beam, self.margin) / 3
            for proposer in proposers:
                proposer.arrive(self, vertex)
            while self.agenda.is_due(vertex):
                while self.agenda.is_due(vertex):
                    if len(self.links) > 2 * budget:
                        self.cut_short = True
                        return
                    self._step(self.agenda.pop())
                for proposer in proposers:
                    proposer.depart(self, vertex)

    def add_edge(
        self,
        symbol: int,
        start: int,
        end: int,
        cost: float,
        note: object = None,
        label: int = 0,
        features: int = 0,
        takes_gaps: bool = True,
    ) -> None:
        """Say that the input holds `symbol` over a span. `note` comes back in the derivations that use the edge."""
        item = self._item(self.states + self.symbols + symbol, symbol, -1, start, end, features)
        cell = self._cell(start, symbol)
        if not item.is_edge:
            item.is_edge, item.takes_gaps = True, takes_gaps and symbol != GAP
            item.next_edge, cell.edges = cell.edges, item.number
        link = self._link(item, -1, -1, -1, cost)
        link.note, link.label = len(self.forest.notes), label
        self.forest.notes.append(note)
        self._improve(item, item.link, cost, cell.cost + cost)

    def is_worth(self, symbol: int, start: int, end: int, cost: float, features: int = 0) -> bool:
        """Whether such an edge is expected, within the limits, and cheaper than any like it."""
        cell = self.cells_at[start].get(symbol)
        if cell is None or not self.admits(end, cell.cost + cost):
            return False
        item = self.items_at[end].get(self._key(self.states + self.symbols + symbol, start, features))
        return item is None or cost < item.inside

    def expected(self, vertex: int) -> list[Cell]:
        """The symbols that some item within the limits wants at a vertex."""
        return [cell for cell in self.cells_at[vertex].values() if self.admits(vertex, cell.cost)]

    def is_expected(self, symbol: int, vertex: int, cost: float) -> bool:
        """Whether the symbol is wanted there by an item that could pay this much for it."""
        cell = self.cells_at[vertex].get(symbol)
        return cell is not None and self.admits(vertex, cell.cost + cost)

    def is_terminal(self, symbol: int) -> bool:
        return self.with_left[symbol] < 0

    def admits(self, vertex: int, forward: float) -> bool:
        # At the last vertex the best item may be one that can never finish, so only the bound holds there.
        within_beam = vertex == self.last or forward <= self.best[vertex] + self.beam
        return within_beam and forward <= self.bound and forward < INFINITY

    def reach(self, vertex: int, forward: float) -> None:
        """Say that something got to a vertex at this cost, which sets the beam there."""
        if forward < self.best[vertex]:
            self.best[vertex] = forward

    def _step(self, task: int) -> None:
        if task < 0:
            cell = self.cells[~task]
            if cell.is_queued:
                cell.is_queued = False
                self._predict(cell)
            return
        item = self.items[task]
        if not item.is_queued:
            return
        item.is_queued = False
        if not self.admits(item.end, item.forward):
            return
        again, item.is_joined = item.is_joined, True
        if item.state >= 0:
            state = item.state
            while state >= 0:
                if self.space[state]:
                    self._wait(item, state, self.wanted[state], self.step_cost[state], again)
                state = self.sibling[state]
            return
        self._complete(item, again)
        if item.takes_gaps:
            self._wait(item, -1, GAP, 0.0, again)

    def _predict(self, cell: Cell) -> None:
        again, cell.is_joined = cell.is_joined, True
        state = self.with_left[cell.symbol]
        while state >= 0:
            if self.space[state]:
                if self.wanted[state] < 0:
                    # (X i)   X ->   gives   [X i i]
                    self._start(state, cell, None, again)
                elif self.admits(cell.vertex, cell.cost + self.step_cost[state]):
                    # (X i)   X -> Y b   gives   (Y i)
                    found = self._expect(cell.vertex, self.wanted[state], cell.cost + self.step_cost[state]).found
                    while found >= 0:
                        child = self.items[found]
                        self._start(state, cell, child, again)
                        found = child.next_found
            state = self.sibling[state]

    def _wait(self, item: Item, state: int, symbol: int, cost: float, again: bool) -> None:
        # [X -> a . Y b, i j]   gives   (Y j)
        cell = self._expect(item.end, symbol, item.forward + cost)
        # A wider search space can give an old item a new step.
        if not again or not self._is_waiting(cell, item, state):
            waiter = _Waiter.__new__(_Waiter)
            waiter.item, waiter.state, waiter.next = item.number, state, cell.waiting
            cell.waiting = len(self.waiters)
            self.waiters.append(waiter)
        found = cell.found
        while found >= 0:
            child = self.items[found]
            self._advance(item, state, child, again)
            found = child.next_found

    def _is_waiting(self, cell: Cell, item: Item, state: int) -> bool:
        number = cell.waiting
        while number >= 0:
            waiter = self.waiters[number]
            if waiter.item == item.number and waiter.state == state:
                return True
            number = waiter.next
        return False

    def _complete(self, child: Item, again: bool) -> None:
        cell = self._cell(child.start, child.symbol)
        if not again:
            child.next_found, cell.found = cell.found, child.number
        if child.symbol == self.goal and child.start == 0 and child.end == self.last:
            if not again:
                self.forest.roots.append(child.number)
            self.best_parse = min(self.best_parse, child.inside)
            self.bound = min(self.bound, self.best_parse + self.margin)
        waiting = cell.waiting
        while waiting >= 0:
            waiter = self.waiters[waiting]
            self._advance(self.items[waiter.item], waiter.state, child, again)
            waiting = waiter.next
        cells = self.cells_at[child.start]
        state = self.with_corner[child.symbol]
        while state >= 0:
            if self.space[state]:
                parent = cells.get(self.left[self.rule[state]])
                if parent is not None and parent.is_joined:
                    self._start(state, parent, child, again)
            state = self.next_with_corner[state]

    def _start(self, state: int, cell: Cell, child: Item | None, again: bool) -> None:
        # (X i)   [Y i j]   X -> Y b   gives   [X -> Y . b, i j]
        cost = self.step_cost[state] + (self.boundary_costs[cell.vertex] if self.boundary[state] else 0.0)
        self._derive(state, cell.vertex, self.rule_features[self.rule[state]], None, child, cost, cell.cost, again)

    def _advance(self, item: Item, state: int, child: Item, again: bool) -> None:
        if state >= 0:
            # [X -> a . Y b, i j]   [Y j k]   gives   [X -> a Y . b, i k]
            self._derive(state, item.start, item.features, item, child, self.step_cost[state], item.forward, again)
        elif self.admits(child.end, item.forward + child.inside):
            # [w i j]   [GAP j k]   gives   [w i k]
            code = self.states + self.symbols + item.symbol
            longer = self._item(code, item.symbol, -1, item.start, child.end, item.features)
            if not longer.is_edge:
                cell = self._cell(item.start, item.symbol)
                longer.is_edge = longer.takes_gaps = True
                longer.next_edge, cell.edges = cell.edges, longer.number
            link = self._link_once(longer, item.number, child.number, -1, 0.0, again)
            self._improve(longer, link, item.inside + child.inside, item.forward + child.inside)

    def _derive(
        self,
        state: int,
        start: int,
        features: int,
        left: Item | None,
        child: Item | None,
        cost: float,
        forward: float,
        again: bool,
    ) -> None:
        """Move the dot of `state` over `child`, or finish an empty rule. Every rule's step is written here."""
        after, end, inside = state, start, 0.0
        if child is not None:
            after, end, inside = state + 1, child.end, child.inside
            if self.boundary[after]:
                cost += self.boundary_costs[end]
        if not self.admits(end, forward + inside + cost):
            return
        check = self.check[state]
        if child is not None and (check > 0 or (check < 0 and child.features != 0)) and self.unify is not None:
            features, penalty = self.unify(check, features, child.features)
            if features < 0:
                return
            cost += penalty
        symbol = self.left[self.rule[state]]
        if self.wanted[after] < 0:
            item = self._item(self.states + symbol, symbol, -1, start, end, features)
        else:
            item = self._item(after, symbol, after, start, end, features)
        first, second = -1 if left is None else left.number, -1 if child is None else child.number
        link = self._link_once(item, first, second, state, cost, again)
        self._improve(item, link, inside + cost + (0.0 if left is None else left.inside), forward + inside + cost)

    def _expect(self, vertex: int, symbol: int, cost: float) -> Cell:
        cell = self._cell(vertex, symbol)
        if cost < cell.cost:
            cell.cost = cost
            # (w i) and an edge for w from i to j   give   [w i j]
            number = cell.edges
            while number >= 0:
                edge = self.items[number]
                self._improve(edge, edge.best, edge.inside, cost + edge.inside)
                number = edge.next_edge
            if self.with_left[symbol] >= 0 or symbol == self.goal:
                cell.is_queued = True
                self.agenda.push(vertex, cost, ~cell.number)
        return cell

    def _improve(self, item: Item, link: int, inside: float, forward: float) -> None:
        # Rounding must not pass for a gain, or a cycle that costs nothing could become a best derivation.
        if inside < item.inside - 1e-9:
            item.inside, item.best = inside, link
        elif forward >= item.forward - 1e-9:
            return
        item.forward = min(item.forward, forward)
        if self.admits(item.end, item.forward):
            self.reach(item.end, item.forward)
            self._queue(item)

    def _queue(self, item: Item) -> None:
        item.is_queued = True
        self.agenda.push(item.end, item.forward, item.number)

    def _key(self, code: int, start: int, features: int) -> int:
        key = features
        return (key * (self.last + 1) + start) * (self.states + 2 * self.symbols) + code

    def _item(self, code: int, symbol: int, state: int, start: int, end: int, features: int) -> Item:
        """`code` tells dotted rules, constituents and edges apart."""
        items, key = self.items_at[end], self._key(code, start, features)
        item = items.get(key)
        if item is None:
            item = items[key] = Item.__new__(Item)
            item.number, item.symbol, item.state = len(self.items), symbol, state
            item.start, item.end, item.features = start, end, features
            item.inside = item.forward = INFINITY
            item.is_edge = item.is_queued = item.is_joined = item.takes_gaps = False
            item.best = item.link = item.last_indexed = item.next_edge = item.next_found = -1
            self.items.append(item)
        return item

    def _cell(self, vertex: int, symbol: int) -> Cell:
        cells = self.cells_at[vertex]
        cell = cells.get(symbol)
        if cell is None:
            cell = cells[symbol] = Cell.__new__(Cell)
            cell.number, cell.symbol, cell.vertex, cell.cost = len(self.cells), symbol, vertex, INFINITY
            cell.is_queued = cell.is_joined = False
            cell.waiting = cell.found = cell.edges = -1
            self.cells.append(cell)
        return cell

    def _link_once(self, item: Item, left: int, right: int, state: int, cost: float, again: bool) -> int:
        """Only a task that runs `again` can meet a link of its own, so only then are the item's links indexed."""
        if again:
            number = item.link
            while number > item.last_indexed:
                link = self.links[number]
                self.link_index[link.left, link.right, link.state, item.number] = number
                number = link.next
            item.last_indexed = item.link
            number = self.link_index.get((left, right, state, item.number), -1)
            if number >= 0:
                return number
        self._link(item, left, right, state, cost)
        return item.link

    def _link(self, item: Item, left: int, right: int, state: int, cost: float) -> Link:
        link = Link.__new__(Link)
        link.left, link.right, link.state, link.cost = left, right, state, cost
        link.note, link.label = -1, 0
        link.next, item.link = item.link, len(self.links)
        self.links.append(link)
        return link
