"""A grammar with no recursion as a transition network: one state for each place where a word can stand.

This is Glushkov's construction over the compiled rules, with costs. Where several derivations lead through the same
states, a transition has the cost of the cheapest. Features are not checked, so the network can accept more sentences.

usage: python -m bench.network GRAMMAR
"""

import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple, cast

import ltfg
from lig.rules import BOUNDARY
from ltfg.errors import GrammarError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.graphs import reachable
from ltfg.grammar.trees import ANY_WORD, CLASS_WORD, FILLER, MADE_UP, Anchor, Boundary, Grammar

MOST_STATES = 100_000
_TRANSITIONS_A_STATE = 20
_EXPANSIONS_A_STATE = 10
_START = 0


class State(NamedTuple):
    label: str
    """Its entry in the vector b: a word, or the name of a class, or the category of a number in digits."""
    kind: Literal["start", "word", "class", "text", "number", "end"]
    path: tuple[str, ...]
    """Its entry in the list H: the categories above it, outermost first."""


@dataclass(frozen=True, slots=True)
class Network:
    states: Sequence[State]
    """In the order of the grammar, from START to END."""
    transitions: Sequence[Mapping[int, float]]
    """For each state, those that can follow it, at the cost that the grammar's weights give."""

    def equal_probabilities(self) -> list[list[float]]:
        """The matrix A, in which every way on is as likely, and END leads to itself."""
        rows = [*self.transitions[:-1], {len(self.states) - 1: 0.0}]
        return [[1 / len(row) if state in row else 0.0 for state in range(len(rows))] for row in rows]


def flatten(grammar: Grammar | CompiledGrammar, most_states: int = MOST_STATES) -> Network:
    """Raises `GrammarError` for a grammar that is recursive or too large. Repetition and furcation are no recursion."""
    compiled = grammar if isinstance(grammar, CompiledGrammar) else grammar.compiled or CompiledGrammar(grammar)
    try:
        return _Flattening(compiled, most_states).network()
    except RecursionError:
        raise GrammarError("this grammar is nested too deeply to be flattened to a network") from None


class _Fragment(NamedTuple):
    """The states of a phrase, as its neighbours see them."""

    first: Mapping[int, float]
    last: Mapping[int, float]
    empty: float
    """What it costs to have no words."""

    def costing(self, cost: float) -> "_Fragment":
        return _Fragment(_dearer(self.first, cost), self.last, self.empty + cost)


_Body = tuple[tuple[int, str], ...]
"""The symbols on the right of a rule, each with the category that it adds to a word's path, if any."""


