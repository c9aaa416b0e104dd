"""The TOML files that stand beside a grammar of any format: finding them, reading them, and places in them."""

import re
from collections.abc import Sequence
from os import PathLike
from os.path import lexists
from pathlib import Path
from typing import Any, Literal

from ltfg.errors import GrammarError, Place
from ltfg.text.files import read_text

Kind = Literal["guards", "wording"]

_POSITION = re.compile(r" \(at line (\d+), column (\d+)\)$")


def side_files(kind: Kind, source: Path, files: Sequence[Path]) -> list[Path]:
    """Returns the files of a kind beside a grammar's files and in its folder. A broken link counts, to be reported."""
    beside = [file.with_name(f"{Path(file.name.removesuffix('.gz')).stem}.{kind}.toml") for file in files]
    return [path for path in dict.fromkeys([*beside, source / f"{kind}.toml"]) if lexists(path)]


class SideFile:
    """A file's `tables`, without the key `format`, which must be `version` if it is there."""

    def __init__(self, path: str | PathLike[str], kind: Kind, version: int) -> None:
        self._name, self._text = str(path), read_text(Path(path))
        self.tables = self._read()
        # A table of this name may be the guard of an intent.
        found = version if isinstance(self.tables.get("format"), dict | list) else self.tables.pop("format", version)
        if type(found) is not int:
            raise GrammarError(f"'format' must be a whole number, as in format = {version}", self.place("format"))
        if found != version:
            message = f"this ltfg reads {kind} of format {version}, and the file is in format {found}; upgrade ltfg"
            raise GrammarError(message, self.place("format"))

    def place(self, *path: str) -> Place:
        """Returns where the last of some nested keys stands, or a string under them. tomllib keeps no positions."""
        start = end = 0
        for depth, key in enumerate(path):
            before = r"(?:[^#\n]*?[\[.{,=])??" if depth else r"(?:[ \t]*\[+)?"
            written = rf"""[ \t]*(["']?){re.escape(key)}\1[ \t]*(?:[\].=,#]|$)"""
            going_on = re.compile(before + written, re.MULTILINE).match(self._text, end - 1) if end else None
            if found := going_on or re.compile(f"^{before}{written}", re.MULTILINE).search(self._text, end):
                start, end = found.start(1), found.end()
        if not end:
            return Place(self._name)
        earlier = self._text[:start].split("\n")
        return self._at(len(earlier), len(earlier[-1]) + 1)

    def _at(self, line: int, column: int) -> Place:
        return Place(self._name, line, column, f"{self._text}\n".split("\n")[line - 1])

    def _read(self) -> dict[str, Any]:
        import tomllib

        try:
            return tomllib.loads(self._text + "\n")
        except RecursionError:
            raise GrammarError("this TOML is nested too deeply", Place(self._name)) from None
        except ValueError as error:
            found = _POSITION.search(str(error))
            place = self._at(int(found[1]), int(found[2])) if found else Place(self._name)
            raise GrammarError(f"not valid TOML: {_POSITION.sub('', str(error)).lower()}", place) from None
