"""Tells whether two meanings are the same, and whether an analysis offers the right one."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

from ltfg.grammar.meaning import Value, comparable
from ltfg.search.results import Analysis, Frame


def meaning(frames: Sequence[Frame]) -> Counter[Hashable]:
    return Counter((frame["intent"], comparable(frame["slots"])) for frame in frames)


def offers(analysis: Analysis, expected: Sequence[Frame]) -> bool:
    """Whether the analysis has these frames, as it stands or with a candidate in each of its holes."""
    wanted = {comparable(part) for frame in expected for part in _parts(frame["slots"])}
    completions = [analysis.frames]
    for hole in analysis.holes:
        values = [value for value in hole.candidates if comparable(value) in wanted]
        completions = [
            [*frames[:place], Frame(intent=frame["intent"], slots=slots), *frames[place + 1 :]]
            for frames in completions
            for place, frame in enumerate(frames)
            for value in values
            for slots in _filled(frame["slots"], hole.slot, value)
        ]
    return any(meaning(frames) == meaning(expected) for frames in [analysis.frames, *completions])


def _parts(value: Value) -> Iterator[Value]:
    yield value
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _parts(part)


def _filled(record: Value, slot: str, value: Value) -> Iterator[Value]:
    """Yield each way to put a value in a slot. A hole does not say where in a list it is, and a name may hold a dot."""
    if isinstance(record, list):
        for place, item in enumerate(record):
            yield from ([*record[:place], each, *record[place + 1 :]] for each in _filled(item, slot, value))
    if not isinstance(record, dict):
        return
    if slot in record:
        others = record[slot] if isinstance(record[slot], list) else [record[slot]]
        yield from (record | {slot: [*others[:place], value, *others[place:]]} for place in range(len(others) + 1))
    else:
        yield record | {slot: value}
    outer, dot, inner = slot.partition(".")
    if dot:
        yield from (record | {outer: each} for each in _filled(record.get(outer, {}), inner, value))
