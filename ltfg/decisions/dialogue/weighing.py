"""An utterance's meanings in a dialogue state.

The whole grammar is searched first, as with no state. A recognizer that is given only the active rules turns any
other command into one of them; here that command is found, and refused.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import exp, inf
from typing import NamedTuple

from ltfg.decisions.decision import Judgement
from ltfg.decisions.dialogue.states import Selection, State
from ltfg.search.candidates import Candidate
from ltfg.search.chart_search import USUAL
from ltfg.search.domain_parse import DomainParse, Narrowing, meanings
from ltfg.search.ranking import Ranking
from repair.vote import soft_min

UNEXPECTED = 3.0
"""In nats, for a reading that is not expected: it is taken to be a twentieth as likely."""
INACTIVE = 2.0
"""For a rival that is not active. It is low, since that is never acted on, and can only stop another."""

_USUAL_DERIVATIONS = 16
_MOST_DERIVATIONS = 200

Rescore = Callable[[list[Candidate]], list[Candidate]]


class Weighed(NamedTuple):
    candidates: list[Candidate]
    """The active ones, best first; none if the utterance is to be refused."""
    share: float = 1.0
    """Their part of the posterior."""
    reason: str = ""
    cut_short: bool = False


def weighed(
    state: State, parses: Sequence[DomainParse], found: list[Candidate], accept: float, rescore: Rescore
) -> Weighed:
    """`found` are the meanings that the attempts have given, of which there are some."""
    plain = rescore(found)
    best = next((each for each in plain if not each.holes), plain[0]) if accept == 0 else plain[0]
    more, cut_short = list[Candidate](), False
    for selection in state:
        if selection and not selection.allows(best):
            is_forced = accept == 0 and selection is state.active
            narrow = _narrowed(parses, selection, is_forced)
            is_as_written = parses[0].inputs.is_one_string and best.is_exact and not parses[0].has_tags
            readings = meanings(narrow, is_forced, may_repair=is_forced or not is_as_written)
            more += filter(selection.allows, readings)
            cut_short |= any(parse.is_cut_short for parse in narrow)
    known = {_key(each, state) for each in found}
    new = list({key: each for each in more[::-1] if (key := _key(each, state)) not in known}.values())[::-1]
    active, rivals = _parted(rescore(found + new) if new else plain, state)

    if accept == 0:
        return Weighed(active, 1.0, "inactive", cut_short)
    is_beaten = not active or (bool(rivals) and rivals[0].cost < active[0].cost)
    if is_beaten or any(rival.derivation is best.derivation for rival in rivals):
        alone = Judgement(plain).result(accept, cut_short=False)
        is_clear = alone.decision == "accept" or (best.is_exact and best.path is best.parse_context.inputs.paths[0])
        if is_beaten or is_clear:
            is_refused_anyway = alone.decision == "reject" and alone.reason
            return Weighed([], 0.0, str(alone.reason) if is_refused_anyway else "inactive", cut_short)
    share = exp(soft_min([each.cost for each in active + rivals]) - soft_min([each.cost for each in active]))
    return Weighed(active, share, "", cut_short)


def _parted(candidates: Sequence[Candidate], state: State) -> tuple[list[Candidate], list[Candidate]]:
    """The active meanings and their inactive rivals, at the costs that the state gives them."""
    active, rivals, as_expected = list[Candidate](), list[Candidate](), set[object]()
    verdicts = [_verdicts(each, state) for each in candidates]
    for each, verdict in zip(candidates, verdicts, strict=True):
        if all(verdict) and not each.holes and each.parse_context.compiled.grammar.conventions.has_one_reading:
            as_expected.add(each.sentence)
    for each, (is_active, is_expected) in zip(candidates, verdicts, strict=True):
        # Where a sentence has one reading alone, that is the expected one.
        if is_expected or each.sentence not in as_expected:
            cost = each.cost + UNEXPECTED * (not is_expected) + INACTIVE * (not is_active)
            (active if is_active else rivals).append(replace(each, cost=cost))
    # Another reading of the very words of an active sentence is no rival: a state is there to choose between them.
    spoken = {each.sentence for each in active if not each.holes}
    return _in_order(active), _in_order([each for each in rivals if each.sentence not in spoken])


def _in_order(candidates: list[Candidate]) -> list[Candidate]:
    """The cheapest for each meaning, since one meaning may be said in an expected order and in another."""
    best: dict[str, Candidate] = {}
    for each in sorted(candidates, key=lambda each: round(each.cost, 9)):
        best.setdefault(_meaning(each), each)
    return list(best.values())


def _verdicts(candidate: Candidate, state: State) -> tuple[bool, ...]:
    return tuple(selection is None or selection.allows(candidate) for selection in state)


def _meaning(candidate: Candidate) -> str:
    holes = sorted(slot for slot, _ in candidate.holes)
    return json.dumps([candidate.parse_context.domain, candidate.frames, holes], sort_keys=True, default=repr)


def _key(candidate: Candidate, state: State) -> tuple[str, tuple[bool, ...]]:
    return _meaning(candidate), _verdicts(candidate, state)


def _narrowed(parses: Sequence[DomainParse], selection: Selection, is_forced: bool) -> list[DomainParse]:
    """A reading that is far behind the best of all could not win, unless a choice is forced."""
    bound = inf if is_forced else min(parse.search.chart.best_parse for parse in parses) + USUAL.margin
    ranking = partial(_Selective, selection=selection)
    return [
        each.within(Narrowing(selection.masks[each.ranking.parse_context.domain], bound, ranking)) for each in parses
    ]


@dataclass(frozen=True, slots=True)
class _Selective(Ranking):
    selection: Selection

    def candidates(self, margin: float = inf, enough: int = _USUAL_DERIVATIONS) -> list[Candidate]:
        """A mask knows nothing of order, so the likeliest few may all be in a wrong one."""
        found = Ranking.candidates(self, margin, enough)
        allowed = list(filter(self.selection.allows, found))
        if found and not allowed and enough < _MOST_DERIVATIONS:
            return self.candidates(margin, _MOST_DERIVATIONS)
        return allowed
