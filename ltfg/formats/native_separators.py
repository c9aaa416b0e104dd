"""Alternatives of a `.ltfg` statement that seem to be parted by something other than `|`, and so are one."""

import re
from collections.abc import Iterator
from itertools import pairwise

from lark import Token, Tree

from ltfg.errors import Place
from ltfg.formats.syntax import Source

# A comma between digits belongs to a number, and a slash within a word to a name.
_SEPARATOR = re.compile(r"(?<!\d)[,，]|[,，](?!\d)|[、،]|^/$")
_PLAIN = ("word", "quoted")


def mistaken_separators(statement: Tree[Token], source: Source) -> Iterator[tuple[str, Place]]:
    """One message for each run of entries, with its hint after a semicolon."""
    for items, kind, is_entry in _suspects(statement):
        if found := _separator(items, source) or (is_entry and _line_break(items, source)):
            what, place = found
            hint = f"{kind} are separated by |; if it is meant as one, put it in quotes"
            yield f"{what} does not separate {kind}, so these are read as one; {hint}", place


def _suspects(statement: Tree[Token]) -> Iterator[tuple[list[Token | Tree[Token]], str, bool]]:
    """Yields the parts to look at: every entry, and a rule or bracket with no `|`. Elsewhere a comma is punctuation."""
    for part in statement.iter_subtrees_topdown():
        if part.data == "entry":
            yield [x for x in part.children if isinstance(x, Token) and x.type != "NUMBER"], "entries", True
        elif part.data in ("word_list", "rule", "group", "maybe", "slot_of_group"):
            is_list = part.data == "word_list"
            for choice in (x for x in part.children if isinstance(x, Tree) and x.data == "choice"):
                for option in choice.children if is_list or len(choice.children) == 1 else ():
                    assert isinstance(option, Tree)
                    sequence = option.children[0]
                    assert isinstance(sequence, Tree)
                    yield list(map(_bare, sequence.children)), "entries" if is_list else "alternatives", is_list


def _bare(item: Token | Tree[Token]) -> Token | Tree[Token]:
    return item.children[0] if isinstance(item, Tree) and item.data in _PLAIN else item


def _separator(items: list[Token | Tree[Token]], source: Source) -> tuple[str, Place] | None:
    for item in items:
        if isinstance(item, Token) and item.type == "WORD" and (found := _SEPARATOR.search(item)):
            is_first, is_last = item is items[0] and not found.start(), item is items[-1] and found.end() == len(item)
            if not is_first and not is_last:
                return f"'{found[0]}'", source.place(item.line, (item.column or 1) + found.start())
    return None


def _line_break(items: list[Token | Tree[Token]], source: Source) -> tuple[str, Place] | None:
    for before, after in pairwise(items):
        if isinstance(before, Token) and isinstance(after, Token) and before.line != after.line:
            return "a new line", source.place_of(after)
    return None
