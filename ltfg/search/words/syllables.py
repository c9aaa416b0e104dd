"""Splits a word's phonemes into morphs, syllables, onsets and rhymes: the trees that the grammar is trained on.

The parts of syllables are the tokens of an n-gram: `onset:s.t`, `ˈroot:æ`, `coda:n.d`.
"""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from functools import cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from ltfg.search.words.entries import PRIMARY, SECONDARY, WEAK, Entry, Sounds, is_vowel
from ltfg.text.kneser_ney import NgramCounts, count_ngrams

_RAREST_ONSET = 3e-4
"""A share of all words. Below it a cluster begins only a few foreign names, and is split between two syllables."""
ONSET, CODA = "onset", "coda"
OTHER = ("?",)
"""In place of the phonemes: a part that was seen once or never. The grammar spells it out phoneme by phoneme."""
_ORDER = 4
"""Each part depends on the three before it, so a syllable depends on the whole of the last."""


class Kind(NamedTuple):
    """As in the ANGIE paper, a morph is one syllable, and its place in the word names it."""

    morph: str
    stress: str

    def __str__(self) -> str:
        return f"{self.stress}{self.morph}"


PREFIX, SUFFIX = Kind("prefix", WEAK), Kind("suffix", WEAK)
_ROOTS = {stress: Kind("root", stress) for stress in (PRIMARY, SECONDARY)}
KINDS = (PREFIX, *_ROOTS.values(), SUFFIX)


class Syllable(NamedTuple):
    onset: Sounds
    nucleus: str
    coda: Sounds


def usual_onsets(words: Sequence[Sounds]) -> list[str]:
    """Return the clusters that words begin with, with spaces between their phonemes."""
    counts = Counter(" ".join(takewhile(lambda phoneme: not is_vowel(phoneme), sounds)) for sounds in words)
    return sorted(onset for onset, count in counts.items() if count >= _RAREST_ONSET * len(words))


def syllabify(sounds: Sounds, onsets: Container[str]) -> list[Syllable]:
    """Split a word into syllables with the longest onsets. With no vowel, the last phoneme serves as one."""
    nuclei = [place for place, phoneme in enumerate(sounds) if is_vowel(phoneme)] or [len(sounds) - 1]
    syllables, start = [], 0
    for nucleus, following in pairwise(nuclei):
        end = nucleus + 1
        while end < following and " ".join(sounds[end:following]) not in onsets:
            end += 1
        syllables.append(Syllable(sounds[start:nucleus], sounds[nucleus], sounds[nucleus + 1 : end]))
        start = end
    return [*syllables, Syllable(sounds[start : nuclei[-1]], sounds[nuclei[-1]], sounds[nuclei[-1] + 1 :])]


def kinds_of(entry: Entry) -> list[Kind]:
    """Return the kind of each syllable. Where no stress is marked, the first is taken for the root."""
    stresses = entry.stresses
    if not any(stresses):
        stresses[:1] = [PRIMARY]
    kinds, weak = [], PREFIX
    for stress in stresses:
        if stress:
            weak = SUFFIX
        kinds.append(_ROOTS.get(stress, weak))
    return kinds


@cache
def part(role: Kind | str, sounds: Sounds) -> str:
    return f"{role}:{'.'.join(sounds)}"


def role_of(token: str) -> str:
    return token.partition(":")[0]


def sounds_of(token: str) -> Sounds:
    return tuple(filter(None, token.partition(":")[2].split(".")))


def count_parts(entries: Iterable[Entry], onsets: Container[str]) -> NgramCounts:
    words = [_parts(entry, onsets) for entry in entries]
    seen = Counter(token for word in words for token in word)
    kept = {token: token if n > 1 or not sounds_of(token) else part(role_of(token), OTHER) for token, n in seen.items()}
    return count_ngrams(([kept[token] for token in word] for word in words), _ORDER)


def _parts(entry: Entry, onsets: Container[str]) -> list[str]:
    tokens = list[str]()
    for (onset, nucleus, coda), kind in zip(syllabify(entry.sounds, onsets), kinds_of(entry), strict=True):
        tokens += part(ONSET, onset), part(kind, (nucleus,) if is_vowel(nucleus) else OTHER), part(CODA, coda)
    return tokens
