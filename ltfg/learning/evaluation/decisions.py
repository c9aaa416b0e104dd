"""Counts the decisions: what is asked about, what another threshold would give, and each strategy's record.

The thresholds are estimated from one run: a result that only its confidence held back counts as accepted at every
threshold up to that confidence, whatever a guard asks for.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from ltfg.learning.evaluation.comparison import meaning, offers
from ltfg.learning.evaluation.scores import percent
from ltfg.search.results import Frame, Result

_THRESHOLDS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
_OUTCOMES = ("correct", "wrong", "false_accept", "confirm", "reject")
_UNREPAIRED = "none"


def is_up_to_the_threshold(result: Result) -> bool:
    """Tell whether the confidence decided, and not a rule or an open slot."""
    if result.reason == "dropped-words":
        # These can be rules, which hold at any threshold.
        return result.detail not in ("negation", "other-number", "later-hypothesis", "conjunct", "correction")
    if result.reason == "unknown-name":
        return not result.analyses[0].holes
    return result.reason in (None, "low-confidence", "unlikely")


class Decisions:
    def __init__(self) -> None:
        self._counts = Counter[str]()
        self._by_threshold = {threshold: Counter[str]() for threshold in _THRESHOLDS}
        self._by_strategy = defaultdict[str, Counter[str]](Counter)

    def add(self, expected: Sequence[Frame], result: Result | None) -> None:
        """Count an utterance. With no result, it only counts towards the totals."""
        self._counts["commands" if expected else "others"] += 1
        if result is None or not result.analyses:
            return
        best = result.analyses[0]
        if result.decision == "confirm":
            self._counts["confirm"] += 1
            if expected:
                self._counts["confirm_commands"] += 1
                self._counts["offered"] += any(offers(analysis, expected) for analysis in result.analyses)
        if_accepted = "correct" if meaning(best.frames) == meaning(expected) else "wrong"
        if_accepted = if_accepted if expected else "false_accept"
        # To accept that nothing was meant is to act on nothing.
        if_accepted = if_accepted if best.frames else "reject"
        if is_up_to_the_threshold(result):
            for threshold, counts in self._by_threshold.items():
                counts[if_accepted] += result.confidence >= threshold
        for strategy in {repair.strategy for repair in best.repairs} or {_UNREPAIRED}:
            self._by_strategy[strategy][if_accepted if result.decision == "accept" else result.decision] += 1

    def figures(self) -> dict[str, float]:
        counts = self._counts
        figures = {
            "confirm": percent(counts["confirm"], counts["commands"] + counts["others"]),
            "confirm_commands": percent(counts["confirm_commands"], counts["commands"]),
        }
        if counts["confirm_commands"]:
            figures["offered"] = percent(counts["offered"], counts["confirm_commands"])
        return figures

    def thresholds(self) -> list[dict[str, Any]]:
        wholes = {"correct": "commands", "wrong": "commands", "false_accept": "others"}
        return [
            {"accept": threshold} | {name: percent(counts[name], self._counts[whole]) for name, whole in wholes.items()}
            for threshold, counts in self._by_threshold.items()
        ]

    def strategies(self) -> list[dict[str, Any]]:
        """Return a row of outcomes for each strategy, the most used first."""
        return [
            {"strategy": strategy, "n": counts.total()}
            | {name: percent(counts[name], counts.total()) for name in _OUTCOMES}
            for strategy, counts in sorted(self._by_strategy.items(), key=lambda item: (-item[1].total(), item[0]))
        ]
