"""Errors in users' files, each with its place."""

import re
import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEMPLATE = 2000
"""A whole JSON file may be one line."""


@dataclass(frozen=True, slots=True)
class Place:
    """Lines and columns count from 1, and are 0 where unknown. `source` is the text of the line."""

    file: str
    line: int = 0
    column: int = 0
    source: str = ""

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def at(self, text: str) -> "Place":
        """Where this text next stands on the line, in any case; or the same place if it does not."""
        start = max(self.column - 1, 0)
        found = re.compile(rf"(?<!\w){re.escape(text)}(?!\w)" if text.isalnum() else re.escape(text), re.IGNORECASE)
        match = found.search(self.source, start, start + _LONGEST_TEMPLATE)
        return replace(self, column=match.start() + 1) if match else self


class LtfgError(ValueError):
    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message, self.place = message, place

    def __str__(self) -> str:
        if self.place is None:
            return self.message
        lines = [f"{self.place}: {self.message}"]
        if self.place.source and self.place.column:
            hidden = max(0, self.place.column - 80)
            shown = "".join(each if each.isprintable() else " " for each in self.place.source[hidden : hidden + 110])
            indent = sum(map(_width, shown.ljust(110)[: self.place.column - hidden - 1]))
            lines += [f"    {shown}", "    " + " " * indent + "^"]
        return "\n".join(lines)


def _width(character: str) -> int:
    """The cells that it takes in a terminal."""
    if unicodedata.category(character) in ("Mn", "Me"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1


class GrammarError(LtfgError):
    """A grammar that cannot be used."""


class InputError(LtfgError):
    """An utterance, a corpus or a word list that cannot be read."""


class ModelError(LtfgError):
    """A model that cannot be read, or that belongs to another grammar."""


class GrammarWarning(UserWarning):
    """Something in a grammar that was left out, or is honoured only in part."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message, self.place = message, place

    def __str__(self) -> str:
        return described(self)


def described(error: LtfgError | GrammarWarning) -> str:
    """Without the line of the file, which a server's client may have no right to see."""
    return f"{error.place}: {error.message}" if error.place else error.message


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: a hint, or nothing."""
    by_case = {candidate.casefold(): candidate for candidate in sorted(known)}
    close = get_close_matches(name.casefold(), by_case, n=1)
    return f"; did you mean '{by_case[close[0]]}'?" if close else ""


def printable(text: str) -> str:
    """Spell out control characters, which could drive a terminal, reorder a line or break XML."""
    return _CONTROL.sub(lambda found: " " if found[0] in "\t\n" else ascii(found[0])[1:-1], text)


def complain(error: Exception | str) -> None:
    """Print an error on standard error, in one write, so that the lines of several threads do not mix."""
    print("".join(printable(each) + "\n" for each in f"ltfg: {error}".split("\n")), end="", file=sys.stderr)
