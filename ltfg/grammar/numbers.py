"""A range of numbers as a template of their words, with each number as its value."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import Any

from unicode_rbnf.engine import (
    FormatPurpose,
    PluralFormatPart,
    RbnfRule,
    RbnfSpecialRule,
    ReplaceRulePart,
    SubRulePart,
    SubType,
    TextRulePart,
)

from ltfg.grammar.meaning import Constant, Expression, Operation, SlotValue
from ltfg.grammar.spellout import Spellout, between, plural_forms, valued
from ltfg.grammar.templates import Choice, Option, Slot, Template
from ltfg.grammar.trees import NumberRange
from ltfg.text.language import language as language_of
from ltfg.text.numerals import spelling_engine
from ltfg.text.tokens import tokenize

MOST_DECIMALS = 6
"""Of a fraction in words, where a range has any."""

_MOST_WEIGHT = 30
_MOST_WHOLE_RULESETS = 8
_INFORMAL = 0.25
"""The weight of an informal way, against 1 for that of CLDR."""
# Japanese has this punctuation for a point. Without it, 20.5 is spelled as 25 is, which must win.
_UNSPOKEN, _UNSPOKEN_POINT = "\N{KATAKANA MIDDLE DOT}", 1e-4
_Rulesets = tuple[str, ...]


def number_words(numbers: NumberRange, language: str, ordinal: bool = False, informal: bool = False) -> Template | None:
    """Returns the template of a range's words, or None if CLDR spells none of them in this language.

    With `informal`, it also has the ways that the language's file adds: "a hundred", "negative", "point oh five"."""
    speller = _speller(language, ordinal, informal and not ordinal)
    return speller.template(numbers) if speller else None


def ordinal_endings(language: str) -> list[str]:
    """What may follow the digits of an ordinal, such as "rd". One that is only punctuation is empty."""
    engine, endings = spelling_engine(language), list[str]()
    for name, ruleset in engine.rulesets.items() if engine else ():
        rules = ruleset.numeric_rules.values() if name.startswith(("digits-ordinal", "dord")) else ()
        for part in (part for rule in rules for part in rule.parts):
            if isinstance(part, PluralFormatPart):
                endings += [str(option.template) for option in plural_forms(part).options]
            elif isinstance(part, TextRulePart):
                endings.append(part.text)
    return list(dict.fromkeys(ending if tokenize(ending) else "" for ending in endings if ending.strip()))


@cache
def _speller(language: str, ordinal: bool, informal: bool) -> "_Speller | None":
    engine = spelling_engine(language)
    if engine is None:
        return None
    purpose = FormatPurpose.ORDINAL if ordinal else FormatPurpose.CARDINAL
    public = [name for name, ruleset in engine.rulesets.items() if not ruleset.is_private]
    names = tuple(name for name in public if FormatPurpose.from_ruleset_name(name) is purpose)
    ways = language_of(language).numbers if informal else {}
    return _Speller(Spellout(engine, whole_words=True), Spellout(engine, whole_words=False), names, ways)


