"""Counts the words, intents and values that are most often taken for others."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from ltfg.grammar.meaning import comparable
from ltfg.learning.evaluation.comparison import meaning
from ltfg.search.results import Frame, Result

_MOST_LISTED = 10
_MOST_COUNTED = 4000
"""Past this many kinds, the rarer half is forgotten."""


class _Tally:
    """Rows that compare alike are counted as the first of them."""

    def __init__(self) -> None:
        self._rows: dict[Hashable, dict[str, Any]] = {}

    def add(self, row: dict[str, Any]) -> None:
        self._rows.setdefault(comparable(row), row | {"n": 0})["n"] += 1
        if len(self._rows) > _MOST_COUNTED:
            # Among equals the newer stay, so that what becomes common late in a corpus gets its chance.
            self._rows = dict(sorted(self._rows.items(), key=lambda pair: pair[1]["n"])[_MOST_COUNTED // 2 :])

    def commonest(self) -> list[dict[str, Any]]:
        return sorted(self._rows.values(), key=lambda row: -row["n"])[:_MOST_LISTED]


class Confusions:
    def __init__(self) -> None:
        self._tallies = {"repairs": _Tally(), "intents": _Tally(), "values": _Tally()}

    def add(self, expected: Sequence[Frame], result: Result) -> None:
        """Count a result's confusions. A first analysis that was turned down has some only if there was a command."""
        if not result.analyses or not (expected or result.frames):
            return
        best = result.analyses[0]
        for repair in best.repairs:
            if comparable(repair.heard) != comparable(repair.meant):
                self._tallies["repairs"].add({"heard": repair.heard, "meant": repair.meant})
        for wanted, found in _pairs(expected, best.frames):
            if not wanted or not found or wanted["intent"] != found["intent"]:
                intents = wanted["intent"] if wanted else None, found["intent"] if found else None
                self._tallies["intents"].add({"wanted": intents[0], "found": intents[1]})
                continue
            for slot in wanted["slots"] | found["slots"]:
                values = wanted["slots"].get(slot), found["slots"].get(slot)
                if comparable(values[0]) != comparable(values[1]):
                    self._tallies["values"].add({"slot": slot, "wanted": values[0], "found": values[1]})

    def commonest(self) -> dict[str, list[dict[str, Any]]]:
        return {name: tally.commonest() for name, tally in self._tallies.items()}


def _pairs(expected: Sequence[Frame], found: Sequence[Frame]) -> Iterator[tuple[Frame | None, Frame | None]]:
    """Pair the frames that differ: first those of one intent, then the rest in their order."""
    shared = meaning(expected) & meaning(found)
    spare, unpaired = _without(found, shared), []
    for frame in _without(expected, shared):
        if alike := [other for other in spare if other["intent"] == frame["intent"]]:
            spare.remove(alike[0])
            yield frame, alike[0]
        else:
            unpaired.append(frame)
    yield from zip_longest(unpaired, spare)


def _without(frames: Sequence[Frame], shared: Counter[Hashable]) -> list[Frame]:
    rest = []
    for frame in frames:
        if meaning([frame]) <= shared:
            shared = shared - meaning([frame])
        else:
            rest.append(frame)
    return rest
