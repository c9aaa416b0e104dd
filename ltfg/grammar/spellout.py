"""CLDR's rules for spelling whole numbers, read backwards: from a range to the template of its words.

A rule divides a number, and spells the quotient and the remainder by other rules. The numbers of a range that share
a rule fall into a few blocks of "any of these quotients with any of those remainders", and each block is one option.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from math import ceil, floor, gcd, log

from unicode_rbnf.engine import (
    PluralFormatPart,
    RbnfEngine,
    RbnfError,
    RbnfRule,
    ReplaceRulePart,
    SubRulePart,
    SubType,
    TextRulePart,
)

from ltfg.grammar.meaning import Constant, Expression, Meaning, Operation, SlotValue
from ltfg.grammar.templates import Choice, Option, Slot, Template
from ltfg.text.tokens import tokenize

_MOST_LISTED = 1000
_MOST_WEIGHT = 10
"""Of a block against one number. In proportion to its size, it would leave nothing for the round numbers."""


def between(numbers: range, low: int, end: int) -> range:
    """Returns the numbers of a range that are at least `low` and below `end`."""
    first, last = (max(0, -((numbers.start - bound) // numbers.step)) for bound in (low, end))
    return numbers[first:last]


def valued(pieces: Iterable[Template], value: Expression) -> Option:
    """Returns an option with a value, of pieces glued together without CLDR's soft hyphens."""
    joined: list[Template] = []
    for piece in pieces:
        if isinstance(piece, str):
            before = joined.pop() if joined and isinstance(joined[-1], str) else ""
            piece = f"{before}{piece}".replace("\N{SOFT HYPHEN}", "")
        joined.append(piece)
    return Option(joined[0] if len(joined) == 1 else tuple(joined), meaning=Meaning(value=value))


def plural_forms(part: PluralFormatPart) -> Choice:
    """Returns the choice of any plural form: agreement changes no value, and recognizers mishear endings."""
    forms = re.findall(r"\{([^{}]*)\}", part.function_name.replace("\N{SOFT HYPHEN}", ""))
    return Choice(tuple(map(Option, dict.fromkeys(forms or [""]))))


class Spellout:
    """The number words of one language. Equal choices are one object, so that comparing them never goes deep."""

    def __init__(self, engine: RbnfEngine, whole_words: bool) -> None:
        """With `whole_words`, a small number that is one word is not built from its pieces."""
        self.engine, self.whole_words = engine, whole_words
        self.text = cache(self._text)
        self._options: dict[tuple[str, range], tuple[Option, ...]] = {}
        self._choices: dict[Choice, Choice] = {}

    def choice(self, options: Iterable[Option]) -> Choice | None:
        choice = Choice(tuple(dict.fromkeys(options)))
        return self._choices.setdefault(choice, choice) if choice.options else None

    def options(self, ruleset: str, numbers: range) -> tuple[Option, ...]:
        """The ways in which one ruleset spells these numbers, of which none is negative."""
        key = ruleset, numbers
        if key not in self._options:
            # A rule that comes back to itself spells nothing.
            self._options[key] = ()
            self._options[key] = tuple(self._by_rule(ruleset, numbers))
        return self._options[key]

    def _text(self, ruleset: str, number: int) -> str | None:
        try:
            return "".join(self.engine.iter_format_number(number, ruleset))
        except (RbnfError, RecursionError):
            return None

    def _by_rule(self, ruleset: str, numbers: range) -> Iterator[Option]:
        if not numbers or ruleset not in self.engine.rulesets:
            return
        rules = self.engine.rulesets[ruleset].numeric_rules
        bases, end = sorted(rules), numbers[-1] + 1
        for base, following in pairwise([*bases, end]):
            if base >= end and base != bases[0]:
                return
            if served := between(numbers, 0 if base == bases[0] else base, following if following in rules else end):
                yield from self._of_rule(ruleset, base, rules[base], served)

    def _of_rule(self, ruleset: str, base: int, rule: RbnfRule, numbers: range) -> Iterator[Option]:
        others = [part.ruleset_name for part in rule.parts if isinstance(part, ReplaceRulePart)]
        kinds = [part.type for part in rule.parts if isinstance(part, SubRulePart)]
        if len(numbers) == 1:
            yield from self._listed(ruleset, numbers)
        elif others and len(rule.parts) == 1:
            yield from self.options(others[0], numbers)
        elif self._is_one_word(ruleset, numbers[-1], below=100):
            # As one option, these words are shared by all the rulesets and ranges that have them.
            if listed := self.choice(self._listed(ruleset, numbers)):
                yield Option(listed, len(numbers))
        elif others and (kinds or others[1:]):
            yield from self._in_runs(ruleset, others[0], numbers[:_MOST_LISTED])
        elif others:
            yield from self._around(rule, others[0], numbers)
        elif base == 0:
            yield from self._listed(ruleset, numbers[:1])
        else:
            for divisor, divided in _divisors(base, rule.radix, numbers):
                for quotients, remainders in _blocks(divided, divisor):
                    is_word = self._is_one_word(ruleset, quotients[-1] * divisor, below=1000)
                    for some in _told_apart(quotients, kinds.count(SubType.QUOTIENT), is_word):
                        for rest in _told_apart(remainders, kinds.count(SubType.REMAINDER), False):
                            yield from self._block(ruleset, rule, divisor, some, rest)

    def _is_one_word(self, ruleset: str, number: int, below: int) -> bool:
        return self.whole_words and number < below and len(tokenize(self.text(ruleset, number) or "")) == 1

    def _listed(self, ruleset: str, numbers: Iterable[int]) -> Iterator[Option]:
        for number in numbers:
            if (text := self.text(ruleset, number)) is not None:
                yield valued([text], Constant(number))

    def _around(self, rule: RbnfRule, other: str, numbers: range) -> Iterator[Option]:
        """Yields the option of a rule that adds text to what another ruleset says."""
        if (inner := self.choice(self.options(other, numbers))) is None:
            return
        pieces: list[Template] = []
        for part in rule.parts:
            if isinstance(part, TextRulePart):
                pieces.append(part.text)
            else:
                pieces.append(plural_forms(part) if isinstance(part, PluralFormatPart) else Slot(inner, "number"))
        yield valued(pieces, SlotValue("number"))

    def _in_runs(self, ruleset: str, other: str, numbers: range) -> Iterator[Option]:
        """As `_around`, where the added text depends on the number, as the "e" after a Portuguese "mil" does."""

        def frame(number: int) -> list[str]:
            inner = self.text(other, number)
            return (self.text(ruleset, number) or "").split(inner) if inner else []

        for texts, group in groupby(numbers, frame):
            run = list(group)
            inner = self.choice(self.options(other, between(numbers, run[0], run[-1] + 1)))
            if inner and run[1:] and len(texts) == 2:
                yield valued([texts[0], Slot(inner, "number"), texts[1]], SlotValue("number"))
            else:
                yield from self._listed(ruleset, run)

    def _block(self, ruleset: str, rule: RbnfRule, divisor: int, quotients: range, rest: range) -> Iterator[Option]:
        if len(quotients) == len(rest) == 1:
            yield from self._listed(ruleset, [quotients[0] * divisor + rest[0]])
            return
        pieces: list[Template] = []
        for part in rule.parts:
            if isinstance(part, TextRulePart):
                pieces.append(part.text)
            elif isinstance(part, PluralFormatPart):
                pieces.append(plural_forms(part) if quotients[1:] else part.render(quotients[0], self.engine.language))
            elif isinstance(part, SubRulePart):
                numbers, name = quotients if part.type is SubType.QUOTIENT else rest, part.ruleset_name or ruleset
                if numbers[0] == 0 and (part.is_optional or part.ruleset_name is None):
                    continue
                inner = self.choice(self.options(name, numbers)) if numbers[1:] else self.text(name, numbers[0])
                if inner is None:
                    return
                piece = inner if isinstance(inner, str) else Slot(inner, part.type.value)
                pieces += [part.text_before, piece, part.text_after]
        many = Operation("*", SlotValue(SubType.QUOTIENT.value), Constant(divisor))
        left = many if quotients[1:] else Constant(quotients[0] * divisor)
        right = SlotValue(SubType.REMAINDER.value) if rest[1:] else Constant(rest[0])
        option = valued(pieces, Operation("+", left, right))
        yield replace(option, weight=min(len(quotients) * len(rest), _MOST_WEIGHT))


