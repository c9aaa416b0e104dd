"""The figures of `ltfg eval`, counted as results come in. `docs/commands.md` defines each."""

from collections import Counter
from collections.abc import Hashable, Sequence

from ltfg.errors import InputError
from ltfg.learning.evaluation.comparison import comparable, meaning
from ltfg.search.results import Frame

_BINS = 10
_Triple = tuple[str, str | None, Hashable]


def labelled_frames(frames: object) -> list[Frame]:
    if not isinstance(frames, list) or not all(
        isinstance(frame, dict) and isinstance(frame.get("intent"), str) and isinstance(frame.get("slots", {}), dict)
        for frame in frames
    ):
        raise InputError("""to be scored, a line needs 'frames': [{"intent": ..., "slots": {...}}], or [] for none""")
    return [Frame(intent=frame["intent"], slots=frame.get("slots", {})) for frame in frames]


class Scores:
    def __init__(self) -> None:
        self._counts = Counter[str]()
        self._overconfidence = [0.0] * _BINS

    def add(self, expected: Sequence[Frame], found: Sequence[Frame], confidence: float) -> bool:
        """Count one utterance, and say whether it came out right."""
        is_right = meaning(expected) == meaning(found)
        outcome = "correct" if is_right else "wrong" if found else "missed"
        counts = self._counts
        counts.update(["n", *(("commands", outcome) if expected else ("others", "false_accept" * bool(found)))])
        counts["exact"] += is_right
        counts["intent"] += {frame["intent"] for frame in expected} == {frame["intent"] for frame in found}
        triples = _triples(expected), _triples(found)
        pairs = [{triple[1:] for triple in side if triple[1]} for side in triples]
        for name, (wanted, got) in (("f1", triples), ("slot_f1", pairs)):
            counts[f"{name} shared"] += 2 * len(set[object](wanted) & got)
            counts[f"{name} all"] += len(wanted) + len(got)
        if found:
            counts["accepted"] += 1
            self._overconfidence[min(_BINS - 1, int(confidence * _BINS))] += confidence - is_right
        return is_right

    def figures(self) -> dict[str, float]:
        """Percentages, apart from `n`."""
        counts = self._counts
        shares = {name: (counts[name] + 0.0, counts["commands"]) for name in ("correct", "wrong", "missed")}
        shares["false_accept"] = counts["false_accept"], counts["others"]
        shares["exact"] = counts["exact"], counts["n"]
        shares |= {name: (counts[f"{name} shared"], counts[f"{name} all"]) for name in ("f1", "slot_f1")}
        shares["intent"] = counts["intent"], counts["n"]
        if counts["accepted"]:
            shares["ece"] = sum(map(abs, self._overconfidence)), counts["accepted"]
        return {"n": counts["n"]} | {name: percent(part, whole) for name, (part, whole) in shares.items()}


def percent(part: float, whole: int) -> float:
    return round(100 * part / max(1, whole), 2)


def _triples(frames: Sequence[Frame]) -> set[_Triple]:
    triples: set[_Triple] = {(frame["intent"], None, None) for frame in frames if not frame["slots"]}
    for frame in frames:
        for slot, value in frame["slots"].items():
            values = value if isinstance(value, list) else [value]
            triples.update((frame["intent"], slot, comparable(each)) for each in values)
    return triples
