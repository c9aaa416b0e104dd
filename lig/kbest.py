# cython: boundscheck=False, wraparound=False
"""Derivations from a forest, best first and only as they are asked for (Huang and Chiang 2005, algorithm 3)."""

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from math import inf
from typing import Any, Final

from lig.derivation import Derivation, Edge
from lig.forest import Forest
from lig.signals import pause

BUDGET: Final = 1_000_000
"""The links and pairs of ranks that may be tried in one forest."""

# A sequence of labels is kept as a polynomial hash, which does not depend on how the sequence was bracketed.
_PRIME: Final = 2147483647
_BASE: Final = 1000000007
_INFINITY: Final = inf
# Compiled recursion would overflow the stack without a word.
_DEEPEST: Final = 5000
_MOST_NODES: Final = 50_000  # a tree can be exponentially larger than its forest
_STEPS_BETWEEN_PAUSES: Final = 4096
_new: Final = tuple.__new__  # a named tuple's own constructor is several times slower


def best_derivations(
    forest: Forest,
    margin: float = inf,
    distinct: bool = False,
    roots: Sequence[int] | None = None,
    budget: int = BUDGET,
) -> Iterator[tuple[float, Derivation | Edge]]:
    """Each derivation within `margin` of the best, with its cost. With `distinct`, only the best for each sequence
    of labels. A cyclic forest has no last one. `roots` are items to take in place of the forest's own.

    The work is polynomial in the size of the forest and the number of derivations taken. Once `forest.steps` is past
    `budget` it sets `forest.cut_short` and ends early, but never before the best derivation.

    Raises `RecursionError` at a derivation that is too deep or too large to be read."""
    search = _Search(forest, margin, distinct, budget)
    queue = sorted([(forest.items[root].inside, root, 0) for root in (forest.roots if roots is None else roots)])
    limit = queue[0][0] + margin if queue else inf
    keys = set[int]()  # roots differ in their features, and may still have the same labels
    while queue and queue[0][0] <= limit:
        cost, root, rank = heappop(queue)
        choice = search.choice(root, rank)
        assert choice is not None
        if not distinct or choice.key not in keys:
            keys.add(choice.key)
            yield cost, search.tree(root, rank)
        try:
            following = search.choice(root, rank + 1)
        except _OverBudgetError:
            forest.cut_short = True
            return
        if following is not None:
            heappush(queue, (following.cost, root, rank + 1))


class _OverBudgetError(Exception):
    pass


class _Choice:
    """One derivation of an item: a link, and which derivations of that link's two items it takes."""

    __slots__ = ("cost", "key", "left_rank", "link", "right_rank", "shift")
    cost: float
    link: int
    left_rank: int
    right_rank: int
    key: int
    shift: int


class _Ranking:
    __slots__ = ("candidates", "chosen", "deferred", "is_busy", "is_open", "keys", "last", "retried_at")
    chosen: list[_Choice]
    candidates: list[tuple[float, int, int, int]]
    deferred: list[tuple[int, int, int]]  # offers that wait for a busy item
    retried_at: int  # the search's `news` when those were last tried
    keys: set[int]
    last: _Choice | None  # the choice whose neighbours are not candidates yet
    is_open: bool
    is_busy: bool


