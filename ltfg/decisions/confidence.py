"""The probability that an analysis is what the speaker meant, allowing that nothing of the grammar was said.

It is a logistic model over measures of the repair, none of which names a word or a grammar.
`bench/fit_confidence.py` makes `confidence.json`.
"""

import json
from collections.abc import Mapping
from functools import cache
from itertools import zip_longest
from math import exp, log, log1p, sqrt
from pathlib import Path
from typing import Any

from lig.rules import GAP
from ltfg.decisions.edits import EditSummary
from ltfg.search.candidates import joined
from repair.distance import distance, distances
from repair.jokers import Phones

REASSURING = ("lead", "log posterior", "spread of the hypotheses", "rules' cost, if it differs")
"""The measures that may raise the confidence. Every other may only lower it, whatever a corpus suggests."""

_SURE = 0.999
_MOST_RULES_COST = 25.0
_OPENING = 8
"""In phones."""


def measures(summary: EditSummary, posterior: float, open_rivals: float) -> dict[str, float]:
    """Return the model's inputs by name. `open_rivals` is the posterior of the other analyses with a hole."""
    best, compiled, voters = summary.candidate, summary.compiled, summary.candidate.parse_context.vote.voters
    said, edits = joined(best.said), [edit for edit in summary.edits if not edit.is_hole]
    paired = zip_longest(voters, summary.hypotheses, fillvalue=((), 0.0))
    is_tidied = any(edge.symbol == GAP and note.strategy for edge, note in best.steps)
    pairs = [(summary.said_to(words) if is_tidied else said, heard, exp(-cost)) for (heard, cost), (words, _) in paired]
    votes = [(distance(ours, heard), share) for ours, heard, share in pairs]
    mean, nearest = sum(apart * share for apart, share in votes), min(apart for apart, _ in votes)
    spread = sum(distance(voters[0][0], heard) * exp(-cost) for heard, cost in voters[1:])

    # Free text, a hole and a gap match anything, so they are no evidence for the grammar.
    steps = list(zip(best.said, best.steps, strict=True))
    free = sum(len(phones) for phones, (edge, note) in steps if edge.symbol == compiled.any_word or note.is_unknown)
    length = max(1, len(said) - free - sum(len(phones) for phones, (edge, _) in steps if edge.symbol == GAP))

    shortness = 3 / sqrt(length)
    return {
        "lead": log_odds(posterior),
        "log posterior": log(min(_SURE, max(1 - _SURE, posterior))),
        "spread of the hypotheses": sqrt(spread / max(1, len(said))),
        # A short sentence, and one of many that the grammar has of its length, is easily near by chance.
        "shortness, if it differs": min(1.0, mean) * shortness,
        "rules' cost a phone, if it differs": min(1.0, mean) * min(3.0, best.rules_cost / length),
        "mean distance by shortness": sqrt(mean) * shortness,
        "distance beyond the spread": sqrt(max(0.0, min(1.0, mean / length) - spread / max(1, len(said)))),
        "open rivals": sqrt(open_rivals),
        "mean distance a phone": min(1.0, mean / length),
        "nearest distance a phone": min(1.0, nearest / length),
        "free text, if repaired": log1p(free) * bool(edits),
        "worst word": max((edit.distance / (1 + len(edit.said)) for edit in edits), default=0.0) ** 0.5,
        "firmly heard": max((edit.distance * edit.agreement for edit in edits), default=0.0) ** 0.5 * shortness,
        "stray words": log1p(sum(edit.symbols == [GAP] for edit in edits)),
        "unexplained opening": sqrt(sum(_opening(ours, heard) * share for ours, heard, share in pairs)),
        "rules' cost, if it differs": min(1.0, mean) * min(_MOST_RULES_COST, best.rules_cost),
        "sounds that were not heard": sqrt(sum(max(0, len(ours) - len(heard)) * share for ours, heard, share in pairs)),
        "negated": sqrt(summary.negated),
        "reported": sqrt(summary.reported),
        "asked": sqrt(summary.asked),
    }


def _opening(said: Phones, heard: Phones) -> float:
    """Return how much nearer a hypothesis is without its first sounds, which may be the real verb or a subject."""
    if said[:_OPENING] == heard[:_OPENING]:
        return 0.0
    whole, *later = distances(said[:_OPENING], [heard[cut : cut + _OPENING] for cut in range(_OPENING)])
    return whole - min(whole, *later)


def confidence(measured: Mapping[str, float]) -> float:
    model = _model()
    odds = model["bias"] + sum(model["weights"][name] * value for name, value in measured.items())
    return 1 / (1 + exp(-max(-30.0, odds)))


def log_odds(probability: float) -> float:
    held = min(_SURE, max(1 - _SURE, probability))
    return log(held / (1 - held))


def calibrated(probability: float, slope: float, offset: float) -> float:
    return 1 / (1 + exp(-max(-30.0, slope * log_odds(probability) + offset)))


@cache
def _model() -> Any:
    return json.loads(Path(__file__).with_name("confidence.json").read_text(encoding="utf-8"))
