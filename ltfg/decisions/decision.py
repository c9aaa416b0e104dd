"""From ranked meanings to a verdict: accept, confirm or reject, and why."""

from collections.abc import Sequence
from functools import cached_property
from math import exp
from typing import NamedTuple

from ltfg.decisions.confidence import calibrated, confidence, default_weights
from ltfg.decisions.corrections import has_a_doubtful_correction
from ltfg.decisions.edits import CLEARLY_HEARD, EditSummary
from ltfg.decisions.guarded import is_allowed, must_be_confirmed, must_be_heard_first, needed_confidence
from ltfg.decisions.guards import drops_a_conjunct, drops_a_negation, guesses_the_action, veto
from ltfg.decisions.losses import losses
from ltfg.decisions.measures import by_input, of_plain_speech, of_rivals, of_sound, of_values, of_wording, ordinariness
from ltfg.search.candidates import Candidate
from ltfg.search.domains import Domain
from ltfg.search.results import Decision
from ltfg.search.stages import Ranking, is_noise
from repair.vote import soft_min

DEFAULT_ACCEPT = 0.8

_WORTH_ASKING = 0.2
"""The probability that any of the analyses was meant."""
_SOME_OF_THE_VOTE = 0.35
"""A negation that has this much is never dropped unasked."""
_TELLING_LOSS = 0.5
"""What a loss must take from the log odds to be named as the reason."""
_MOST_OF_THE_VOTE = 2 / 3
_TIED = 0.5
"""The runner-up's posterior, as a share of the best's."""
_TIED_IF_CLOSE = 0.08
"""The same, for a hypothesis that needs no other repairs, and whose score is within `_TIED_HYPOTHESES`."""
_TIED_HYPOTHESES = 0.26
"""In nats of the vote: the next in a list with no scores, or a log score within 0.87."""


