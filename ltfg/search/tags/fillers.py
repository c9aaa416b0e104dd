"""The words between tags."""

from collections.abc import Iterator

from lig.graph import Graph
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.trees import FILLER
from repair import costs
from repair.jokers import Evidence, Word


def fillers(graph: Graph, compiled: CompiledGrammar, is_flat: bool = False) -> Iterator[Word]:
    """Every word may be one, and a long word is rarer. Where rules cost nothing (`is_flat`), only length counts."""
    for number, (start, end, label, cost) in enumerate(graph.arcs if compiled.grammar.tags else ()):
        penalty = costs.CLASS_WORD + costs.FILLER_LETTER * min(len(label), costs.FILLER_LETTERS)
        penalty = costs.FILLER_LETTER * len(label) if is_flat else penalty
        yield Word(compiled.site(FILLER), start, end, cost + penalty, Evidence((number,), "", penalty))
