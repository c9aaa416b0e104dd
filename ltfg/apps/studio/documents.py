"""The files that the page may see and write: the grammar's own, and its tests. A request never gives a path.

A file is saved as it was found, with its encoding, its mark and its line ends.
"""

import codecs
import hashlib
import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path

from ltfg.authoring.examples.files import tests_file
from ltfg.errors import GrammarError, InputError, LtfgError, Place
from ltfg.formats.loading import grammar_files
from ltfg.text.files import read_text
from ltfg.text.outputs import check_writable, write_atomically

_LINE_END = re.compile(r"(\r\n|\r|\n)")
_MARKED_ENCODINGS = ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_DECLARATION = re.compile(r"\s*(#\s*(JSGF|ABNF)\s+[\w.]+[ \t]+|<\?xml[^>]*encoding\s*=\s*.)(?!utf)\w", re.IGNORECASE)
_NOT_YOURS = "this grammar is installed; edit a copy"


class ConflictError(LtfgError):
    """The file is no longer the one that was edited."""


@dataclass(frozen=True, slots=True)
class Document:
    """`text` has `\\n` for every line end. `version` is empty if there is no file. `read_only` says why it is."""

    text: str
    version: str
    read_only: str = ""


def open_document(path: Path) -> Document:
    try:
        data = _contents(path)
        written = _decoded(data or b"")
        if written is None:
            return Document(read_text(path), _version(data), "it is compressed, or in a legacy encoding")
    except InputError as error:
        return Document("", "unreadable", error.message)
    return Document(_LINE_END.sub("\n", written), _version(data), _obstacle(path))


def save_document(path: Path, text: str, version: str) -> Document:
    """Save the text, if the file is still at the `version` from which the text was made."""
    old = _contents(path) or b""
    written = _decoded(old)
    if obstacle := open_document(path).read_only:
        raise LtfgError(f"is read-only: {obstacle}", Place(path.name))
    mark, encoding = _encoding(old)
    text = _LINE_END.sub("\n", text)
    try:
        data = mark + _with_line_ends(text, written or "").encode(encoding)
    except UnicodeEncodeError:
        raise InputError("cannot be saved: it holds half of a character", Place(path.name)) from None
    # As late as can be, since other editors take no lock.
    if _version(_contents(path)) != version:
        raise ConflictError("has changed on disk, and was not overwritten", Place(path.name))
    write_atomically(path, data)
    return Document(text, _version(data))


def _contents(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(path.name)) from None


def _version(data: bytes | None) -> str:
    return "" if data is None else hashlib.sha256(data).hexdigest()


def _encoding(data: bytes) -> tuple[bytes, str]:
    marks = ((codecs.encode("\ufeff", name), name) for name in _MARKED_ENCODINGS)
    return next(((mark, name) for mark, name in marks if data.startswith(mark)), (b"", "utf-8"))


def _decoded(data: bytes) -> str | None:
    """Decode the data, or return None unless it is in a Unicode encoding, which can hold any edit."""
    mark, encoding = _encoding(data)
    try:
        text = data.removeprefix(mark).decode(encoding)
    except UnicodeDecodeError:
        return None
    return None if "\0" in text or (not mark and _DECLARATION.match(text)) else text


def _obstacle(path: Path) -> str:
    try:
        check_writable(path)
    except LtfgError as error:
        return f"it {error.message}"
    return ""


def _with_line_ends(text: str, old: str) -> str:
    """Restore the old text's line ends: an old line keeps its own, and a new one gets the commonest."""
    parts = _LINE_END.split(old)
    old_lines, old_ends = parts[:-1:2], parts[1::2]
    *lines, rest = text.split("\n")
    counts = Counter(old_ends or ["\n"])
    ends = [counts.most_common(1)[0][0]] * len(lines)
    if len(counts) > 1:
        for before, after, size in SequenceMatcher(None, old_lines, lines).get_matching_blocks():
            ends[after : after + size] = old_ends[before : before + size]
    return "".join(line + end for line, end in zip(lines, ends, strict=True)) + rest


class GrammarFiles:
    def __init__(self, source: str) -> None:
        self.source = source
        found = grammar_files(source)
        self.is_folder = found[0].is_relative_to(source) and Path(source).is_dir()
        self.is_installed = not self.is_folder and found[0] != Path(source)
        self._folder = Path(source) if self.is_folder else found[0].parent
        self._paths = {self.name_of(path): path for path in found}

    def paths(self) -> Mapping[str, Path]:
        """Return the files by name. A file that has gone stays, since the page may hold an edit of it."""
        if self.is_folder:
            with suppress(GrammarError):
                inside = [path for path in grammar_files(self.source) if path.is_relative_to(self._folder)]
                self._paths = self._paths | {self.name_of(path): path for path in inside}
        return self._paths

    def name_of(self, path: Path) -> str:
        whole, folder = path.absolute(), self._folder.absolute()
        return whole.relative_to(folder).as_posix() if whole.is_relative_to(folder) else str(path)

    def path_of(self, name: str) -> Path:
        if name not in self._paths:
            raise InputError(f"the grammar has no file '{name:.80}'")
        return self._paths[name]

    def tests_path(self) -> Path:
        return tests_file(self.source)

    def open(self, path: Path) -> Document:
        document = open_document(path)
        return replace(document, read_only=_NOT_YOURS) if self.is_installed else document

    def save(self, path: Path, text: str, version: str) -> Document:
        if self.is_installed:
            raise LtfgError(f"is read-only: {_NOT_YOURS}", Place(path.name))
        return save_document(path, text, version)
