"""The reader of JSGF, with the grammars that a file imports.

Where only some alternatives have weights, the others weigh 1. An import is sought under the importing file's folder,
its package's root and the first file's folder, with the suffix .gram, .jsgf or .jsg.
"""

import re
from os.path import isfile
from pathlib import Path
from typing import Any

from lark import Token, Tree

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.expansions import (
    NULL,
    VOID,
    Alternatives,
    Expansion,
    Reference,
    Repetition,
    Rule,
    Series,
    Warnings,
    Words,
)
from ltfg.formats.rule_lowering import lower
from ltfg.formats.rule_reading import add_rule, link_rule, parse_statements, read_language, read_tag, read_weight
from ltfg.formats.syntax import check_file_count, normalized_source, within_depth
from ltfg.grammar.faults import tolerated
from ltfg.grammar.trees import Grammar
from ltfg.text.files import read_text

_DESCRIPTIONS = {
    "HEADER": "'#JSGF V1.0;'",
    "RULE": "a <rule>",
    "WEIGHT": "a /weight/",
    "TAG": "a {tag}",
    "STRING": "a word",
    "WORD": "a word",
    "_END": "the end of the file",
}
_SPECIAL: dict[str, Expansion] = {"NULL": NULL, "VOID": VOID}
_SUFFIXES = (".gram", ".jsgf", ".jsg")
_GRAMMAR_NAME = re.compile(r"[\w$-]+(\.[\w$-]+)*")


def read(text: str, path: Path) -> Grammar:
    """Reads a JSGF file. Its public rules are the intents; those that it imports are not."""
    linker = _Linker(text, path)
    main = linker.files[0]
    for file in linker.files:
        linker.link(file)
    intents = [rule for rule in main.rules.values() if rule.is_public]
    if not intents:
        raise GrammarError("no rule is public, so nothing can be said; write 'public' before one", main.place)
    return lower(intents, main.language or "en", linker.warnings, main.rules.values())


class _File:
    """One grammar, with its references as they were written."""

    def __init__(self, text: str, path: Path, warnings: Warnings) -> None:
        self.path, self.name, self.language, self.place = path, "", "", Place(str(path))
        self.rules: dict[str, Rule] = {}
        self.imports: list[tuple[str, Place]] = []
        self._warnings = warnings
        self._source = normalized_source(text, path)
        for statement in parse_statements(self._source, "jsgf.lark", _DESCRIPTIONS):
            with within_depth(place := self._source.place_of(statement)):
                getattr(self, f"_read_{statement.data}")(place, *statement.children)

    def _read_header(self, place: Place, header: Token) -> None:
        version, *rest = header[1:-1].strip()[len("JSGF") :].split() or [""]
        if version.upper().removeprefix("V") != "1.0" or len(rest) > 2:
            raise GrammarError(
                "expected version 1.0, then an encoding and a locale if any: #JSGF V1.0 UTF-8 en;", place
            )
        if len(rest) == 2:
            self.language = read_language(rest[1], place)

    def _read_name(self, place: Place, name: Token) -> None:
        self.name, self.place = str(name), place

    def _read_import_rules(self, place: Place, name: Token) -> None:
        if "." not in name:
            raise GrammarError("expected <grammar.rule> or <grammar.*>", self._source.place_of(name))
        self.imports.append((name[1:-1], self._source.place_of(name)))

    def _read_rule(self, place: Place, public: Token | None, token: Token, body: Tree[Token]) -> None:
        name, place = token[1:-1], self._source.place_of(token)
        if name in _SPECIAL or "." in name:
            raise GrammarError("a rule cannot be called NULL or VOID, or have a dot in its name", place)
        add_rule(self.rules, Rule(name, self._expansion(body), place, public is not None))

    def _expansion(self, part: Tree[Token] | Token) -> Expansion:
        if isinstance(part, Token):
            place = self._source.place_of(part)
            if part.type == "RULE":
                return _SPECIAL.get(part[1:-1]) or Reference(part[1:-1], place)
            return Words(re.sub(r'\\([\\"])', r"\1", part[1:-1]) if part.type == "STRING" else str(part), place)
        if part.data == "choice":
            return self._choice(part.children)
        item, last = self._expansion(part.children[0]), part.children[-1]
        if part.data == "maybe":
            return Repetition(item, 0, 1)
        if part.data == "repeated":
            return Repetition(item, int(last == "+"), None)
        text = re.sub(r"\\([\\}])", r"\1", str(last)[1:-1])
        return Series((item, read_tag(text, self._source.place_of(last), self._warnings)))

    def _choice(self, options: list[Any]) -> Expansion:
        items = tuple(Series(tuple(map(self._expansion, option.children[1:]))) for option in options)
        marks, places = [option.children[0] for option in options], tuple(map(self._source.place_of, options))
        if not any(marks):
            return items[0] if len(items) == 1 else Alternatives(items, (1.0,) * len(items), places)
        if not all(marks):
            place = places[marks.index(None)]
            self._warnings.append(("this alternative has no weight though others have, so it weighs 1", place))
        # A weight is a float of Java, which may end in a letter.
        weights = [read_weight(x[1:-1].strip().rstrip("fFdD"), self._source.place_of(x)) if x else 1.0 for x in marks]
        return Alternatives(items, tuple(weights), places)


