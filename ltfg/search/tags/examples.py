"""An utterance's tags as a ranking example: each meaning is a part, and a choice is a consistent set of them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from heapq import nlargest
from itertools import combinations
from math import log, sqrt

from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.search.tags.meanings import Meaning, clash, key_of
from ltfg.search.tags.tagging import Tag, Tagging
from ltfg.search.weights.examples import Choice, Features, Part, RankingExample, frame_part
from ltfg.search.weights.features import (
    arc_shares,
    context_features,
    context_names,
    derivation_features,
    utterance_features,
)
from repair.costs import CLASS_WORD
from repair.tag_graph import END, FILLER, Following, Row

UNTRAINED = {"support": 1.0, "behind the best row": -0.05}
"""The weights that a model adds its own to."""

_MOST_MEANINGS = 16
_FREELY_COMBINED = 5
_FAR_BEHIND = 10.0
_LEAST_SUPPORT = 0.01
_SHARPER = 3.0
# Steps, so that the weights need not be a straight line in the shares.
_FINE, _COARSE = (0, 0.1, 0.2, 0.4, 0.6, 0.8, 0.95), (0, 0.3, 0.8)
_LEADS, _NEAR = (-0.4, -0.1, 0.1), (0, 0.01, 0.04, 0.16)


def ranking_example(tagging: Tagging, rows: Sequence[Row], following: Following) -> tuple[RankingExample, list[int]]:
    """Return the example, and for each of its parts the number of its meaning."""
    parse_context = tagging.parse_context
    shares = arc_shares(parse_context.inputs.graph)
    written, repaired = tagging.support(shares)
    sharper = arc_shares(parse_context.inputs.graph, _SHARPER)
    surely, _ = tagging.support(sharper)
    support = [min(1.0, exact + near) for exact, near in zip(written, repaired, strict=True)]
    in_rows = [{tagging.tags[number].meaning for number in row.arcs} for row in rows]
    ranked = sorted(range(len(support)), key=lambda meaning: -support[meaning])
    kept = sorted({*(each for each in ranked[:_MOST_MEANINGS] if support[each] > _LEAST_SUPPORT / 5)}.union(*in_rows))
    best = best_tags(tagging)
    first_words, parts = set(parse_context.inputs.paths[0].arcs), []
    for number in kept:
        meaning, tag = tagging.meanings[number], best[number]
        rivals = [support[other] for other in kept if tagging.clash(number, other)]
        own = {
            "support": _odds(support[number]),
            "written": sqrt(written[number]),
            "surely written": surely[number],
            "repaired": sqrt(repaired[number]),
            "in the first hypothesis": float(not tag.repairs and tag.arcs <= first_words and written[number] > 0),
            "lead": support[number] - max(rivals, default=0.0),
            "heard": 1.0,
        }
        lead = own["lead"]
        steps = (
            f"written {bisect_left(_FINE, written[number])}",
            f"written {bisect_left(_COARSE, written[number])}, lead {bisect_left(_LEADS, lead)}",
            f"repaired {bisect_left(_NEAR, repaired[number])}, written {written[number] > 0}",
        )
        own |= dict.fromkeys(steps, 1.0)
        own |= {name: sqrt(support[number]) for name in _neighbours(tag, tagging, shares)}
        features = own | {f"{meaning.kind} {name}": value for name, value in own.items()}
        weight = sqrt(support[number])
        features |= {f"{meaning.kind} heard, {name}": weight for name in context_names(parse_context.context)}
        features |= {name: weight * value for name, value in derivation_features(tag.derivation, parse_context).items()}
        parts.append(
            frame_part(meaning.frame, meaning.kind, features | context_features(meaning.frame, parse_context.context))
        )
    utterance = utterance_features(parse_context, shares) | _other_words(tagging, sharper, written)
    for number, part in zip(kept, parts, strict=True):
        for name in part.descriptors[1:]:
            utterance[f"tag {name}"] = max(utterance.get(f"tag {name}", 0.0), sqrt(support[number]))
    place = {number: place for place, number in enumerate(kept)}
    in_rows_as_parts = [tuple(sorted(place[number] for number in meanings)) for meanings in in_rows]
    return RankingExample(utterance, parts, rows_as_choices(rows, in_rows_as_parts, following)), kept


def rows_as_choices(rows: Sequence[Row], parts: Sequence[tuple[int, ...]], following: Following) -> list[Choice]:
    totals = [row.cost + sum(following(row.tags[:at], x) for at, x in enumerate((*row.tags, END))) for row in rows]
    return [Choice(own, {"behind the best row": total - min(totals)}) for own, total in zip(parts, totals, strict=True)]


def unheard(meaning: Meaning) -> Part:
    return frame_part(meaning.frame, meaning.kind, {"support": _odds(0.0)})


def with_unheard(
    example: RankingExample, meanings: Sequence[Meaning], usual: Mapping[Hashable, tuple[Meaning, Part]]
) -> tuple[RankingExample, list[Meaning], list[Hashable]]:
    """Add the usual meanings that an example lacks after its own parts. Also return each part's meaning and key."""
    keys = [key_of(meaning.frame) for meaning in meanings]
    more = [key for key in usual if key not in keys]
    parts = [*example.parts, *(usual[key][1] for key in more)]
    return example._replace(parts=parts), [*meanings, *(usual[key][0] for key in more)], keys + more