class Assessment:
    """The evidence for the first of some distinct meanings of a sentence. `share` is their part of the posterior,
    where other meanings have been ruled out."""

    def __init__(self, candidates: Sequence[Candidate], domain: Domain, share: float) -> None:
        self.candidates, self.parse_context, self._domain = candidates, candidates[0].parse_context, domain
        total = soft_min([candidate.cost for candidate in candidates])
        self.posteriors = [share * exp(total - candidate.cost) for candidate in candidates]
        self.summary = EditSummary(candidates[0])

    @cached_property
    def losses(self) -> dict[str, float]:
        return losses(self.summary, self.candidates[1:])

    @cached_property
    def measures(self) -> dict[str, float]:
        summary = self.summary
        heard = of_rivals(self.candidates, self.posteriors) | of_sound(summary)
        heard |= of_plain_speech(summary) | of_values(summary)
        return by_input(heard, summary.inputs.is_one_string) | of_wording(summary) | self.losses

    def is_as_written(self) -> bool:
        """Tell whether a single string is a sentence of the grammar, which leaves no doubt but its ambiguity."""
        return self.parse_context.inputs.is_one_string and all(candidate.is_exact for candidate in self.candidates)

    def is_calibrated(self) -> bool:
        """Tell whether a model's calibration applies. Under classes, even a sentence as written may be misread."""
        return not self.is_as_written() or bool(self.parse_context.compiled.classes)

    def uncalibrated(self) -> float:
        return self.posteriors[0] if self.is_as_written() else confidence(self.measures, self._domain.decision)

    def probabilities(self) -> list[float]:
        """Return each meaning's probability. The rivals keep their proportions, within what the first leaves over."""
        (first, *others), calibration = self.posteriors, self._domain.calibration
        if self.is_as_written() and not (calibration and self.is_calibrated()):
            return self.posteriors
        sure = calibrated(self.uncalibrated(), *calibration) if calibration else self.uncalibrated()
        sure = min(sure, first) if self._is_tied() else sure
        scale = min(sure / max(first, 1e-300), (1 - sure) / max(sum(others), 1e-300))
        return [sure, *(share * scale for share in others)]

    def doubt(self, probabilities: Sequence[float], accept: float, cut_short: bool) -> tuple[Decision, str] | None:
        """Return the decision and its reason, unless the first meaning is to be accepted."""
        best = self.candidates[0]
        if accept == 0 and best.frames and not best.holes:
            return None
        needed = max(accept, needed_confidence(best))
        if reason := self._veto():
            return "reject", reason
        if not self._is_worth_asking(probabilities) and (probabilities[0] < needed or best.holes):
            return "reject", "unlikely"
        if best.holes:
            return "confirm", "unknown-name" if self.unknown_name() else "open-slot"
        if cut_short:
            return "confirm", "cut-short"
        if detail := self.detail(probabilities[0] < needed):
            return "confirm", "unknown-name" if detail == "unlisted-name" and self.unknown_name() else "dropped-words"
        if self._is_tied():
            return "confirm", "tie"
        if probabilities[0] < needed:
            # A likely repair is no unknown name just because someone asks for more.
            is_unknown = probabilities[0] < DEFAULT_ACCEPT and self.unknown_name()
            return "confirm", "unknown-name" if is_unknown else "low-confidence"
        return ("confirm", "guarded") if must_be_confirmed(best) else None

    def _is_worth_asking(self, probabilities: Sequence[float]) -> bool:
        """What a repair may lose is a reason to ask, so it does not count against asking."""
        if sum(probabilities) >= _WORTH_ASKING or self.candidates[0].holes or not self._worst_loss():
            return sum(probabilities) >= _WORTH_ASKING
        return confidence(self.measures | dict.fromkeys(self.losses, 0.0), self._domain.decision) >= _WORTH_ASKING

    def detail(self, is_in_doubt: bool) -> str | None:
        """Return which kind of words it drops, if that is why it is not accepted."""
        if later := self._later_hypothesis():
            return later
        # A number is never changed unasked, even to that of a later hypothesis.
        if self.losses["other-number"] >= _MOST_OF_THE_VOTE:
            return "other-number"
        if self.summary.negated >= _SOME_OF_THE_VOTE:
            return "negation"
        if drops_a_conjunct(self.summary):
            return "conjunct"
        if has_a_doubtful_correction(self.summary):
            return "correction"
        if guesses_the_action(self.summary):
            return "bare-name"
        return self._worst_loss() if is_in_doubt else None

    def unknown_name(self) -> list[str]:
        """Return the ordinary words, clearly heard, that stand where the grammar has other values."""
        summary, symbols = self.summary, self.parse_context.compiled.vocabulary.symbols
        edits = [edit for edit in summary.edits if edit.arcs and (edit.is_hole or summary.gives_a_value(edit))]
        edits = [edit for edit in edits if edit.agreement >= CLEARLY_HEARD and ordinariness(edit, summary) > 0]
        return [word for edit in edits if not all(map(symbols, edit.labels)) for word in edit.labels]

    def _veto(self) -> str | None:
        return veto(self.summary)

    def _later_hypothesis(self) -> str | None:
        """Choosing one is no repair, but an author who allows none would not have it acted on unasked."""
        return "later-hypothesis" if must_be_heard_first(self.candidates[0]) and self.summary.outvoted else None

    def _worst_loss(self) -> str | None:
        weights = default_weights() | dict(self._domain.decision)
        name = min(self.losses, key=lambda name: weights.get(name, 0.0) * self.losses[name])
        return name if weights.get(name, 0.0) * self.losses[name] < -_TELLING_LOSS else None

    def _is_tied(self) -> bool:
        rivals = zip(self.candidates[1:], self.posteriors[1:], strict=True)
        return any(share >= self._tying_share(rival) * self.posteriors[0] for rival, share in rivals)

    def _tying_share(self, rival: Candidate) -> float:
        """The recognizer's own scores count too, as "fifteen" is nearer to "fifty" than the reverse."""
        best = self.candidates[0].path
        is_as_good = rival.is_exact or (not rival.holes and _repaired(rival) == _repaired(self.candidates[0]))
        is_close = is_as_good and rival.path.arcs != best.arcs and rival.path.cost <= best.cost + _TIED_HYPOTHESES
        return _TIED_IF_CLOSE if is_close else _TIED


def _repaired(candidate: Candidate) -> list[tuple[int, str | None]]:
    return [(edge.symbol, note.strategy) for edge, note in candidate.steps if note.strategy]


