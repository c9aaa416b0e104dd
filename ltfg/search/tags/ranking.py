"""Reading a forest as tags among other words: an utterance's meanings are the best consistent sets of them.

The best rows of the tag graph, and every consistent set of the best few tags, are weighed by how much of the
recognizer's belief holds each tag. So tags from different hypotheses can meet.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import exp, inf, log
from typing import NamedTuple

from lig.derivation import Derivation, Edge, with_edges
from lig.table import RuleTable
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.search.candidates import Candidate, ParseContext, candidate
from ltfg.search.chart_search import Width
from ltfg.search.domains import DomainParse, Filled, ForestReader
from ltfg.search.tags.examples import UNTRAINED, best_tags, choices_among, ranking_example, with_unheard
from ltfg.search.tags.meanings import Meaning, keys_of
from ltfg.search.tags.tagging import Tag, Tagging, row_of
from ltfg.search.weights.examples import Choice, Part, Weights
from repair import Strategy
from repair.bottom_up import BOTTOM_UP
from repair.jokers import Evidence, evidence
from repair.order import LOOSE
from repair.rewording import REWORDING
from repair.skip import SKIP
from repair.spontaneous import SPONTANEOUS
from repair.tag_graph import Following
from repair.top_down import TOP_DOWN
from repair.vote import soft_min

_AMONG_FILLERS = Width(4.5, inf)
"""Every utterance parses, and each tag counts by itself."""
_MOST_CANDIDATES = 8
_SLIGHT = 1e-9


class Usual(NamedTuple):
    """A meaning that is common enough to be weighed even where none of its words was heard."""

    meaning: Meaning
    part: Part
    derivation: Derivation


def no_ngram(tags: tuple[str, ...], tag: str) -> float:
    return 0.0


@dataclass(frozen=True, slots=True)
class TagModel:
    following: Following = no_ngram
    weights: Weights = field(default_factory=lambda: Weights(UNTRAINED))
    usual: Mapping[Hashable, Usual] = field(default_factory=dict)


class _TagScores:
    """The meanings of one utterance's tags, their consistent sets, and what each adds to the cost of a set."""

    def __init__(self, parse: DomainParse, model: TagModel) -> None:
        self.tagging = Tagging(parse.forest, parse.parse_context)
        heard, self.numbers = ranking_example(self.tagging, self.tagging.rows(model.following), model.following)
        may_predict = TOP_DOWN in parse.strategies
        usual = {key: (each.meaning, each.part) for key, each in model.usual.items()} if may_predict else {}
        example, self.meanings, self.keys = with_unheard(heard, [self.tagging.meanings[x] for x in self.numbers], usual)
        scores = model.weights.of_parts(example)
        self.choices = choices_among(example, scores, self.meanings, parse.parse_context.compiled)
        costs = [-sum(scores[part] for part in parts) - model.weights.of(features) for parts, features in self.choices]
        self.costs = _odds_against(self.choices, costs)


class TagReader(ForestReader):
    takes_any_words = True

    def __init__(self, model: TagModel | None = None) -> None:
        self._model, self.is_trained = model or TagModel(), model is not None

    def table(self, compiled: CompiledGrammar) -> RuleTable:
        return _without_costs(compiled.table)

    def usable(self, strategies: Sequence[Strategy]) -> Sequence[Strategy]:
        # Fillers do what these would, and what is predicted is a whole tag.
        return [each for each in strategies if each not in (SKIP, TOP_DOWN, *SPONTANEOUS, *REWORDING, *LOOSE)]

    def exact(self, parse: DomainParse) -> list[Candidate]:
        return []

    def repair(self, parses: Sequence[DomainParse], is_forced: bool, trusts_exact: bool = False) -> list[DomainParse]:
        if parses[0].search.strategies:
            parses[0].search.repair(_AMONG_FILLERS)
        return list(parses)

    def rank(self, parse: DomainParse) -> list[Candidate]:
        scores, parse_context = _TagScores(parse, self._model), parse.parse_context
        ranked = sorted((sum(scores.costs[part] for part in parts), parts) for parts, _ in scores.choices)
        shown, numbers, found = best_tags(scores.tagging), scores.numbers, []
        for cost, parts in ranked[:_MOST_CANDIDATES]:
            tags = sorted((shown[numbers[part]] for part in parts if part < len(numbers)), key=lambda tag: tag.start)
            usual = [self._model.usual[scores.keys[part]].derivation for part in parts if part >= len(numbers)]
            row = row_of([*_in_one_hypothesis(tags, parse_context), *(_unheard(each, parse_context) for each in usual)])
            found.append(replace(candidate(row, parse_context, is_row=True), cost=cost))
        return found

    def rescored(self, candidates: list[Candidate], heard: object) -> list[Candidate]:
        return candidates  # tags make no sentence for the recognizer to score

    def cost_parts(self, parse: DomainParse, candidate: Candidate) -> dict[str, float]:
        scores, parts = _TagScores(parse, self._model), defaultdict[str, float](float)
        known = {scores.keys[part]: (scores.meanings[part].kind, cost) for part, cost in scores.costs.items()}
        for key in sorted(keys_of(candidate.frames, parse.parse_context.compiled.grammar.start), key=repr):
            name, cost = known.get(key, ("other", 0.0))
            parts[name] += cost
        return dict(parts)

    def sequences(self, frames: list[Filled], start: str) -> list[list[Filled]]:
        # Tags have no order, and any number may be found. Those that are categories share a frame.
        own = [[(intent, fields)] for intent, fields in frames if intent != start]
        return own + [[(start, [field])] for intent, fields in frames if intent == start for field in fields]


@lru_cache(4)
def _without_costs(table: RuleTable) -> RuleTable:
    """Make every rule free, so that the beam holds repairs alone: a value of a long list is worth seeking too."""
    return table.reweighted(dict.fromkeys(range(len(table.rules)), 0.0))


def _odds_against(choices: Sequence[Choice], costs: Sequence[float]) -> dict[int, float]:
    """Price each tag by all the choices that have it, which gets more tags right than the one best choice."""
    total, shares = soft_min(costs), defaultdict[int, float](float)
    for choice, cost in zip(choices, costs, strict=True):
        for part in choice.parts:
            shares[part] += exp(total - cost)
    return {part: log((1 - share + _SLIGHT) / (share + _SLIGHT)) for part, share in shares.items()}


def _in_one_hypothesis(tags: list[Tag], parse_context: ParseContext) -> list[Derivation | Edge]:
    """Mark as bottom-up repairs the tags that are lacking in the hypothesis with most of them."""
    path = min(parse_context.inputs.paths, key=lambda path: sum(not tag.arcs <= {*path.arcs} for tag in tags))
    arcs = sorted(parse_context.inputs.graph.arcs[arc][:2] for tag in tags for arc in tag.arcs)
    is_one_path = parse_context.inputs.is_lattice and len(tags) < 2 and bool(arcs)

    def borrowed(edge: Edge) -> Edge:
        note = evidence(edge)
        return edge._replace(note=note._replace(strategy=note.strategy or BOTTOM_UP.name))

    return [
        tag.derivation if is_one_path or tag.arcs <= {*path.arcs} else with_edges(tag.derivation, borrowed)
        for tag in tags
    ]


def _unheard(derivation: Derivation, parse_context: ParseContext) -> Derivation | Edge:
    last, note = parse_context.inputs.graph.last, Evidence((), TOP_DOWN.name, replaces=True)
    return with_edges(derivation, lambda edge: edge._replace(start=last, end=last, note=note, gaps=()))
