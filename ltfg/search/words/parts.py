"""Onsets, nuclei and codas as the tokens of an n-gram: `onset:s.t`, `ˈroot:æ`, `coda:n.d`."""

from collections import Counter
from collections.abc import Container, Iterable
from functools import cache

from ltfg.search.words.entries import Entry, Sounds, is_vowel
from ltfg.search.words.syllables import Kind, kinds_of, syllabify
from ltfg.text.kneser_ney import NgramCounts, count_ngrams

ONSET, CODA = "onset", "coda"
OTHER = ("?",)
"""In place of the phonemes: a part that was seen once or never. The grammar spells it out phoneme by phoneme."""

_ORDER = 4
"""Each part depends on the three before it, so a syllable depends on the whole of the last."""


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
