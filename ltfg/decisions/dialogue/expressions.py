"""A regular expression over intents and fields, as a Glushkov automaton.

It reads each frame as its opening, its fields in the order of speech, and its end. A set of positions is the bits of
an integer, so a match takes one step for each event, whatever the expression.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple, NoReturn, cast

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from ltfg.errors import InputError, did_you_mean

ANY = ""
"""In place of a name."""

_LONGEST = 10_000
_DEEPEST = 30
_MOST_LISTED = 12
_EXPECTED_ITEM = "expected a name, '(' or '['"
_CLOSERS = {"(": ")", "[": "]"}
_SYNTAX = Lark.open("expressions.lark", rel_to=__file__, parser="lalr")
_OPENING, _FIELD, _END = range(3)


class Said(NamedTuple):
    """One frame."""

    intent: str
    fields: Sequence[str]


class _Part(NamedTuple):
    first: int = 0
    last: int = 0
    may_be_empty: bool = True


class Expression:
    def __init__(self, text: str, intents: Collection[str], fields: Collection[str]) -> None:
        self.fields: dict[str, set[str]] = {}
        """For each intent that it names, the fields that it names for it."""
        self._intents, self._fields = intents, fields
        self._following: list[int] = []
        self._reading = defaultdict[tuple[int, str], int](int)
        self._whole = self._build(_parse(text), None)

    def matches(self, frames: Iterable[Said]) -> bool:
        possible, may_end = self._whole.first, self._whole.may_be_empty
        for intent, fields in frames:
            for kind, name in ((_OPENING, intent), *((_FIELD, field) for field in fields), (_END, ANY)):
                read = possible & (self._reading.get((kind, name), 0) | self._reading.get((kind, ANY), 0))
                possible, may_end = 0, bool(read & self._whole.last)
                for position in _bits(read):
                    possible |= self._following[position]
        return may_end

    def _build(self, node: Tree[Token] | Token, intent: str | None) -> _Part:
        """Adds the positions of a node of `expressions.lark`. `intent` is the one in whose brackets it stands."""
        if isinstance(node, Token):
            return self._named(_name(node), intent)
        if node.data == "frame":
            _check(intent := _name(cast(Token, node.children[0])), self._intents, "intent")
            self.fields.setdefault(intent, set())
        parts = [self._build(each, intent) for each in node.children if isinstance(each, Tree) or each.type == "NAME"]
        signs = {str(each) for each in node.children if isinstance(each, Token)}
        part = reduce(_either if node.data == "choice" else self._joined, parts) if parts else _Part()
        if node.data == "frame" and intent is not None:
            return self._frame(intent, part)
        # `a, b` is `(a | b)+`.
        part = self._repeated(part) if signs & {",", "+", "*"} else part
        return _optional(part) if node.data == "optional" or "*" in signs else part

    def _named(self, name: str, intent: str | None) -> _Part:
        if intent is not None:
            _check(name, self._fields, "field")
            self.fields[intent].add(name)
            return self._position(_FIELD, name)
        _check(name, self._intents if name in self._intents else [*self._intents, *self._fields], "intent or field")
        if name in self._intents:
            self.fields.setdefault(name, set()).add(ANY)
            return self._frame(name, _optional(self._repeated(self._position(_FIELD, ANY))))
        # A field by itself may open a frame of any intent or go on with one, and may end it or not.
        self.fields.setdefault(ANY, set()).add(name)
        opening, closing = _optional(self._position(_OPENING, ANY)), _optional(self._position(_END, ANY))
        return self._joined(self._joined(opening, self._position(_FIELD, name)), closing)

    def _frame(self, intent: str, fields: _Part) -> _Part:
        return self._joined(self._joined(self._position(_OPENING, intent), fields), self._position(_END, ANY))

    def _position(self, kind: int, name: str) -> _Part:
        bit = 1 << len(self._following)
        self._following.append(0)
        self._reading[kind, name] |= bit
        return _Part(bit, bit, False)

    def _joined(self, head: _Part, tail: _Part) -> _Part:
        for position in _bits(head.last):
            self._following[position] |= tail.first
        first, last = head.first | tail.first * head.may_be_empty, tail.last | head.last * tail.may_be_empty
        return _Part(first, last, head.may_be_empty and tail.may_be_empty)

    def _repeated(self, part: _Part) -> _Part:
        self._joined(part, part)
        return part


def _parse(text: str) -> Tree[Token]:
    if len(text) > _LONGEST:
        raise InputError(f"an expression has at most {_LONGEST} characters")
    parser, closers, read = _SYNTAX.parse_interactive(text), list[str](), list[Token]()
    try:
        for token in parser.iter_parse():
            if len(closers) > _DEEPEST and token != ")":
                _fail(token, f"brackets are nested more than {_DEEPEST} deep")
            if token in _CLOSERS:
                closers.append(_CLOSERS[token])
            elif closers[-1:] == [token]:
                closers.pop()
            read.append(token)
        return cast(Tree[Token], parser.resume_parse())
    except UnexpectedCharacters as error:
        _fail(Token("", error.char, error.pos_in_stream), _EXPECTED_ITEM)
    except UnexpectedToken as error:
        last = next((each for each in reversed(read) if each is not error.token), "(")
        if error.token not in ("", ")", "]") or last in ("(", "[", "|", ","):
            _fail(error.token, _EXPECTED_ITEM)
        _fail(error.token, f"expected '{closers[-1]}'" if closers else "this has no place here")


def _name(token: Token) -> str:
    try:
        return str(json.loads(token) if token[0] == '"' else token)
    except ValueError:
        _fail(token, "this is not a name in JSON's quotes")


def _fail(found: Token, problem: str) -> NoReturn:
    where = f"'{found[:30]}', character {(found.start_pos or 0) + 1}" if found else "the end"
    raise InputError(f"at {where}: {problem}")


def _either(one: _Part, other: _Part) -> _Part:
    return _Part(one.first | other.first, one.last | other.last, one.may_be_empty or other.may_be_empty)


def _optional(part: _Part) -> _Part:
    return part._replace(may_be_empty=True)


def _bits(positions: int) -> Iterator[int]:
    while positions:
        yield (highest := positions.bit_length() - 1)
        positions ^= 1 << highest


def _check(name: str, known: Collection[str], kind: str) -> None:
    if name not in known:
        listed = ", ".join(sorted(set(known))[:_MOST_LISTED]) + ", …" * (len(set(known)) > _MOST_LISTED)
        hint = did_you_mean(name, known) or f"; it has {listed or 'none'}"
        raise InputError(f"the grammar has no {kind} '{name:.80}'{hint}")
