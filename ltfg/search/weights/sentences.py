"""Ranks the meanings of a whole sentence by trained weights."""

from collections.abc import Sequence
from dataclasses import replace

from ltfg.search.candidates import Candidate, joined
from ltfg.search.weights.examples import Choice, Part, RankingExample, Weights, frame_part
from ltfg.search.weights.features import arc_shares, context_features, derivation_features, utterance_features
from repair.vote import soft_min

UNTRAINED = {"cost": -1.0}
"""The weights that a model starts from."""

_TENTHS = 0.1
"""For measures in nats, so that a step in their weights is as small as one in any other."""


def ranking_example(candidates: Sequence[Candidate]) -> RankingExample:
    parse_context, parts, choices = candidates[0].parse_context, list[Part](), []
    for each in candidates:
        first = len(parts)
        parts += [
            frame_part(frame, frame["intent"], context_features(frame, parse_context.context)) for frame in each.frames
        ]
        features = derivation_features(each.derivation, parse_context) | {
            "cost": each.cost - candidates[0].cost,
            "cost of the rules": _TENTHS * (each.rules_cost - candidates[0].rules_cost),
            "cost of the hypothesis": each.path.cost - parse_context.inputs.paths[0].cost,
            "sounds": _TENTHS * (len(joined(each.said)) - len(joined(candidates[0].said))),
            "as written": float(each.is_exact),
            "holes": float(len(each.holes)),
        }
        choices.append(Choice(tuple(range(first, len(parts))), features))
    return RankingExample(utterance_features(parse_context, arc_shares(parse_context.inputs.graph)), parts, choices)


def reranked(candidates: Sequence[Candidate], weights: Weights) -> list[Candidate]:
    """Give the candidates new costs. Their total probability stays, so they still compare with another domain's."""
    example = ranking_example(candidates)
    costs = weights.costs(example.choices, weights.of_parts(example))
    shift = soft_min([each.cost for each in candidates]) - soft_min(costs)
    return [replace(each, cost=cost + shift) for each, cost in zip(candidates, costs, strict=True)]
