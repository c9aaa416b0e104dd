"""A package's table of words has no index, so an indexed copy is cached. Only the time depends on that cache."""

import sqlite3
import unicodedata
import zlib
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from ltfg.text.cache import cache_folder

_LAYOUT = 1
"""To be raised whenever `_COPY` or `_key` changes."""

# Where a word is there in capitals too, the plain one comes first. No token holds a hyphen.
_COPY = """
    PRAGMA main.journal_mode = OFF;
    PRAGMA main.synchronous = OFF;
    CREATE TABLE sounds (word, rank, phones, PRIMARY KEY (word, rank, phones)) WITHOUT ROWID;
    INSERT OR IGNORE INTO sounds
        SELECT
            CASE WHEN word GLOB '*[^a-z]*' THEN word_key(word) ELSE word END,
            coalesce(pron_order, 0) + 100 * (word != lower(word)),
            phonemes
        FROM package.word_phonemes WHERE word NOT LIKE '%-%';
    DETACH package;
"""


class Index:
    def __init__(self, source: Path) -> None:
        self.source = source
        self._name = f"{source.parent.name}-{_LAYOUT}-{_edition(source)}"
        self._database = self._open()

    def look_up(self, word: str) -> list[str]:
        """Returns a word's pronunciations, with spaces between their phones."""
        query = "SELECT phones FROM sounds WHERE word = ? ORDER BY rank, phones"
        try:
            return [phones for (phones,) in self._database.execute(query, (word,))]
        except sqlite3.DatabaseError:
            self._database.close()
            self._database = self._open()
            return [phones for (phones,) in self._database.execute(query, (word,))]

    def _open(self) -> sqlite3.Connection:
        with suppress(OSError, sqlite3.Error):
            return _connect(_read_only(self._cached(cache_folder() / "dictionaries")))
        # A database with no name is a temporary file.
        with suppress(sqlite3.Error):
            return self._copy("")
        return self._copy(":memory:")

    def _cached(self, folder: Path) -> Path:
        """Returns the indexed copy, made if need be. Its name ends with its checksum, as SQLite misses some damage."""
        for file in sorted(folder.glob(f"{self._name}-*.sqlite")):
            with suppress(OSError):
                if file.stem == f"{self._name}-{_checksum(file)}":
                    return file
        import tempfile

        folder.mkdir(parents=True, exist_ok=True)
        # Other processes may be doing the same, so the file gets its name only when it is whole.
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            draft = Path(scratch, "draft")
            self._copy(draft.resolve().as_uri()).close()
            return draft.replace(folder / f"{self._name}-{_checksum(draft)}.sqlite")

    def _copy(self, target: str) -> sqlite3.Connection:
        with ExitStack() as on_failure:
            database = on_failure.enter_context(closing(_connect(target)))
            database.create_function("word_key", 1, _key, deterministic=True)
            database.execute("ATTACH ? AS package", (_read_only(self.source),))
            database.executescript(_COPY)
            on_failure.pop_all()
        return database


def _key(word: str) -> str:
    return unicodedata.normalize("NFKC", word).replace("’", "'").lower()


def _edition(source: Path) -> str:
    """Returns a checksum of a database's size and header, in which SQLite counts the file's changes."""
    with source.open("rb") as stream:
        return f"{zlib.crc32(stream.read(1 << 18), source.stat().st_size):08x}"


def _checksum(file: Path) -> str:
    checksum = 0
    with file.open("rb") as stream:
        while block := stream.read(1 << 18):
            checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"


def _read_only(file: Path) -> str:
    return f"{file.resolve().as_uri()}?mode=ro&immutable=1"


def _connect(target: str) -> sqlite3.Connection:
    return sqlite3.connect(target, uri=True, check_same_thread=False)
