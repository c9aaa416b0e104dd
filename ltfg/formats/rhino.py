"""The reader of Picovoice Rhino contexts."""

from collections.abc import Iterator
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import yaml
from lark import Token, Tree

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.syntax import Source, parse_source, within_depth
from ltfg.grammar.faults import report, tolerated
from ltfg.grammar.meaning import Meaning
from ltfg.grammar.number_sets import NumberSet
from ltfg.grammar.templates import Choice, Lowering, Option, Template, optional
from ltfg.grammar.trees import Grammar, NumberRange, Site
from ltfg.text.tokens import tokenize

START = "pv.Context"

_SECTIONS = ("expressions", "slots", "macros")
_DESCRIPTIONS = {
    "WORD": "a word",
    "MACRO": "a @macro",
    "SLOT_TYPE": "a $slot",
    "SLOT_NAME": "a :name for the slot",
    "_END": "the end of the expression",
}
_NUMBERS = {
    "pv.SingleDigitInteger": NumberRange(0, 9),
    "pv.TwoDigitInteger": NumberRange(0, 99),
    "pv.SingleDigitOrdinal": NumberRange(1, 9),
    "pv.TwoDigitOrdinal": NumberRange(1, 99),
    "pv.Percent": NumberRange(0, 100),
}
_BUILT_IN = (*_NUMBERS, "pv.Alphabetic", "pv.Alphanumeric")
_Key = str | int


def read(document: dict[str, Any], text: str, path: Path) -> Grammar:
    """Reads a Rhino context. `document` is the YAML of `text`, with its scalars as strings."""
    return _Reader(document, Source(text, str(path))).grammar()


class _Scalar(Source):
    """An expression, whose places are those of the file around it."""

    def __init__(self, text: str, start: Place) -> None:
        super().__init__(text.replace("\n", " ") + "\n", start.file)
        self.start = start

    def place(self, line: int | None, column: int | None) -> Place:
        start = self.start
        return Place(start.file, start.line, min(start.column + (column or 1), len(start.source) + 2) - 1, start.source)


