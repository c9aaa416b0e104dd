"""Pronunciations from a gruut language package: its dictionary, and its guess from the spelling for other words."""

import base64
import contextlib
import os
import sqlite3
import tempfile
import threading
from importlib.util import find_spec
from pathlib import Path

import platformdirs
import pycrfsuite

from ltfg.languages.tokens import folded

_CONTEXT_LETTERS = 3
_QUERY = "SELECT phonemes FROM word_phonemes WHERE word = ? ORDER BY pron_order"


class Dictionary:
    def __init__(self, folder: Path) -> None:
        self._source = folder / "lexicon.db"
        self._database = _indexed(self._source)
        self._guesser = pycrfsuite.Tagger()
        self._guesser.open(str(folder / "g2p" / "model.crf"))
        self._lock = threading.Lock()

    def pronounce(self, word: str) -> list[list[str]]:
        """Each pronunciation as IPA phones."""
        with self._lock:
            rows = self._rows(word) or self._rows(folded(word))
            return [phones.split() for (phones,) in rows] or [self._guess(word)]

    def _rows(self, word: str) -> list[tuple[str]]:
        try:
            return self._database.execute(_QUERY, (word,)).fetchall()
        except sqlite3.DatabaseError:
            self._database = _indexed(self._source, rebuild=True)
            return self._database.execute(_QUERY, (word,)).fetchall()

    def _guess(self, word: str) -> list[str]:
        # The model names letters and phones in base 64; a letter gives `_` for no phone, or `a|b` for two.
        letters = [base64.b64encode(letter.encode()).decode() for letter in word]
        features = []
        for place in range(len(letters)):
            near = range(max(0, place - _CONTEXT_LETTERS), min(len(letters), place + _CONTEXT_LETTERS + 1))
            names = [f"grapheme{f'{other - place:+}' if other != place else ''}:{letters[other]}" for other in near]
            features.append(["bias", *names, *["begin"] * (place == 0), *["end"] * (place == len(letters) - 1)])
        labels = [base64.b64decode(label).decode() for label in self._guesser.tag(features)]
        return [phone for label in labels for phone in label.split("|") if phone != "_"]


def find_dictionary(package: str) -> Dictionary | None:
    spec = find_spec(package) if package else None
    return Dictionary(Path(spec.origin).parent) if spec and spec.origin else None


def _indexed(source: Path, rebuild: bool = False) -> sqlite3.Connection:
    """The package's table has no index, so an indexed copy is cached; or kept in memory, where it cannot be."""
    folder = Path(os.environ.get("LTFG_CACHE") or platformdirs.user_cache_dir("ltfg"))
    cached = folder / f"{source.parent.name}-{source.stat().st_size}.sqlite"
    if not rebuild:
        with contextlib.suppress(sqlite3.Error):
            return _read_only(cached)
    memory = sqlite3.connect(":memory:", check_same_thread=False)
    with memory, contextlib.closing(_read_only(source)) as original:
        memory.execute(
            "CREATE TABLE word_phonemes (word, pron_order, phonemes, PRIMARY KEY (word, pron_order, phonemes))"
            " WITHOUT ROWID"
        )
        rows = original.execute("SELECT word, coalesce(pron_order, 0), phonemes FROM word_phonemes")
        memory.executemany("INSERT OR IGNORE INTO word_phonemes VALUES (?, ?, ?)", rows)
    with contextlib.suppress(OSError, sqlite3.Error):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            draft = Path(scratch) / cached.name
            with contextlib.closing(sqlite3.connect(draft)) as copy:
                memory.backup(copy)
            draft.replace(cached)
    return memory


def _read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro&immutable=1", uri=True, check_same_thread=False)
