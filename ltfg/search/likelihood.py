"""A sentence's probability under a grammar, with no repair: the sum over its trees."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from math import exp, inf
from typing import TYPE_CHECKING

from lig.inside import inside_cost
from lig.kbest import best_derivations
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.candidates import candidate
from ltfg.search.domain_parse import DomainParse
from ltfg.search.input_graph import InputGraph
from ltfg.search.results import DerivedTree
from repair.jokers import Word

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


def likelihood(compiled: CompiledGrammar, sentence: str, context: Mapping[str, Value]) -> Likelihood:
    """Words are split, joined or respelled, at their usual costs, only if the sentence has no tree without that."""
    inputs = InputGraph(read_recognition(sentence), compiled)
    whole_words = copy(inputs)
    whole_words.boundary_costs = [inf if cost else 0.0 for cost in inputs.boundary_costs]
    readings = (compiled.with_learned(supertag=_as_written), whole_words), (compiled, inputs)
    for grammar, heard in readings if inputs.paths else ():
        ranking = DomainParse("", grammar, heard, (), context).ranking
        if ranking.forest.roots:
            cost, best = next(iter(best_derivations(ranking.forest)))
            tree = DerivedTree(compiled.grammar.start, tuple(candidate(best, ranking.parse_context).phrase.children))
            return Likelihood(-inside_cost(ranking.forest), -cost, tree)
    return Likelihood(-inf, -inf)


def _as_written(words: Sequence[Word], _: InputGraph) -> list[Word]:
    return [word for word in words if not word.evidence.penalty]
