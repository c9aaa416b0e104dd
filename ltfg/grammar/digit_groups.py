"""A range of numbers as they are read out: digit by digit, or in groups, as in "two forty six"."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from ltfg.grammar.meaning import Constant, Operation, SlotValue
from ltfg.grammar.numbers import number_words
from ltfg.grammar.spellout import between, valued
from ltfg.grammar.templates import Choice, Option, Slot
from ltfg.grammar.trees import NumberRange
from ltfg.text.language import language as language_of

_PAIR = 0.25
"""The weight of a group of two digits, against 1 for a single one."""


def grouped_words(numbers: NumberRange, language: str) -> Choice | None:
    """Returns the template of natural numbers in several groups. Zeros may lead, up to the length of the highest."""
    wholes = range(numbers.low, numbers.high + 1, numbers.step)
    lengths = range(2, len(str(numbers.high)) + 1)
    options = [each for size in lengths for each in _longer(between(wholes, 0, 10**size), size, language, 0)]
    return Choice(tuple(options)) if options else None


@cache
def _row(numbers: range, length: int, language: str, least_digit: int) -> Choice | None:
    """Returns the ways to say numbers with exactly this many digits, leading zeros included."""
    whole = between(numbers, 10, 100) if length == 2 else numbers if length == 1 else range(0)
    last = _group(tuple(x for x in whole if not 0 < x < least_digit), language)
    options = [*([Option(last)] if last else []), *_longer(numbers, length, language, least_digit)]
    return Choice(tuple(options)) if options else None


def _longer(numbers: range, length: int, language: str, least_digit: int) -> Iterator[Option]:
    """Yields the ways with a first group and a rest. Between 0 and `least_digit`, no group may be the first."""
    for size, groups in ((1, range(10)), (2, range(10, 100))):
        scale, firsts = 10 ** max(0, length - size), defaultdict[tuple[range, int], list[int]](list)
        for first in groups if size < length else ():
            part = between(numbers, first * scale, (first + 1) * scale)
            if part and not 0 < first < least_digit:
                rest = range(part.start - first * scale, part[-1] + 1 - first * scale, part.step)
                # "Forty six" is 46, and never 40 and 6.
                firsts[rest, 10 if first >= 20 and first % 10 == 0 else 0].append(first)
        for (rest, least), values in firsts.items():
            head, tail = _group(tuple(values), language), _row(rest, length - size, language, least)
            if head and tail:
                value = Operation("+", Operation("*", SlotValue("first"), Constant(scale)), SlotValue("rest"))
                option = valued([Slot(head, "first"), " ", Slot(tail, "rest")], value)
                yield Option(option.template, _PAIR if size == 2 else 1.0, option.meaning)


@cache
def _group(values: tuple[int, ...], language: str) -> Choice | None:
    options = [Option(words) for x in values if (words := number_words(NumberRange(x, x), language))]
    zeros = language_of(language).numbers.get("zeros", ()) if 0 in values else ()
    options += [valued([zero], Constant(0)) for zero in zeros]
    return Choice(tuple(options)) if options else None
