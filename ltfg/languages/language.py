"""A language: the other ways to write a token, and how it sounds."""

import tomllib
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from typing import NamedTuple

from ltfg.languages.dictionary import Dictionary, find_dictionary
from ltfg.languages.numerals import number_words, numeric_value
from ltfg.languages.tokens import folded, tokenize
from repair import costs
from repair.jokers import Phones
from repair.phones import encode

_REMEMBERED_WORDS = 1 << 14
_MOST_PRONUNCIATIONS = 3


class Reading(NamedTuple):
    """One way to write a token, as one word or several."""

    words: tuple[str, ...]
    cost: float = 0.0


class Language:
    def __init__(self, code: str) -> None:
        self.code = code
        data_file = files(__package__) / f"{code.split('-')[0]}.toml"
        self._data = tomllib.loads(data_file.read_text(encoding="utf-8")) if data_file.is_file() else {}
        self.readings = lru_cache(_REMEMBERED_WORDS)(self._readings)
        self.pronunciations = lru_cache(_REMEMBERED_WORDS)(self._pronunciations)

    @cached_property
    def dictionary(self) -> Dictionary | None:
        return find_dictionary(self._data.get("dictionary", ""))

    def numeric_value(self, token: str) -> Decimal | None:
        return numeric_value(token, self._data.get("decimal_mark", ",")) if token[-1].isdigit() else None

    def is_negation(self, token: str) -> bool:
        return token in self._data.get("negations", ())

    def _readings(self, token: str) -> tuple[Reading, ...]:
        """The token as written comes first."""
        found: dict[tuple[str, ...], float] = {(token,): 0.0}
        # An elided word is the same with its apostrophe at the end, as in `l'{name}`, or without it.
        found.setdefault((token.strip("'"),), 0.0)
        found.setdefault((folded(token),), costs.FOLDED)
        for words in self._spoken_forms(token):
            found.setdefault(words, 0.0)
        if token.isdecimal() and len(token) > 1:
            digits = [self._spoken_forms(digit) for digit in token]
            if all(digits):
                found.setdefault(tuple(word for forms in digits for word in forms[0]), costs.DIGIT_BY_DIGIT)
        return tuple(Reading(*reading) for reading in found.items())

    def _spoken_forms(self, token: str) -> list[tuple[str, ...]]:
        """The words for a number or a symbol."""
        number = self.numeric_value(token)
        texts = self._data.get("symbols", {}).get(token, []) if number is None else number_words(number, self.code)
        forms = [tuple(word.spelling for word in tokenize(text)) for text in texts]
        return [form for form in forms if form and form != (token,)]

    def _pronunciations(self, token: str) -> tuple[Phones, ...]:
        """Never none, and never empty: without a dictionary, letters stand in for phones."""
        if (spoken := self._spoken_forms(token)) and all(word.isalpha() for word in spoken[0]):
            return (tuple(phone for word in spoken[0] for phone in self.pronunciations(word)[0]),)
        known = self.dictionary.pronounce(token) if self.dictionary else []
        found = [tuple(map(encode, phones)) for phones in known if phones] or [tuple(map(encode, folded(token)))]
        return tuple(dict.fromkeys(found))[:_MOST_PRONUNCIATIONS]


@cache
def language(code: str) -> Language:
    return Language(code)