class _Reader:
    def __init__(self, document: dict[str, Any], source: Source) -> None:
        self.document, self.source, self.lowering = document, source, Lowering()
        self.warnings: list[tuple[str, Place]] = []
        self.places: dict[tuple[_Key, ...], Place] = {}
        try:
            self._find_places(yaml.compose(source.text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)), ())
        except yaml.YAMLError:
            self.places.clear()  # JSON with tabs in it
        self.language = document.get("language", "en")
        self.intents, self.slots, self.macros = map(self._section, _SECTIONS)
        self.built_in: set[str] = set()

    def grammar(self) -> Grammar:
        self._check_keys()
        for name in self.slots:
            if name.startswith("pv."):
                raise GrammarError("'pv.' begins the names of built-in slots", self._place("context", "slots", name))
            for phrase, place in self._entries("slots", name):
                if not tokenize(phrase) or set(phrase) & set("[]()@$"):
                    message = "expected plain words, as a slot holds no choices, macros or slots"
                    report("invalid", GrammarError(message, place))
                self.lowering.define(name, phrase.strip(), place)
        for name in self.macros:
            for phrase, place in self._entries("macros", name):
                with tolerated(phrase, f"@{name}"):
                    self._define(f"@{name}", phrase, place, Meaning())
        for name in self.intents:
            for phrase, place in self._entries("expressions", name):
                with tolerated(phrase, START):
                    self._define(START, phrase, place, Meaning(name))
        if not any(self.intents.values()):
            raise GrammarError("expected an intent with an expression", self._place("context", "expressions"))
        return Grammar(
            tuple(self.lowering.trees),
            START,
            self.language,
            frozenset(self.slots),
            numerals=self.lowering.numerals,
            warnings=tuple(self.warnings),
        )

    def _find_places(self, node: yaml.Node | None, keys: tuple[_Key, ...]) -> None:
        """Finds the place of each key, and of each entry of a list, as deep as a context goes."""
        children: list[tuple[_Key, yaml.Node, yaml.Node]] = []
        if isinstance(node, yaml.MappingNode):
            children = [(str(key.value), key, value) for key, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            children = [(index, item, item) for index, item in enumerate(node.value)]
        for key, shown, below in children:
            is_quoted = getattr(shown, "style", None) in ("'", '"')
            place = self.source.place(shown.start_mark.line + 1, shown.start_mark.column + 1 + is_quoted)
            if (*keys, key) in self.places and isinstance(key, str):
                raise GrammarError(f"'{key}' is given twice: expected another name", place)
            self.places[(*keys, key)] = place
            if len(keys) < len(("context", "section", "name")):
                self._find_places(below, (*keys, key))

    def _place(self, *keys: _Key) -> Place:
        return self.places.get(keys) or (self._place(*keys[:-1]) if keys else Place(self.source.name))

    def _check_keys(self) -> None:
        if not isinstance(self.language, str) or not self.language:
            raise GrammarError("expected a language tag, such as en or pt-BR", self._place("language"))
        levels = [((), self.document, ("context", "language")), (("context",), self.document["context"], _SECTIONS)]
        for keys, given, known in levels:
            for key in given:
                if key not in known:
                    message = f"'{key}' is no part of a context, and is left out{did_you_mean(key, known)}"
                    self.warnings.append((message, self._place(*keys, key)))

    def _section(self, name: str) -> dict[str, Any]:
        section = self.document["context"].get(name) or {}
        if not isinstance(section, dict):
            raise GrammarError(f"expected names under '{name}', each with a list", self._place("context", name))
        return section

    def _entries(self, section: str, name: str) -> Iterator[tuple[str, Place]]:
        entries, place = self._section(section)[name] or [], self._place("context", section, name)
        if not isinstance(entries, list):
            with tolerated(entries, {"slots": name, "macros": f"@{name}"}.get(section, START)):
                raise GrammarError(f"expected a list under '{name}', with '- ' before each entry", place)
            return
        if not entries and section != "slots":
            self.warnings.append((f"'{name}' is empty, and matches nothing", place))
        for index, entry in enumerate(entries):
            place = self._place("context", section, name, index)
            if not isinstance(entry, str):
                message = "expected text; YAML needs quotes around text that begins with '['"
                report("invalid", GrammarError(message, place))
            else:
                yield entry, place

    def _define(self, category: str, expression: str, place: Place, meaning: Meaning) -> None:
        scalar = _Scalar(expression, place)
        (sequence,) = parse_source(scalar, "rhino.lark", _DESCRIPTIONS).children
        with within_depth(place, "expression"):
            option = Option(self._template(sequence, scalar), meaning=meaning)
            self.lowering.define(category, Choice((option,)), place)

    def _template(self, part: Tree[Token] | Token, scalar: _Scalar) -> Template:
        assert isinstance(part, Tree)
        first, place = str(part.children[0]) if part.data in ("word", "macro", "slot") else "", scalar.place_of(part)
        match part.data:
            case "word":
                return first
            case "macro":
                if first[1:] not in self.macros:
                    message = f"no macro is called '{first[1:]}'{did_you_mean(first[1:], self.macros)}"
                    report("undefined", GrammarError(message, place))
                return Site(first, place=place)
            case "slot":
                self._need_slot(first[1:], place)
                return Site(first[1:], str(part.children[1])[1:], place=place)
        items = [self._template(child, scalar) for child in part.children]
        if part.data == "sequence":
            if all(isinstance(item, str) and not tokenize(item) for item in items):
                raise GrammarError("expected a word, as punctuation is not spoken", place)
            return tuple(piece for item in items for piece in (" ", item))[1:]
        choice = Choice(tuple(map(Option, items)))
        return choice if part.data == "choice" else optional(choice)

    def _need_slot(self, name: str, place: Place) -> None:
        if name in self.slots or name in self.built_in:
            return
        if name not in _BUILT_IN:
            message = f"no slot is called '{name}'{did_you_mean(name, [*self.slots, *_BUILT_IN])}"
            report("undefined", GrammarError(message, place))
            return
        self.built_in.add(name)
        self.lowering.define(name, self._built_in(name, place), place)

    def _built_in(self, name: str, place: Place) -> Template:
        if name not in _NUMBERS:
            # The grammar's "7" matches the word for it as well, and is its value either way.
            return Choice(tuple(map(Option, ascii_lowercase + "0123456789" * (name == "pv.Alphanumeric"))))
        span = NumberSet((_NUMBERS[name],), is_ordinal=name.endswith("Ordinal"), place=place)
        number = span.template(self.lowering, self.language, self.warnings)
        return (number, " %") if name == "pv.Percent" else number