def choices_among(
    example: RankingExample,
    scores: Sequence[float],
    meanings: Sequence[Meaning],
    compiled: CompiledGrammar,
    *more: tuple[int, ...],
) -> list[Choice]:
    """Return the rows; and, as a row keeps to one hypothesis, every consistent set of the best parts."""
    behind = {choice.parts: min(_FAR_BEHIND, choice.features["behind the best row"]) for choice in example.choices}
    sets: list[tuple[int, ...]] = [()]
    for part in sorted(nlargest(_FREELY_COMBINED, range(len(scores)), key=scores.__getitem__)):
        rivals = {other for other, *rest in sets[1:] if not rest and clash(meanings[part], meanings[other], compiled)}
        sets += [(*chosen, part) for chosen in sets if rivals.isdisjoint(chosen)]
    choices = []
    for chosen in dict.fromkeys([*behind, *sets, *more]):
        kinds = sorted([meanings[part].kind for part in chosen])
        features = {f"{first} with {second}": 1.0 for first, second in combinations(kinds, 2)}
        features |= {"behind the best row": behind.get(chosen, _FAR_BEHIND), f"{min(len(chosen), 4)} tags": 1.0}
        choices.append(Choice(chosen, features))
    return choices


def best_tags(tagging: Tagging) -> dict[int, Tag]:
    """Choose each meaning's phrase to show: as written if it can be, in the best hypothesis, and long."""
    first = set(tagging.parse_context.inputs.paths[0].arcs)
    ranked = sorted(
        tagging.tags, key=lambda tag: (tag.repairs, not tag.arcs <= first, tag.cost - CLASS_WORD * len(tag.arcs))
    )
    return {tag.meaning: tag for tag in reversed(ranked)}


def _odds(share: float) -> float:
    return log((share + _LEAST_SUPPORT) / (1 - share + _LEAST_SUPPORT))


def _neighbours(tag: Tag, tagging: Tagging, shares: Sequence[float]) -> list[str]:
    """Name the likeliest word on either side of a tag."""
    arcs = [*zip(shares, tagging.parse_context.inputs.graph.arcs, strict=True)]
    before = max(((share, arc.label) for share, arc in arcs if arc.end == tag.start), default=(0.0, ""))
    after = max(((share, arc.label) for share, arc in arcs if arc.start == tag.end), default=(0.0, ""))
    return [f"after {before[1]}", f"before {after[1]}"]


def _other_words(tagging: Tagging, shares: Sequence[float], written: Sequence[float]) -> Features:
    """Return a feature for each word outside any tag."""
    inside = {arc for tag in tagging.tags if not tag.repairs and written[tag.meaning] for arc in tag.arcs}
    found = defaultdict[str, float](float)
    for number, arc in enumerate(tagging.parse_context.inputs.graph.arcs):
        if number not in inside:
            found[f"{FILLER} {arc.label}"] += shares[number]
    return {name: sqrt(min(1.0, share)) for name, share in found.items() if share > _LEAST_SUPPORT}
