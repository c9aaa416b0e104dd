"""A word's phonemes as morphs, syllables, onsets and rhymes: the trees that the grammar is trained on."""

from collections import Counter
from collections.abc import Container, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from ltfg.search.words.entries import PRIMARY, SECONDARY, WEAK, Entry, Sounds, is_vowel

_RAREST_ONSET = 3e-4
"""A share of all words. Below it a cluster begins only a few foreign names, and is split between two syllables."""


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
    """The clusters that words begin with, with spaces between their phonemes."""
    counts = Counter(" ".join(takewhile(lambda phoneme: not is_vowel(phoneme), sounds)) for sounds in words)
    return sorted(onset for onset, count in counts.items() if count >= _RAREST_ONSET * len(words))


def syllabify(sounds: Sounds, onsets: Container[str]) -> list[Syllable]:
    """Each syllable takes the longest onset that it can. In a word with no vowel, the last phoneme serves as one."""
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
    """One for each syllable. Where no stress is marked, the first syllable is taken for the root."""
    stresses = entry.stresses
    if not any(stresses):
        stresses[:1] = [PRIMARY]
    kinds, weak = [], PREFIX
    for stress in stresses:
        if stress:
            weak = SUFFIX
        kinds.append(_ROOTS.get(stress, weak))
    return kinds
