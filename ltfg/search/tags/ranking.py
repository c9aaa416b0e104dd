"""The meanings of an utterance under a grammar with tags, best first."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import exp, log
from typing import NamedTuple

from lig.derivation import Derivation, Edge
from lig.forest import Forest
from ltfg.search.candidates import Candidate, ParseContext, candidate
from ltfg.search.tags.examples import UNTRAINED, best_tags, choices_among, ranking_example, with_unheard
from ltfg.search.tags.meanings import Meaning
from ltfg.search.tags.tagging import Tag, Tagging, row_of
from ltfg.search.weights.examples import Choice, Part, Weights
from repair.bottom_up import BOTTOM_UP
from repair.jokers import Evidence, evidence
from repair.tag_graph import Following
from repair.top_down import TOP_DOWN
from repair.vote import soft_min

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


class Weighing:
    """The tags of an utterance. `may_predict` allows the top-down repair of a whole tag."""

    def __init__(self, forest: Forest, parse_context: ParseContext, may_predict: bool) -> None:
        self.model = model = parse_context.compiled.learned.tags or TagModel()
        self.tagging = Tagging(forest, parse_context)
        heard, self.numbers = ranking_example(self.tagging, self.tagging.rows(model.following), model.following)
        usual = {key: (each.meaning, each.part) for key, each in model.usual.items()} if may_predict else {}
        example, self.meanings, self.keys = with_unheard(heard, [self.tagging.meanings[x] for x in self.numbers], usual)
        scores = model.weights.of_parts(example)
        self.choices = choices_among(example, scores, self.meanings, parse_context.compiled)
        costs = [-sum(scores[part] for part in parts) - model.weights.of(features) for parts, features in self.choices]
        self.costs = _odds_against(self.choices, costs)


def tagged_meanings(forest: Forest, parse_context: ParseContext, may_predict: bool) -> list[Candidate]:
    weighing = Weighing(forest, parse_context, may_predict)
    ranked = sorted((sum(weighing.costs[part] for part in parts), parts) for parts, _ in weighing.choices)
    shown, numbers, found = best_tags(weighing.tagging), weighing.numbers, []
    for cost, parts in ranked[:_MOST_CANDIDATES]:
        tags = sorted((shown[numbers[part]] for part in parts if part < len(numbers)), key=lambda tag: tag.start)
        usual = [weighing.model.usual[weighing.keys[part]] for part in parts if part >= len(numbers)]
        row = row_of(
            [*_in_one_hypothesis(tags, parse_context), *(_unheard(each.derivation, parse_context) for each in usual)]
        )
        found.append(replace(candidate(row, parse_context), cost=cost))
    return found


def _odds_against(choices: Sequence[Choice], costs: Sequence[float]) -> dict[int, float]:
    """Each tag is judged by all the choices that have it, which gets more tags right than the one best choice."""
    total, shares = soft_min(costs), defaultdict[int, float](float)
    for choice, cost in zip(choices, costs, strict=True):
        for part in choice.parts:
            shares[part] += exp(total - cost)
    return {part: log((1 - share + _SLIGHT) / (share + _SLIGHT)) for part, share in shares.items()}


def _in_one_hypothesis(tags: list[Tag], parse_context: ParseContext) -> list[Derivation]:
    """A tag that the hypothesis with most of them lacks is borrowed, which is the bottom-up repair."""
    path = min(parse_context.inputs.paths, key=lambda path: sum(not tag.arcs <= {*path.arcs} for tag in tags))
    arcs = sorted(parse_context.inputs.graph.arcs[arc][:2] for tag in tags for arc in tag.arcs)
    is_one_path = parse_context.inputs.is_lattice and len(tags) < 2 and bool(arcs)

    def borrowed(edge: Edge) -> Edge:
        note = evidence(edge)
        return edge._replace(note=note._replace(strategy=note.strategy or BOTTOM_UP.name))

    return [
        tag.derivation if is_one_path or tag.arcs <= {*path.arcs} else _changed(tag.derivation, borrowed)
        for tag in tags
    ]


def _unheard(derivation: Derivation, parse_context: ParseContext) -> Derivation:
    last, note = parse_context.inputs.graph.last, Evidence((), TOP_DOWN.name, replaces=True)
    return _changed(derivation, lambda edge: edge._replace(start=last, end=last, note=note, gaps=()))


def _changed(derivation: Derivation, change: Callable[[Edge], Edge]) -> Derivation:
    children = (change(each) if isinstance(each, Edge) else _changed(each, change) for each in derivation.children)
    return derivation._replace(children=tuple(children))