class _Speller:
    """All the rulesets of a language at once: its genders and its cases, with signs and fractions."""

    def __init__(self, whole: Spellout, pieces: Spellout, names: _Rulesets, informal: Mapping[str, Any]) -> None:
        self.informal = informal
        self.whole, self.pieces, self.names, self.rulesets = whole, pieces, names, whole.engine.rulesets
        self.template, self._naturals = cache(self._template), cache(self._uncached_naturals)
        self._wholes = cache(self._uncached_wholes)

    def _template(self, numbers: NumberRange) -> Choice | None:
        low, end = numbers.low, numbers.high + 1
        wholes = range(low, end, 1 if numbers.has_any_fraction else numbers.step)
        above, below = between(wholes, 0, end), between(wholes, low, 0)[::-1]
        sizes = range(-below.start, -below.stop, -below.step)
        # -3 and a fraction of 0.25 is said as minus 2.75.
        lesser = range(sizes.start - 1, sizes.stop - 1, sizes.step)
        if numbers.has_any_fraction:
            positive, negative = [(above[:-1], "")], [(between(lesser, -numbers.high, -low), "")]
        else:
            positive = [(above, _decimals(Decimal(fraction))) for fraction in numbers.fractions]
            negative = [(lesser, _decimals(1 - Decimal(fraction))) for fraction in numbers.fractions]
        options = list(self._negatives(lambda names: self._unsigned(names, sizes, negative))) if sizes else []
        if unsigned := self._unsigned(self.names, above, positive):
            options.append(Option(unsigned, weight=max(1, 2 * len(options))))
        return self.whole.choice(options)

    def _unsigned(self, names: _Rulesets, wholes: range, fractions: list[tuple[range, str]]) -> Choice | None:
        decimals = self.whole.choice(option for kind in fractions for option in self._fractions(names, *kind))
        options = [Option(naturals)] if (naturals := self._wholes(names, wholes)) else []
        if decimals:
            options.append(Option(decimals, max(option.weight for option in decimals.options) / 2))
        return self.whole.choice(options)

    def _uncached_wholes(self, names: _Rulesets, numbers: range) -> Choice | None:
        formal, informal = self._naturals(names, numbers), self.whole.choice(self._informal(names, numbers))
        if not (formal and informal):
            return formal
        return self.whole.choice([Option(formal), Option(informal, _INFORMAL / _MOST_WEIGHT)])

    def _informal(self, names: _Rulesets, numbers: range) -> Iterator[Option]:
        """Yields "a hundred and five", "fifteen hundred" and "one oh five"."""
        joints, zeros = self.informal.get("joints", ()), self.informal.get("zeros", ())

        def after(head: Template, base: int, links: list[str], below: int) -> Iterator[Option]:
            part = between(numbers, base + 1, base + below)
            if rest := self._naturals(names, range(part.start - base, part.stop - base, part.step)):
                value = Operation("+", Constant(base), SlotValue("rest"))
                yield from (valued([head, link, Slot(rest, "rest")], value) for link in links)

        for digits, text in self.informal.get("scales", {}).items():
            scale = int(digits)
            yield from [valued([text], Constant(scale))] * (scale in numbers)
            yield from after(text, scale, joints, scale)
        for count in range(1, 10) if zeros else ():
            if head := self._naturals(names, range(count, count + 1)):
                yield from after(head, 100 * count, [f" {zeros[0]} "], 10)
        if word := self.informal.get("counted_hundreds"):
            counts = [count for count in range(11, 100) if count % 10 and 100 * count in numbers]
            texts = ((self.whole.text(names[0], count), count) for count in counts)
            if head := self.whole.choice(valued([text], Constant(100 * count)) for text, count in texts if text):
                yield valued([Slot(head, "hundreds"), f" {word}"], SlotValue("hundreds"))

    def _uncached_naturals(self, names: _Rulesets, numbers: range) -> Choice | None:
        """Returns the words of natural numbers, cut at the powers of ten so that overlapping ranges share trees."""
        options = []
        for low, end in pairwise([0, 10, 100, 1000, max(1000, numbers.stop)]):
            part = between(numbers, low, end)
            if choice := self.whole.choice(way for name in names for way in self._spellout(name).options(name, part)):
                options.append(Option(choice, len(part[:_MOST_WEIGHT])))
        return self.whole.choice(options)

    def _spellout(self, name: str) -> Spellout:
        """Returns a ruleset's speller. Rare rulesets go in pieces: Finnish has thirty, which would fill the lexicon."""
        return self.pieces if name in self.names[_MOST_WHOLE_RULESETS:] else self.whole

    def _special(self, name: str, sample: float) -> tuple[str, RbnfRule] | None:
        """The rule for numbers like this one, and the ruleset that it is applied in."""
        rule = self.rulesets[name].find_rule(sample, rulesets=self.rulesets) if name in self.rulesets else None
        if rule is None or not isinstance(rule.value, RbnfSpecialRule):
            return None
        others = [part.ruleset_name for part in rule.parts if isinstance(part, ReplaceRulePart)]
        return self._special(others[0], sample) if others else (name, rule)

    def _negatives(self, unsigned: Callable[[_Rulesets], Choice | None]) -> Iterator[Option]:
        frames: dict[tuple[str, str], dict[str, None]] = {}
        for name, rule in filter(None, (self._special(name, -1) for name in self.names)):
            texts, inner = [""], name
            for part in rule.parts:
                if isinstance(part, TextRulePart):
                    texts[-1] += part.text
                elif isinstance(part, SubRulePart) and part.type is SubType.REMAINDER:
                    texts[-1:], inner = [texts[-1] + part.text_before, part.text_after], part.ruleset_name or name
            if len(texts) == 2:
                frames.setdefault((texts[0], texts[1]), {})[inner] = None
        for (before, after), names in frames.items():
            if size := unsigned(tuple(names)):
                others = [f"{sign} " for sign in self.informal.get("signs", ()) if sign != before.strip()]
                pieces = [_or_informally(before, others), Slot(size, "size"), after]
                yield valued(pieces, Operation("-", Constant(0), SlotValue("size")))

    def _fractions(self, names: _Rulesets, wholes: range, decimals: str) -> Iterator[Option]:
        """Yields the ways to say these decimals, or any. Rulesets that differ only in the whole part share one."""
        frames: dict[tuple[int, tuple[Template | None, ...]], dict[str, None]] = {}
        for name, rule in filter(None, (self._special(name, 0.5) for name in names)):
            for places in [len(decimals)] if decimals else range(1, MOST_DECIMALS + 1):
                if frame := self._frame(name, rule, decimals, places):
                    frames.setdefault((places, frame[0]), {})[frame[1]] = None
        for (places, pieces), inner in frames.items():
            if whole := self._wholes(tuple(inner), wholes):
                # One division gives the nearest float, where 1 + 0.14 does not.
                scale, rest = Constant(10**places), Constant(int(decimals)) if decimals else SlotValue("decimals")
                value = Operation("/", Operation("+", Operation("*", SlotValue("whole"), scale), rest), scale)
                option = valued([Slot(whole, "whole") if piece is None else piece for piece in pieces], value)
                yield replace(option, weight=(_UNSPOKEN_POINT if _UNSPOKEN in pieces else 1) / 2**places)

    def _frame(
        self, name: str, rule: RbnfRule, decimals: str, places: int
    ) -> tuple[tuple[Template | None, ...], str] | None:
        """The pieces of a fraction, with None for its whole part, and the ruleset of that part."""
        pieces, inner = list[Template | None](), name
        for part in rule.parts:
            if isinstance(part, TextRulePart):
                pieces.append(part.text)
            elif isinstance(part, PluralFormatPart):
                pieces.append(plural_forms(part))
            elif isinstance(part, SubRulePart) and part.type is SubType.QUOTIENT:
                pieces, inner = [*pieces, part.text_before, None, part.text_after], part.ruleset_name or name
            elif isinstance(part, SubRulePart):
                texts = [self.whole.text(part.ruleset_name or name, digit) for digit in range(10)]
                digits = [f"{part.text_before}{text}{part.text_after}" for text in texts if text is not None]
                if len(digits) < len(texts):
                    return None
                zeros = [f"{part.text_before}{zero}{part.text_after}" for zero in self.informal.get("zeros", ())]
                ways = (_or_informally(digits[0], zeros), *digits[1:])
                pieces += [ways[int(digit)] for digit in decimals] or [Slot(_digit_by_digit(ways, places), "decimals")]
        return (tuple(pieces), inner) if pieces.count(None) == 1 else None


def _or_informally(text: str, others: list[str]) -> Template:
    return Choice((Option(text), *(Option(other, _INFORMAL) for other in others))) if others else text


@cache
def _digit_by_digit(digits: tuple[Template, ...], places: int) -> Choice:
    if places == 1:
        return Choice(tuple(valued([text], Constant(digit)) for digit, text in enumerate(digits)))
    pieces = Slot(_digit_by_digit(digits, places - 1), "first"), Slot(_digit_by_digit(digits, 1), "last")
    value: Expression = Operation("+", Operation("*", SlotValue("first"), Constant(10)), SlotValue("last"))
    return Choice((valued(pieces, value),))


def _decimals(fraction: Decimal) -> str:
    return f"{fraction:f}".partition(".")[2]
