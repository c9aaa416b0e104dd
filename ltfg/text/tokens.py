"""Splitting text into tokens, the same way for grammars and for input."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple, cast

_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_APOSTROPHES = "'’‘ʼ`´＇"
# What only ever groups digits: no-break and thin spaces, the Arabic separator and the Swiss apostrophe.
_GROUPING = r"[\u00a0\u2009\u202f\u066c'’]"
_DIGITS = rf"(?:\d{{1,3}}(?:{_GROUPING}\d{{3}})+(?!\d)|\d+)"
_DASHES = "−－‐‑‒–—"
# An ending that a grammar glues on may begin with a vowel sign; the marks that only style an emoji begin nothing.
_LETTER = rf"(?:[[\p{{L}}\p{{M}}\p{{Nl}}\p{{No}}]--[{_UNSPACED}ʼ\ufe0e\ufe0f\u20e3]][\p{{M}}\p{{Cf}}]*)"
# Latin letters and common punctuation. Only other text needs Unicode's properties, and `regex`, which is slow to load.
_LATIN_LETTER = "[A-Za-zÀ-ÖØ-öø-ɏ]"
_LATIN_TEXT = re.compile(rf"(?:{_LATIN_LETTER}|[\t-\r -~¡£«°»¿–—‘’“”„…€])*+")
_SAME_LETTERS = str.maketrans(
    dict.fromkeys(_APOSTROPHES, "'") | dict.fromkeys(_DASHES, "-") | {"İ": "i", "٫": ".", "٪": "%"}
)
_PLAIN_LETTERS = str.maketrans({"ı": "i", "ø": "o", "ł": "l", "đ": "d", "œ": "oe", "æ": "ae"})
_GROUP_MARK = rf"(?<=\d){_GROUPING}(?=\d)"
# Only the marks that writers leave out. The vowel signs of Thai or Hindi are letters.
_OPTIONAL_MARKS = dict.fromkeys([ord("'"), *range(0x300, 0x370), *range(0x591, 0x5C8), *range(0x64B, 0x656)])
_LONGEST_REMEMBERED = 40


class Token(NamedTuple):
    spelling: str
    start: int
    end: int


def tokenize(text: str, keep_elisions: bool = False) -> list[Token]:
    """Splits text at spaces, punctuation and hyphens. In a grammar, `l'` and `'s` keep their apostrophes."""
    tokens, at = [], 0
    # No token has a plain space in it, and the same words come again and again.
    for word in text.split(" "):
        for token, start, end in (_tokens_of if len(word) > _LONGEST_REMEMBERED else _remembered)(word, keep_elisions):
            tokens.append(tuple.__new__(Token, (token, at + start, at + end)))
        at += len(word) + 1
    return tokens


def _tokens_of(word: str, keep_elisions: bool) -> list[tuple[str, int, int]]:
    if word.isascii() and word.isalpha():
        return [(word.lower(), 0, len(word))]
    pattern = _token_pattern(keep_elisions, _is_latin(word))
    return [(spelling(match[0]), *match.span()) for match in pattern.finditer(word)]


def _is_latin(text: str) -> bool:
    return _LATIN_TEXT.fullmatch(text) is not None


@cache
def _token_pattern(keep_elisions: bool, is_latin: bool) -> re.Pattern[str]:
    letter, currency = (_LATIN_LETTER, "$£€") if is_latin else (_LETTER, r"\p{Sc}")
    word = rf"{letter}+(?:[{_APOSTROPHES}]{letter}+)*"
    tokens = [
        *[rf"[{_APOSTROPHES}]?{word}[{_APOSTROPHES}]?"] * keep_elisions,
        rf"(?:(?<![\w%°])[-{_DASHES}])?{_DIGITS}(?:[.,．٫]\d+)*",  # a number; a dash after a word is no minus
        rf"(?<!\S)[-{_DASHES}]?\.\d+",
        *[rf"[{_UNSPACED}][\p{{M}}ﾞﾟ]*"] * (not is_latin),  # in a script with no spaces, each character
        word,
        rf"[%％٪&＆°℃℉+＋{currency}]",  # symbols that are spoken
    ]
    return (re.compile if is_latin else _with_properties)("|".join(tokens))


@cache
def _with_properties(pattern: str) -> re.Pattern[str]:
    import regex

    return cast(re.Pattern[str], regex.compile(pattern, regex.V1))


_remembered = lru_cache(1 << 14)(_tokens_of)


@lru_cache(maxsize=1 << 14)
def spelling(written: str) -> str:
    """The written form, apart from case, width and Unicode's several ways to write one thing."""
    invisible = re.compile(_GROUP_MARK) if _is_latin(written) else _with_properties(rf"\p{{Cf}}|{_GROUP_MARK}")
    composed = unicodedata.normalize("NFKC", invisible.sub("", written.translate(_SAME_LETTERS)))
    return composed.translate(_SAME_LETTERS).lower()


def folded(word: str) -> str:
    """A spelling without its accents and apostrophes."""
    bare = unicodedata.normalize("NFD", word.casefold().translate(_PLAIN_LETTERS)).translate(_OPTIONAL_MARKS)
    return unicodedata.normalize("NFC", bare) or word


def is_unspaced(letter: str) -> bool:
    """Whether a letter is of a script that puts no spaces between words."""
    return not (letter.isascii() or _is_latin(letter)) and _with_properties(f"[{_UNSPACED}]").match(letter) is not None
