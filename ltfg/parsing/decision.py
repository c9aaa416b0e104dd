"""Whether to act on the best analysis, to ask, or to refuse."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp

from ltfg.parsing.hearing import Hearing
from ltfg.parsing.ranking import Candidate, joined
from ltfg.parsing.results import Analysis, Decision, Result
from repair.distance import distance
from repair.vote import pooled

DEFAULT_ACCEPT = 0.7

# A posterior only compares the grammar's sentences with each other, so some sentence wins whatever was said.
# These are how far it may be from its hypothesis, in whole confusions for each phone heard.
_FAR_ENOUGH_TO_ASK = 0.17
_FAR_ENOUGH_TO_REFUSE = 0.33


def posteriors(candidates: Sequence[Candidate]) -> list[float]:
    total = pooled([candidate.cost for candidate in candidates])
    return [exp(total - candidate.cost) for candidate in candidates]


def refusal(reason: str, cut_short: bool = False) -> Result:
    return Result(decision="reject", reason=reason, confidence=0.0, frames=[], analyses=[], cut_short=cut_short)


def decide(best: Candidate, analyses: list[Analysis], hearing: Hearing, accept: float, cut_short: bool) -> Result:
    """`analyses` begins with that of `best`."""
    first = analyses[0]
    result = Result(decision="accept", confidence=first.probability, frames=[], analyses=analyses, cut_short=cut_short)
    doubt = None if accept == 0 and not best.holes else _doubt(best, hearing, first.probability < accept, cut_short)
    return replace(result, decision=doubt[0], reason=doubt[1]) if doubt else replace(result, frames=first.frames)


def _doubt(best: Candidate, hearing: Hearing, is_unsure: bool, cut_short: bool) -> tuple[Decision, str] | None:
    heard = hearing.phones(best.path.arcs)
    # What a hole covers was heard and not understood, so it counts as distance too.
    open_edges = [leaf.edge for leaf in best.phrase.leaves if leaf.category]
    understood = joined(said for said, step in zip(best.said, best.steps, strict=True) if step.edge not in open_edges)
    is_repaired = any(step.evidence.strategy for step in best.steps)
    apart = distance(understood, heard) / len(heard) if is_repaired else 0.0
    if distance(joined(best.said), heard) / len(heard) > _FAR_ENOUGH_TO_REFUSE or apart > 1.5 * _FAR_ENOUGH_TO_REFUSE:
        return "reject", "too-far"
    if best.holes:
        return "confirm", "open-slot"
    if cut_short:
        return "confirm", "cut-short"
    if apart > _FAR_ENOUGH_TO_ASK:
        return "confirm", "much-repaired"
    if is_unsure or any(cost < hearing.paths[0].cost for cost in hearing.silence):
        return "confirm", "low-confidence"
    return None
