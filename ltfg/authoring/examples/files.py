"""Where a grammar's tests are, and how their file is stored."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ltfg.authoring.examples.reading import lines_with_ends
from ltfg.errors import InputError, LtfgError, Place
from ltfg.formats.bundled import bundled_grammars
from ltfg.text.files import read_text
from ltfg.text.outputs import write_atomically

_SUFFIX = ".tests"
_GRAMMAR_SUFFIXES = {".ltfg", ".yaml", ".yml", ".json"}


def tests_file(grammar: str | Path) -> Path:
    """`NAME.tests` beside a grammar's file, or `grammar.tests` in its folder. It need not exist."""
    path = grammar_path(grammar)
    if path.is_dir():
        return path / f"grammar{_SUFFIX}"
    if str(grammar).startswith("hass:") and not path.exists():
        return Path(str(grammar).replace(":", "-") + _SUFFIX)
    return path.with_name(Path(path.name.removesuffix(".gz")).stem + _SUFFIX)


def grammar_path(grammar: str | Path) -> Path:
    """Return a grammar's path. As in loading, a file or a folder hides the bundled grammar of its name."""
    path, bundled = Path(grammar), bundled_grammars().get(str(grammar))
    if bundled is None or path.is_file() or any(_GRAMMAR_SUFFIXES & {*each.suffixes} for each in path.rglob("*")):
        return path
    return bundled


@dataclass(frozen=True, slots=True)
class StoredText:
    """A file's text with its own line ends and byte-order mark, so that it can be written back as it was."""

    path: Path
    text: str
    encoding: str
    data: bytes

    def replace(self, text: str) -> None:
        if self.path.read_bytes() != self.data:
            raise LtfgError("was changed while the tests ran, and is left as it is", Place(str(self.path)))
        write_atomically(self.path, text.encode(self.encoding))


def read_stored(path: Path) -> StoredText:
    """Read a file to be edited. If gzipped or in a legacy code page, it will be written back as UTF-8."""
    if not path.is_file():
        raise InputError("only a plain file can be updated", Place(str(path)))
    data, text = path.read_bytes(), read_text(path)
    for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        with suppress(UnicodeError):
            stored = data.decode(encoding)
            if "\n".join(line.rstrip("\r\n").lstrip("\ufeff") for line in lines_with_ends(stored)) == text:
                return StoredText(path, stored, encoding, data)
    return StoredText(path, f"{text}\n".replace("\n", "\r\n" if b"\r\n" in data else "\n"), "utf-8", data)
