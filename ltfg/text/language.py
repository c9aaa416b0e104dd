"""A language: the other ways to write a token, and how it sounds."""

import unicodedata
import warnings
from collections.abc import Sequence
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ltfg.errors import GrammarWarning
from ltfg.text.cache import cached_value
from ltfg.text.numerals import number_words, numeric_value, round_number_words
from ltfg.text.tokens import folded, spelling, tokenize
from repair import costs
from repair.jokers import Phones, Words
from repair.phones import encode
from repair.spontaneous import occurrences

if TYPE_CHECKING:
    from ltfg.text.dictionary import Dictionary
    from ltfg.text.pinyin import Pinyin

_REMEMBERED_WORDS = 1 << 14
_MOST_PRONUNCIATIONS = 3
_LONGEST_NUMBER_WORD = 80

_advised: set[str] = set()


class Reading(NamedTuple):
    """One way to write a token, as one word or several."""

    words: tuple[str, ...]
    cost: float = 0.0


class Language:
    def __init__(self, code: str) -> None:
        self.code = code
        self._name, *subtags = code.lower().replace("_", "-").split("-")
        self._data = _data_file(self._name)
        tags = {self._name, *(f"{self._name}-{subtag}" for subtag in subtags)}
        has_point = not tags.isdisjoint(_data_file("decimal-point")["tags"])
        self.decimal_mark: str = "." if has_point else self._data.get("decimal_mark", ",")
        self.has_syllables = "initials" in self._data
        self.readings = lru_cache(_REMEMBERED_WORDS)(self._readings)
        self.wording: dict[str, Any] = self._data.get("wording", {})
        self.dialogue: dict[str, Any] = self._data.get("dialogue", {})
        self.numbers: dict[str, Any] = self._data.get("numbers", {})
        self.stem = lru_cache(_REMEMBERED_WORDS)(self._stem)
        self.phrases = cache(self._phrases)
        self.pronunciations = lru_cache(_REMEMBERED_WORDS)(self._pronunciations)

    @cached_property
    def dictionary(self) -> "Dictionary | Pinyin | None":
        from ltfg.text.dictionary import find_dictionary

        return find_dictionary(self._data)

    def advise_on_dictionary(self) -> None:
        """Says, once, that sounds are compared by their spelling, and what can be done about it."""
        if self._name in _advised or self.dictionary:
            return
        _advised.add(self._name)
        if "dictionary" in self._data:
            lack = f"the pronouncing dictionary for '{self._name}' is not installed"
            remedy = f'to get it, run pip install ".[{self._name}]" in a clone of ltfg'
        else:
            lack = f"ltfg has no pronouncing dictionary for '{self._name}'"
            remedy = "a .ltfg grammar can give a word's sounds with `pronounce`"
        warnings.warn(GrammarWarning(f"{lack}, so sound-alike compares spellings; {remedy}"), stacklevel=2)

    def numeric_value(self, token: str) -> Decimal | None:
        return numeric_value(token, self.decimal_mark) if token[-1].isdigit() else None

    def is_number(self, token: str) -> bool:
        return self.numeric_value(token) is not None or token in self._number_words or self._is_compound_number(token)

    def _is_compound_number(self, token: str) -> bool:
        """Whether a word is number words and the language's `pieces` written as one: "einhundertacht"."""
        pieces = self.numbers.get("pieces")
        if not pieces or token in pieces or len(token) > _LONGEST_NUMBER_WORD:
            return False
        ends = [0]
        for end in range(1, len(token) + 1):
            if any(token[first:end] in self._number_words or token[first:end] in pieces for first in ends):
                ends.append(end)
        return ends[-1] == len(token)

    def unit(self, token: str) -> str | None:
        """Returns the unit of measure that a word or a symbol names, under its first name."""
        return self._units.get(token)

    def said_as(self, token: str) -> tuple[str, ...]:
        """Returns the usual words for digits or a symbol; any other token is itself."""
        return next(iter(self._spoken_forms(token)), (token,))

    def is_subject(self, token: str) -> bool:
        """Whether a token is a personal pronoun, with or without what is elided on to it: "I'd", "j'ouvre"."""
        head, apostrophe, _ = token.partition("'")
        return not {head, head + apostrophe}.isdisjoint(self._data.get("subjects", ()))

    def is_past(self, word: str) -> bool:
        """Tell whether a word has the ending of a regular past form, on a stem of another spelling."""
        return word.endswith(tuple(self.wording.get("past_endings", ()))) and self.stem(word) != word

    def present_of(self, word: str) -> str:
        """Return a past form's present, or its stem if it is regular; nothing for any other word."""
        listed = (pair[1] for pair in self.phrases("past_forms") if pair[0] == word)
        return next(listed, self.stem(word) if self.is_past(word) else "")

    def opposites_of(self, word: str) -> list[str]:
        return [other for pair in self.phrases("opposites") if word in pair for other in pair if other != word]

    def unelided(self, word: str) -> str:
        """Return a word without the article or preposition that is elided on to it: "alarme" for "l'alarme"."""
        head, apostrophe, rest = word.partition("'")
        return rest if rest and head + apostrophe in self.wording.get("elisions", ()) else word

    def _stem(self, word: str) -> str:
        word = self.unelided(word)
        # The French stemmer would take off any other elision too, even the negation of "n'allume".
        if "stemmer" not in self.wording or ("elisions" in self.wording and "'" in word):
            return word
        import snowballstemmer

        # A stemmer holds the word that it works on, so threads cannot share one.
        return str(snowballstemmer.stemmer(self.wording["stemmer"]).stemWord(word))

    def negations_in(self, words: Sequence[str]) -> int:
        """Counts the negations among some words. An elided one counts with the word that it is glued to."""
        listed = self._data.get("negations", ())
        glued = [word for word in words if "'" in word and word.partition("'")[0] + "'" in listed]
        return len(glued) + len(occurrences(words, self.phrases("negations")))

    def _phrases(self, key: str) -> tuple[Words, ...]:
        """Returns one of the lists of the language's file, tokenized."""
        table, _, name = key.rpartition(".")
        texts = (self._data.get(table, {}) if table else self._data).get(name, ())
        phrases = (tuple(token.spelling for token in tokenize(text)) for text in texts)
        return tuple(dict.fromkeys(filter(None, phrases)))

    @cached_property
    def _number_words(self) -> frozenset[str]:
        words = {token.spelling for text in round_number_words(self.code) for token in tokenize(text)}
        return frozenset(words | {text.split()[-1] for text in self.numbers.get("scales", {}).values()})

    @cached_property
    def _units(self) -> dict[str, str]:
        groups = [text.split() for text in self.numbers.get("units", ())]
        return {spelling(name): names[0] for names in groups for name in names}

    def _readings(self, token: str) -> tuple[Reading, ...]:
        """Returns the ways to write a token, the written one first."""
        found: dict[tuple[str, ...], float] = {(token,): 0.0}
        # An elided word is the same with its apostrophe at the end, as in `l'{name}`, or without it.
        found.setdefault((token.strip("'"),), 0.0)
        found.setdefault((folded(token),), costs.FOLDED)
        if (number := self.numeric_value(token)) is not None:
            found.setdefault((f"{number:f}".replace(".", self.decimal_mark),), costs.FOLDED)
        for words in self._spoken_forms(token):
            found.setdefault(words, 0.0)
        for word in self._data.get("abbreviations", {}).get(token, ()):
            found.setdefault((spelling(word),), costs.FOLDED)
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
        """Returns at least one pronunciation, none of them empty. Without a dictionary, letters stand in for phones."""
        if (spoken := self._spoken_forms(token)) and all(word.isalpha() for word in spoken[0]):
            return (tuple(phone for word in spoken[0] for phone in self.pronunciations(word)[0]),)
        known = self.dictionary.pronounce(token) if self.dictionary else []
        # Decomposed, a Korean syllable is its letters.
        found = [tuple(map(encode, phones)) for phones in known or [list(unicodedata.normalize("NFD", folded(token)))]]
        return tuple(dict.fromkeys(found))[:_MOST_PRONUNCIATIONS]


@cache
def _data_file(name: str) -> dict[str, Any]:
    def read() -> dict[str, Any]:
        import tomllib

        return tomllib.loads(file.read_text(encoding="utf-8"))

    file = Path(__file__).parent / "languages" / f"{name}.toml"
    return cached_value("languages", name, read) if file.is_file() else {}


@cache
def language(code: str) -> Language:
    return Language(code)
