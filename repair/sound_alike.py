# cython: boundscheck=False, wraparound=False
"""`sound-alike`: words of the grammar that sound like a stretch of the input, whatever its word boundaries.

At each vertex the words that the chart expects go into a trie of their phones. Tokens then pass through those tries
in step with the chart and under its beam, so that a poor match is only followed where nothing else does better.
"""

from array import array
from math import inf
from typing import Final

from lig.chart import Chart, Proposer
from lig.columns import Room, Table
from repair import costs
from repair.distance import Confusions
from repair.jokers import Evidence, LexicalAnalysis, Strategy
from repair.sound_tries import Tries

_NAME: Final = "sound-alike"
_INFINITY: Final = inf


class _Tokens(Table):
    """Each is the best way to have got to a node at a vertex. `matched` of its phones have a heard phone to show."""

    def __init__(self) -> None:
        Table.__init__(self)
        self.node = self.matched = self.arc = self.previous = self.no_integers
        self.cost = self.mismatch = self.no_reals

    def add(self, node: int, cost: float, mismatch: float, arc: int, previous: int) -> int:
        token = self.size
        if token == len(self.node):
            room = Room(token, 4, 2)
            self.node, self.matched = room.integers(self.node), room.integers(self.matched)
            self.arc, self.previous = room.integers(self.arc), room.integers(self.previous)
            self.cost, self.mismatch = room.reals(self.cost), room.reals(self.mismatch)
        self.size += 1
        self.node[token], self.cost[token], self.mismatch[token] = node, cost, mismatch
        self.arc[token], self.previous[token] = arc, previous
        if previous >= 0:
            self.matched[token] = self.matched[previous] + (arc >= 0 and self.node[previous] != node)
        return token

    def evidence(self, token: int) -> Evidence:
        arcs: list[int] = []
        while token >= 0:
            if self.arc[token] >= 0 and self.arc[token] not in arcs:
                arcs.append(self.arc[token])
            token = self.previous[token]
        return Evidence(tuple(reversed(arcs)), _NAME, costs.SOUND_ALIKE, replaces=True)


