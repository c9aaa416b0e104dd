"""`sound-alike`: words of the grammar that sound like a stretch of the input, whatever its word boundaries.

At each vertex the words that the chart expects go into a trie of their phones. Tokens then pass through those tries
in step with the chart and under its beam, so that a poor match is only followed where nothing else does better.
"""

from array import array
from functools import partial
from math import inf
from typing import Final

from lig.chart import Chart, Proposer
from repair import costs
from repair.distance import Confusions
from repair.jokers import Evidence, LexicalAnalysis, Strategy

_NAME: Final = "sound-alike"
_INFINITY: Final = inf


class _Node:
    """A node of the trie that grows from the vertex `origin`."""

    __slots__ = ("ahead", "child", "depth", "number", "origin", "phone", "sibling", "token", "tolerance", "word")
    number: int
    origin: int
    phone: int
    depth: int
    child: int
    sibling: int
    word: int  # the first of the words that end here
    ahead: float  # the forward cost of the best word at or below it
    tolerance: float  # the mismatch that the longest of them allows
    token: int  # its latest


class _Token:
    """The best way to have got to a node at a vertex."""

    __slots__ = ("arc", "cost", "matched", "mismatch", "node", "previous")
    node: int
    cost: float
    mismatch: float
    matched: int  # how many of the word's phones have a heard phone to show
    arc: int
    previous: int


