"""What a model adds to a compiled grammar, beside the costs of its rules."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from repair.jokers import Strategy, Word

if TYPE_CHECKING:
    from lig.table import RuleTable
    from ltfg.grammar.compiler.compiled import CompiledGrammar
    from ltfg.search.input_graph import InputGraph
    from ltfg.search.tags.ranking import TagModel
    from ltfg.search.weights.examples import Weights


@dataclass(frozen=True, slots=True)
class Learned:
    class_words: Callable[["InputGraph", "CompiledGrammar"], Iterable[Word]] | None = None
    """The edges for the grammar's classes, in place of one for every word in every class."""
    supertag: Callable[[Sequence[Word], "InputGraph"], list[Word]] | None = None
    """Those of the words found that are worth parsing."""
    select_trees: Callable[["RuleTable", bytearray, "InputGraph", Sequence[tuple[int, int, int]]], bytearray] | None = (
        None
    )
    """The part of a search space that is worth repairing in, given the anchors found."""
    strategies: tuple[Strategy, ...] = ()
    """They run with `sound-alike`."""
    tags: "TagModel | None" = None
    weights: "Weights | None" = None
    """For whole sentences."""
    calibration: tuple[float, float] | None = None
    """The slope and the offset for the log odds of a confidence."""
