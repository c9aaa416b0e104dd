"""Inside and outside: how often a derivation is expected to use each rule, and each edge of the input."""

from collections import defaultdict
from collections.abc import Sequence
from math import exp
from typing import NamedTuple

from lig.forest import Forest
from lig.inside import TOLERANCE, CompactForest, compact, costs_through, inside_costs, most_rounds, summed


class Expectation(NamedTuple):
    cost: float
    """Of all the derivations together."""
    rules: dict[int, float]
    notes: dict[int, float]
    """By their place in `Forest.notes`."""


def expectation(forest: CompactForest, rule_costs: Sequence[float], scale: float = 1.0) -> Expectation:
    """A derivation weighs exp(-scale * cost), and there must be one."""
    inside = inside_costs(forest, rule_costs, scale)
    total = summed([inside[root] for root in forest.roots])
    rules, notes = defaultdict[int, float](float), defaultdict[int, float](float)
    # Each item hands its visits down to its children. What a cycle hands back up waits for the next round.
    visits = [0.0] * len(inside)
    for root in forest.roots:
        visits[root] = exp(total - inside[root])
    for _ in range(most_rounds(forest)):
        for number in range(len(inside) - 1, 0, -1):
            ways, due, visits[number] = forest.ways[number], visits[number], 0.0
            shares = [due]
            if len(ways) > 1:
                shares = [due * exp(inside[number] - cost) for cost in costs_through(ways, inside, rule_costs, scale)]
            for (left, right, rule, _cost, note), share in zip(ways, shares, strict=True):
                visits[left] += share
                visits[right] += share
                if rule >= 0:
                    rules[rule] += share
                elif note >= 0:
                    notes[note] += share
        if not forest.is_cyclic or max(visits[1:]) <= TOLERANCE:
            break
    return Expectation(total, rules, notes)


def edge_posteriors(forest: Forest, scale: float) -> dict[object, float]:
    """How likely each edge is to be used, by its note."""
    of_note = defaultdict[object, float](float)
    for note, share in expectation(compact(forest), forest.table.cost, scale).notes.items():
        of_note[forest.notes[note]] += share
    return of_note
