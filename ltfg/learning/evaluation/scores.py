"""The figures of `ltfg eval`, counted as results come in. `docs/commands.md` defines each."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from ltfg.errors import InputError
from ltfg.grammar.meaning import comparable
from ltfg.learning.evaluation.comparison import meaning
from ltfg.search.results import Frame

_BINS = 10
_ERRORS = ("slot_insertions", "slot_deletions", "slot_substitutions")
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
        """Return the number of utterances, `n`, and the other figures as percentages."""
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


class SlotErrors:
    """Slot accuracy: the share of the labelled slots that is left after insertions, deletions and substitutions."""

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
        """Return the percentages, of which there are none if no line has a slot."""
        shares = {"slot_accuracy": self._wanted - self._counts.total()} | {name: self._counts[name] for name in _ERRORS}
        return {name: percent(part, self._wanted) for name, part in shares.items()} if self._wanted else {}


def _fillings(frames: Sequence[Frame]) -> Counter[tuple[str, Hashable]]:
    return Counter(
        (slot, comparable(each))
        for frame in frames
        for slot, value in frame["slots"].items()
        for each in (value if isinstance(value, list) else [value])
    )


def _triples(frames: Sequence[Frame]) -> set[_Triple]:
    return {(frame["intent"], *filling) for frame in frames for filling in _fillings([frame])} | {
        (frame["intent"], None, None) for frame in frames if not frame["slots"]
    }


class Reference(NamedTuple):
    """What a corpus line says is right."""

    frames: list[Frame] | None
    transcript: str | None
    labels: list[str] | None
    labelled_text: str
    """The words that the labels are for."""


def reference(line: Mapping[str, Any]) -> Reference:
    frames, transcript, labels = line.get("frames"), line.get("transcript"), line.get("labels")
    if frames is None and transcript is None and labels is None:
        raise InputError("to be scored, a line needs 'frames', 'labels' or a 'transcript'")
    if not isinstance(transcript, str | None):
        raise InputError("'transcript' must be a string")
    text = str(line.get("text") or "") if transcript is None else transcript
    if labels is not None:
        if not isinstance(labels, list) or not all(isinstance(label, str) and label for label in labels):
            raise InputError("""'labels' must be a list of strings, such as ["O", "B-city", "I-city"]""")
        if len(labels) != len(text.split()):
            raise InputError(f"there are {len(labels)} labels for {len(text.split())} words")
    return Reference(None if frames is None else labelled_frames(frames), transcript, labels, text)
