"""Whether to act on the best analysis, to ask, or to refuse."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp

from ltfg.parsing.hearing import Hearing
from ltfg.parsing.candidates import Candidate, joined
from ltfg.parsing.results import Analysis, Decision, Result
from ltfg.parsing.search import Search
from repair.distance import distance
from repair.vote import pooled

DEFAULT_ACCEPT = 0.7

# A posterior only compares the grammar's sentences with each other, so some sentence wins whatever was said.
# These are how far it may be from its hypothesis, in whole confusions for each phone heard.
_FAR_ENOUGH_TO_ASK = 0.2
_FAR_ENOUGH_TO_REFUSE = 0.33


def posteriors(candidates: Sequence[Candidate]) -> list[float]:
    total = pooled([candidate.cost for candidate in candidates])
    return [exp(total - candidate.cost) for candidate in candidates]


def refusal(reason: str, cut_short: bool = False) -> Result:
    return Result(decision="reject", reason=reason, confidence=0.0, frames=[], analyses=[], cut_short=cut_short)


def decide(best: Candidate, analyses: list[Analysis], hearing: Hearing, search: Search, accept: float) -> Result:
    """`analyses` begins with that of `best`."""
    first, cut_short = analyses[0], search.chart.cut_short
    result = Result(decision="accept", confidence=first.probability, frames=[], analyses=analyses, cut_short=cut_short)
    doubt = None if accept == 0 and not best.holes else _doubt(best, hearing, search, first.probability < accept)
    return replace(result, decision=doubt[0], reason=doubt[1]) if doubt else replace(result, frames=first.frames)


def _doubt(best: Candidate, hearing: Hearing, search: Search, is_unsure: bool) -> tuple[Decision, str] | None:
    apart, unknown = _remoteness(best, hearing, search.any_word)
    if apart > _FAR_ENOUGH_TO_REFUSE or apart + unknown > 2 * _FAR_ENOUGH_TO_REFUSE:
        return "reject", "too-far"
    overruled = [arc for _, note in best.steps if note.replaces or note.is_unknown for arc in note.arcs]
    if any(hearing.lexicon.language.is_negation(hearing.graph.arcs[arc].label) for arc in overruled):
        return "confirm", "negation"
    if best.holes:
        return "confirm", "open-slot"
    if search.chart.cut_short:
        return "confirm", "cut-short"
    if apart + unknown > _FAR_ENOUGH_TO_ASK or _drops_a_value(best, overruled, search):
        return "confirm", "much-repaired"
    if is_unsure or any(cost < hearing.paths[0].cost for cost in hearing.silence):
        return "confirm", "low-confidence"
    return None


def _remoteness(best: Candidate, hearing: Hearing, any_word: int) -> tuple[float, float]:
    """For each phone heard: the distance of the sentence from its hypothesis, and the share left to jokers.

    Free text matches anything, so it is not counted as heard; or any talk could pass for "play" and a title.
    """
    if best.is_exact:
        return 0.0, 0.0
    heard, steps = hearing.phones(best.path.arcs), list(zip(best.said, best.steps, strict=True))
    length = max(1, len(heard) - sum(len(said) for said, (edge, _) in steps if edge.symbol == any_word))
    unknown = sum(len(said) for said, (_, note) in steps if note.is_unknown)
    return distance(joined(best.said), heard) / length, unknown / length


def _drops_a_value(best: Candidate, overruled: list[int], search: Search) -> bool:
    """Whether a word that could give a slot its value was heard as written, and is gone: "a small large latte"."""
    analysis, kept = search.analysis, {edge.symbol for edge, _ in best.steps}
    spans = {analysis.graph.arcs[arc][:2] for arc in overruled}
    heard = {word.symbol for word in analysis.words if (word.start, word.end) in spans}
    sounds = analysis.vocabulary.sounds
    return any(
        all(sounds[symbol] != sounds[other] for other in kept) for symbol in heard - analysis.vocabulary.dispensable
    )
