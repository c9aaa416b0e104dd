"""Trains the word structure from a pronouncing dictionary, and caches the counts."""

import json
import zlib
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import TypedDict, cast

from ltfg.search.words.entries import DictionaryFile, Entry
from ltfg.search.words.listed import Listing, list_words
from ltfg.search.words.spelling import count_spellings
from ltfg.search.words.syllables import count_parts, usual_onsets
from ltfg.text.cache import cache_folder, write_entry
from ltfg.text.kneser_ney import NgramCounts

# Training happens on first use, so it must be quick.
_WORDS_FOR_SOUNDS = 130_000
_WORDS_FOR_LETTERS = 20_000
_LAYOUT = 2
"""To be raised whenever `train` would give other counts."""


class Counts(TypedDict):
    phonemes: list[str]
    """Commonest first."""
    onsets: list[str]
    parts: NgramCounts
    letters: NgramCounts
    listed: Listing


def train(entries: Sequence[Entry]) -> Counts:
    """Count all that the word structure needs, from at least one entry."""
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
    """Return the entries that sounds are learned from, shuffled the same way on every run."""
    return sorted(entries, key=lambda entry: zlib.crc32(entry.spelling.encode()))[:_WORDS_FOR_SOUNDS]


def trained_once(source: DictionaryFile) -> Counts:
    """Return the counts from the cache, where they follow a line with their checksum, or else train them."""
    rewrites = json.dumps([(old.pattern, new) for old, new in source.rewrites]).encode()
    stamp = zlib.crc32(rewrites, zlib.crc32(source.file.read_bytes()))
    file = cache_folder() / "words" / f"{source.file.parent.name}-{_LAYOUT}-{stamp:08x}.jsonl"
    with suppress(OSError, ValueError):
        check, body = file.read_bytes().split(b"\n")
        if int(check) == zlib.crc32(body):
            return cast(Counts, json.loads(body))

    counts = train(list(source.entries()))
    text = json.dumps(counts, ensure_ascii=False, separators=(",", ":"))
    with suppress(OSError):
        write_entry(file, f"{zlib.crc32(text.encode())}\n{text}")
    return counts
