"""Parsing with lark, and saying in an author's words where it failed."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from functools import cache
from importlib.resources import files
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.grammar.faults import collected
from ltfg.limits import DEEPEST, MOST_FILES, TOO_DEEP

_CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_CLOSED_QUOTE = re.compile(r'"([^"\\\n]|\\.)*"')


class Source:
    """The text of one file, for naming places in it."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name, self.lines = text, name, text.split("\n")

    def place(self, line: int | None, column: int | None) -> Place:
        """Returns a place with its line's text. The line may be past the last, as YAML knows more line ends."""
        return Place(self.name, line or 0, column or 0, "".join(self.lines[line - 1 : line]) if line else "")

    def place_of(self, part: Token | Tree[Token]) -> Place:
        if isinstance(part, Token):
            return self.place(part.line, part.column)
        return self.place(part.meta.line, part.meta.column)


def normalized_source(text: str, path: Path) -> Source:
    """Returns a source that ends in one line end, and whose names do not depend on how an editor composes accents."""
    return Source(unicodedata.normalize("NFC", text).rstrip() + "\n", str(path))


def check_file_count(count: int, place: Place) -> None:
    """Raises if a grammar that has read this many files may not read another."""
    if count >= MOST_FILES:
        raise GrammarError(f"a grammar can bring in at most {MOST_FILES:,} files", place)


@contextmanager
def within_depth(place: Place, part: str = "rule") -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise GrammarError(f"this {part} is nested too deeply", place) from None


@cache
def _lark(syntax: str) -> Lark:
    return Lark((files(__package__) / syntax).read_text(encoding="utf-8"), parser="lalr", propagate_positions=True)


def parse_source(source: Source, syntax: str, descriptions: Mapping[str, str]) -> Tree[Token]:
    """Parses a file. `descriptions` names, for an author, each terminal of the syntax that is not a fixed string."""
    lark = _lark(syntax)
    parser, unclosed = lark.parse_interactive(source.text), list[Token]()
    last = Token("", "", end_line=1, end_column=1)
    try:
        for token in parser.iter_parse():
            last = token if token.strip() else last
            if token in _CLOSERS:
                unclosed.append(token)
                if len(unclosed) > DEEPEST:
                    raise GrammarError(f"this is {TOO_DEEP}", source.place_of(token))
            elif unclosed and token == _CLOSERS[unclosed[-1]]:
                unclosed.pop()
        tree: Tree[Token] = parser.resume_parse()
    except (UnexpectedToken, UnexpectedCharacters) as error:
        rest, place = source.text[error.pos_in_stream :], source.place(error.line, error.column)
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            rest = "\n"
        if rest.startswith("\n") and unclosed:
            message = f"this '{unclosed[-1]}' is never closed: expected '{_CLOSERS[unclosed[-1]]}'"
            raise GrammarError(message, source.place_of(unclosed[-1])) from None
        if rest.startswith("\n"):
            # Blank lines and comments may lie between a statement's last token and its end.
            place = source.place(last.end_line, last.end_column)
        accepted = parser.accepts()
        raise GrammarError(_complaint(lark, accepted, descriptions, rest, place, unclosed), place) from None
    return tree


def statements_of(
    source: Source, syntax: str, descriptions: Mapping[str, str], parting: re.Pattern[str] | None
) -> Iterator[Tree[Token] | str]:
    """Returns the statements, which `parting` ends. While faults are collected, a faulty one comes as its text."""
    try:
        return iter([each for each in parse_source(source, syntax, descriptions).children if isinstance(each, Tree)])
    except GrammarError:
        if parting is None or collected() is None:
            raise
    return _one_by_one(source, syntax, descriptions, parting)


def _one_by_one(
    source: Source, syntax: str, descriptions: Mapping[str, str], parting: re.Pattern[str]
) -> Iterator[Tree[Token] | str]:
    ends, faults = [found.end() for found in parting.finditer(source.text)], collected()
    assert faults is not None
    for start, end in zip([0, *ends], [*ends, len(source.text)], strict=True):
        if not (text := source.text[start:end].rstrip()):
            continue
        # Blank lines stand in for what came before, so that places stay those of the file.
        alone = copy(source)
        alone.text = "\n" * source.text.count("\n", 0, start) + text + "\n"
        try:
            yield from statements_of(alone, syntax, descriptions, None)
        except GrammarError as error:
            faults.errors.append(("invalid", error))
            faults.unread.append(text)
            yield text


def _complaint(
    lark: Lark, accepted: set[str], descriptions: Mapping[str, str], rest: str, place: Place, unclosed: list[Token]
) -> str:
    if rest.startswith('"') and not _CLOSED_QUOTE.match(rest):
        return """this '"' is never closed: expected another on the same line"""
    if rest[:1] in _CLOSERS.values() and not unclosed:
        return f"this '{rest[0]}' closes nothing: expected an opening bracket before it"
    names = accepted - {"$END"}
    fixed = sorted(lark.get_terminal(name).pattern.value for name in names - descriptions.keys())
    expected = sorted({descriptions[name] for name in names & descriptions.keys()}) + [f"'{x}'" for x in fixed]
    listed = " or ".join(filter(None, [", ".join(expected[:-1]), *expected[-1:]]))
    found = rest.split(maxsplit=1)[0][:30] if rest[:1].strip() else ""
    hint = did_you_mean(found, filter(str.isalpha, fixed))
    if not hint and place.column == 1 and place.line > 1:
        hint = "; to go on with the statement above, indent this line"
    elif found.startswith("=") and place.source[:1].isspace():
        hint = "; an indented line goes on with the one above, so begin a new statement at the margin"
    return f"expected {listed}, but found " + (f"'{found}'" if found else "the end of the line") + hint
