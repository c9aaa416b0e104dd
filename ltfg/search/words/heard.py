"""The lowest layer: which phones are heard for a phoneme, from the confusions that repairs use."""

from collections.abc import Sequence
from math import exp, log

from repair import costs, phones

DISTRUST = 7.0
"""Nats on top of any mishearing. Without it a rare name would be "corrected" to commoner sounds."""

_NEAREST = 3
_SCHWA, _STRESSED_SCHWA = "ə", "ʌ"


def heard_as(phoneme: str, inventory: Sequence[str]) -> list[tuple[tuple[str, ...], float]]:
    """Return what a phoneme is heard as, with costs that make a distribution: itself, a neighbour or nothing."""
    others = _nearest(phoneme, [other for other in inventory if other != phoneme])
    mistakes: list[tuple[tuple[str, ...], float]] = [((other,), DISTRUST + cost) for other, cost in others]
    mistakes.append(((), DISTRUST + costs.PHONE * _share(phones.OMISSION, phoneme)))
    return [((phoneme,), -log(1 - sum(exp(-cost) for _, cost in mistakes))), *mistakes]


def intrusion_cost(phone: str) -> float:
    return DISTRUST + costs.PHONE * _share(phones.INTRUSION, phone)


def in_inventory(heard: Sequence[str], inventory: Sequence[str]) -> dict[str, list[tuple[str, float]]]:
    """Return for each phone those of the language that it may stand for, each with its cost."""
    found = {phone: [(phone, 0.0)] if phone in inventory else _nearest(phone, inventory) for phone in heard}
    # ARPAbet without stress digits has one label for both.
    if _STRESSED_SCHWA in found and _SCHWA not in found and _SCHWA in inventory:
        found[_STRESSED_SCHWA].append((_SCHWA, 0.0))
    return found


def _nearest(phone: str, inventory: Sequence[str]) -> list[tuple[str, float]]:
    priced = [(other, costs.PHONE * _confusion(phone, other)) for other in inventory]
    return sorted(priced, key=lambda pair: pair[1])[:_NEAREST]


def _confusion(one: str, other: str) -> float:
    row, column = phones.encode(one), phones.encode(other)
    return phones.SUBSTITUTION[row * phones.TABLE_SIZE + column] if max(row, column) < phones.TABLE_SIZE else 1.0


def _share(table: Sequence[float], phone: str) -> float:
    number = phones.encode(phone)
    return table[number] if number < phones.TABLE_SIZE else 1.0