class _Lookup(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.pronunciations, self.confusions = analysis.vocabulary.sounds, Confusions()
        self.phone_cost, self.word_cost = costs.PHONE, costs.SOUND_ALIKE
        vertices = analysis.graph.last + 1
        # The steps into each vertex, as (from, phone, cost, arc).
        self.steps: dict[int, list[tuple[int, int, float, int]]] = {}
        self.is_source = bytearray(vertices)
        for arc, pronunciations in zip(analysis.graph.arcs, analysis.sounds, strict=True):
            for phones, (number, chain) in pronunciations:
                for place, phone in enumerate(phones):
                    step = (chain[place], phone, 0.0 if place else arc.cost, number)
                    self.steps.setdefault(chain[place + 1], []).append(step)
                    self.is_source[chain[place]] = True
        self.tries, self.tokens = Tries(self.pronunciations, 0), _Tokens()
        self.note = self.tokens.evidence
        self.first_token, self.end_token = array("i", [0]) * vertices, array("i", [0]) * vertices
        self.first, self.root, self.limit = 0, -1, inf  # of the vertex in hand

    def arrive(self, chart: Chart, vertex: int) -> None:
        self.first = self.first_token[vertex] = self.end_token[vertex] = self.tokens.size
        self.root, self.limit = -1, chart.proposers_limit(vertex)
        steps = self.steps.get(vertex)
        if steps is None:
            return
        for source, phone, cost, arc in steps:
            if not chart.spend(0):
                return
            limit = chart.proposers_limit(source)
            for token in range(self.first_token[source], self.end_token[source]):
                forward = self.tries.ahead[self.tokens.node[token]] + self.tokens.cost[token]
                if forward <= limit and forward < _INFINITY:
                    self._hear(chart, vertex, token, phone, cost + self.tokens.cost[token], arc)
        self._omit_phones(chart, vertex, self.first)
        for token in range(self.first, self.tokens.size):
            self._propose(chart, vertex, token)

    def depart(self, chart: Chart, vertex: int) -> None:
        if not self.is_source[vertex]:
            return
        if not self.tries.size:
            self.tries = Tries(self.pronunciations, chart.symbols)
        if self.root < 0:
            self.root = self.tries.root(vertex)
        cell, self.limit = -1, chart.proposers_limit(vertex)
        while (cell := chart.next_word(vertex, cell)) >= 0:
            self.tries.plant(self.root, chart.cells.symbol[cell], chart.cells.cost[cell] + self.word_cost)
        # Empty edges can bring the chart back here, with more words for the same trie.
        if (
            self.tries.token[self.root] < 0
            and self.tries.ahead[self.root] < _INFINITY
            and self._admits(self.root, 0, 0)
        ):
            self._offer(chart, vertex, self.root, 0.0, 0.0, -1, -1)
        if self.tries.token[self.root] >= 0:
            self._omit_phones(chart, vertex, self.tries.token[self.root])

    def _hear(self, chart: Chart, vertex: int, token: int, phone: int, cost: float, arc: int) -> None:
        node, mismatch = self.tokens.node[token], self.tokens.mismatch[token]
        if self.tries.pending[node] >= 0:
            self.tries.open(node)
        error = self.confusions.intrusion(phone)
        if self._admits(node, cost + self.phone_cost * error, mismatch + error):
            self._offer(chart, vertex, node, cost + self.phone_cost * error, mismatch + error, arc, token)
        node = self.tries.child[node]
        while node >= 0:
            if self.tries.ahead[node] + cost <= self.limit:
                error = self.confusions.substitution(self.tries.phone[node], phone)
                if self._admits(node, cost + self.phone_cost * error, mismatch + error):
                    self._offer(chart, vertex, node, cost + self.phone_cost * error, mismatch + error, arc, token)
            node = self.tries.sibling[node]

    def _omit_phones(self, chart: Chart, vertex: int, token: int) -> None:
        while token < self.tokens.size:
            node = self.tokens.node[token]
            if self.tries.pending[node] >= 0:
                self.tries.open(node)
            child = self.tries.child[node] if self.tries.token[node] == token else -1
            while child >= 0:
                error = self.confusions.omission(self.tries.phone[child])
                cost, mismatch = self.tokens.cost[token] + self.phone_cost * error, self.tokens.mismatch[token] + error
                if self._admits(child, cost, mismatch):
                    self._offer(chart, vertex, child, cost, mismatch, -1, token)
                child = self.tries.sibling[child]
            token += 1
        self.end_token[vertex] = token

    def _admits(self, node: int, cost: float, mismatch: float) -> bool:
        return self.tries.ahead[node] + cost <= self.limit and mismatch <= self.tries.tolerance[node]

    def _offer(
        self, chart: Chart, vertex: int, node: int, cost: float, mismatch: float, arc: int, previous: int
    ) -> None:
        rival = self.tries.token[node]
        if rival >= self.first:
            if self.tokens.cost[rival] <= cost:
                return
            self.tokens.cost[rival] = _INFINITY
        chart.steps += 4  # a token is kept, and tried against each phone that follows
        chart.reach(vertex, self.tries.ahead[node] + cost)
        self.limit = chart.proposers_limit(vertex)
        self.tries.token[node] = self.tokens.add(node, cost, mismatch, arc, previous)

    def _propose(self, chart: Chart, vertex: int, token: int) -> None:
        node, cost = self.tokens.node[token], self.tokens.cost[token] + self.word_cost
        entry, depth, origin = self.tries.words[node], self.tries.depth[node], self.tries.origin[node]
        # Omissions are cheap, so without the first test a whole word could be made from a neighbour's last sound.
        if 2 * self.tokens.matched[token] < depth or self.tokens.mismatch[token] > self.tries.worst_match * depth:
            return
        while entry >= 0:
            if chart.is_worth(self.tries.symbol[entry], origin, vertex, cost):
                chart.add_edge(self.tries.symbol[entry], origin, vertex, cost, self.note, 0, 0, True, token)
            entry = self.tries.next_entry[entry]


SOUND_ALIKE = Strategy(_NAME, _Lookup)
