"""Spellings for sounds, from an n-gram over the phonemes of onsets and rhymes, each paired with its letters."""

from collections.abc import Container, Sequence
from heapq import nsmallest
from math import log

from ltfg.search.words.alignment import align
from ltfg.search.words.entries import Entry, Sounds
from ltfg.search.words.syllables import syllabify
from ltfg.text.kneser_ney import EDGE, History, NgramCounts, Ngrams, count_ngrams

_ORDER = 4
_BEAM = 12
_MOST_CHOICES = 10


def count_spellings(entries: Sequence[Entry], onsets: Container[str]) -> NgramCounts:
    """Count n-grams of tokens like `f-=ph` in an onset, `eɪ=ai` in a nucleus and `-f=ff` in a coda."""
    words = [(entry.spelling, entry.sounds) for entry in entries if entry.spelling.isalpha()]
    sequences = (
        [f"{phoneme}={letters}" for phoneme, letters in zip(_placed(sounds, onsets), chunks, strict=True)]
        for (_, sounds), chunks in zip(words, align(words), strict=True)
        if chunks
    )
    return count_ngrams(sequences, _ORDER)


class Speller:
    def __init__(self, ngrams: Ngrams, onsets: Container[str]) -> None:
        self.ngrams, self.onsets = ngrams, onsets
        self.total = sum(ngrams.frequencies.values())
        self.choices: dict[str, list[str]] = {}
        for token in sorted(ngrams.frequencies, key=lambda token: -ngrams.frequencies[token]):
            self.choices.setdefault(token.partition("=")[0], []).append(token)

    def spellings(self, sounds: Sounds) -> dict[str, float]:
        """Return the likeliest few spellings with their costs, best first."""
        beam: list[tuple[float, str, History]] = [(0.0, "", self.ngrams.start)]
        for phoneme in _placed(sounds, self.onsets):
            longer = (
                (cost + self._cost(history, token), letters + token.partition("=")[2], (*history[1:], token))
                for token in self._choices(phoneme)
                for cost, letters, history in beam
            )
            beam = nsmallest(_BEAM, longer)
        found: dict[str, float] = {}
        for cost, letters in sorted((cost + self._cost(history, EDGE), letters) for cost, letters, history in beam):
            if letters:
                found.setdefault(letters, cost)
        return found or {"".join(sounds): 0.0}

    def _choices(self, placed: str) -> list[str]:
        """A phoneme that was never seen in its place is spelled as in another, or else by its own symbol."""
        bare = placed.strip("-")
        known = next(filter(None, map(self.choices.get, (placed, f"{bare}-", f"-{bare}"))), [f"{placed}={bare}"])
        return known[:_MOST_CHOICES]

    def _cost(self, history: History, token: str) -> float:
        return -log(self.ngrams.probability(history, token, self.ngrams.frequencies.get(token, 1) / (self.total + 1)))


def _placed(sounds: Sounds, onsets: Container[str]) -> list[str]:
    return [
        phoneme
        for onset, nucleus, coda in syllabify(sounds, onsets)
        for phoneme in (*(f"{each}-" for each in onset), nucleus, *(f"-{each}" for each in coda))
    ]