class _Linker:
    """Resolves references, reading each file that they lead to once, into `files`."""

    def __init__(self, text: str, path: Path) -> None:
        self.warnings: Warnings = []
        self.files = [_File(text, path, self.warnings)]
        self._by_path = {path.resolve(): self.files[0]}

    def link(self, file: _File) -> None:
        imported: list[tuple[str, Rule]] = []
        for name, place in file.imports:
            grammar, _, wanted = name.rpartition(".")
            with tolerated():
                other = self._open(grammar, file, place)
                rules = other.rules.values() if wanted == "*" else [_public(other, wanted, place)]
                imported += [(grammar, rule) for rule in rules if rule.is_public]
        for rule in file.rules.values():
            link_rule(rule, lambda reference: self._resolve(reference, file, imported))

    def _resolve(self, reference: Reference, file: _File, imported: list[tuple[str, Rule]]) -> Rule:
        grammar, _, name = reference.target.rpartition(".")
        is_local = _qualifies(grammar, file.name)
        if is_local and name in file.rules:
            return file.rules[name]
        found = {rule: origin for origin, rule in imported if rule.name == name and _qualifies(grammar, origin)}
        if len(found) > 1:
            choices = " or ".join(f"<{origin}.{name}>" for origin in found.values())
            raise GrammarError(f"more than one imported rule is called '{name}'; write {choices}", reference.place)
        if found:
            return next(iter(found))
        if is_local:
            hint = did_you_mean(name, [*file.rules, *_SPECIAL, *(rule.name for _, rule in imported)])
            raise GrammarError(f"no rule is called '{name}'{hint}", reference.place)
        # A name in full needs no import.
        return _public(self._open(grammar, file, reference.place), name, reference.place)

    def _open(self, grammar: str, importer: _File, place: Place) -> _File:
        if grammar == importer.name:
            return importer
        if not _GRAMMAR_NAME.fullmatch(grammar):
            raise GrammarError(f"expected a grammar's name, such as com.acme.numbers, but found '{grammar}'", place)
        folder, last = importer.path.parent, grammar.rpartition(".")[2]
        nested, package_root = grammar.replace(".", "/"), folder.joinpath(*[".."] * importer.name.count("."))
        stems = [folder / nested, package_root / nested, self.files[0].path.parent / nested, folder / grammar]
        paths = [Path(f"{stem}{suffix}") for stem in [*stems, folder / last] for suffix in _SUFFIXES]
        path = next(filter(isfile, paths), None)
        if path is None:
            raise GrammarError(f"cannot find the grammar '{grammar}'; expected the file {paths[0]}", place)
        if path.resolve() not in self._by_path:
            check_file_count(len(self.files), place)
            file = self._by_path[path.resolve()] = _File(read_text(path), path, self.warnings)
            self.files.append(file)
            language = self.files[0].language or "en"
            if file.language and file.language.split("-")[0] != language.split("-")[0]:
                self.warnings.append((f"'{grammar}' is in {file.language}, and is read as {language}", place))
        file = self._by_path[path.resolve()]
        if "." in grammar and "." in file.name and file.name != grammar:
            raise GrammarError(f"expected the grammar '{grammar}' in {path}, but it holds '{file.name}'", place)
        return file


def _qualifies(written: str, grammar: str) -> bool:
    return written in ("", grammar, grammar.rpartition(".")[2])


def _public(file: _File, name: str, place: Place) -> Rule:
    if name not in file.rules:
        raise GrammarError(f"'{file.name}' has no rule '{name}'{did_you_mean(name, file.rules)}", place)
    if not file.rules[name].is_public:
        raise GrammarError(f"the rule '{name}' is not public, at {file.rules[name].place}", place)
    return file.rules[name]
