"""Spellings for sounds, from an n-gram over the phonemes of onsets and rhymes, each paired with its letters.

Which letters spell which phoneme is learned from a dictionary, by rounds of best alignments.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Sequence
from functools import cache
from heapq import nsmallest
from math import inf, log

from ltfg.search.words.entries import Entry, Sounds
from ltfg.search.words.syllables import syllabify
from ltfg.text.kneser_ney import EDGE, History, NgramCounts, Ngrams, count_ngrams

_ORDER = 4
_BEAM = 12
_MOST_CHOICES = 10
_MOST_LETTERS = 4
_ROUNDS = 3
_WORDS_A_ROUND = 2000
_SILENT, _EXTRA_LETTER = 0.005, 0.03
"""First guesses, as probabilities: a phoneme with no letter, and each letter after its first."""

Word = tuple[str, Sounds]
_Cost = Callable[[str, str], float]


def align(words: Sequence[Word]) -> list[list[str]]:
    """Return the letters of each phoneme of each word, or an empty list for a word with too many letters."""
    cost = guess = _first_guess(words)
    some = words[:: max(1, len(words) // _WORDS_A_ROUND)]
    for _ in range(_ROUNDS):
        pairs = Counter(pair for word in some for pair in zip(word[1], _best(word, cost), strict=False))
        cost = _estimate(pairs, guess)
    return [_best(word, cost) for word in words]


def _first_guess(words: Sequence[Word]) -> _Cost:
    """Return costs from the words with as many letters as phonemes, most of which have one for each."""
    letters_for = defaultdict[str, Counter[str]](Counter)
    for spelling, sounds in words:
        if len(spelling) == len(sounds):
            for letter, phoneme in zip(spelling, sounds, strict=True):
                letters_for[phoneme][letter] += 1
    totals = Counter({phoneme: letters.total() for phoneme, letters in letters_for.items()})

    @cache
    def cost(phoneme: str, letters: str) -> float:
        if not letters:
            return -log(_SILENT)
        # The phoneme's own letter is more often the first: "sh", "te".
        own = max(letters_for[phoneme][letter] / (1 + place) for place, letter in enumerate(letters))
        return -log((own + 0.1) / (totals[phoneme] + 1) * _EXTRA_LETTER ** (len(letters) - 1))

    return cost


def _estimate(pairs: Counter[tuple[str, str]], guess: _Cost) -> _Cost:
    totals = Counter[str]()
    for (phoneme, _), count in pairs.items():
        totals[phoneme] += count

    @cache
    def cost(phoneme: str, letters: str) -> float:
        count = pairs[phoneme, letters]
        return log(totals[phoneme] + 1) + (-log(count) if count else guess(phoneme, letters))

    return cost


def _best(word: Word, cost: _Cost) -> list[str]:
    spelling, sounds = word
    # An alignment strays little from the diagonal.
    fewest, most = min(0, len(spelling) - len(sounds)) - 1, max(0, len(spelling) - len(sounds)) + 1
    reached: dict[int, tuple[float, tuple[str, ...]]] = {0: (0.0, ())}
    for done, phoneme in enumerate(sounds, 1):
        before, reached = reached, {}
        for end in range(max(0, done + fewest), min(len(spelling), done + most) + 1):
            lowest = inf
            for start, (paid, chunks) in before.items():
                if 0 <= end - start <= _MOST_LETTERS and (total := paid + cost(phoneme, spelling[start:end])) < lowest:
                    lowest, reached[end] = total, (total, (*chunks, spelling[start:end]))
    return list(reached[len(spelling)][1]) if len(spelling) in reached else []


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
