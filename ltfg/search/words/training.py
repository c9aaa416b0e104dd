"""All that is learned from a dictionary, as plain data."""

import zlib
from collections import Counter
from collections.abc import Sequence
from typing import TypedDict

from ltfg.search.words.entries import Entry
from ltfg.search.words.listed import Listing, list_words
from ltfg.search.words.parts import count_parts
from ltfg.search.words.spelling import count_spellings
from ltfg.search.words.syllables import usual_onsets
from ltfg.text.kneser_ney import NgramCounts

# Training happens on first use, so it must be quick.
_WORDS_FOR_SOUNDS = 130_000
_WORDS_FOR_LETTERS = 20_000


class Counts(TypedDict):
    phonemes: list[str]
    """Commonest first."""
    onsets: list[str]
    parts: NgramCounts
    letters: NgramCounts
    listed: Listing


def train(entries: Sequence[Entry]) -> Counts:
    """There must be at least one entry."""
    sample = sample_of(entries)
    words = [entry.sounds for entry in sample]
    onsets = frozenset(usual_onsets(words))
    return Counts(
        phonemes=[phoneme for phoneme, _ in Counter(phoneme for word in words for phoneme in word).most_common()],
        onsets=sorted(onsets),
        parts=count_parts(sample, onsets),
        letters=count_spellings(sample[:_WORDS_FOR_LETTERS], onsets),
        listed=list_words(entries),
    )


def sample_of(entries: Sequence[Entry]) -> list[Entry]:
    """The entries that sounds are learned from, shuffled the same way on every run."""
    return sorted(entries, key=lambda entry: zlib.crc32(entry.spelling.encode()))[:_WORDS_FOR_SOUNDS]
