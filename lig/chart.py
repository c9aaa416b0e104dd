# cython: boundscheck=False, wraparound=False
"""A bottom-up chart parser over a weighted acyclic graph, which can be resumed.

A rule starts when its first child is found, and only where something expects what it makes. Vertices are visited in
order, and at each the cheapest task goes first, so the items at a vertex have all read the same input and a beam can
compare them. There are O(n^2) items and O(n^3) links for n vertices.

Above each deduction, [X i j] is finished, [X -> a . Y b, i j] waits for Y, and (X i) says that X is expected at i.
"""

from array import array
from collections.abc import Container, Sequence
from math import inf
from typing import Final, NamedTuple

from lig import rules
from lig.agenda import Agenda
from lig.cells import Cells, Waiters
from lig.columns import Room
from lig.forest import Forest
from lig.index import Index
from lig.signals import pause
from lig.table import RuleTable
from lig.unifications import Unifications

INFINITY: Final = inf
GAP: Final = rules.GAP
# The flags of items and cells.
QUEUED: Final = 1
JOINED: Final = 2  # it is in the chart's indexes
TAKES_GAPS: Final = 4
UNSAID: Final = 8  # an edge for what the input has not come to yet
STEPS_IN_A_LINK: Final = 32
STEPS_BETWEEN_PAUSES: Final = 1 << 14
WIDEST_WHEN_SHORT: Final = 10.0  # the beam of a search that had none


class Proposer:
    """Adds edges while the chart runs, where its expectations make them worth a try."""

    def arrive(self, chart: "Chart", vertex: int) -> None:
        """Called at every vertex before it is parsed: the time to add edges that end there."""

    def depart(self, chart: "Chart", vertex: int) -> None:
        """Called once a vertex is parsed, if anything got there; and again while empty edges lead further."""


class Cell(NamedTuple):
    symbol: int
    cost: float


