"""A back-off n-gram as elementary trees, in which a row of tokens has one derivation and exactly its probability.

Each history is a category. It rewrites as one of its own followers and the next history, or backs off. Backing off
must not reach a follower that the history has itself, so the followers of the shorter history stand in a binary tree,
and backing off leads only to the branches that hold none of those.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from ltfg.errors import Place
from ltfg.grammar.meaning import Constant, Meaning
from ltfg.grammar.trees import NGRAM, Boundary, Child, ElementaryTree, Node, Site

BEGIN, END = "<s>", "</s>"

_NEVER = Site(f"{NGRAM}never")
_NO_LIST = Meaning(context=(("", Constant(True)),))
"""For a tree that is never used. It keeps the compiler from taking an n-gram for a list that a joker can stand for."""
_SPACE = Boundary()
_ROUNDING = 1e-4
_FLAT_BRANCH = 3

History = tuple[str, ...]
_Option = tuple[tuple[Child, ...], float]


class BackOff(NamedTuple):
    """A back-off n-gram as in an ARPA file, with probabilities in place of their logarithms."""

    followers: dict[History, dict[str, float]]
    weights: dict[History, float]
    """What a history pays to back off; 1 if it is not here."""

    def probability(self, history: History, token: str) -> float:
        if token in (own := self.followers.get(history, {})):
            return own[token]
        return self.weights.get(history, 1.0) * self.probability(history[1:], token) if history else 0.0


class Lowered(NamedTuple):
    trees: list[ElementaryTree]
    highest_sum: float
    """Of the probabilities after any history. One above 1 is scaled down to it."""


def lower(model: BackOff, head: str, stem: str, tokens: Mapping[str, Sequence[Child]], place: Place) -> Lowered:
    """The trees of `head`, and of new categories that begin with `stem`. A token not in `tokens` is left out."""
    return _Network(_closed(model), stem, tokens, place).lowered(head)


def _closed(model: BackOff) -> BackOff:
    """The same distribution, with the beginning and the end of each n-gram listed too. Pruning drops some."""
    followers = {history: dict(own) for history, own in model.followers.items()}
    pending = [(*history, token) for history, own in followers.items() for token in own]
    for gram in pending:
        for part in (gram[1:], gram[:-1]) if len(gram) > 1 else ():
            if part[-1] not in followers.setdefault(part[:-1], {}):
                followers[part[:-1]][part[-1]] = model.probability(part[:-1], part[-1])
                pending.append(part)
    return BackOff(followers, model.weights)


class _Network:
    def __init__(self, model: BackOff, stem: str, tokens: Mapping[str, Sequence[Child]], place: Place) -> None:
        self.weights, self.stem, self.tokens, self.place = model.weights, stem, tokens, place
        self.followers = {
            history: {token: share for token, share in own.items() if share > 0 and (token in tokens or token == END)}
            for history, own in model.followers.items()
        }
        self.listed = model.followers
        self.trees: list[ElementaryTree] = []
        self.states: dict[History, Site] = {}
        self.pending: list[History] = []
        self.parts: dict[object, _Option] = {}
        self.categories = 0
        # The followers that are most often passed over stand nearest the top of their tree.
        passed = Counter((history[1:], token) for history, own in self.listed.items() if history for token in own)
        self.rows, self.ranks, self.passes = {}, {}, {}
        for history, own in self.followers.items():
            row = self.rows[history] = sorted(own, key=lambda token: (-passed[history, token], token))
            self.ranks[history] = {token: rank for rank, token in enumerate(row)}
            self.passes[history] = list(accumulate((passed[history, token] + 0.5 for token in row), initial=0.0))

    def lowered(self, head: str) -> Lowered:
        self._define(head, [((self._state((BEGIN,)),), 1.0)])
        self.trees.append(ElementaryTree(Node(head, (_NEVER,)), _NO_LIST, 1e-300, is_template=True))
        highest = 0.0
        for history in self.pending:
            options = [self._step(history, token) for token in self.rows.get(history, ())] + self._backing_off(history)
            total = sum(weight for _, weight in options)
            highest = max(highest, total)
            # A category's weights are relative, so what the model leaves unused must go somewhere.
            self._define(self.states[history].category, options + [((_NEVER,), 1 - total)] * (total < 1 - _ROUNDING))
        return Lowered(self.trees, highest)

    def _state(self, history: History) -> Site:
        while history and history not in self.listed and self.weights.get(history, 1.0) == 1.0:
            history = history[1:]
        if history not in self.states:
            self.states[history] = self._fresh()
            self.pending.append(history)
        return self.states[history]

    def _step(self, history: History, token: str) -> _Option:
        children = () if token == END else (*self.tokens[token], _SPACE, self._state((*history, token)))
        return children, self.followers[history][token]

    def _backing_off(self, history: History) -> list[_Option]:
        """Returns the option that leads from a history to every token that it does not list."""
        if not history:
            return []
        shorter, own = history[1:], self.listed.get(history, {})
        ranks = self.ranks.get(shorter, {})
        key = (shorter, tuple(sorted(ranks[token] for token in own if token in ranks)))
        if key not in self.parts:
            self.parts[key] = self._joined([*self._around(*key, 0, len(ranks)), *self._backing_off(shorter)])
        children, mass = self.parts[key]
        return [(children, weight)] if (weight := mass * self.weights.get(history, 1.0)) > 0 else []

    def _around(self, history: History, passed: Sequence[int], low: int, high: int) -> Iterator[_Option]:
        """The fewest branches that hold the followers from `low` up to `high`, but for those of these ranks."""
        if high - low == len(passed):
            return
        if not passed:
            yield self._branch(history, low, high)
            return
        middle = self._middle(history, low, high)
        split = bisect_left(passed, middle)
        yield from self._around(history, passed[:split], low, middle)
        yield from self._around(history, passed[split:], middle, high)

    def _branch(self, history: History, low: int, high: int) -> _Option:
        if (key := (history, low, high)) not in self.parts:
            if high - low <= _FLAT_BRANCH:
                options = [self._step(history, token) for token in self.rows[history][low:high]]
            else:
                middle = self._middle(history, low, high)
                options = [self._branch(history, low, middle), self._branch(history, middle, high)]
            self.parts[key] = self._joined(options)
        return self.parts[key]

    def _middle(self, history: History, low: int, high: int) -> int:
        passes = self.passes[history]
        return bisect_left(passes, (passes[low] + passes[high]) / 2, low + 1, high - 1)

    def _joined(self, options: Sequence[_Option]) -> _Option:
        if len(options) < 2:
            return options[0] if options else ((), 0.0)
        site = self._fresh()
        self._define(site.category, options)
        return (site,), sum(weight for _, weight in options)

    def _fresh(self) -> Site:
        self.categories += 1
        return Site(f"{self.stem}{self.categories}")

    def _define(self, category: str, options: Sequence[_Option]) -> None:
        for children, weight in options:
            root = Node(category, children)
            self.trees.append(ElementaryTree(root, weight=weight, is_template=True, place=self.place))
