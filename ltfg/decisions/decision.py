"""From ranked meanings to a result."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp

from ltfg.decisions.confidence import calibrated, confidence, measures
from ltfg.decisions.edits import EditSummary
from ltfg.decisions.guards import drops_a_negation, drops_words, veto
from ltfg.decisions.questions import question
from ltfg.search.candidates import Candidate
from ltfg.search.report import Report
from ltfg.search.results import Decision, Frame, Result
from repair.vote import soft_min

DEFAULT_ACCEPT = 0.8
MOST_ANALYSES = 5

_WORTH_LISTING = 0.002
"""A rival's posterior, as a share of the best's."""
_WORTH_ASKING = 0.2
"""The probability that any of the analyses was meant."""
_TIED = 0.5
"""The runner-up's posterior, as a share of the best's."""
_TIED_IF_CLOSE = 0.08
"""The same, for an exact hypothesis whose score is within `_TIED_HYPOTHESES`."""
_TIED_HYPOTHESES = 0.26
"""In nats of the vote: the next in a list with no scores, or a log score within 0.87."""


def refusal(reason: str, heard: str = "", unplaced: Sequence[str] = ()) -> Result:
    cut_short = reason == "cut-short"
    return Result(
        decision="reject",
        reason=reason,
        confidence=0.0,
        frames=[],
        analyses=[],
        unplaced=[*unplaced],
        heard=heard,
        cut_short=cut_short,
    )


class Judgement:
    """`candidates` are distinct meanings, and the first is the one to decide on. `share` is their part of the
    posterior, where other meanings have been ruled out."""

    def __init__(self, candidates: Sequence[Candidate], share: float = 1.0) -> None:
        self.candidates, self.parse_context = candidates, candidates[0].parse_context
        total = soft_min([candidate.cost for candidate in candidates])
        self.posteriors = [share * exp(total - candidate.cost) for candidate in candidates]
        self.summary = EditSummary(candidates[0])

    def measures(self) -> dict[str, float]:
        rivals = zip(self.candidates[1:], self.posteriors[1:], strict=True)
        return measures(self.summary, self.posteriors[0], sum(share for rival, share in rivals if rival.holes))

    def is_as_written(self) -> bool:
        """A single string that is a sentence of the grammar leaves no doubt but the grammar's own ambiguity."""
        return self.parse_context.inputs.is_one_string and all(candidate.is_exact for candidate in self.candidates)

    def result(self, accept: float, cut_short: bool) -> Result:
        probabilities = self._probabilities()
        listed = [place for place, share in enumerate(self.posteriors) if share >= _WORTH_LISTING * self.posteriors[0]]
        shown = [self.candidates[place] for place in listed[:MOST_ANALYSES]]
        analyses = [
            Report(candidate).analysis(probabilities[place]) for place, candidate in zip(listed, shown, strict=False)
        ]
        result = Result(
            decision="accept",
            confidence=probabilities[0],
            frames=[],
            analyses=analyses,
            slot_confidences=[self._slot_confidences(place, probabilities) for place in range(len(shown[0].frames))],
            cut_short=cut_short,
            heard=self.parse_context.inputs.paths[0].text,
        )
        is_forced = accept == 0 and shown[0].frames and not shown[0].holes
        doubt = None if is_forced else self._doubt(probabilities, accept, cut_short)
        if doubt is None:
            return replace(result, frames=analyses[0].frames)
        if doubt[0] == "confirm":
            return replace(result, decision="confirm", reason=doubt[1], question=question(shown, analyses))
        unplaced = [label for edit in self.summary.edits if edit.distance or edit.is_hole for label in edit.labels]
        return replace(result, decision="reject", reason=doubt[1], unplaced=unplaced)

    def is_calibrated(self) -> bool:
        """Where a grammar takes any words, even a sentence as written may be misread."""
        return not self.is_as_written() or bool(
            self.parse_context.compiled.grammar.tags or self.parse_context.compiled.classes
        )

    def uncalibrated(self) -> float:
        """A grammar that takes any words has "none of this" among its own analyses."""
        is_own = self.is_as_written() or self.parse_context.compiled.grammar.tags
        return self.posteriors[0] if is_own else confidence(self.measures())

    def _probabilities(self) -> list[float]:
        """The rivals keep their proportions, within what the first leaves over."""
        first, *others = self.posteriors
        calibration = self.parse_context.compiled.learned.calibration
        if self.is_as_written() and not (calibration and self.is_calibrated()):
            return self.posteriors
        sure = calibrated(self.uncalibrated(), *calibration) if calibration else self.uncalibrated()
        sure = min(sure, first) if self._is_tied() else sure
        scale = min(sure / max(first, 1e-300), (1 - sure) / max(sum(others), 1e-300))
        return [sure, *(share * scale for share in others)]

    def _is_tied(self) -> bool:
        """By the posterior; or by the recognizer's own scores, as "fifteen" is nearer to "fifty" than the reverse."""
        best = self.candidates[0]
        for rival, share in zip(self.candidates[1:], self.posteriors[1:], strict=True):
            is_close = (
                rival.is_exact and not self.parse_context.compiled.grammar.tags and rival.path.arcs != best.path.arcs
            )
            is_close &= rival.path.cost <= best.path.cost + _TIED_HYPOTHESES
            if share >= (_TIED_IF_CLOSE if is_close else _TIED) * self.posteriors[0]:
                return True
        return False

    def _doubt(self, probabilities: Sequence[float], accept: float, cut_short: bool) -> tuple[Decision, str] | None:
        best, *rivals = self.candidates
        guards = self.parse_context.compiled.grammar.guards
        needed = max([accept, *(guards[frame["intent"]].accept for frame in best.frames if frame["intent"] in guards)])
        # Choosing a later hypothesis is no repair, but an author who allows none would not have it acted on unasked.
        is_exact_only = any(not guards[frame["intent"]].repair for frame in best.frames if frame["intent"] in guards)
        has_tags = bool(self.parse_context.compiled.grammar.tags)
        if reason := ("no-tags" * (not best.frames) if has_tags else veto(self.summary)):
            return "reject", reason
        if sum(probabilities) < _WORTH_ASKING and (probabilities[0] < needed or best.holes):
            return "reject", "unlikely"
        if best.holes:
            return "confirm", "open-slot"
        if cut_short:
            return "confirm", "cut-short"
        drops = drops_a_negation(self.summary) if has_tags else drops_words(self.summary, rivals)
        if drops or (is_exact_only and self.summary.outvoted):
            return "confirm", "dropped-words"
        if self._is_tied():
            return "confirm", "tie"
        return ("confirm", "low-confidence") if probabilities[0] < needed else None

    def _slot_confidences(self, place: int, probabilities: Sequence[float]) -> dict[str, float]:
        """For each slot of one frame, the probability of all the analyses that give it the same value."""
        others: list[tuple[Frame, float]] = [
            (candidate.frames[place], probability)
            for candidate, probability in zip(self.candidates, probabilities, strict=True)
            if place < len(candidate.frames)
        ]
        return {
            slot: min(1.0, sum(probability for frame, probability in others if frame["slots"].get(slot) == value))
            for slot, value in others[0][0]["slots"].items()
        }
