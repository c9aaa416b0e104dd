"""What one tag means, and which meanings cannot stand together."""

from collections.abc import Hashable
from typing import NamedTuple

from lig.rules import CLASH
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.features import Structure
from ltfg.grammar.meaning import comparable
from ltfg.search.results import Frame


class Meaning(NamedTuple):
    frame: Frame
    tag: str
    kind: str
    """The tag with its slots: what the n-gram sees."""
    features: Structure


def key_of(frame: Frame) -> Hashable:
    return frame["intent"], comparable(frame["slots"])


def keys_of(frames: list[Frame], start: str) -> set[Hashable]:
    """Return a key for each tag. Those that are categories share one frame, in which each has a slot."""
    keys = {key_of(frame) for frame in frames if frame["intent"] != start}
    for slots in (frame["slots"] for frame in frames if frame["intent"] == start):
        values = [(slot, x) for slot, value in slots.items() for x in (value if isinstance(value, list) else [value])]
        keys |= {key_of(Frame(intent=start, slots={slot: value})) for slot, value in values}
    return keys


def clash(ours: Meaning, theirs: Meaning, compiled: CompiledGrammar) -> bool:
    """Tell whether two tags have features that disagree or fill one slot, or one is an intent that stands alone."""
    tags = compiled.grammar.tags
    if ours is theirs:
        return False
    if ours.tag not in tags or theirs.tag not in tags:
        return True
    if ours.tag == theirs.tag and not tags[ours.tag] and ours.frame["slots"].keys() & theirs.frame["slots"].keys():
        return True
    if not ours.features or not theirs.features:
        return False
    first, second = (compiled.features.structure(dict(each.features)) for each in (ours, theirs))
    return compiled.features.unify(compiled.agreement_check, first, second)[0] == CLASH
