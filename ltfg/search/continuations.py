"""What the grammar allows after the words so far.

Those words are parsed again with one more place, which holds every word that is expected there, and with an open end.
A word that is in some derivation of that chart may come next, so features count: a drink gets no second size.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from lig.chart import Chart, Proposer
from lig.rules import GAP, Unifier
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL
from ltfg.grammar.trees import CAPTURE
from ltfg.search.candidates import Candidate
from ltfg.search.chart_search import BUDGET, masked
from ltfg.search.open_end import OpenEnd

_DEEPEST_SLOT = 4

Place = Set[tuple[int, int]]
"""The symbols that one word may be, each with its features."""
_Slot = tuple[str, ...]


class Continuations(NamedTuple):
    words: Mapping[str, float]
    """Each with the cost of the likeliest beginning that ends in it."""
    slots: Mapping[str, float]
    """Those that the next word may help to fill. A nested one has dots."""
    goes_on: bool


def places_of(candidate: Candidate, as_free_text: bool = False) -> list[Place]:
    """Return a reading's words in the grammar's order, each with all the symbols that it could have elsewhere."""
    parse_context, places = candidate.parse_context, list[Place]()
    compiled, found = (
        parse_context.compiled,
        [*parse_context.words, *(parse_context.open_words if as_free_text else ())],
    )
    in_order = {id(leaf.edge): at for at, leaf in enumerate(candidate.phrase.leaves)}
    edges = [edge for edge, _ in candidate.steps if edge.symbol != GAP]
    leaves = iter(sorted((edge for edge in edges if id(edge) in in_order), key=lambda edge: in_order[id(edge)]))
    for edge in (next(leaves) if id(each) in in_order else each for each in edges):
        others = [word.symbol for word in found if (word.start, word.end) == (edge.start, edge.end)]
        others += compiled.vocabulary.symbols(compiled.lexicon.words.get(edge.symbol, ""))
        places.append({(edge.symbol, edge.features), *((symbol, 0) for symbol in others if symbol != GAP)})
    return places


def continuations(compiled: CompiledGrammar, places: Sequence[Place], unifier: Unifier, mask: bytes) -> Continuations:
    """Return what may follow some words within their sentence. Another command, which always may, does not count."""
    chart = Chart(compiled.table, GOAL, [0.0] * (len(places) + 2), unifier)
    for at, place in enumerate(places):
        for symbol, features in sorted(place):
            chart.add_edge(symbol, at, at + 1, 0.0, None, 0, features, False)
    chart.widen(masked(compiled.table.in_use, mask))
    chart.parse([_AnyNextWord(compiled), OpenEnd(compiled)], BUDGET)
    words, slots = dict[str, float](), dict[str, float]()
    for cost, symbol, slot in sorted(_next_edges(chart, compiled)):
        words.setdefault(compiled.lexicon.words.get(symbol, ""), cost)
        slots.setdefault(".".join(slot), cost)
    # Free text and digits have no word to show, and a sentence's own words have no slot.
    words.pop("", None)
    slots.pop("", None)
    return Continuations(words, slots, bool(chart.forest.roots) or chart.cut_short)


class _AnyNextWord(Proposer):
    def __init__(self, compiled: CompiledGrammar) -> None:
        self._words = compiled.lexicon.words
        self._open = {compiled.any_word, *compiled.numerals, *compiled.classes.values()}

    def depart(self, chart: Chart, vertex: int) -> None:
        for symbol, _ in chart.expected(vertex) if vertex == chart.last - 1 else ():
            is_word = symbol != GAP and (symbol in self._words or symbol in self._open)
            if is_word and chart.is_worth(symbol, vertex, chart.last, 0.0):
                chart.add_edge(symbol, vertex, chart.last, 0.0, None, 0, 0, False)


def _next_edges(chart: Chart, compiled: CompiledGrammar) -> Iterator[tuple[float, int, _Slot]]:
    """Yield the cost, the symbol and the slot of each last word, going down the right side of the forest."""
    forest = chart.forest
    queue: list[tuple[int, _Slot, bool]] = [(root, (), False) for root in forest.roots]
    seen = set(queue)
    for number, slot, is_in_a_value in queue:
        item = forest.items[number]
        if item.is_edge:
            yield round(item.forward, 9), item.symbol, slot
            continue
        for link in forest.links_of(item):
            if forest.items[link.right].start == chart.last:
                below = link.left, slot, is_in_a_value
            else:
                name, is_read = compiled.slot_at(link.state)
                # The slots that a value is worked out from, as the tens of a number are, show in no frame.
                is_hidden = is_in_a_value or is_read or name.startswith(CAPTURE) or len(slot) == _DEEPEST_SLOT
                below = link.right, (*slot, name) if name and not is_hidden else slot, is_hidden
            if below not in seen:
                seen.add(below)
                queue.append(below)