def _divisors(base: int, radix: int, numbers: range) -> Iterator[tuple[int, range]]:
    """Returns a rule's divisors as unicode-rbnf has them: unlike CLDR, it takes a base's first digit for a 1."""
    exponent = log(int("1" + str(base)[1:]) if base > 9 else base, radix)
    below, above = radix ** floor(exponent), radix ** ceil(exponent)
    for divisor, divided in (below, between(numbers, 0, above)), (above, between(numbers, above, numbers.stop)):
        if divided:
            yield divisor, divided


def _blocks(numbers: range, divisor: int) -> Iterator[tuple[range, range]]:
    """Quotients and remainders, of which every pair is one of the numbers. A zero is alone, as it is often silent."""

    def remainders(quotient: int) -> range:
        row = between(numbers, quotient * divisor, (quotient + 1) * divisor)
        return range(row.start - quotient * divisor, row.stop - quotient * divisor, row.step)

    first, last = numbers[0] // divisor, numbers[-1] // divisor
    period = numbers.step // gcd(numbers.step, divisor)
    # The first and the last quotient may lack some of the remainders that the step would give them.
    inner = range(
        first + (numbers[0] % divisor >= numbers.step), min(last + 1, (numbers[-1] + numbers.step) // divisor)
    )
    rows = [range(edge, edge + 1) for edge in dict.fromkeys((first, last)) if edge not in inner]
    if period > len(numbers):
        rows = [range(edge, edge + 1) for edge in dict.fromkeys(number // divisor for number in numbers)]
    else:
        rows += [inner[offset::period] for offset in range(min(period, len(inner)))]
    for quotients in rows:
        for some in _zero_apart(quotients):
            for rest in _zero_apart(remainders(quotients[0])):
                yield some, rest


def _zero_apart(numbers: range) -> list[range]:
    return [part for part in ([numbers[:1], numbers[1:]] if 0 in numbers else [numbers]) if part]


def _told_apart(numbers: range, times_spelled: int, one_by_one: bool) -> list[range]:
    """What a rule does not spell is read as the least that it can be, and what it spells twice must agree."""
    if times_spelled == 1 and not one_by_one:
        return [numbers]
    return [range(number, number + 1) for number in numbers[: _MOST_LISTED if times_spelled else 1]]
