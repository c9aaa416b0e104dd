"""A pronouncing dictionary as a list to train on."""

import re
import sqlite3
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ltfg.text.dictionary import Dictionary

PRIMARY, SECONDARY, WEAK = "ˈ", "ˌ", ""
Sounds = tuple[str, ...]

_VOWEL = re.compile("[iyɨʉɯuɪʏʊeøɘɵɤoəɚɛœɜɝɞʌɔæɐɶaɑɒᵻ]")
_STRESS_MARKS = "ˈˌ'²"
_MARKS = re.compile(f"[{_STRESS_MARKS}]")


class Entry(NamedTuple):
    spelling: str
    transcription: str
    """IPA phonemes with spaces between. A stress mark stands before its vowel, or before a consonant ahead of that."""

    @property
    def sounds(self) -> Sounds:
        return tuple(_MARKS.sub("", self.transcription).split())

    @property
    def stresses(self) -> list[str]:
        """The stress of each vowel."""
        found, stress = [], WEAK
        for phoneme in self.transcription.split():
            if phoneme[0] in _STRESS_MARKS:
                stress = SECONDARY if phoneme[0] == SECONDARY else PRIMARY
            if is_vowel(phoneme):
                found.append(stress)
                stress = WEAK
        return found


@cache
def is_vowel(phoneme: str) -> bool:
    return bool(_VOWEL.search(unicodedata.normalize("NFD", phoneme)))


class DictionaryFile(NamedTuple):
    """A package's table of words, and the language's rewrites of its phonemes."""

    file: Path
    rewrites: Sequence[tuple[re.Pattern[str], str]]

    @classmethod
    def of(cls, dictionary: Dictionary) -> "DictionaryFile":
        return cls(dictionary.index.source, dictionary.rewrites)

    def entries(self) -> Iterator[Entry]:
        query = "SELECT word, phonemes FROM word_phonemes ORDER BY rowid"
        with closing(sqlite3.connect(f"{self.file.resolve().as_uri()}?mode=ro&immutable=1", uri=True)) as database:
            for word, transcription in database.execute(query):
                if word.replace("'", "").isalpha() and (rewritten := self._rewritten(transcription)).strip():
                    yield Entry(word.lower(), rewritten)

    def _rewritten(self, transcription: str) -> str:
        """Apply the rewrites. They know no stress marks, so those go back on the vowels, if as many remain."""
        if not self.rewrites:
            return transcription
        rewritten = plain = _MARKS.sub("", transcription)
        for old, new in self.rewrites:
            rewritten = old.sub(new, rewritten)
        if plain == transcription:
            return rewritten
        stresses, phonemes = Entry("", transcription).stresses, rewritten.split()
        if len(stresses) != sum(map(is_vowel, phonemes)):
            return rewritten
        return " ".join(stresses.pop(0) + phoneme if is_vowel(phoneme) else phoneme for phoneme in phonemes)
