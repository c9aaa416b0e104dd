"""The vote of all the hypotheses on a sentence, and the budget that bounds the work of ranking."""

from functools import cached_property
from math import log

from ltfg.search.input_graph import InputGraph
from repair.jokers import Phones
from repair.vote import graph_vote, vote

RANKING_BUDGET = 250_000_000
"""The work at which ranking is cut short, in pairs of phones compared."""


class Budget:
    def __init__(self) -> None:
        self._left = RANKING_BUDGET

    def spend(self, work: int) -> None:
        self._left -= work

    def allows(self, work: int) -> bool:
        return work <= self._left

    @property
    def is_spent(self) -> bool:
        return self._left < 0


class Vote:
    def __init__(self, inputs: InputGraph, budget: Budget) -> None:
        self._inputs, self._budget, self._costs = inputs, budget, dict[Phones, float]()

    def cost(self, said: Phones) -> float:
        """Return the cost of hearing the hypotheses if these sounds were said."""
        if said not in self._costs:
            self._budget.spend(len(said) * self._size)
            self._costs[said] = graph_vote(said, self._arcs) if self._inputs.is_lattice else vote(said, self.voters)
        return self._costs[said]

    def can_afford(self, phones: int) -> bool:
        """Tell whether votes on sentences with this many phones in all would stay within the budget."""
        return self._budget.allows(phones * self._size)

    @cached_property
    def voters(self) -> list[tuple[Phones, float]]:
        """The sounds and the cost of each hypothesis."""
        spoken = [(self._inputs.phones(path.arcs), -log(max(path.share, 1e-300))) for path in self._inputs.paths]
        return spoken + [((), cost) for cost in self._inputs.silence]

    @cached_property
    def _size(self) -> int:
        if self._inputs.is_lattice:
            return sum(len(phones) for _, _, phones, _ in self._arcs)
        return sum(len(phones) for phones, _ in self.voters)

    @cached_property
    def _arcs(self) -> list[tuple[int, int, Phones, float]]:
        sounds, arcs = self._inputs.unit.sounds, self._inputs.transcription.graph.arcs
        return [(start, end, sounds(label)[0], cost) for start, end, label, cost in arcs]
