"""Asking the recognizer how well the best meanings' sentences fit the sound."""

import re
from dataclasses import replace

from ltfg.recognizers.recognitions import Audible
from ltfg.search.analyses import AnalysisBuilder
from ltfg.search.candidates import Candidate, by_cost
from ltfg.search.interpretation import JOKER
from repair.jokers import SOUND
from repair.spontaneous import HALLUCINATION
from repair.vote import soft_min

_MOST_RESCORED = 10
_SPACE_BEFORE_MARK = re.compile(r" (?=[,.])")


def rescored(candidates: list[Candidate], heard: object) -> list[Candidate]:
    """Share out anew what the best candidates had together. One with a hole has no sentence, and keeps its share."""
    places = [place for place, each in enumerate(candidates) if not each.holes][:_MOST_RESCORED]
    if not isinstance(heard, Audible) or len(places) < 2:
        return candidates
    before = [candidates[place].cost for place in places]
    likelihoods = heard.likelihoods([_as_said(candidates[place]) for place in places])
    # Unscaled: in noise, every smaller weight that was tried did worse.
    after = [cost - likelihood for cost, likelihood in zip(before, likelihoods, strict=True)]
    shift, changed = soft_min(before) - soft_min(after), list(candidates)
    for place, cost in zip(places, after, strict=True):
        changed[place] = replace(candidates[place], cost=cost + shift)
    return by_cost(changed)


def _as_said(candidate: Candidate) -> str:
    """Return its hypothesis with the misheard words replaced, in the recognizer's spelling and with any "um"."""
    analysis = AnalysisBuilder(candidate).analysis(0.0)
    pieces, done = [], 0
    for repair in sorted(analysis.repairs, key=lambda repair: repair.span):
        if repair.kind == SOUND and repair.strategy != HALLUCINATION.name and JOKER not in repair.meant:
            start, end = repair.span
            pieces += [analysis.heard[done:start], repair.meant if start < end else f" {repair.meant} "]
            done = max(done, end)
    return _SPACE_BEFORE_MARK.sub("", " ".join("".join([*pieces, analysis.heard[done:]]).split()))
