"""The dictionary backwards: the words that it lists for a row of phonemes, and how common they seem."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import log
from typing import TypedDict

from ltfg.search.words.entries import Entry, Sounds

_SHORTEST_STEM = 3
"""In letters. Many words begin with a shorter one by chance."""
_LONGEST_ENDING = 3
_LONGEST_WORD = 20
_MOST_VARIANTS = 16


class Listing(TypedDict):
    spellings: dict[str, str]
    """By phonemes. Both have spaces between."""
    relatives: dict[str, int]
    """By spelling: how many other words are this one and a short ending, in letters and in sound."""


def list_words(entries: Sequence[Entry]) -> Listing:
    spellings, keys = dict[str, str](), dict[str, str]()
    for entry in entries:
        spelling, key = entry.spelling, " ".join(entry.sounds)
        keys.setdefault(spelling, key)
        spellings[key] = f"{spellings[key]} {spelling}" if key in spellings else spelling
    relatives = Counter(
        stem
        for spelling, key in keys.items()
        for cut in range(1, _LONGEST_ENDING + 1)
        if len(stem := spelling[:-cut]) >= _SHORTEST_STEM and stem in keys and key.startswith(keys[stem] + " ")
    )
    return Listing(spellings=spellings, relatives=dict(relatives))


class ListedWords:
    """A dictionary has no frequencies. But it lists more forms of a common word ("smith's", "smiths") than of a rare
    one, so those stand in."""

    def __init__(self, listing: Listing) -> None:
        self._spellings, self._relatives = listing["spellings"], listing["relatives"]
        self._total = len(self._spellings) + sum(self._weight(word) - 1 for word in self._relatives)

    def spellings(self, sounds: Sounds) -> dict[str, float]:
        """Return the listed words with these sounds, each with its cost."""
        words = self._spellings.get(" ".join(sounds), "").split()
        return {word: log(self._total / self._weight(word)) for word in words}

    def within(self, choices: Sequence[Sequence[str]]) -> Iterator[tuple[int, Sounds, float]]:
        """Yield the start, sounds and cost of each listed word, given the phonemes that each place may hold."""
        for start in range(len(choices)):
            for end in range(start + 1, min(len(choices), start + _LONGEST_WORD) + 1):
                for sounds in islice(product(*choices[start:end]), _MOST_VARIANTS):
                    if found := self.spellings(sounds):
                        yield start, sounds, min(found.values())

    def _weight(self, word: str) -> int:
        return (1 + self._relatives.get(word, 0)) ** 2
