"""A set of numbers, which is never listed."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class NumberRange:
    """`low`, `low + step` and so on up to `high`; and each of those plus each of `fractions`, written as "0.5"."""

    low: int
    high: int
    step: int = 1
    fractions: tuple[str, ...] = ()
    has_any_fraction: bool = False
    """Every decimal from `low` to `high`."""

    def __contains__(self, number: Decimal) -> bool:
        if self.has_any_fraction:
            return self.low <= number <= self.high
        wholes = (number - Decimal(fraction) for fraction in ("0", *self.fractions))
        return any(self.low <= whole <= self.high and (whole - self.low) % self.step == 0 for whole in wholes)
