"""The vertices inside a graph's arcs: between the letters of each way to write one, and the phones of each sound."""

from collections.abc import Sequence
from math import inf
from typing import Final, NamedTuple

from lig.graph import Chain, Graph, subdivide
from ltfg.text.units import Unit
from repair import costs
from repair.jokers import Phones

_new: Final = tuple.__new__  # a named tuple's own constructor is several times slower


class Letters(NamedTuple):
    """One way to write an arc, with a vertex before and after each letter."""

    text: str
    vertices: tuple[int, ...]
    cost: float


class SubwordGraph:
    """`letters` and `sounds` are by arc, and `boundary_costs` says what it costs to end a word at each vertex."""

    def __init__(self, graph: Graph, unit: Unit, with_sounds: bool) -> None:
        readings = [unit.readings(arc.label) for arc in graph.arcs]
        sounds = [unit.sounds(arc.label) if with_sounds else () for arc in graph.arcs]
        lengths = [
            [len("".join(reading.words)) for reading in ways] + [len(phones) for phones in variants]
            for ways, variants in zip(readings, sounds, strict=True)
        ]
        self.graph, chains = subdivide(graph, lengths)
        self.boundary_costs = [costs.INSIDE_WORD] * (self.graph.last + 1)
        self.letters: list[list[Letters]] = []
        self.sounds: list[list[tuple[Phones, Chain]]] = []
        for arc, own in enumerate(chains):
            ways, letters = readings[arc], []
            for place, (words, cost) in enumerate(ways):
                letters.append(_new(Letters, ("".join(words), own[place].vertices, cost)))
                self._mark_boundaries(words, own[place].vertices)
            self.letters.append(letters)
            self.sounds.append([(phones, own[len(ways) + place]) for place, phones in enumerate(sounds[arc])])

    def _mark_boundaries(self, words: Sequence[str], vertices: Sequence[int]) -> None:
        place, self.boundary_costs[vertices[0]] = 0, 0.0
        for word in words:
            # Half of a number is no number.
            joined = inf if word[-1].isdigit() else costs.JOINED
            for letter in word:
                place += 1
                self.boundary_costs[vertices[place]] = 0.0 if letter == "'" else joined
            self.boundary_costs[vertices[place]] = 0.0
