"""From a verdict to the result that users hold."""

from collections.abc import Sequence

from ltfg.decisions.decision import Verdict
from ltfg.decisions.questions import question
from ltfg.search.analyses import AnalysisBuilder
from ltfg.search.candidates import Candidate
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import Result

MOST_ANALYSES = 5

_WORTH_LISTING = 0.002
"""A rival's posterior, as a share of the best's."""


@deep_recursion()
def report(verdict: Verdict) -> Result:
    decision, reason, ranking, assessment, probabilities, unplaced, cut_short, detail = verdict
    candidates, posteriors = (assessment.candidates, assessment.posteriors) if assessment else ([], [])
    listed = [place for place, share in enumerate(posteriors) if share >= _WORTH_LISTING * posteriors[0]]
    shown = [candidates[place] for place in listed[:MOST_ANALYSES]]
    analyses = [AnalysisBuilder(each).analysis(probabilities[at]) for at, each in zip(listed, shown, strict=False)]
    frames = analyses[0].frames if analyses else []
    source = shown[0] if shown else ranking.parses[0] if ranking.parses else None
    return Result(
        decision=decision,
        reason=reason,
        detail=detail,
        confidence=probabilities[0] if shown else 0.0,
        frames=frames if decision == "accept" else [],
        analyses=analyses,
        slot_confidences=[_slot_confidences(place, candidates, probabilities) for place in range(len(frames))],
        question=question(shown, analyses, reason) if decision == "confirm" else None,
        unplaced=[*unplaced],
        cut_short=cut_short,
        heard=source.parse_context.inputs.paths[0].text if source else "",
    )


def _slot_confidences(place: int, candidates: Sequence[Candidate], probabilities: Sequence[float]) -> dict[str, float]:
    """Return for each slot of one frame the probability of all the analyses that give it the same value."""
    others = [
        (candidate.frames[place], probability)
        for candidate, probability in zip(candidates, probabilities, strict=True)
        if place < len(candidate.frames)
    ]
    return {
        slot: min(1.0, sum(probability for frame, probability in others if frame["slots"].get(slot) == value))
        for slot, value in others[0][0]["slots"].items()
    }
