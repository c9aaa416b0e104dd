"""One path for each string of labels, and no empty arcs.

This is the subset construction, with each subset's weights pooled over all the ways into it. So the strings are kept
exactly, down to the threshold, and the weights are exact wherever one history leads to a subset.
"""

from collections import defaultdict
from heapq import heappop, heappush
from math import exp, log
from typing import NamedTuple

from lig.graph import Arc, Graph
from lig.paths import costs_to_end, normalized, pruned

_LEAST_SHARE = 1e-12
_STRICTER = 10.0
_OF_THE_BEST = 0.01
"""The strings that are kept must together have this much of the probability of the best path alone."""

_Subset = tuple[int, ...]
_Shares = dict[int, float]


class Determinized(NamedTuple):
    graph: Graph
    origins: list[int]
    """For each arc, the likeliest of those that it stands for."""
    empty: float
    """The probability of the empty string, which the graph cannot hold."""


def determinized(graph: Graph, most_arcs: int, least: float = 0.0) -> Determinized:
    """Of a `normalized` graph. Arcs with a posterior under `least` are left out, and more while there are too many."""
    threshold = max(least, _LEAST_SHARE)
    while (found := (construction := _Construction(graph, threshold)).run(most_arcs)) is None:
        threshold = _stricter(threshold)
    if construction.kept > _OF_THE_BEST * exp(-costs_to_end(graph, min)[0]):
        return found
    # So many unlikely arcs can share the probability that every string falls under the threshold, and what is left
    # is rubbish or leads nowhere. Those arcs then go first; the best path always stays.
    floor, numbers = least, list(range(len(graph.arcs)))
    while len(numbers) == len(graph.arcs) and floor <= 1:
        floor = _stricter(floor)
        likelier, numbers = pruned(graph, len(graph.arcs), 1, floor)
    found = determinized(normalized(likelier), most_arcs, least)
    return found._replace(origins=[numbers[origin] for origin in found.origins])


def _stricter(threshold: float) -> float:
    return max(_STRICTER * threshold, 1e-5)


class _Construction:
    def __init__(self, graph: Graph, threshold: float) -> None:
        self.graph, self.threshold, self.leaving = graph, threshold, graph.leaving()
        self.chances = [exp(-arc.cost) for arc in graph.arcs]
        self.ending = [0.0] * graph.last + [1.0]
        """For each vertex, the probability that no label follows."""
        for arc, chance in zip(reversed(graph.arcs), reversed(self.chances), strict=True):
            self.ending[arc.start] += 0.0 if arc.label else chance * self.ending[arc.end]
        self.kept = 0.0
        """After a run, the probability of the strings that were kept."""

    def run(self, most_arcs: int) -> Determinized | None:
        # A subset's lowest vertex rises along every arc, so in their own order subsets are topologically sorted.
        shares: dict[_Subset, _Shares] = {(0,): {0: 1.0}}
        queue, order, last = list[_Subset]([(0,)]), dict[_Subset, int](), (self.graph.last,)
        steps: list[tuple[_Subset, _Subset, float, int]] = []
        while queue:
            subset = heappop(queue)
            order[subset] = len(order)
            ways = self._ways_on(shares[subset])
            total = sum(share for _, _, share in ways)
            for rank, (origin, reached, share) in enumerate(ways):
                if rank and share < self.threshold:
                    break
                target = tuple(sorted(reached))
                if target not in shares and target != last:
                    heappush(queue, target)
                soft_min = shares.setdefault(target, {})
                for vertex, part in reached.items():
                    soft_min[vertex] = soft_min.get(vertex, 0.0) + part
                steps.append((subset, target, -log(share / total), origin))
            if len(steps) > most_arcs and self.threshold < 1:
                return None
        order[last], self.kept = len(order), self.ending[0] + sum(shares.get(last, {}).values())
        arcs = (Arc(order[i], order[j], self.graph.arcs[origin].label, cost) for i, j, cost, origin in steps)
        return Determinized(Graph(order[last], tuple(arcs)), [origin for *_, origin in steps], self.ending[0])

    def _ways_on(self, shares: _Shares) -> list[tuple[int, _Shares, float]]:
        """(origin, the vertices reached, share), likeliest first. A label that can be the last has a way for that."""
        reached = defaultdict[str, _Shares](dict)
        origins: dict[str, tuple[float, int]] = {}
        # `shares` are of the paths that go on, so a vertex that can end the string has had that part taken off.
        onward = {vertex: share / max(1 - self.ending[vertex], _LEAST_SHARE) for vertex, share in shares.items()}
        pending = sorted(onward)
        while pending:
            vertex = heappop(pending)
            for number in self.leaving.get(vertex, ()):
                _, end, label, _ = self.graph.arcs[number]
                share = onward[vertex] * self.chances[number]
                if label:
                    reached[label][end] = reached[label].get(end, 0.0) + share
                    origins[label] = max(origins.get(label, (0.0, number)), (share, number))
                elif end in onward:
                    onward[end] += share
                elif share >= self.threshold / _STRICTER or not reached:
                    onward[end] = share
                    heappush(pending, end)
        ways = []
        for label, ends in reached.items():
            going_on = {end: share * (1 - self.ending[end]) for end, share in ends.items()}
            floor = max(going_on.values()) * self.threshold
            going_on = {end: share for end, share in going_on.items() if share > floor / _STRICTER}
            going_on = {end: share for end, share in going_on.items() if self.ending[end] < 1 - _LEAST_SHARE}
            stopping = sum(share * self.ending[end] for end, share in ends.items())
            for way in (going_on, {self.graph.last: stopping}):
                if share := sum(way.values()):
                    ways.append((origins[label][1], way, share))
        return sorted(ways, key=lambda way: -way[2])