class _TagAssessment(Assessment):
    """Tags stand among any other words, and "none of them" is one of their own analyses."""

    def is_calibrated(self) -> bool:
        return True

    def uncalibrated(self) -> float:
        return self.posteriors[0]

    def _veto(self) -> str | None:
        return None if self.candidates[0].frames else "no-tags"

    def detail(self, is_in_doubt: bool) -> str | None:
        return "negation" if drops_a_negation(self.summary) else self._later_hypothesis()

    def unknown_name(self) -> list[str]:
        return []

    def _worst_loss(self) -> str | None:
        return None

    def _tying_share(self, rival: Candidate) -> float:
        return _TIED


class Verdict(NamedTuple):
    decision: Decision
    reason: str | None
    ranking: Ranking
    assessment: Assessment | None = None
    """None if the utterance is refused with no analysis to show."""
    probabilities: Sequence[float] = ()
    unplaced: Sequence[str] = ()
    cut_short: bool = False
    detail: str | None = None


def decide(ranking: Ranking, accept: float) -> Verdict:
    """Accept the best meaning, ask about it, or refuse. An `accept` of 0 forces a choice."""
    candidates, parses, is_forced = ranking.candidates, ranking.parses, accept == 0
    if not parses or is_noise(parses, is_forced):
        return Verdict("reject", "no-speech", ranking)
    if ranking.stateless and (reason := _reason_if_inactive(ranking, accept)):
        return Verdict("reject", reason, ranking)
    allowed = [each for each in candidates if is_allowed(each)]
    # The runner-up of a forbidden repair is no likelier for its being forbidden.
    if not allowed or (not is_forced and allowed[0] is not candidates[0]):
        reason = "never-repaired" if candidates else "cut-short" if ranking.cut_short else "no-parse"
        unknown = min((parse.unknown_words() for parse in parses), key=len)
        return Verdict("reject", reason, ranking, unplaced=unknown, cut_short=reason == "cut-short")
    if is_forced:
        candidates = allowed
        candidates.insert(0, candidates.pop(next((at for at, each in enumerate(allowed) if not each.holes), 0)))
    costs, inactive = [each.cost for each in candidates], [each.cost for each in ranking.inactive]
    share = exp(soft_min(costs + inactive) - soft_min(costs)) if inactive and not is_forced else 1.0
    cut_short = ranking.cut_short or candidates[0].reads_a_folded_loop()
    assessment = _assess(candidates, ranking, share)
    probabilities = assessment.probabilities()
    decision, reason = assessment.doubt(probabilities, accept, cut_short) or ("accept", None)
    edits = (*assessment.summary.edits, *assessment.summary.leftovers) if decision == "reject" else ()
    unplaced = [label for edit in edits if edit.distance or edit.is_hole for label in edit.labels]
    unplaced = assessment.unknown_name() if reason == "unknown-name" else unplaced
    detail = assessment.detail(is_in_doubt=True) if reason in ("dropped-words", "unknown-name") else None
    detail = detail if reason == "dropped-words" or detail == "unlisted-name" else None
    # Orders that were left untried hold no command back, but they may be why none was found.
    cut_short |= decision != "accept" and any(parse.search.has_untried_orders for parse in ranking.parses)
    return Verdict(decision, reason, ranking, assessment, probabilities, unplaced, cut_short, detail)


def _assess(candidates: Sequence[Candidate], ranking: Ranking, share: float = 1.0) -> Assessment:
    domain = next(parse.domain for parse in ranking.parses if parse.domain.name == candidates[0].parse_context.domain)
    return (_TagAssessment if domain.reader.takes_any_words else Assessment)(candidates, domain, share)


def _reason_if_inactive(ranking: Ranking, accept: float) -> str | None:
    """Return the reason to refuse, if what was most likely said is ruled out by the dialogue state."""
    active, rivals, best = ranking.candidates, ranking.inactive, ranking.stateless[0]
    if accept == 0:
        return None if active else "inactive"
    is_beaten = not active or (bool(rivals) and rivals[0].cost < active[0].cost)
    if not is_beaten and not any(rival.derivation is best.derivation for rival in rivals):
        return None
    alone = _assess(ranking.stateless, ranking)
    doubt = alone.doubt(alone.probabilities(), accept, cut_short=False)
    if not is_beaten and doubt and not (best.is_exact and best.path is best.parse_context.inputs.paths[0]):
        return None
    return doubt[1] if doubt and doubt[0] == "reject" else "inactive"