class Chart:
    def __init__(
        self, table: RuleTable, goal: int, boundary_costs: Sequence[float], unify: rules.Unifier | None = None
    ) -> None:
        """`boundary_costs` says what it costs to end a word at each vertex. Vertices are in topological order."""
        self.forest = Forest(table)
        self.items, self.links = self.forest.items, self.forest.links
        self.goal, self.last, self.states, self.symbols = (
            goal,
            len(boundary_costs) - 1,
            len(table.wanted),
            table.symbols,
        )
        self._check_edge(goal, 0, self.last)
        self.unifications = Unifications(unify) if unify else None
        self.boundary_costs = array("d", boundary_costs)
        self.left, self.rule_features, self.step_cost = table.left, table.features, table.step_cost
        self.with_left, self.sibling = table.with_left, table.sibling
        self.with_corner, self.next_with_corner = table.with_corner, table.next_with_corner
        self.rule, self.wanted, self.check, self.boundary = table.rule, table.wanted, table.check, table.boundary
        self.space = table.in_use

        self.agenda, self.cells, self.waiters = Agenda(), Cells(len(boundary_costs)), Waiters()
        self.item_index, self.link_index, self.indexed_links = Index(), Index(), self.items.no_integers
        self.best, self.ceiling = array("d", [inf]) * len(boundary_costs), array("d", [inf]) * len(boundary_costs)
        self.beam = self.inner_beam = self.proposers_beam = self.bound = self.margin = self.best_parse = inf
        self.steps, self.next_pause, self.budget = 0, STEPS_BETWEEN_PAUSES, 1 << 30

    @property
    def cut_short(self) -> bool:
        """Whether parsing, or a search for the forest's derivations, ran out of its budget."""
        return self.forest.cut_short

    def widen(
        self,
        space: bytearray,
        beam: float = inf,
        bound: float = inf,
        margin: float = inf,
        inner_beam: float = inf,
        proposers_beam: float = inf,
    ) -> None:
        """Set the search space and the limits, and wake whatever the old ones held back.

        An item is dropped when it costs more than `bound`, is `beam` behind the best at its vertex, or is `margin`
        behind the best parse. A narrower beam may hold where it costs to end a word, and another for the words that
        a proposer is still matching.
        """
        if len(space) != self.states:
            raise ValueError("this search space is of another table")
        self.space, self.beam, self.margin = space, beam, margin
        self.inner_beam, self.proposers_beam = inner_beam, proposers_beam
        self.ceiling = array("d", [inf]) * (self.last + 1)
        self.bound = min(bound, self.best_parse + margin)
        for cell in range(self.cells.index.size):
            self.cells.cost[cell] = INFINITY
        for item in range(self.items.size):
            if self.items.forward[item] < INFINITY:
                self._queue(item)
        self._expect(0, self.goal, 0.0)

    def parse(self, proposers: Sequence[Proposer] = (), budget: int = 1 << 30, crowd: int = 1 << 30) -> None:
        """Go on until nothing is left to do. Past `budget` links the beam closes in, and past twice that it stops.

        Where a vertex has more tasks than `crowd`, the beam there ends with the last of those. Work that
        leaves no link counts too, as `steps`.
        """
        self.budget, is_narrowed = budget, False
        for vertex in range(self.last + 1):
            tasks = 0
            if self._is_over(budget) and not is_narrowed:
                self.forest.cut_short = is_narrowed = True
                self.beam = min(self.beam, self.margin) / 3
                self.beam = self.beam if self.beam < INFINITY else WIDEST_WHEN_SHORT
            if not self.spend(1):
                return
            for proposer in proposers:
                proposer.arrive(self, vertex)
            while self.agenda.is_due(vertex):
                while self.agenda.is_due(vertex):
                    if not self.spend(1):
                        return
                    tasks += 1
                    if tasks == crowd:
                        self.ceiling[vertex] = self.agenda.costs[0]
                    self._step(self.agenda.pop())
                for proposer in proposers:
                    proposer.depart(self, vertex)

    def spend(self, steps: int) -> bool:
        """Count work that leaves no link, and answer to signals. Returns whether the budget allows more."""
        self.steps += steps
        if self.steps >= self.next_pause:
            self.next_pause = self.steps + STEPS_BETWEEN_PAUSES
            pause()
        if self._is_over(2 * self.budget):
            self.forest.cut_short = True
            return False
        return True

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
        detail: int = -1,
    ) -> None:
        """Say that the input holds `symbol` over a span. `note` comes back in the derivations that use the edge.

        Most jokers are never in one; so given a `detail`, `note` is a function that makes the note from it.
        """
        self._check_edge(symbol, start, end)
        item = self._edge(symbol, start, end, features, takes_gaps and symbol != GAP)
        link = self.items.link[item] = self.links.add(-1, -1, -1, cost, self.items.link[item])
        self.links.note[link], self.links.label[link], self.links.detail[link] = len(self.forest.notes), label, detail
        self.forest.notes.append(note)
        cell = self.cells.at(start, symbol)
        self._improve(item, link, cost, self.cells.cost[cell] + cost)

    def meet_expectations(self, note: object, label: int, never: Container[int]) -> None:
        """Give an empty edge to each symbol that a rule waits for at the last vertex, unless it is one of `never`.

        Such an edge costs nothing and begins no rule, so a derivation that has some is that of a prefix.
        """
        cell = self.cells.first[self.last]
        while cell >= 0:
            symbol = self.cells.symbol[cell]
            code = self.states + 2 * self.symbols + symbol
            is_new = self.cells.waiting[cell] >= 0 and self.item_index.find(code, self.last, self.last, 0) < 0
            if is_new and symbol not in never:
                item = self._item(code, symbol, -1, self.last, self.last, 0)
                self.items.flags[item] = UNSAID
                self.items.next_edge[item], self.cells.edges[cell] = self.cells.edges[cell], item
                link = self.items.link[item] = self.links.add(-1, -1, -1, 0.0, -1)
                self.links.note[link], self.links.label[link] = len(self.forest.notes), label
                self.links.detail[link] = -1
                self.forest.notes.append(note)
                self._improve(item, link, 0.0, self.cells.cost[cell])
            cell = self.cells.next[cell]

    def is_worth(self, symbol: int, start: int, end: int, cost: float, features: int = 0) -> bool:
        """Whether such an edge is expected, within the limits, and cheaper than any like it."""
        self._check_edge(symbol, start, end)
        self.steps += 1
        cell = self.cells.index.find(start, symbol, 0, 0)
        if cell < 0 or not self.admits(end, self.cells.cost[cell] + cost):
            return False
        item = self.item_index.find(self.states + self.symbols + symbol, start, end, features)
        return item < 0 or cost < self.items.inside[item]

    def expected(self, vertex: int) -> list[Cell]:
        """The symbols that some item within the limits wants at a vertex."""
        self._check_edge(self.goal, vertex, vertex)
        found, cell = [], self.cells.first[vertex]
        while cell >= 0:
            if self.admits(vertex, self.cells.cost[cell]):
                found.append(Cell(self.cells.symbol[cell], self.cells.cost[cell]))
            cell = self.cells.next[cell]
        return found

    def next_word(self, vertex: int, cell: int) -> int:
        """For kernels: the terminals among those, one after the other, as cells. -1 begins and ends the round."""
        cell = self.cells.first[vertex] if cell < 0 else self.cells.next[cell]
        while cell >= 0 and not (
            self.with_left[self.cells.symbol[cell]] < 0 and self.admits(vertex, self.cells.cost[cell])
        ):
            cell = self.cells.next[cell]
        return cell

    def is_expected(self, symbol: int, vertex: int, cost: float) -> bool:
        """Whether the symbol is wanted there by an item that could pay this much for it."""
        cell = self.cells.index.find(vertex, symbol, 0, 0)
        return cell >= 0 and self.admits(vertex, self.cells.cost[cell] + cost)

    def is_terminal(self, symbol: int) -> bool:
        self._check_edge(symbol, 0, 0)
        return self.with_left[symbol] < 0

    def admits(self, vertex: int, forward: float) -> bool:
        return forward <= self.limit(vertex) and forward < INFINITY

    def limit(self, vertex: int) -> float:
        return self._limit(vertex, self.inner_beam if self.boundary_costs[vertex] > 0 else INFINITY)

    def proposers_limit(self, vertex: int) -> float:
        return self._limit(vertex, self.proposers_beam)

    def _limit(self, vertex: int, beam: float) -> float:
        # At the last vertex the best item may be one that can never finish, so only the bound holds there.
        if vertex == self.last:
            return self.bound
        return min(self.bound, self.best[vertex] + min(beam, self.beam), self.ceiling[vertex])

    def reach(self, vertex: int, forward: float) -> None:
        """Say that something got to a vertex at this cost, which sets the beam there."""
        if forward < self.best[vertex]:
            self.best[vertex] = forward

    def _is_over(self, budget: int) -> bool:
        return self.links.size > budget or self.steps > STEPS_IN_A_LINK * budget

    def _check_edge(self, symbol: int, start: int, end: int) -> None:
        """Compiled code does not check its indexes."""
        if not (0 <= symbol < self.symbols and 0 <= start <= self.last and 0 <= end <= self.last):
            raise IndexError(f"this chart has no place for symbol {symbol} from vertex {start} to {end}")

    def _step(self, task: int) -> None:
        if task < 0:
            if self.cells.flags[~task] & QUEUED:
                self._predict(~task)
            return
        flags = self.items.flags[task]
        self.items.flags[task] = flags & ~QUEUED
        if not flags & QUEUED or not self.admits(self.items.end[task], self.items.forward[task]):
            return
        self.items.flags[task] |= JOINED
        again, state = flags & JOINED != 0, self.items.state[task]
        if state < 0:
            self._complete(task, again)
            if flags & TAKES_GAPS:
                self._wait(task, -1, GAP, 0.0, again)
        while state >= 0:
            if self.space[state]:
                self._wait(task, state, self.wanted[state], self.step_cost[state], again)
            state = self.sibling[state]

    def _predict(self, cell: int) -> None:
        again, self.cells.flags[cell] = self.cells.flags[cell] & JOINED != 0, JOINED
        vertex, state = self.cells.vertex[cell], self.with_left[self.cells.symbol[cell]]
        while state >= 0:
            if self.space[state]:
                cost = self.cells.cost[cell] + self.step_cost[state]
                if self.wanted[state] < 0:
                    # (X i)   X ->   gives   [X i i]
                    self._start(state, cell, -1, again)
                elif self.admits(vertex, cost):
                    # (X i)   X -> Y b   gives   (Y i)
                    corner = self._expect(vertex, self.wanted[state], cost)
                    child = self.cells.found[corner]
                    while child >= 0:
                        self._start(state, cell, child, again)
                        child = self.items.next_found[child]
            state = self.sibling[state]

    def _wait(self, item: int, state: int, symbol: int, cost: float, again: bool) -> None:
        # [X -> a . Y b, i j]   gives   (Y j)
        cell = self._expect(self.items.end[item], symbol, self.items.forward[item] + cost)
        # A wider search space can give an old item a new step.
        if not again or not self.waiters.holds(self.cells.waiting[cell], item, state):
            self.cells.waiting[cell] = self.waiters.add(item, state, self.cells.waiting[cell])
        child = self.cells.found[cell]
        while child >= 0:
            self._advance(item, state, child, again)
            child = self.items.next_found[child]

    def _complete(self, child: int, again: bool) -> None:
        symbol, start = self.items.symbol[child], self.items.start[child]
        cell = self.cells.at(start, symbol)
        if not again:
            self.items.next_found[child], self.cells.found[cell] = self.cells.found[cell], child
        if symbol == self.goal and start == 0 and self.items.end[child] == self.last:
            if not again:
                self.forest.roots.append(child)
            self.best_parse = min(self.best_parse, self.items.inside[child])
            self.bound = min(self.bound, self.best_parse + self.margin)
        waiter = self.cells.waiting[cell]
        while waiter >= 0:
            self._advance(self.waiters.item[waiter], self.waiters.state[waiter], child, again)
            waiter = self.waiters.next[waiter]
        state = self.with_corner[symbol]
        while state >= 0:
            if self.space[state]:
                parent = self.cells.index.find(start, self.left[self.rule[state]], 0, 0)
                if parent >= 0 and self.cells.flags[parent] & JOINED:
                    self._start(state, parent, child, again)
            state = self.next_with_corner[state]

    def _start(self, state: int, cell: int, child: int, again: bool) -> None:
        # (X i)   [Y i j]   X -> Y b   gives   [X -> Y . b, i j]
        vertex, features = self.cells.vertex[cell], self.rule_features[self.rule[state]]
        cost = self.step_cost[state] + (self.boundary_costs[vertex] if self.boundary[state] else 0.0)
        self._derive(state, vertex, features, -1, child, cost, self.cells.cost[cell], again)

    def _advance(self, item: int, state: int, child: int, again: bool) -> None:
        start, features, forward = self.items.start[item], self.items.features[item], self.items.forward[item]
        if state >= 0:
            # [X -> a . Y b, i j]   [Y j k]   gives   [X -> a Y . b, i k]
            self._derive(state, start, features, item, child, self.step_cost[state], forward, again)
            return
        self.steps += 1
        if self.admits(self.items.end[child], forward + self.items.inside[child]):
            # [w i j]   [GAP j k]   gives   [w i k]
            gap = self.items.inside[child]
            longer = self._edge(self.items.symbol[item], start, self.items.end[child], features, True)
            link = self._link(longer, item, child, -1, 0.0, again)
            self._improve(longer, link, self.items.inside[item] + gap, forward + gap)

    def _derive(
        self, state: int, start: int, features: int, left: int, child: int, cost: float, forward: float, again: bool
    ) -> None:
        """Move the dot of `state` over `child`, or finish an empty rule. Every rule's step is written here."""
        self.steps += 1
        after, end, inside = state, start, 0.0
        if child >= 0:
            if start == self.last and self.items.flags[child] & UNSAID:
                return
            after, end, inside = state + 1, self.items.end[child], self.items.inside[child]
            if self.boundary[after]:
                cost += self.boundary_costs[end]
        if not self.admits(end, forward + inside + cost):
            return
        check, found = self.check[state], self.items.features[child] if child >= 0 else 0
        if child >= 0 and (check > 0 or (check < 0 and found != 0)) and self.unifications is not None:
            row = self.unifications.row(check, features, found)
            features, cost = self.unifications.features[row], cost + self.unifications.cost[row]
            if features < 0:
                return
        symbol = self.left[self.rule[state]]
        if self.wanted[after] < 0:
            item = self._item(self.states + symbol, symbol, -1, start, end, features)
        else:
            item = self._item(after, symbol, after, start, end, features)
        link = self._link(item, left, child, state, cost, again)
        self._improve(
            item, link, inside + cost + (self.items.inside[left] if left >= 0 else 0.0), forward + inside + cost
        )

    def _expect(self, vertex: int, symbol: int, cost: float) -> int:
        cell = self.cells.at(vertex, symbol)
        if cost < self.cells.cost[cell]:
            self.cells.cost[cell] = cost
            # (w i) and an edge for w from i to j   give   [w i j]
            edge = self.cells.edges[cell]
            while edge >= 0:
                self._improve(edge, self.items.best[edge], self.items.inside[edge], cost + self.items.inside[edge])
                edge = self.items.next_edge[edge]
            if self.with_left[symbol] >= 0 or symbol == self.goal:
                self.cells.flags[cell] |= QUEUED
                self.agenda.push(vertex, cost, ~cell)
        return cell

    def _improve(self, item: int, link: int, inside: float, forward: float) -> None:
        # Rounding must not pass for a gain, or a cycle that costs nothing could become a best derivation.
        if inside < self.items.inside[item] - 1e-9:
            self.items.inside[item], self.items.best[item] = inside, link
        elif forward >= self.items.forward[item] - 1e-9:
            return
        forward = self.items.forward[item] = min(self.items.forward[item], forward)
        if self.admits(self.items.end[item], forward):
            self.reach(self.items.end[item], forward)
            self._queue(item)

    def _queue(self, item: int) -> None:
        self.items.flags[item] |= QUEUED
        self.agenda.push(self.items.end[item], self.items.forward[item], item)

    def _item(self, code: int, symbol: int, state: int, start: int, end: int, features: int) -> int:
        """`code` tells dotted rules, constituents and edges apart."""
        item = self.item_index.find(code, start, end, features)
        if item < 0:
            self.item_index.add(code, start, end, features)
            item = self.items.add(symbol, state, start, end, features)
        return item

    def _edge(self, symbol: int, start: int, end: int, features: int, takes_gaps: bool) -> int:
        item = self._item(self.states + self.symbols + symbol, symbol, -1, start, end, features)
        if not self.items.is_edge(item):
            cell = self.cells.at(start, symbol)
            self.items.flags[item] = TAKES_GAPS if takes_gaps else 0
            self.items.next_edge[item], self.cells.edges[cell] = self.cells.edges[cell], item
        return item

    def _link(self, item: int, left: int, right: int, state: int, cost: float, again: bool) -> int:
        """Only a task that runs `again` can meet a link of its own, so only then are the item's links indexed."""
        if again:
            link = self.items.link[item]
            while link > self.items.last_indexed[item]:
                row = self.link_index.add(self.links.left[link], self.links.right[link], self.links.state[link], item)
                if row == len(self.indexed_links):
                    room = Room(row, 1, 0)
                    self.indexed_links = room.integers(self.indexed_links)
                self.indexed_links[row], link = link, self.links.next[link]
            self.items.last_indexed[item] = self.items.link[item]
            row = self.link_index.find(left, right, state, item)
            if row >= 0:
                return self.indexed_links[row]
        link = self.items.link[item] = self.links.add(left, right, state, cost, self.items.link[item])
        return link
