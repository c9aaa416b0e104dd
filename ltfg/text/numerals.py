"""Digits as number words."""

import re
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING

from ltfg.text.cache import cached_value

if TYPE_CHECKING:
    from unicode_rbnf import RbnfEngine

_MOST_DIGITS = 15
_MOST_CACHED_DIGITS = 4
# Tags whose rules CLDR keeps under another name.
_SAME_RULES = {"nb": "no", "tl": "fil", "iw": "he", "zh_tw": "zh_hant", "zh_hk": "zh_hant", "zh_mo": "zh_hant"}


def numeric_value(token: str, decimal_mark: str) -> Decimal | None:
    """Returns the value of digits. `1,200` goes by the decimal mark; digits not in threes may have either mark."""
    group_mark = "," if decimal_mark == "." else "."
    if re.fullmatch(rf"-?\d{{1,3}}(\{group_mark}\d{{3}})+(\{decimal_mark}\d+)?", token):
        token = token.replace(group_mark, "")
    if len(token) > _MOST_DIGITS or not re.fullmatch(r"-?(\d+([.,]\d+)?|\.\d+)", token):
        return None
    return Decimal(token.replace(",", "."))


def number_words(number: Decimal, language: str) -> list[str]:
    """The ways to say a number, the usual one first; none in a language that CLDR has no rules for."""
    if (digits := str(number)).isdecimal() and len(digits) <= _MOST_CACHED_DIGITS:
        hundreds, rest = divmod(int(digits), 100)
        return _hundred(hundreds, language)[rest].copy()
    return _spelled(number, language)


def round_number_words(language: str) -> list[str]:
    """Returns the words for enough numbers to hold every word that the others are made of."""
    numbers = [*range(100), *range(100, 1001, 100), 1_000_000]
    return cached_value(
        "numbers", f"{language} round", lambda: [text for each in numbers for text in _spelled(Decimal(each), language)]
    )


@cache
def _hundred(hundreds: int, language: str) -> list[list[str]]:
    """Returns the words for a hundred small numbers, cached on disk, as loading the rules costs dozens of parses."""
    numbers = range(100 * hundreds, 100 * (hundreds + 1))
    return cached_value("numbers", f"{language} {hundreds}", lambda: [_spelled(Decimal(x), language) for x in numbers])


def _spelled(number: Decimal, language: str) -> list[str]:
    from unicode_rbnf.engine import RbnfError

    engine = spelling_engine(language)
    if engine is None:
        return []
    try:
        usual = engine.format_number(abs(number))
        # The engine drops the fraction of a negative number, so the sign is put on here.
        sign = engine.format_number(-1).text.removesuffix(engine.format_number(1).text) if number < 0 else ""
    except RbnfError:
        return []
    return [sign + text for text in dict.fromkeys([usual.text, *usual.text_by_ruleset.values()])]


@cache
def spelling_engine(language: str) -> "RbnfEngine | None":
    """Returns CLDR's rules for the longest prefix of a language tag that has any."""
    from unicode_rbnf import RbnfEngine

    known = {name.lower(): name for name in RbnfEngine.get_supported_languages()}
    tag = language.lower().replace("-", "_")
    while tag:
        if name := known.get(_SAME_RULES.get(tag, tag)):
            return RbnfEngine.for_language(name)
        tag = tag.rpartition("_")[0]
    return None
