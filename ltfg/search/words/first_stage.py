"""The first stage: a phone graph is rescored and pruned by what any word sounds like, before a domain sees it."""

from collections import defaultdict
from math import exp, log

from lig.chart import Chart
from lig.derivation import Edge, walk
from lig.graph import Arc, Graph, subdivide
from lig.kbest import best_derivations
from lig.outside import edge_posteriors
from lig.rules import GAP
from ltfg.recognizers.readers.lattices import connected
from ltfg.recognizers.recognitions import Lattice
from ltfg.search.words.grammar import WordGrammar
from ltfg.search.words.heard import in_inventory
from ltfg.text.units import ipa

# All set by hand.
_WEIGHT = 0.5
"""Of the syllable n-gram, where the recognizer's scores have 1."""
_PHONE_CREDIT = 2.5
"""About what a phone costs in a word. Without it, the path with the fewest phones would win."""
_SILENCE_IN_A_WORD = 3.0
_BEAM = 12.0
_LEAST_POSTERIOR = 0.02


def rescore(grammar: WordGrammar, lattice: Lattice) -> Lattice:
    """Keep the likely arcs, each scored by the log of its posterior among those that leave its vertex."""
    if not lattice.arcs:
        return lattice
    lattice = Lattice(lattice.last, tuple(sorted(lattice.arcs, key=lambda arc: arc.source)))
    forest = _parse(grammar, lattice).forest
    if not forest.roots:
        return lattice
    posteriors = edge_posteriors(forest, _WEIGHT)
    best = {node.note for node in walk(next(best_derivations(forest))[1]) if isinstance(node, Edge)}
    kept = [
        (arc.source, arc.target, arc.text, log(max(posterior, _LEAST_POSTERIOR)), arc.times)
        for number, arc in enumerate(lattice.arcs)
        if (posterior := posteriors.get(number, 0.0)) >= _LEAST_POSTERIOR or number in best
    ]
    return _normalized(connected(kept, 0, lattice.last))


def _normalized(lattice: Lattice) -> Lattice:
    leaving = defaultdict[int, float](float)
    for arc in lattice.arcs:
        leaving[arc.source] += exp(arc.score)
    arcs = (arc._replace(score=arc.score - log(leaving[arc.source])) for arc in lattice.arcs)
    return Lattice(lattice.last, tuple(arcs))


def _parse(grammar: WordGrammar, lattice: Lattice) -> Chart:
    """Parse a phone graph as running speech. The first edge of each arc has the arc's number for a note."""
    heard = [[phone for label in arc.text.split() for phone in ipa(label)] for arc in lattice.arcs]
    known = in_inventory([phone for phones in heard for phone in phones], grammar.phonemes)
    # One more vertex comes first, for the pause that speech begins with.
    arcs = (Arc(0, 1, ""), *(Arc(arc.source + 1, arc.target + 1, arc.text) for arc in lattice.arcs))
    graph, chains = subdivide(Graph(lattice.last + 1, arcs), [[len(phones) or 1] for phones in ([], *heard)])
    pause = grammar.symbols["pause"]

    def add_edges(chart: Chart) -> None:
        chart.add_edge(pause, 0, 1, 0.0)
        for number, (arc, phones, (chain,)) in enumerate(zip(lattice.arcs, heard, chains[1:], strict=True)):
            vertices, cost = chain.vertices, -arc.score / _WEIGHT
            if not arc.text.strip():
                chart.add_edge(GAP, vertices[0], vertices[1], cost, number)
            elif not phones:
                chart.add_edge(pause, vertices[0], vertices[1], cost, number)
                chart.add_edge(GAP, vertices[0], vertices[1], cost + _SILENCE_IN_A_WORD, number)
            for place, phone in enumerate(phones):
                for phoneme, distance in known[phone]:
                    paid, note = (0.0, None) if place else (cost, number)
                    symbol = grammar.symbols[f"/{phoneme}/"]
                    chart.add_edge(symbol, vertices[place], vertices[place + 1], paid + distance - _PHONE_CREDIT, note)

    return grammar.parse("utterance", graph.last, add_edges, grammar.down_to_phonemes, _BEAM)
