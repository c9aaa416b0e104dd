"""A grammar's words, by spelling and by sound."""

from collections.abc import Mapping, Sequence
from copy import copy

from lig.rules import GAP
from ltfg.text.language import Language, Reading
from ltfg.text.tokens import folded, tokenize
from ltfg.text.units import Unit
from repair import costs
from repair.distance import distance
from repair.jokers import Phones
from repair.phones import encode

_SHORTEST_STEM = 3
_MOST_COMPARED = 5000
_MOST_SOUND_ALIKES = 8
_REMEMBERED_SOUNDS = 4096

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
        self._by_start: dict[str, list[str]] | None = None
        self._sound_alikes: dict[tuple[Phones, float], list[tuple[int, float]]] = {}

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

    def with_stem(self, stem: str) -> list[str]:
        """Return the words that have a stem. Only those that begin as it does are stemmed."""
        if self._by_start is None:
            by_start: dict[str, list[str]] = {}
            for word in dict.fromkeys(self.words.values()):
                by_start.setdefault(folded(self.language.unelided(word))[:_SHORTEST_STEM], []).append(word)
            self._by_start = by_start
        near = self._by_start.get(folded(stem)[:_SHORTEST_STEM], ()) if len(stem) >= _SHORTEST_STEM else ()
        return [word for word in near if self.language.stem(word) == stem]

    def sound_alikes(self, heard: Phones, most: float) -> list[tuple[int, float]]:
        """Return the words that are at most so many whole confusions from some sounds, each with its distance."""
        if (heard, most) not in self._sound_alikes:
            if len(self._sound_alikes) > _REMEMBERED_SOUNDS:
                self._sound_alikes.clear()
            said = ((symbol, self.sounds[symbol][0]) for symbol in self.words if len(self.words) <= _MOST_COMPARED)
            apart = ((symbol, distance(phones, heard)) for symbol, phones in said if abs(len(phones) - len(heard)) < 3)
            found = sorted((each for each in apart if each[1] <= most), key=lambda each: each[1])[:_MOST_SOUND_ALIKES]
            self._sound_alikes[heard, most] = found
            return found
        return self._sound_alikes.get((heard, most), [])

    def copy(self) -> "Lexicon":
        other = copy(self)
        other._by_start, other._sound_alikes = None, {}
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