class _Lookup(Proposer):
    def __init__(self, analysis: LexicalAnalysis) -> None:
        self.pronunciations, self.confusions = analysis.vocabulary.sounds, Confusions()
        self.phone_cost, self.word_cost, self.worst_match = costs.PHONE, costs.SOUND_ALIKE, costs.WORST_MATCH
        vertices = analysis.graph.last + 1
        # The steps into each vertex, as (from, phone, cost, arc).
        self.steps: dict[int, list[tuple[int, int, float, int]]] = {}
        self.sources: set[int] = set()
        for arc, pronunciations in zip(analysis.graph.arcs, analysis.sounds, strict=True):
            for phones, chain in pronunciations:
                for place, phone in enumerate(phones):
                    source = chain.vertices[place]
                    step = (source, phone, 0.0 if place else arc.cost, chain.arc)
                    self.steps.setdefault(chain.vertices[place + 1], []).append(step)
                    self.sources.add(source)
        self.nodes: list[_Node] = []
        self.tokens: list[_Token] = []
        self.words: list[tuple[int, int]] = []  # (symbol, the next word at its node)
        self.first_token, self.end_token = array("i", [0]) * vertices, array("i", [0]) * vertices
        self.first = 0  # the first token of the vertex in hand
        self.root = -1
        self.planted: dict[int, float] = {}

    def arrive(self, chart: Chart, vertex: int) -> None:
        self.first = self.first_token[vertex] = self.end_token[vertex] = len(self.tokens)
        self.root = -1
        steps = self.steps.get(vertex)
        if steps is None:
            return
        for source, phone, cost, arc in steps:
            for number in range(self.first_token[source], self.end_token[source]):
                self._hear(chart, vertex, number, source, phone, cost, arc)
        self._omit_phones(chart, vertex, self.first)
        for number in range(self.first, len(self.tokens)):
            self._propose(chart, vertex, number)

    def depart(self, chart: Chart, vertex: int) -> None:
        if vertex not in self.sources:
            return
        if self.root < 0:
            self.root, self.planted = self._node(vertex, -1, 0).number, {}
        for cell in chart.expected(vertex):
            if chart.is_terminal(cell.symbol) and cell.cost < self.planted.get(cell.symbol, _INFINITY):
                self.planted[cell.symbol] = cell.cost
                for phones in self.pronunciations[cell.symbol]:
                    self._plant(cell.symbol, phones, cell.cost + self.word_cost)
        # Empty edges can bring the chart back here, with more words for the same trie.
        root = self.nodes[self.root]
        if root.token < 0:
            self._offer(chart, vertex, root, 0.0, 0.0, -1, -1)
        if root.token >= 0:
            self._omit_phones(chart, vertex, root.token)

    def evidence(self, number: int) -> Evidence:
        arcs: list[int] = []
        while number >= 0:
            token = self.tokens[number]
            if token.arc >= 0 and token.arc not in arcs:
                arcs.append(token.arc)
            number = token.previous
        return Evidence(tuple(reversed(arcs)), _NAME, self.word_cost, replaces=True)

    def _hear(self, chart: Chart, vertex: int, number: int, source: int, phone: int, cost: float, arc: int) -> None:
        token = self.tokens[number]
        node = self.nodes[token.node]
        if not chart.admits(source, node.ahead + token.cost):
            return
        cost += token.cost
        error = self.confusions.intrusion(phone)
        self._offer(chart, vertex, node, cost + self.phone_cost * error, token.mismatch + error, arc, number)
        child = node.child
        while child >= 0:
            node = self.nodes[child]
            error = self.confusions.substitution(node.phone, phone)
            self._offer(chart, vertex, node, cost + self.phone_cost * error, token.mismatch + error, arc, number)
            child = node.sibling

    def _omit_phones(self, chart: Chart, vertex: int, number: int) -> None:
        while number < len(self.tokens):
            token = self.tokens[number]
            node = self.nodes[token.node]
            child = node.child if node.token == number else -1
            while child >= 0:
                node = self.nodes[child]
                error = self.confusions.omission(node.phone)
                cost = token.cost + self.phone_cost * error
                self._offer(chart, vertex, node, cost, token.mismatch + error, -1, number)
                child = node.sibling
            number += 1
        self.end_token[vertex] = number

    def _offer(
        self, chart: Chart, vertex: int, node: _Node, cost: float, mismatch: float, arc: int, previous: int
    ) -> None:
        if mismatch > node.tolerance or not chart.admits(vertex, node.ahead + cost):
            return
        if node.token >= self.first:
            rival = self.tokens[node.token]
            if rival.cost <= cost:
                return
            rival.cost = _INFINITY
        chart.reach(vertex, node.ahead + cost)
        token = _Token.__new__(_Token)
        token.node, token.cost, token.mismatch, token.arc, token.previous = node.number, cost, mismatch, arc, previous
        token.matched = 0
        if previous >= 0:
            before = self.tokens[previous]
            token.matched = before.matched + (arc >= 0 and before.node != node.number)
        node.token = len(self.tokens)
        self.tokens.append(token)

    def _propose(self, chart: Chart, vertex: int, number: int) -> None:
        token = self.tokens[number]
        node = self.nodes[token.node]
        # Omissions are cheap, so without the first test a whole word could be made from a neighbour's last sound.
        is_supported = 2 * token.matched >= node.depth and token.mismatch <= self._tolerance(node.depth)
        word = node.word if is_supported else -1
        while word >= 0:
            symbol, word = self.words[word]
            if chart.is_worth(symbol, node.origin, vertex, token.cost + self.word_cost):
                note = partial(self.evidence, number)
                chart.add_edge(symbol, node.origin, vertex, token.cost + self.word_cost, note)

    def _plant(self, symbol: int, phones: tuple[int, ...], forward: float) -> None:
        node, tolerance = self.nodes[self.root], self._tolerance(len(phones))
        node.ahead, node.tolerance = min(node.ahead, forward), max(node.tolerance, tolerance)
        for phone in phones:
            node = self._child(node, phone)
            node.ahead, node.tolerance = min(node.ahead, forward), max(node.tolerance, tolerance)
        self.words.append((symbol, node.word))
        node.word = len(self.words) - 1

    def _tolerance(self, length: int) -> float:
        return self.worst_match * length

    def _child(self, parent: _Node, phone: int) -> _Node:
        number = parent.child
        while number >= 0:
            node = self.nodes[number]
            if node.phone == phone:
                return node
            number = node.sibling
        node = self._node(parent.origin, phone, parent.depth + 1)
        node.sibling, parent.child = parent.child, node.number
        return node

    def _node(self, origin: int, phone: int, depth: int) -> _Node:
        node = _Node.__new__(_Node)
        node.number, node.origin, node.phone, node.depth = len(self.nodes), origin, phone, depth
        node.child = node.sibling = node.word = node.token = -1
        node.ahead, node.tolerance = _INFINITY, 0.0
        self.nodes.append(node)
        return node


SOUND_ALIKE = Strategy(_NAME, _Lookup)
