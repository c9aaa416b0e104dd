"""Where what an example gave departs from what it expects."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest

from ltfg.authoring.examples.example import Accepted, Expectation, PhraseValue, is_same
from ltfg.authoring.examples.notation import written_expectation, written_name, written_value
from ltfg.grammar.meaning import Value


def differences(wanted: Expectation | None, found: Expectation | None) -> Iterator[str]:
    """Describe each intent or slot that differs. Two outcomes of plainly different kinds get no description."""
    if isinstance(wanted, PhraseValue) and isinstance(found, PhraseValue):
        if isinstance(wanted.value, Mapping) and isinstance(found.value, Mapping):
            yield from _of_fields(wanted.value, found.value, "")
    elif isinstance(wanted, Accepted) and isinstance(found, Accepted):
        are_several = max(len(wanted.frames), len(found.frames)) > 1
        for number, (one, other) in enumerate(zip_longest(wanted.frames, found.frames), 1):
            where = f"frame {number}: " * are_several
            if one is None or other is None:
                fault = "missing" if one else "not wanted"
                yield f"{where}{written_expectation(Accepted([one or other]))} is {fault}"
            elif not is_same(one["intent"], other["intent"]):
                yield f"{where}the intent is {written_name(other['intent'])}, not {written_name(one['intent'])}"
            else:
                yield from (where + each for each in _of_fields(one["slots"], other["slots"], ""))


def _of_fields(wanted: Mapping[str, Value], found: Mapping[str, Value], above: str) -> Iterator[str]:
    for name in {**wanted, **found}:
        slot, one, other = above + written_name(str(name)), wanted.get(name), found.get(name)
        if name not in found:
            yield f"{slot}={written_value(one)} is missing"
        elif name not in wanted:
            yield f"{slot}={written_value(other)} is not wanted"
        elif isinstance(one, Mapping) and isinstance(other, Mapping):
            yield from _of_fields(one, other, f"{slot}.")
        elif not is_same(one, other):
            yield f"{slot} is {written_value(other)}, not {written_value(one)}"
