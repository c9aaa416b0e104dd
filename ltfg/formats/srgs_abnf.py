"""The reader of SRGS in its ABNF form."""

import re
from pathlib import Path
from typing import Any

from lark import Token, Tree

from ltfg.errors import GrammarError, Place
from ltfg.formats.expansions import NULL, Alternatives, Expansion, Reference, Repetition, Rule, Series, Words
from ltfg.formats.rule_reading import parse_statements, read_language, read_weight
from ltfg.formats.srgs_file import SPECIAL, SrgsFile, repetition
from ltfg.formats.syntax import Source, normalized_source, within_depth

_DESCRIPTIONS = {
    "HEADER": "'#ABNF 1.0;'",
    "RULE": "a $rule",
    "EXTERNAL": "a $rule",
    "URI": "a <URI>",
    "REPEAT": "a <repeat>",
    "LANGUAGE": "a !language",
    "WEIGHT": "a /weight/",
    "TAG": "a {tag}",
    "STRING": "a word",
    "QUOTED": 'a "quoted" text',
    "WORD": "a word",
    "_END": "the end of the file",
}
_DECLARED_ONCE = ("language", "mode", "root", "tag_format", "base")
_REPEAT = re.compile(r"<(.*?)(?:/([^/]*)/\s*)?>")


def parse_abnf(text: str, path: Path) -> SrgsFile:
    source = normalized_source(text, path)
    reader, seen = _Reader(source, SrgsFile(path, source.place(1, 1))), dict[str, Place]()
    for statement in parse_statements(source, "srgs_abnf.lark", _DESCRIPTIONS):
        kind, place = str(statement.data), source.place_of(statement)
        if kind in _DECLARED_ONCE and seen.setdefault(kind, place) != place:
            raise GrammarError(f"this is already declared, at {seen[kind]}", place)
        with within_depth(place):
            reader.read_statement(kind, statement.children, place)
    return reader.file


class _Reader:
    def __init__(self, source: Source, file: SrgsFile) -> None:
        self._source, self.file = source, file

    def read_statement(self, kind: str, children: list[Any], place: Place) -> None:
        file, first = self.file, children[0]
        match kind:
            case "header":
                fields = first[1:-1].split()
                if fields[1:2] != ["1.0"] or len(fields) > 3:
                    raise GrammarError("expected version 1.0, then an encoding if any: #ABNF 1.0 UTF-8;", place)
            case "language":
                file.language = read_language(first, self._source.place_of(first))
            case "mode":
                file.set_mode(first, self._source.place_of(first))
            case "root":
                file.root = Reference(first[1:], self._source.place_of(first))
            case "tag_format":
                file.tag_format = first[1:-1].strip()
            case "base":
                file.base = first[1:-1].strip()
            case "meta" if first[1:-1] == "base":
                file.base = file.base or children[1][1:-1]
            case "lexicon":
                file.note_lexicon(place)
            case "header_tag":
                file.note_header_tag(_tag_text(first), place)
            case "rule":
                _, name, body = children
                file.add(Rule(name[1:], self._expansion(body), self._source.place_of(name), first == "public"))

    def _expansion(self, part: Tree[Token] | Token) -> Expansion:
        if isinstance(part, Token):
            return self._token(part, self._source.place_of(part))
        if part.data == "nothing":
            return NULL
        if part.data == "choice":
            return self._choice(part.children)
        item, last = self._expansion(part.children[0]), part.children[-1]
        if part.data == "maybe":
            return Repetition(item, 0, 1)
        if part.data == "in_language":
            self.file.note_language(str(last)[1:], self._source.place_of(last))
            return item
        found = _REPEAT.fullmatch(str(last))
        assert found
        return repetition(item, found[1], found[2], self._source.place_of(last))

    def _token(self, token: Token, place: Place) -> Expansion:
        match token.type:
            case "RULE":
                return SPECIAL.get(token[1:]) or Reference(f"#{token[1:]}", place)
            case "EXTERNAL":
                return Reference(token[2 : token.index(">")].strip(), place)
            case "TAG":
                return self.file.tag(_tag_text(token), place)
        return Words(" ".join(token.strip('"').split()), place)

    def _choice(self, options: list[Any]) -> Expansion:
        items = tuple(Series(tuple(map(self._expansion, option.children[1:]))) for option in options)
        marks = [option.children[0] for option in options]
        weights = tuple(read_weight(mark[1:-1], self._source.place_of(mark)) if mark else 1.0 for mark in marks)
        places = tuple(map(self._source.place_of, options))
        return items[0] if weights == (1.0,) else Alternatives(items, weights, places)


def _tag_text(tag: str) -> str:
    return tag[3:-3] if tag.startswith("{!{") and tag.endswith("}!}") else tag[1:-1]
