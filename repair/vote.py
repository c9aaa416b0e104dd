"""Every hypothesis votes on a sentence, by how near it sounds.

The chart scores a sentence against the one hypothesis that suits it best. That lets a seventh hypothesis win by
being an exact command that nobody said, so the few best sentences are measured against the whole list.
"""

from collections.abc import Sequence
from math import exp, log

from repair import costs
from repair.distance import distances, soft_distance
from repair.jokers import Phones


def hypothesis_costs(scores: Sequence[float | None]) -> list[float]:
    """Minus the log of each hypothesis's share of the vote, from log scores on any offset, or else from its rank."""
    known = [score for score in scores if score is not None]
    if len(known) == len(scores):
        raw = [-costs.HYPOTHESIS_SCALE * score for score in known]
    else:
        raw = [costs.NEXT_RANK * rank for rank in range(len(scores))]
    total = soft_min(raw)
    return [cost - total for cost in raw]


def vote(said: Phones, hypotheses: Sequence[tuple[Phones, float]]) -> float:
    """The cost of hearing `said` as these (phones, cost): a soft minimum of its distances to them."""
    sharpness = costs.VOTE_SHARPNESS
    apart, rate = distances(said, [heard for heard, _ in hypotheses]), sharpness * costs.PHONE
    return soft_min([cost + rate * apart[rank] for rank, (_, cost) in enumerate(hypotheses)]) / sharpness


def graph_vote(said: Phones, arcs: Sequence[tuple[int, int, Phones, float]]) -> float:
    """The same over all the paths of a graph, whose arcs are (start, end, phones, cost), sorted by start."""
    return costs.PHONE * soft_distance(said, arcs, costs.VOTE_SHARPNESS * costs.PHONE)


def soft_min(alternatives: Sequence[float]) -> float:
    """The cost that any one of several alternatives is true."""
    lowest, total = min(alternatives) if alternatives else 0.0, 0.0
    for cost in alternatives:
        total += exp(lowest - cost)
    return lowest - log(total or 1.0)
