"""The consecutive stretches of one response, and how they join into an utterance."""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ltfg.errors import InputError
from ltfg.recognizers.readers.tokens import spoken
from ltfg.recognizers.readers.values import number
from ltfg.recognizers.recognitions import Hypothesis, Lattice, LatticeArc, Recognition, TimedWord

_MOST_COMBINATIONS = 20
_LEAST_CONFIDENCE = 1e-4
# What each step down a list with no scores costs, when its entries must be weighed against others.
_NEXT_RANK = 1.0

Alternative = tuple[str, float | None, tuple[TimedWord, ...]]


class Segment(NamedTuple):
    heard: Recognition
    """An empty list only marks the end of an utterance."""
    is_final: bool = True
    goes_on: bool = False
    """Whether the stream's next response continues this utterance."""


SILENT = Segment([Hypothesis("")])


def log_confidence(confidence: object) -> float | None:
    """Returns a confidence's logarithm, or None for the 0 that services write where they computed none."""
    share = 0.0 if confidence is None else number(confidence, "a confidence")
    if share < 0:
        raise InputError(f"a confidence cannot be negative, as {share:g} is")
    return math.log(max(share, _LEAST_CONFIDENCE)) if share else None


def ranked(alternatives: Iterable[Alternative]) -> list[Hypothesis]:
    """Makes an N-best list, in which none outscores the service's first choice. Scores count only if all have one."""
    found = list(alternatives) or [("", None, ())]
    scores = [score for _, score, _ in found if score is not None]
    return [
        Hypothesis(spoken(text), min(scores[rank], scores[0]) if len(scores) == len(found) else None, words)
        for rank, (text, _, words) in enumerate(found)
    ]


def final_segments(segments: Sequence[Segment]) -> list[Segment]:
    """Returns the final segments, or the interim ones if none is final."""
    return [segment for segment in segments if segment.is_final] or list(segments)


def joined(segments: Sequence[Segment]) -> Recognition:
    parts = [segment.heard for segment in segments if segment.heard]
    if len(parts) < 2:
        return parts[0] if parts else SILENT.heard
    lists = [part for part in parts if isinstance(part, list)]
    return _best_combinations(lists) if len(lists) == len(parts) else _in_series(parts)


def _is_scored(hypotheses: Sequence[Hypothesis]) -> bool:
    return all(each.score is not None for each in hypotheses)


def _weighed(hypotheses: Sequence[Hypothesis]) -> list[tuple[float, Hypothesis]]:
    is_scored = _is_scored(hypotheses)
    return [(each.score or 0.0 if is_scored else -_NEXT_RANK * rank, each) for rank, each in enumerate(hypotheses)]


def _best_combinations(lists: Sequence[Sequence[Hypothesis]]) -> list[Hypothesis]:
    most = max(_MOST_COMBINATIONS, *map(len, lists))
    best: list[tuple[float, tuple[Hypothesis, ...]]] = [(0.0, ())]
    for hypotheses in lists:
        options = _weighed(hypotheses)
        pairs = ((total + score, chosen, each) for total, chosen in best for score, each in options)
        best = [(total, (*chosen, each)) for total, chosen, each in heapq.nlargest(most, pairs, lambda pair: pair[0])]
    is_scored = any(map(_is_scored, lists)) and all(_is_scored(each) or len(each) == 1 for each in lists)
    return [
        Hypothesis(
            " ".join(each.text for each in chosen if each.text),
            total if is_scored else None,
            tuple(word for each in chosen for word in each.words),
        )
        for total, chosen in best
    ]


def _in_series(parts: Sequence[Recognition]) -> Lattice:
    arcs: list[LatticeArc] = []
    last = 0
    for part in parts:
        if isinstance(part, list):
            part = Lattice(1, tuple(_whole_arc(each, score) for score, each in _weighed(part)))
        if not isinstance(part, Lattice):
            raise InputError("CTC frames cannot be joined to other segments")
        arcs += [arc._replace(source=arc.source + last, target=arc.target + last) for arc in part.arcs]
        last += part.last
    return Lattice(last, tuple(arcs))


def _whole_arc(hypothesis: Hypothesis, score: float) -> LatticeArc:
    words = hypothesis.words
    return LatticeArc(0, 1, hypothesis.text, score, (words[0].start, words[-1].end) if words else None)