class _Search:
    def __init__(self, forest: Forest, margin: float, distinct: bool, budget: int) -> None:
        self.forest, self.margin, self.distinct, self.budget = forest, margin, distinct, budget
        self.items, self.links = forest.items, forest.links
        self.label, self.rule, self.mark = forest.table.label, forest.table.rule, forest.table.mark
        self.rankings: dict[int, _Ranking] = {}
        self.news = 0  # how many derivations have been chosen, beyond the best of each item
        self.depth = self.nodes = 0

    def choice(self, item: int, rank: int) -> _Choice | None:
        self._descend()
        ranking = self.rankings.get(item)
        if ranking is None:
            ranking = _Ranking.__new__(_Ranking)
            ranking.last = self._choose(item, self.items.inside[item], self.items.best[item], 0, 0)
            ranking.chosen, ranking.is_open, ranking.is_busy = [ranking.last], False, False
            self.rankings[item] = ranking
        # Only a cycle comes back to a busy item.
        if rank >= len(ranking.chosen) and not ranking.is_busy:
            ranking.is_busy = True
            self._extend(item, ranking, rank)
            ranking.is_busy = False
        self.depth -= 1
        return ranking.chosen[rank] if rank < len(ranking.chosen) else None

    def tree(self, root: int, rank: int) -> Derivation | Edge:
        pause()
        self.nodes = 0
        return self.derivation(root, rank)

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > _DEEPEST or self.nodes > _MOST_NODES:
            raise RecursionError("this derivation is too deep or too large")

    def derivation(self, item: int, rank: int) -> Derivation | Edge:
        self.nodes += 1
        self._descend()
        children: list[Derivation | Edge] = []
        number, cost, last_state = item, 0.0, -1
        while True:
            choice = self.choice(number, rank)
            assert choice is not None
            link = choice.link
            cost += self.links.cost[link]
            last_state = self.links.state[link] if last_state < 0 else last_state
            if self.links.right[link] >= 0:
                children.append(self.derivation(self.links.right[link], choice.right_rank))
            if self.links.left[link] < 0:
                break
            number, rank = self.links.left[link], choice.left_rank
        children.reverse()
        self.depth -= 1
        features = self.items.features[item]
        if not self.items.is_edge(item):
            return _new(Derivation, (self.rule[last_state], features, cost, tuple(children)))
        note: Any = self.forest.notes[self.links.note[link]]
        if self.links.detail[link] >= 0:
            note = note(self.links.detail[link])
        start, end = self.items.start[item], self.items.end[number]
        return _new(Edge, (self.items.symbol[item], start, end, features, cost, note, tuple(children)))

    def _extend(self, item: int, ranking: _Ranking, rank: int) -> None:
        if not ranking.is_open:
            self._open(item, ranking)
        is_first = True
        while rank >= len(ranking.chosen):
            last, ranking.last = ranking.last, None
            if last is not None:
                # Each pair of ranks has one predecessor, so none is offered twice.
                self._offer(item, ranking, last.link, last.left_rank, last.right_rank + 1)
                if last.right_rank == 0:
                    self._offer(item, ranking, last.link, last.left_rank + 1, 0)
            # What was deferred can fare better only after news. Trying it at every visit takes exponential time.
            while ranking.deferred and ranking.retried_at != self.news and (is_first or not ranking.candidates):
                offers, ranking.deferred, ranking.retried_at, is_first = ranking.deferred, [], self.news, False
                for link, left_rank, right_rank in offers:
                    self._offer(item, ranking, link, left_rank, right_rank)
            if not ranking.candidates:
                return
            cost, link, left_rank, right_rank = heappop(ranking.candidates)
            choice = ranking.last = self._choose(item, cost, link, left_rank, right_rank)
            if not self.distinct or choice.key not in ranking.keys:
                ranking.keys.add(choice.key)
                ranking.chosen.append(choice)
                self.news += 1

    def _open(self, item: int, ranking: _Ranking) -> None:
        ranking.is_open, ranking.keys, ranking.candidates = True, {ranking.chosen[0].key}, []
        ranking.deferred, ranking.retried_at = [], -1
        link = self.items.link[item]
        while link >= 0:
            self._count_step()
            cost = self.links.cost[link] + self._cost(self.links.left[link], 0) + self._cost(self.links.right[link], 0)
            if link != self.items.best[item] and cost <= self.items.inside[item] + self.margin:
                ranking.candidates.append((cost, link, 0, 0))
            link = self.links.next[link]
        heapify(ranking.candidates)

    def _offer(self, item: int, ranking: _Ranking, link: int, left_rank: int, right_rank: int) -> None:
        self._count_step()
        left, right = self.links.left[link], self.links.right[link]
        cost = self.links.cost[link] + self._cost(left, left_rank) + self._cost(right, right_rank)
        if cost == _INFINITY and (self._may_come(item, left, left_rank) or self._may_come(item, right, right_rank)):
            ranking.deferred.append((link, left_rank, right_rank))
        elif cost < _INFINITY and cost <= self.items.inside[item] + self.margin:
            heappush(ranking.candidates, (cost, link, left_rank, right_rank))

    def _may_come(self, item: int, child: int, rank: int) -> bool:
        """Whether a derivation that the child lacks waits for a busy item. No cycle leads out of a span and back."""
        if child < 0 or rank == 0:
            return False
        if self.items.start[child] != self.items.start[item] or self.items.end[child] != self.items.end[item]:
            return False
        ranking = self.rankings[child]
        return rank >= len(ranking.chosen) and (ranking.is_busy or len(ranking.deferred) > 0)

    def _count_step(self) -> None:
        self.forest.steps += 1
        if self.forest.steps > self.budget:
            raise _OverBudgetError
        if self.forest.steps % _STEPS_BETWEEN_PAUSES == 0:
            pause()

    def _cost(self, item: int, rank: int) -> float:
        if rank == 0:
            return self.items.inside[item] if item >= 0 else 0.0
        choice = self.choice(item, rank) if item >= 0 else None
        return _INFINITY if choice is None else choice.cost

    def _choose(self, item: int, cost: float, link: int, left_rank: int, right_rank: int) -> _Choice:
        choice = _Choice.__new__(_Choice)
        choice.cost, choice.link, choice.left_rank, choice.right_rank = cost, link, left_rank, right_rank
        choice.key, choice.shift = 0, 1
        if self.distinct:
            self._spell(choice, item, link)
        return choice

    def _spell(self, choice: _Choice, item: int, link: int) -> None:
        """A rule's label stands on both sides of its children, and a mark on both sides of its child."""
        label, mark, state = self.links.label[link], 0, self.links.state[link]
        if state >= 0:
            # Until its last step, an item may belong to several rules.
            label, mark = self.label[self.rule[state]] if self.items.state[item] < 0 else 0, self.mark[state]
        _append_label(choice, 2 * label)
        if self.links.left[link] >= 0:
            _append_choice(choice, self.choice(self.links.left[link], choice.left_rank))
        if self.links.right[link] >= 0:
            _append_label(choice, 2 * mark)
            _append_choice(choice, self.choice(self.links.right[link], choice.right_rank))
            _append_label(choice, 2 * mark - 1)
        _append_label(choice, 2 * label - 1)


def _append_label(choice: _Choice, label: int) -> None:
    if label > 0:
        choice.key = (choice.key * _BASE + label) % _PRIME
        choice.shift = choice.shift * _BASE % _PRIME


def _append_choice(choice: _Choice, part: _Choice | None) -> None:
    assert part is not None
    choice.key = (choice.key * part.shift + part.key) % _PRIME
    choice.shift = choice.shift * part.shift % _PRIME
