"""The one place where bytes become text: gzip, byte-order marks, UTF-16, code pages and line ends."""

import codecs
import gzip
import io
import re
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.limits import MOST_CHARACTERS, MOST_LINES
from ltfg.text.code_pages import code_page

STANDARD_INPUT = "-"
_BATCH_BYTES = 1 << 18
_texts_read = ContextVar[dict[str, str]]("texts read")
_UNDECODED = re.compile("[\udc80-\udcff]")
_DECLARED = re.compile(
    rb"""\s*(?:#[ \t]*(?:JSGF|ABNF)[ \t]+[\w.]+[ \t]+|<\?xml\s[^>]*?encoding\s*=\s*["'])([\w.:-]+)""", re.IGNORECASE
)
_JAVA_ENCODINGS = {"jis": "iso2022_jp", "ms1252": "cp1252", "windows-31j": "cp932"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def file_name(path: str | Path) -> str:
    return "<stdin>" if path == STANDARD_INPUT else str(path)


def read_batches(path: str | Path) -> Iterator[list[str]]:
    """Yields a file's lines without their ends, in batches as they come. Pass each line to `check_decoded`."""
    if path == STANDARD_INPUT and sys.stdin is None:
        raise InputError("cannot be read: it is closed", Place(file_name(path)))
    try:
        with ExitStack() as stack:
            is_piped = path == STANDARD_INPUT
            stream: Any = sys.stdin.buffer if is_piped else stack.enter_context(Path(path).open("rb", _BATCH_BYTES))
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            if stream.peek(2)[:2] == b"\x1f\x8b":
                stream = stack.enter_context(gzip.open(stream))
            encoding = _encoding(stream.peek(4), path)
            batches = _decoded(stream, encoding or "utf-8", path)
            yield from batches if encoding else _recoded(batches, path)
    except InputError:
        raise
    except (OSError, EOFError, zlib.error, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {reason}", Place(file_name(path))) from None


def _decoded(stream: io.BufferedIOBase, encoding: str, path: str | Path) -> Iterator[list[str]]:
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("surrogateescape"), translate=True)
    begun, length, count = list[str](), 0, 0
    while True:
        chunk = stream.read1(_BATCH_BYTES)
        *lines, rest = decoder.decode(chunk, final=not chunk).split("\n")
        length += len(lines[0] if lines else rest)
        if length > MOST_CHARACTERS:
            raise InputError(
                f"this line is over {MOST_CHARACTERS:,} characters long", Place(file_name(path), count + 1)
            )
        if lines:
            lines[0], begun, length, count = "".join([*begun, lines[0]]), [], len(rest), count + len(lines)
        begun.append(rest)
        if not chunk and any(begun):
            lines.append("".join(begun))
        if lines:
            # Files that were joined end to end have a mark on each first line.
            yield lines if all(map(str.isascii, lines)) else [line.lstrip("\ufeff") for line in lines]
        if not chunk:
            return


def _recoded(batches: Iterator[list[str]], path: str | Path) -> Iterator[list[str]]:
    """Reads the lines that are not UTF-8 again in a code page, if those that have come show which."""
    page = None
    for lines in batches:
        strays = [] if all(map(str.isascii, lines)) else [line for line in lines if _UNDECODED.search(line)]
        if strays and page is None and (page := code_page(list(map(_bytes, strays)))):
            message = (
                f"{file_name(path)}: this is not UTF-8, and was read as {page}; if that is wrong, save it as UTF-8"
            )
            warnings.warn(message, UnicodeWarning, stacklevel=1)
        if strays and page:
            lines = [
                _bytes(each).decode(page, "surrogateescape") if _UNDECODED.search(each) else each for each in lines
            ]
        yield lines


def _bytes(line: str) -> bytes:
    return line.encode(errors="surrogateescape")


def check_decoded(line: str, place: Place) -> None:
    if found := _UNDECODED.search(line):
        byte = ord(found[0]) & 0xFF
        message = f"the byte 0x{byte:02X} is not UTF-8, and its code page is unclear; save the file as UTF-8"
        raise InputError(message, Place(place.file, place.line, found.start() + 1))
    if "\0" in line:
        raise InputError("this is not text; if it is sound, run a recognizer on it first", place)


class TextCounter:
    """Counts the text that a reader keeps in memory at once."""

    def __init__(self) -> None:
        self.lines = self.characters = 0

    def add(self, batch: list[str], what: str, place: Place) -> None:
        self.lines, self.characters = self.lines + len(batch), self.characters + sum(map(len, batch))
        if self.lines > MOST_LINES or self.characters > MOST_CHARACTERS:
            limit = f"{MOST_LINES:,} lines" if self.lines > MOST_LINES else f"{MOST_CHARACTERS:,} characters"
            raise InputError(f"{what} is too large: it has over {limit}", place)


def read_text(path: str | Path) -> str:
    pieces, held = [], TextCounter()
    for batch in read_batches(path):
        pieces.append("\n".join(batch))
        if "\0" in pieces[-1] or _UNDECODED.search(pieces[-1]):
            for number, line in enumerate(batch, held.lines + 1):
                check_decoded(line, Place(file_name(path), number))
        held.add(batch, "this file", Place(file_name(path)))
    text = "\n".join(pieces)
    _texts_read.get({})[str(path)] = text
    return text


@contextmanager
def recording_reads() -> Iterator[dict[str, str]]:
    """Collects what `read_text` reads meanwhile, by path."""
    texts: dict[str, str] = {}
    token = _texts_read.set(texts)
    try:
        yield texts
    finally:
        _texts_read.reset(token)


def _encoding(head: bytes, path: str | Path) -> str | None:
    start = head[:4]
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) == 4 and all(start[::2]) != all(start[1::2]) and not (any(start[::2]) and any(start[1::2])):
        return "utf-16-le" if start[0] else "utf-16-be"
    declared = _DECLARED.match(head)
    return _declared_encoding(declared[1].decode(), Place(file_name(path), 1)) if declared else None


def _declared_encoding(name: str, place: Place) -> str:
    """Returns the encoding that a header names. One that claims UTF-16, yet reads as ASCII, is taken for UTF-8."""
    encoding = _JAVA_ENCODINGS.get(name.lower(), name)
    try:
        return encoding if b"#<?xml".decode(encoding, "replace") == "#<?xml" else "utf-8"
    except (LookupError, UnicodeError):
        raise InputError(f"the header names the encoding '{name}', which is unknown; use UTF-8", place) from None
