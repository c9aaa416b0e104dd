"""The parts of one line of a tests file: an input, fields, or an expectation."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace

from ltfg.authoring.examples.example import Accepted, Expectation, PhraseValue, Refusal
from ltfg.errors import InputError, Place, did_you_mean
from ltfg.grammar.meaning import Value
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.search.results import Frame

_SPACE = re.compile(r"\s*")
_WORD = re.compile(r"""[^\s"'“”„‘’#=:;,()\[\]{}]+""")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_SCORE = re.compile(rf"(?<=\s)@{_NUMBER.pattern}$")
_COMMENT = re.compile(r"(?<=\s)#|$")
_CONSTANTS = {"true": True, "false": False, "null": None}
_REFUSALS = ("reject", "confirm")
_DEEPEST = 100
_JSON = json.JSONDecoder(strict=False)


class Scanner:
    def __init__(self, line: Place, start: int = 0) -> None:
        self._line, self._text, self.offset = line, line.source, start

    def place(self) -> Place:
        """Return the place of whatever comes next."""
        return replace(self._line, column=self.next_offset() + 1)

    def next_offset(self) -> int:
        space = _SPACE.match(self._text, self.offset)
        return space.end() if space else self.offset

    def is_done(self) -> bool:
        return self._next() in ("", "#")

    def finish(self, expected: str = "the end of the line") -> None:
        if not self.is_done():
            raise InputError(f"expected {expected}", self.place())

    def hypothesis(self) -> Hypothesis:
        if self.is_done():
            raise InputError('expected what was heard; for silence, write ""', self.place())
        if self._next() == '"':
            text = self._quoted()
        else:
            comment = _COMMENT.search(self._text, self.offset)
            line = self._text[: comment.start() if comment else None].rstrip()
            found = _SCORE.search(line, self.offset)
            end = found.start() if found else len(line)
            text, self.offset = line[self.offset : end].strip(), end
        score = float(self.number()) if self._takes("@") else None
        self.finish(r"the end of the line; text that begins with a quote is quoted as a whole, with \" inside")
        return Hypothesis(text, score)

    def expectation(self, is_phrase: bool) -> Expectation:
        start, place = self.offset, self.place()
        is_quoted = self._next() == '"'
        word = self._quoted() if is_quoted else self._word()
        if self._next() == "(":
            self.offset = start
            return Accepted(list(self._frames()))
        if word in _REFUSALS and not is_quoted:
            self._takes(":")
            return Refusal(word, self._word() or None)
        if word == "nothing" and not is_quoted:
            return Accepted([])
        if is_phrase:
            self.offset = start
            return PhraseValue(self._value(0))
        hint = did_you_mean(word, _REFUSALS)
        raise InputError(f'expected a frame such as stop() or switch(state="on"), or reject or confirm{hint}', place)

    def settings_fields(self) -> dict[str, Value]:
        """Read the fields of a setting. The braces are optional, so that JSON can be pasted."""
        return self._fields("}" if self._takes("{") else "", 0)

    def names(self) -> Iterator[tuple[str, Place]]:
        while True:
            place = self.place()
            yield self._name("a name"), place
            if not self._takes(","):
                return

    def number(self) -> float:
        place, word = self.place(), self._word()
        if not _NUMBER.fullmatch(word):
            raise InputError("expected a number", place)
        if not math.isfinite(float(word)):
            raise InputError("this number is too large", place)
        return int(word) if word.lstrip("+-").isdigit() and len(word) < 400 else float(word)

    def _frames(self) -> Iterator[Frame]:
        while True:
            intent = self._name("an intent")
            self._expect("(", "'(' after the intent")
            yield Frame(intent=intent, slots=self._fields(")", 0))
            if not self._takes(";"):
                return

    def _fields(self, closer: str, depth: int) -> dict[str, Value]:
        fields: dict[str, Value] = {}
        for _ in self._items(closer):
            place, name = self.place(), self._name("a name")
            if name in fields:
                raise InputError(f"'{name}' is given twice; several values go in [ and ]", place)
            if not self._takes(":"):
                self._expect("=", "'=' and a value")
            fields[name] = self._value(depth)
        return fields

    def _items(self, closer: str) -> Iterator[None]:
        """Pauses at each item of a row with commas between. With no closer, the line's end closes the row."""
        is_first = True
        while not (self._takes(closer) if closer else self.is_done()):
            if self.is_done():
                raise InputError(f"expected '{closer}' before the end of the line", self.place())
            if not is_first:
                ending = f"'{closer}'" if closer else "the end of the line"
                self._expect(",", f"',' or {ending}; a text with spaces or signs needs \"quotes\"")
            is_first = False
            if not self.is_done() and self._next() != closer:
                yield

    def _value(self, depth: int) -> Value:
        if depth > _DEEPEST:
            raise InputError("this value is nested too deeply", self.place())
        if self._takes("{"):
            return self._fields("}", depth + 1)
        if self._takes("["):
            return [self._value(depth + 1) for _ in self._items("]")]
        if self._next() == '"':
            return self._quoted()
        start, word = self.offset, self._name("a value")
        if _NUMBER.fullmatch(word):
            self.offset = start
            return self.number()
        return _CONSTANTS.get(word, word)

    def _name(self, expected: str) -> str:
        if self._next() == '"':
            return self._quoted()
        if word := self._word():
            return word
        hint = '; quotes are straight and double: "' if self._next() in tuple("'“”„‘’") else ""
        raise InputError(f"expected {expected}{hint}", self.place())

    def _quoted(self) -> str:
        try:
            text, self.offset = _JSON.raw_decode(self._text, self.next_offset())
        except json.JSONDecodeError as error:
            is_open = error.msg.startswith("Unterminated")
            message = "this quote is never closed" if is_open else r"this is no escape; for a backslash, write \\"
            raise InputError(message, replace(self._line, column=error.pos + 1)) from None
        return str(text)

    def _word(self) -> str:
        found = _WORD.match(self._text, self.next_offset())
        self.offset = found.end() if found else self.offset
        return found[0] if found else ""

    def _next(self) -> str:
        offset = self.next_offset()
        return self._text[offset : offset + 1]

    def _takes(self, sign: str) -> bool:
        if self._next() != sign:
            return False
        self.offset = self.next_offset() + 1
        return True

    def _expect(self, sign: str, expected: str) -> None:
        if not self._takes(sign):
            raise InputError(f"expected {expected}", self.place())