class _Flattening:
    def __init__(self, compiled: CompiledGrammar, most_states: int) -> None:
        self.compiled, self.most_states = compiled, most_states
        self.states = [State("START", "start", (compiled.grammar.start,))]
        self.transitions = defaultdict[int, dict[int, float]](dict)
        self.open: list[int] = []
        self.links = self.expansions = 0

    def network(self) -> Network:
        path = self.states[_START].path
        sentence = self._expand(self.compiled.site(path[0]), path)
        begun = self._then(_Fragment({}, {_START: 0.0}, inf), sentence)
        self._then(begun, self._state(State("END", "end", path)))
        # An empty list or a joker ends no sentence, and leaves states that lead nowhere.
        end, into = len(self.states) - 1, defaultdict[int, list[int]](list)
        for state, row in self.transitions.items():
            for following in row:
                into[following].append(state)
        reached = set(reachable([_START], self.transitions.__getitem__))
        kept = sorted(reached.intersection(reachable([end], into.__getitem__)) | {_START, end})
        number = {state: place for place, state in enumerate(kept)}
        rows = [sorted(self.transitions[state].items()) for state in kept]
        transitions = [{number[state]: cost for state, cost in row if state in number} for row in rows]
        return Network([self.states[state] for state in kept], transitions)

    def _expand(self, symbol: int, path: tuple[str, ...]) -> _Fragment:
        self.expansions += 1
        self._check_size()
        rules = sorted(self.compiled.table.rewriting(symbol))
        if not rules:
            return self._terminal(symbol, path)
        self.open.append(symbol)
        is_repetition = self._key(symbol)[0] != "site" or self._key(symbol)[1].startswith(MADE_UP)
        before, hosts, after = list[_Fragment](), list[_Fragment](), list[_Fragment]()
        # X -> a | X a is a+, and both rules lead through the same states.
        shared: dict[_Body, _Fragment] = {}
        for rule in rules:
            body, cost, group = self._body(rule), self.compiled.table.rules[rule].cost, hosts
            if is_repetition and body and body[0][0] == symbol:
                body, group = body[1:], after
            elif is_repetition and body and body[-1][0] == symbol:
                before.append(self._sequence(body[:-1], path, rule).costing(cost))
                continue
            if body not in shared:
                shared[body] = self._sequence(body, path, rule)
            group.append(shared[body].costing(cost))
        self.open.pop()
        return self._then(self._then(self._repeated(before), _either(hosts)), self._repeated(after))

    def _body(self, rule: int) -> _Body:
        symbols = [symbol for symbol in self.compiled.table.rules[rule].right if symbol != BOUNDARY]
        node = self.compiled.origins[rule].node
        if node is None:
            return tuple((symbol, "") for symbol in symbols)
        children = [child for child in node.children if not isinstance(child, Boundary)]
        names = ["" if isinstance(each, Anchor) or each.category[0] == MADE_UP else each.category for each in children]
        return tuple(zip(symbols, names, strict=True))

    def _sequence(self, body: _Body, path: tuple[str, ...], rule: int) -> _Fragment:
        whole = _Fragment({}, {}, 0.0)
        for symbol, category in body:
            if symbol in self.open:
                raise self._recursion(symbol, rule)
            whole = self._then(whole, self._expand(symbol, (*path, category) if category else path))
        return whole

    def _terminal(self, symbol: int, path: tuple[str, ...]) -> _Fragment:
        kind, name = self._key(symbol)
        if kind == "word":
            return self._state(State(name, "word", path))
        if name.startswith(CLASS_WORD):
            name = name.removeprefix(CLASS_WORD)
            return self._state(State(name, "class", path[:-1] if path[-1] == name else path))
        if name in (ANY_WORD, FILLER):
            return self._state(State(name, "text", path))
        return self._state(State(name, "number", path)) if symbol in self.compiled.numerals else _Fragment({}, {}, inf)

    def _state(self, state: State) -> _Fragment:
        self.states.append(state)
        self._check_size()
        return _Fragment({len(self.states) - 1: 0.0}, {len(self.states) - 1: 0.0}, inf)

    def _then(self, left: _Fragment, right: _Fragment) -> _Fragment:
        self._link(left, right)
        first = _cheapest([left.first, _dearer(right.first, left.empty)])
        return _Fragment(first, _cheapest([_dearer(left.last, right.empty), right.last]), left.empty + right.empty)

    def _repeated(self, alternatives: Sequence[_Fragment]) -> _Fragment:
        once = _either(alternatives)
        self._link(once, once)
        return once._replace(empty=0.0)

    def _link(self, left: _Fragment, right: _Fragment) -> None:
        self.links += len(left.last) * len(right.first)
        self._check_size()
        for state, leaving in left.last.items() if right.first else ():
            row = self.transitions[state]
            for following, entering in right.first.items():
                row[following] = min(row.get(following, inf), leaving + entering)

    def _check_size(self) -> None:
        most, too_large = self.most_states, "this grammar is too large to be flattened to a network"
        if len(self.states) > most or self.expansions > _EXPANSIONS_A_STATE * most:
            raise GrammarError(f"{too_large} of at most {most:,} states")
        if self.links > _TRANSITIONS_A_STATE * most:
            raise GrammarError(f"{too_large} of at most {_TRANSITIONS_A_STATE * most:,} transitions")

    def _recursion(self, symbol: int, rule: int) -> GrammarError:
        names = [self._key(each)[1] for each in self.open[self.open.index(symbol) :]]
        own = [name for name in dict.fromkeys(names) if not name.startswith(MADE_UP)] or ["a group"]
        tree = self.compiled.origins[rule].tree
        message = f"this grammar is recursive ({' > '.join([*own, own[0]])}), so it cannot be flattened to a network"
        return GrammarError(f"{message}; to repeat something, use * or +", tree.place if tree else None)

    def _key(self, symbol: int) -> tuple[str, str]:
        """What kind of symbol it is, and its word or category."""
        return cast(tuple[str, str], self.compiled.symbols[symbol])[:2]


def _either(alternatives: Sequence[_Fragment]) -> _Fragment:
    first, last = _cheapest(each.first for each in alternatives), _cheapest(each.last for each in alternatives)
    return _Fragment(first, last, min((each.empty for each in alternatives), default=inf))


def _dearer(costs: Mapping[int, float], extra: float) -> dict[int, float]:
    return {state: cost + extra for state, cost in costs.items()} if extra < inf else {}


def _cheapest(alternatives: Iterable[Mapping[int, float]]) -> dict[int, float]:
    cheapest: dict[int, float] = {}
    for costs in alternatives:
        for state, cost in costs.items():
            cheapest[state] = min(cost, cheapest.get(state, inf))
    return cheapest


if __name__ == "__main__":
    network = flatten(ltfg.load(sys.argv[1]))
    for number, (state, following) in enumerate(zip(network.states, network.transitions, strict=True)):
        print(number, *state, "->", *following)
