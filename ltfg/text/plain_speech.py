"""How ordinary words are where they stand, in a language's talk at large and whatever the grammar.

English has a bigram, which `bench/fit_plain_speech.py` makes. Other languages have the frequencies of the library
`wordfreq`, if it is installed; or else only their dictionary, which tells a word from a slip.
"""

import json
from collections.abc import Sequence
from functools import cache, cached_property
from importlib.util import find_spec
from itertools import pairwise
from math import log
from pathlib import Path
from typing import Any

from ltfg.text.kneser_ney import EDGE
from ltfg.text.language import Language

NUMBER = "0"
"""The token of every number."""

_RARE_WORD = 13.5
"""In nats, for a word of the dictionary that is too rare to have been counted."""
_NON_WORD = 19.0
_SOME_WORD = 9.0
"""For a word of the dictionary where there are no counts. It is low, so that overruling any word is dear."""
_TWO_DIGITS = "00"
"""`wordfreq` counts all such numbers as one word, which stands here for any number."""
_COUNTED_AS = {"no": "nb", "bs": "sh", "hr": "sh", "tl": "fil"}


class PlainSpeech:
    def __init__(self, language: Language) -> None:
        self._language, self._name = language, language.code.lower().replace("_", "-").partition("-")[0]

    def surprisals(self, words: Sequence[str]) -> list[float]:
        """Return minus the log of each word's probability after the one before it, and last that of the end."""
        tokens, table = [EDGE, *map(self.token, words), EDGE], self._bigrams
        if not table:
            return [*map(self.rarity, words), 0.0]
        found = []
        for before, token in pairwise(tokens):
            _, backing_off, followers = table.get(before) or (0.0, 0.0, dict[str, float]())
            found.append(followers.get(token) or backing_off + self.rarity(token))
        return found

    def rarity(self, word: str) -> float:
        """Return minus the log of a word's probability anywhere."""
        if counted := self._bigrams.get(self.token(word)):
            return float(counted[0])
        if share := self._share(word):
            return min(_RARE_WORD, -log(share))
        if not self.is_a_word(word):
            return _NON_WORD
        return _RARE_WORD if self._bigrams or self._frequencies else _SOME_WORD

    def is_a_word(self, word: str) -> bool:
        from ltfg.text.dictionary import Dictionary

        dictionary = self._language.dictionary
        if self._language.is_number(word) or not isinstance(dictionary, Dictionary):
            return True
        return not all(map(dictionary.misses, {word, self._language.unelided(word)}))

    def token(self, word: str) -> str:
        return NUMBER if self._language.is_number(word) else word

    @cached_property
    def _bigrams(self) -> dict[str, Any]:
        """For each word: its own cost, that of backing off from it, and those of the words that follow it often."""
        file = Path(__file__).parent / "languages" / f"{self._name}.bigrams.json"
        return json.loads(file.read_text(encoding="utf-8"))["words"] if file.is_file() else {}

    def _share(self, word: str) -> float:
        """Return a word's share of all text, as `wordfreq` has counted it, or 0."""
        counted = self._frequencies
        own = counted.get(word.casefold(), 0.0)
        if self._language.is_number(word):
            return max(own, counted.get(_TWO_DIGITS, 0.0))
        # It counts an elided word apart from the next: "s'il" is "s" and "il".
        return own or min(counted.get(part, 0.0) for part in word.casefold().strip("'").split("'"))

    @cached_property
    def _frequencies(self) -> dict[str, float]:
        if self._bigrams or not find_spec("wordfreq"):
            return {}
        import wordfreq

        # Its own look-up needs yet other libraries to split the words of scripts that have no spaces.
        name = _COUNTED_AS.get(self._name, self._name)
        return wordfreq.get_frequency_dict(name, "small") if name in wordfreq.available_languages("small") else {}


@cache
def plain_speech(language: Language) -> PlainSpeech:
    return PlainSpeech(language)
