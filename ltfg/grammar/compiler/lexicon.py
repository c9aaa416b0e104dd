"""A grammar's words, by spelling and by sound."""

from collections.abc import Mapping, Sequence
from copy import copy

from lig.rules import GAP
from ltfg.text.language import Language, Reading
from ltfg.text.tokens import folded, tokenize
from ltfg.text.units import Unit
from repair import costs
from repair.jokers import Phones
from repair.phones import encode

Beginnings = dict[str, tuple[tuple[int, float], ...]]
"""A trie as a dictionary: each beginning of a spelling, with the words that end there and at what cost."""


class Lexicon:
    def __init__(self, language: Language, pronunciations: Mapping[str, tuple[str, ...]]) -> None:
        self.language = language
        self.own_sounds = {
            word: tuple(tuple(map(encode, phones.split())) for phones in variants)
            for word, variants in pronunciations.items()
        }
        self.words: dict[int, str] = {}
        self.beginnings: Beginnings = {}
        self.sounds = _Sounds(self)

    def add(self, symbol: int, word: str) -> None:
        self.words[symbol] = word
        for reading in self.language.readings(word):
            _spell(self.beginnings, symbol, reading)

    def add_sounds(self, sounds: Mapping[str, str]) -> None:
        """Adds one more pronunciation to each of these words."""
        added = {word: (tuple(map(encode, phones.split())), *self.pronounce(word)) for word, phones in sounds.items()}
        self.own_sounds = self.own_sounds | added
        for symbol, word in self.words.items() if added else ():
            if word in added:
                self.sounds.pop(symbol, None)

    def add_gap(self, words: Sequence[str]) -> None:
        """Adds a phrase that may be skipped."""
        for reading in dict.fromkeys([tuple(words), tuple(map(folded, words))]) if words else ():
            _spell(self.beginnings, GAP, Reading(reading))

    def spelled_in(self, unit: Unit, gaps: Sequence[str]) -> Beginnings:
        beginnings: Beginnings = {}
        for symbol, word in self.words.items():
            for reading in unit.spellings(word):
                _spell(beginnings, symbol, reading)
        for phrase in gaps:
            for letters in unit.spell(tuple(token.spelling for token in tokenize(phrase))):
                _spell(beginnings, GAP, Reading((letters,)))
        return beginnings

    def spoken(self, symbol: int) -> str:
        return " ".join(self.language.said_as(self.words[symbol])) if symbol in self.words else ""

    def pronounce(self, word: str) -> tuple[Phones, ...]:
        return self.own_sounds.get(word) or self.language.pronunciations(word)

    def copy(self) -> "Lexicon":
        other = copy(self)
        other.words, other.beginnings = self.words.copy(), self.beginnings.copy()
        other.sounds = _Sounds(other)
        other.sounds.update(self.sounds)
        return other


def _spell(beginnings: Beginnings, symbol: int, reading: Reading) -> None:
    # Input that says "twenty one" for the grammar's "21" pays for a split that the reading has already.
    letters, cost = "".join(reading.words), reading.cost - costs.SPLIT * (len(reading.words) - 1)
    for length in range(1, len(letters)):
        beginnings.setdefault(letters[:length], ())
    beginnings[letters] = (*beginnings.get(letters, ()), (symbol, cost))


class _Sounds(dict[int, tuple[Phones, ...]]):
    """Pronunciations by symbol, looked up at first use, so that loading a grammar needs no dictionary."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.words, self.pronounce = lexicon.words, lexicon.pronounce

    def __missing__(self, symbol: int) -> tuple[Phones, ...]:
        sounds = self[symbol] = self.pronounce(self.words[symbol]) if symbol in self.words else ()
        return sounds
