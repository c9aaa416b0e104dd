"""The result for an utterance that is not over: how far the speaker has got. It is never acted on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import exp

from ltfg.decisions.decision import DEFAULT_ACCEPT, Verdict, decide
from ltfg.decisions.report import report
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import context_features
from ltfg.search.candidates import Candidate
from ltfg.search.chart_search import unifier_in_context
from ltfg.search.continuations import Continuations, Place, continuations, places_of
from ltfg.search.input_graph import InputGraph
from ltfg.search.prefixes import is_finished, rank_prefix
from ltfg.search.results import Frame, Progress, Result
from ltfg.search.stages import Request
from repair.vote import soft_min

MOST_NEXT_WORDS = 100

_SETTLED = 0.8
"""The share of the readings' probability that must agree on an intent or a value for it to be shown."""
_SAME_REPAIRS = 0.01
"""In nats."""


def partial_result(
    request: Request,
    masks: Mapping[str, bytes],
    as_a_whole: Callable[[], Verdict],
    checked: Callable[[Verdict], Verdict],
) -> Result:
    """Return the progress in an utterance. `as_a_whole` decides on it as if it were over, and `checked` refuses
    what the caller rules out. `masks` are those of the active rules."""
    if any(domain.reader.takes_any_words for domain in request.domains.values()):
        # Among tags, any beginning is a whole utterance, and any word may follow.
        whole = report(as_a_whole())
        frames = whole.analyses[0].frames if whole.decision != "reject" else []
        return _unaccepted(whole, Progress(frames, whole.decision == "accept", True, [], []))
    ranking = rank_prefix(request, masks)
    if not ranking.parses:
        return _unaccepted(report(decide(ranking, DEFAULT_ACCEPT)), _before_any_word(request, masks))
    verdict = checked(decide(ranking._replace(candidates=_contenders(ranking.candidates)), DEFAULT_ACCEPT))
    # Phrases in another order are found only in a whole sentence.
    if not _stands(verdict) and (as_said := as_a_whole()).decision == "accept":
        verdict = as_said
    if verdict.decision == "reject" or verdict.assessment is None:
        return _unaccepted(report(verdict), Progress([], False, True, [], []))
    readings = verdict.assessment.candidates
    best, parse_context = readings[0], readings[0].parse_context
    mask = masks.get(parse_context.domain, b"")
    ahead = _ahead(request, parse_context.compiled, parse_context.inputs, places_of(best), mask)
    is_complete = is_finished(best) and not best.holes
    # A turn must not be ended on words that are in doubt.
    goes_on = ahead.goes_on or not is_complete or verdict.decision != "accept"
    if not goes_on and parse_context.open_words:
        goes_on = _ahead(request, parse_context.compiled, parse_context.inputs, places_of(best, True), mask).goes_on
    progress = Progress(_settled(readings), is_complete, goes_on, [*ahead.words][:MOST_NEXT_WORDS], [*ahead.slots])
    return _unaccepted(report(verdict), progress)


def _stands(verdict: Verdict) -> bool:
    """Tell whether a prefix's best reading is sure, or is the grammar's own words as they were heard."""
    if verdict.decision == "reject" or verdict.assessment is None:
        return False
    best = verdict.assessment.candidates[0]
    has_free_text = any(edge.symbol == best.parse_context.compiled.any_word for edge, _ in best.steps)
    return verdict.decision == "accept" or (best.is_exact and not has_free_text)


def _unaccepted(result: Result, progress: Progress) -> Result:
    detail = result.reason if result.decision == "reject" else None
    return replace(
        result, decision="reject", reason="partial", detail=detail, frames=[], question=None, partial=progress
    )


def _contenders(readings: list[Candidate]) -> list[Candidate]:
    """Keep only the finished readings if the best one's words are a whole sentence, which might just as well go on."""
    finished = [each for each in readings if is_finished(each)]
    is_whole = any(not x.holes and x.repairs_cost <= readings[0].repairs_cost + _SAME_REPAIRS for x in finished)
    return finished if is_whole else readings


def _settled(readings: Sequence[Candidate]) -> list[Frame]:
    """Return the best reading's frames, with only what most readings agree on: "medium" may be a size or a roast."""
    total, frames = soft_min([each.cost for each in readings]), []
    for place, frame in enumerate(readings[0].frames):
        others = [(each.frames[place], exp(total - each.cost)) for each in readings if place < len(each.frames)]
        is_known = sum(share for other, share in others if other["intent"] == frame["intent"]) >= _SETTLED
        unsure = _with_open_text(readings[0], place)
        slots = {
            slot: value
            for slot, value in frame["slots"].items()
            if slot not in unsure
            and sum(share for other, share in others if other["slots"].get(slot) == value) >= _SETTLED
        }
        frames += [Frame(intent=frame["intent"] if is_known else "", slots=slots)] * bool(is_known or slots)
    return frames


def _with_open_text(reading: Candidate, place: int) -> set[str]:
    """Return the slots with free text in an unfinished sentence, where the end of that text is only a guess."""
    sentence, any_word = reading.sentences[place], reading.parse_context.compiled.any_word
    fillers = sentence.fillers if sentence.is_unfinished else []
    return {slot for slot, filler in fillers if any(leaf.edge.symbol == any_word for leaf in filler.leaves)}


def _before_any_word(request: Request, masks: Mapping[str, bytes]) -> Progress:
    words, slots = list[tuple[float, str]](), list[tuple[float, str]]()
    for name, domain in request.domains.items():
        inputs = InputGraph(request.recognition, domain.compiled, request.unit)
        ahead = _ahead(request, domain.compiled, inputs, [], masks.get(name, b""))
        words += [(cost, word) for word, cost in ahead.words.items()]
        slots += [(cost, slot) for slot, cost in ahead.slots.items()]
    first_words, first_slots = ([*dict.fromkeys(text for _, text in sorted(each))] for each in (words, slots))
    return Progress([], False, True, first_words[:MOST_NEXT_WORDS], first_slots)


def _ahead(
    request: Request, compiled: CompiledGrammar, inputs: InputGraph, places: Sequence[Place], mask: bytes
) -> Continuations:
    unifier = unifier_in_context(compiled, context_features(request.context), inputs)
    return continuations(compiled, places, unifier, mask)
