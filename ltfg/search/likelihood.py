"""A sentence's probability under a grammar, with no repair: the sum over its trees."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from math import exp, inf
from typing import TYPE_CHECKING

from lig.inside import inside_cost
from lig.kbest import best_derivations
from ltfg.grammar.meaning import Value
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.candidates import candidate
from ltfg.search.domains import Domain
from ltfg.search.input_graph import InputGraph
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import DerivedTree

if TYPE_CHECKING:
    import nltk


@dataclass(frozen=True, slots=True)
class Likelihood:
    log_probability: float
    """The natural logarithm of the sum over the sentence's trees; minus infinity if it has none."""
    tree_log_probability: float
    """That of its best tree alone."""
    _tree: DerivedTree | None = field(default=None, repr=False)

    @property
    def probability(self) -> float:
        return exp(self.log_probability)

    @property
    def tree(self) -> "nltk.Tree | None":
        return None if self._tree is None else self._tree.as_nltk()


@deep_recursion()
def likelihood(domain: Domain, sentence: str, context: Mapping[str, Value]) -> Likelihood:
    """Words are split, joined or respelled, at their usual costs, only if the sentence has no tree without that."""
    inputs = InputGraph(read_recognition(sentence), domain.compiled)
    whole_words = copy(inputs)
    whole_words.boundary_costs = [inf if cost else 0.0 for cost in inputs.boundary_costs]
    for graph in (whole_words, inputs) if inputs.paths else ():
        parse = domain.parse_strictly(domain.analyse(graph, context, may_respell=graph is inputs))
        if parse.forest.roots:
            cost, best = next(iter(best_derivations(parse.forest)))
            phrase = candidate(best, parse.parse_context, is_row=domain.reader.takes_any_words).phrase
            tree = DerivedTree(domain.compiled.grammar.start, tuple(phrase.children))
            return Likelihood(-inside_cost(parse.forest), -cost, tree)
    return Likelihood(-inf, -inf)
