"""A language's word structure, trained on first use. Whatever is wrong with the cache, only the time changes."""

import json
import tempfile
import threading
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import cast

from ltfg.search.words.entries import Source
from ltfg.search.words.structure import WordStructure
from ltfg.search.words.training import Counts, train
from ltfg.text.cache import cache_folder
from ltfg.text.dictionary import Dictionary
from ltfg.text.language import Language

_LAYOUT = 2
"""To be raised whenever `train` would give other counts."""

_lock = threading.Lock()


def word_structure(language: Language) -> WordStructure | None:
    """None for a language that has no pronouncing dictionary of words."""
    with _lock:
        return _word_structure(language)


@cache
def _word_structure(language: Language) -> WordStructure | None:
    if not isinstance(language.dictionary, Dictionary):
        return None
    return WordStructure(trained_once(Source.of(language.dictionary)), language)


def trained_once(source: Source) -> Counts:
    """The file has two lines of JSON: the checksum of the counts, and the counts."""
    rewrites = json.dumps([(old.pattern, new) for old, new in source.rewrites]).encode()
    stamp = zlib.crc32(rewrites, zlib.crc32(source.file.read_bytes()))
    file = cache_folder() / "words" / f"{source.file.parent.name}-{_LAYOUT}-{stamp:08x}.jsonl"
    with suppress(OSError, ValueError):
        check, body = file.read_bytes().split(b"\n")
        if int(check) == zlib.crc32(body):
            return cast(Counts, json.loads(body))

    counts = train(list(source.entries()))
    body = json.dumps(counts, ensure_ascii=False, separators=(",", ":")).encode()
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=file.parent) as scratch:
            draft = Path(scratch, file.name)
            draft.write_bytes(b"%d\n%b" % (zlib.crc32(body), body))
            draft.replace(file)
    return counts
