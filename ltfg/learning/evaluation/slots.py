"""Slot accuracy: the share of the labelled slots that is left after insertions, deletions and substitutions."""

from collections import Counter
from collections.abc import Hashable, Sequence

from ltfg.learning.evaluation.comparison import comparable
from ltfg.learning.evaluation.scores import percent
from ltfg.search.results import Frame

_ERRORS = ("slot_insertions", "slot_deletions", "slot_substitutions")


class SlotErrors:
    def __init__(self) -> None:
        self._counts, self._wanted = Counter[str](), 0

    def add(self, expected: Sequence[Frame], found: Sequence[Frame]) -> None:
        wanted, got = _fillings(expected), _fillings(found)
        missing = Counter(slot for slot, _ in (wanted - got).elements())
        extra = Counter(slot for slot, _ in (got - wanted).elements())
        self._wanted += wanted.total()
        for name, slots in zip(_ERRORS, (extra - missing, missing - extra, missing & extra), strict=True):
            self._counts[name] += slots.total()

    def figures(self) -> dict[str, float]:
        """None, if no line has a slot."""
        shares = {"slot_accuracy": self._wanted - self._counts.total()} | {name: self._counts[name] for name in _ERRORS}
        return {name: percent(part, self._wanted) for name, part in shares.items()} if self._wanted else {}


def _fillings(frames: Sequence[Frame]) -> Counter[tuple[str, Hashable]]:
    return Counter(
        (slot, comparable(each))
        for frame in frames
        for slot, value in frame["slots"].items()
        for each in (value if isinstance(value, list) else [value])
    )
