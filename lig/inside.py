"""The inside probability: the sum over every derivation in a forest."""

from collections.abc import Sequence
from math import exp, inf, log
from typing import NamedTuple

from lig.forest import Forest

BUDGET = 10_000_000
"""The links that may be weighed in all the rounds over a cyclic forest."""
FEWEST_ROUNDS, MOST_ROUNDS = 30, 10_000
TOLERANCE = 1e-12

Way = tuple[int, int, int, float, int]
"""A link: its two children, the rule that it finishes or -1, what it costs beyond any rule, and its note or -1."""


class CompactForest(NamedTuple):
    """The items under a forest's roots, as plain numbers, to be weighed again under other costs for the rules."""

    ways: list[tuple[Way, ...]]
    """By item, with children before their parents, but for cycles. Item 0 stands for no child."""
    roots: list[int]
    is_cyclic: bool


def compact(forest: Forest, beam: float = inf) -> CompactForest:
    """Without the links that are more than `beam` behind the best of their item."""
    items, rule_of, step_cost = forest.items, forest.table.rule, forest.table.step_cost
    place, entered, is_cyclic = {-1: 0}, {}, False
    stack = list(forest.roots)
    while stack:
        number = stack.pop()
        if number < 0:
            place[~number] = len(place)
        elif number in entered:
            is_cyclic |= number not in place
        else:
            links = forest.links_of(items[number])
            if beam < inf and len(links) > 1:
                links = [
                    link
                    for link in links
                    if link.cost + sum(items[child].inside for child in (link.left, link.right) if child >= 0)
                    <= items[number].inside + beam
                ]
            entered[number] = links
            stack.append(~number)
            stack += [child for link in links for child in (link.left, link.right) if child not in place]
    ways: list[tuple[Way, ...]] = [()] * len(place)
    for number, links in entered.items():
        # Rules share their first steps, so only the last step tells which rule it was.
        is_finished = items[number].state < 0
        ways[place[number]] = tuple(
            (
                place[link.left],
                place[link.right],
                rule_of[link.state] if is_finished and link.state >= 0 else -1,
                link.cost - step_cost[link.state] if link.state >= 0 else link.cost,
                link.note,
            )
            for link in links
        )
    return CompactForest(ways, [place[root] for root in forest.roots], is_cyclic)


def inside_cost(forest: Forest) -> float:
    """Minus the logarithm of that sum."""
    under_roots = compact(forest)
    inside = inside_costs(under_roots, forest.table.cost)
    return summed([inside[root] for root in under_roots.roots])


def inside_costs(forest: CompactForest, rule_costs: Sequence[float], scale: float = 1.0) -> list[float]:
    """By item, where a derivation weighs exp(-scale * cost). A cycle is summed by going round until it settles."""
    inside = [0.0] + [inf] * (len(forest.ways) - 1)
    for _ in range(most_rounds(forest)):
        has_settled = True
        for number, ways in enumerate(forest.ways):
            if len(ways) == 1:
                ((left, right, rule, cost, _note),) = ways
                total = inside[left] + inside[right] + scale * (cost + rule_costs[rule] if rule >= 0 else cost)
            elif ways:
                total = summed(costs_through(ways, inside, rule_costs, scale))
            else:
                continue
            if total < inside[number] - TOLERANCE:
                has_settled = False
            inside[number] = total
        if has_settled:
            break
    return inside


def most_rounds(forest: CompactForest) -> int:
    """How often a pass may go over the forest. A sum that has not settled by then lacks its deepest derivations."""
    if not forest.is_cyclic:
        return 1
    return min(MOST_ROUNDS, max(FEWEST_ROUNDS, BUDGET // sum(map(len, forest.ways))))


def costs_through(
    ways: Sequence[Way], inside: Sequence[float], rule_costs: Sequence[float], scale: float
) -> list[float]:
    return [
        inside[left] + inside[right] + scale * (cost + rule_costs[rule] if rule >= 0 else cost)
        for left, right, rule, cost, _ in ways
    ]


def summed(costs: Sequence[float]) -> float:
    """The cost of the sum of their probabilities."""
    lowest = min(costs, default=inf)
    return lowest - log(sum([exp(lowest - cost) for cost in costs])) if lowest < inf else inf
