"""A regular expression over intents and fields, as a Glushkov automaton.

It reads each frame as its opening, its fields in the order of speech, and its end. A set of positions is the bits of
an integer, so a match takes one step for each event, whatever the expression.
"""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, NoReturn

from ltfg.errors import InputError, did_you_mean

ANY = ""
"""In place of a name."""

_LONGEST = 10_000
_DEEPEST = 30
_MOST_LISTED = 12
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[\w.:-]+|\S')
_NAME = re.compile(r'[\w.:-]|".')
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
        if len(text) > _LONGEST:
            raise InputError(f"an expression has at most {_LONGEST} characters")
        self._tokens = [*_TOKEN.finditer(text)][::-1]
        self._whole = self._list(None, 0) if self._tokens else _Part()
        if self._tokens:
            self._fail("this has no place here")

    def matches(self, frames: Iterable[Said]) -> bool:
        possible, may_end = self._whole.first, self._whole.may_be_empty
        for intent, fields in frames:
            for kind, name in ((_OPENING, intent), *((_FIELD, field) for field in fields), (_END, ANY)):
                read = possible & (self._reading.get((kind, name), 0) | self._reading.get((kind, ANY), 0))
                possible, may_end = 0, bool(read & self._whole.last)
                for position in _bits(read):
                    possible |= self._following[position]
        return may_end

    def _list(self, intent: str | None, depth: int) -> _Part:
        """`a, b` is `(a | b)+`. `intent` is the one in whose brackets this stands."""
        if depth > _DEEPEST:
            self._fail(f"brackets are nested more than {_DEEPEST} deep")
        part, has_commas = self._sequence(intent, depth), False
        while (sign := self._next()) in ("|", ","):
            self._tokens.pop()
            part, has_commas = _either(part, self._sequence(intent, depth)), has_commas or sign == ","
        return self._repeated(part) if has_commas else part

    def _sequence(self, intent: str | None, depth: int) -> _Part:
        part = self._item(intent, depth)
        while self._next() not in ("", "|", ",", ")", "]"):
            part = self._joined(part, self._item(intent, depth))
        return part

    def _item(self, intent: str | None, depth: int) -> _Part:
        if self._next() == "(":
            part = self._bracketed(")", intent, depth)
        elif self._next() == "[":
            part = _optional(self._bracketed("]", intent, depth))
        elif _NAME.match(self._next()):
            part = self._named(intent, depth)
        else:
            self._fail("expected a name, '(' or '['")
        while self._next() in ("+", "*"):
            part = self._repeated(part) if self._tokens.pop()[0] == "+" else _optional(self._repeated(part))
        return part

    def _bracketed(self, closing: str, intent: str | None, depth: int) -> _Part:
        self._tokens.pop()
        part = _Part() if intent and self._next() == ")" else self._list(intent, depth + 1)
        if self._next() != closing:
            self._fail(f"expected '{closing}'")
        self._tokens.pop()
        return part

    def _named(self, intent: str | None, depth: int) -> _Part:
        try:
            name = json.loads(self._next()) if self._next()[0] == '"' else self._next()
        except ValueError:
            self._fail("this is not a name in JSON's quotes")
        end = self._tokens.pop().end()
        if intent is not None:
            _check(name, self._fields, "field")
            self.fields[intent].add(name)
            return self._position(_FIELD, name)
        if self._next() == "(" and self._tokens[-1].start() == end:
            _check(name, self._intents, "intent")
            self.fields.setdefault(name, set())
            return self._frame(name, self._bracketed(")", name, depth))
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

    def _next(self) -> str:
        return self._tokens[-1][0] if self._tokens else ""

    def _fail(self, problem: str) -> NoReturn:
        where = f"'{self._next():.30}', character {self._tokens[-1].start() + 1}" if self._tokens else "the end"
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
