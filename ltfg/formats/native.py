"""The reader of `.ltfg` files: their statements, gathered over includes into one grammar."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from lark import Token, Tree
from lark.exceptions import VisitError

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.built_in import PREFIX, built_in_file
from ltfg.formats.bundled import advice_to_include, bundled_grammars
from ltfg.formats.guard_files import with_home_assistant_guards
from ltfg.formats.native_ngrams import NgramStatements
from ltfg.formats.native_parts import Features, Parts, unquote
from ltfg.formats.native_separators import mistaken_separators
from ltfg.formats.native_shapes import ShapeStatements
from ltfg.formats.syntax import check_file_count, normalized_source, statements_of, within_depth
from ltfg.grammar.families import OPEN_ANCHOR, Entry, anchor_family
from ltfg.grammar.faults import collected, note_unused, report, tolerated
from ltfg.grammar.guards import ANY, checked_guards, strictest
from ltfg.grammar.number_sets import NumberSet
from ltfg.grammar.templates import Choice, Lowering, Option
from ltfg.grammar.trees import CLASS_WORD, UNKNOWN, ElementaryTree, Grammar, Site
from ltfg.grammar.validation import check_tags, validate
from ltfg.limits import DEEPEST, TOO_DEEP
from ltfg.text.files import read_text
from ltfg.text.tokens import tokenize
from repair import costs

VERSION = 1

_DESCRIPTIONS = {
    "NAME": "a name",
    "ANY_NAME": "a name",
    "VALUE": "a value",
    "VARIABLE": "a ?variable",
    "WORD": "a word",
    "STRING": 'a "quoted" text',
    "NUMBER": "a number",
    "FURCATES": "a furcation mark",
    "FURCATES_AFTER_NAME": "a furcation mark",
    "_END": "a new line",
}
_DEMANDS: dict[str, dict[str, float]] = {"exact": {"repair": False}, "confirm": {"confirm": True}}
_VERSION_LINE = re.compile(r"^ltfg +([0-9.]+)", re.MULTILINE)
_STATEMENT_END = re.compile(r"\n(?![\s#|)\]}])")
_DEFINED = re.compile(r"""\s*(\w+)[\s("*?]+([\w.-]+(?:\s*,\s*[\w.-]+)*)?""")


class NativeReader:
    """Each `_read_…` method takes the statement of that name in `native.lark`."""

    def __init__(self) -> None:
        self._lowering = Lowering()
        self._trees: list[ElementaryTree] = []
        self._intents: list[tuple[Choice, Place, Features]] = []
        self._numbers: list[tuple[str, tuple[NumberSet, ...], Place, Features]] = []
        self._families: dict[str, list[ElementaryTree]] = {}
        self._entries: dict[str, tuple[Place, list[Entry]]] = {}
        self._lists: set[str] = set()
        self._classes: list[str] = []
        self._tags: dict[str, tuple[bool, Place]] = {}
        self._ngrams = NgramStatements(self._lowering)
        self._shapes = ShapeStatements()
        self._soft: dict[str, float] = {}
        self._soft_places: dict[str, Place] = {}
        self._pronunciations: dict[str, tuple[str, ...]] = {}
        self._guards: list[tuple[dict[str, object], Place]] = []
        self._settings: dict[str, tuple[int, str, Place]] = {}
        self._built_in: Path | None = None
        self._lacks_a_sentence = False
        self._files_read: set[Path] = set()
        self._reading: list[tuple[Parts, Path]] = []

    def read_once(self, path: Path, text: str | None = None) -> None:
        """Reads a file, unless it has been included before."""
        if path.resolve() in self._files_read:
            return
        self._files_read.add(path.resolve())
        source = normalized_source(read_text(path) if text is None else text, path)
        # A later version may not parse at all, so this comes first.
        if (version := _VERSION_LINE.search(source.text)) and version[1].removesuffix(".0") != str(VERSION):
            message = f"this ltfg reads format {VERSION}, and the file is in format {version[1]}; upgrade ltfg"
            raise GrammarError(message, source.place(source.text.count("\n", 0, version.start()) + 1, 6))
        self._reading.append((Parts(source), path.parent))
        for statement in statements_of(source, "native.lark", _DESCRIPTIONS, _STATEMENT_END):
            if isinstance(statement, str):
                self._pass_over(statement)
                continue
            written, is_read = "\n".join(source.lines[statement.meta.line - 1 : statement.meta.end_line]), False
            with tolerated(written), within_depth(where := source.place_of(statement), "statement"):
                self._read_statement(statement, where)
                is_read = True
            if not is_read:
                self._pass_over(written)
            elif faults := collected():
                faults.warnings += [("separator", *each) for each in mistaken_separators(statement, source)]
        self._reading.pop()

    def grammar(self, place: Place) -> Grammar:
        _, start, start_place = self._settings.get("start", (0, "S", place))
        included = self._included_built_in(start)
        for choice, where, features in self._intents:
            with tolerated(where.source, start):
                self._lowering.define(start, choice, where, features or ())
        language, warnings = self._settings.get("language", (0, "en", place))[1], list[tuple[str, Place]]()
        for name, spans, where, features in self._numbers:
            with tolerated("", name):
                options = [Option(span.template(self._lowering, language, warnings), span.weight) for span in spans]
                self._lowering.define(name, Choice(tuple(options)), where, features or ())
        broken = faults.broken if (faults := collected()) else set()
        if self._lacks_a_sentence:
            broken.add(start)
        trees = self._trees + self._lowering.trees + self._anchored(broken)
        with tolerated():
            trees += self._ngrams.trees({tree.root.category for tree in trees} | self._lists, warnings)
        grammar = Grammar(tuple(trees), start, language, frozenset(self._lists), self._soft, self._pronunciations)
        grammar = replace(grammar, numerals=self._lowering.numerals, warnings=tuple(warnings))
        tags = {name: may_differ for name, (may_differ, _) in self._tags.items()}
        grammar = replace(grammar, classes=tuple(self._classes), tags=tags, ngrams=self._ngrams.estimated)
        grammar = replace(grammar, shape=self._shapes.shape())
        if included:
            grammar = replace(grammar, skip_words=included.skip_words, conditions=included.conditions)
            grammar = replace(grammar, conventions=included.conventions, built_in=included.built_in)
        validate(grammar, start_place, self._soft_places, advice_to_include)
        check_tags(grammar, {name: where for name, (_, where) in self._tags.items()})
        if not broken:
            self._shapes.check(grammar)
        intents, guards = grammar.intents() | broken, []
        for data, where in self._guards:
            with tolerated():
                guards.append(checked_guards(data, intents, None if broken else grammar.slots, where))
        return replace(grammar, guards=strictest(included.guards if included else {}, *guards))

    def _included_built_in(self, start: str) -> Grammar | None:
        """Lowers the included grammar of Home Assistant's among our own trees, with its sentences under `start`."""
        if self._built_in is None:
            return None
        from ltfg.formats import hassil
        from ltfg.formats.custom_sentences import read_built_in

        included = with_home_assistant_guards(hassil.read([read_built_in(self._built_in)], self._lowering, start))
        self._lists |= included.lists
        return replace(included, built_in=self._built_in.stem)

    def _anchored(self, broken: set[str]) -> list[ElementaryTree]:
        trees: list[ElementaryTree] = []
        for name, (where, entries) in self._entries.items():
            if name in self._families:
                with tolerated("", *(tree.root.category for tree in self._families[name])):
                    trees += anchor_family(name, self._families[name], entries)
            elif name not in broken:
                message = f"no family is called '{name}'{did_you_mean(name, self._families)}"
                report("undefined", GrammarError(message, where))
        for name, family in self._families.items():
            if name in broken:
                broken.update(tree.root.category for tree in family)
            elif name not in self._entries:
                note_unused(name, family[0].place)
        return trees

    def _pass_over(self, statement: str) -> None:
        """Skips a faulty statement. What it seems to define counts as defined, so that one slip gives one error."""
        if (faults := collected()) and (found := _DEFINED.match(statement)):
            faults.broken.update(re.findall(r"[\w.-]+", found[2] or ""))
            if found[1] in ("tree", "family"):
                faults.broken.update(re.findall(r"[=|]\s*\([*?]?([\w.-]+)", statement))
            self._lacks_a_sentence |= found[1] not in ("rule", "list", "number", "text")

    @property
    def _parts(self) -> Parts:
        return self._reading[-1][0]

    def _read_statement(self, statement: Tree[Token], place: Place) -> None:
        try:
            parts = self._parts.transform(statement).children
        except VisitError as error:
            raise error.orig_exc from None
        if statement.data != "version":
            getattr(self, f"_read_{statement.data}")(place, *parts)

    def _set(self, setting: str, name: Token) -> None:
        """Keeps a setting. The including file wins over the included one."""
        depth, place = len(self._reading), self._parts.source.place_of(name)
        earlier = self._settings.get(setting)
        if earlier and earlier[0] == depth == 1 and earlier[1] != name:
            raise GrammarError(f"'{setting}' is already '{earlier[1]}', at {earlier[2]}", place)
        if not earlier or depth < earlier[0]:
            self._settings[setting] = (depth, str(name), place)

    def _read_language(self, place: Place, code: Token) -> None:
        if not re.fullmatch(r"[a-z]{2,3}(-[A-Za-z0-9]+)*", code):
            raise GrammarError("expected a language tag, such as en or pt-BR", self._parts.source.place_of(code))
        self._set("language", code)

    def _read_start_category(self, place: Place, name: Token) -> None:
        self._set("start", name)

    def _read_include(self, place: Place, token: Token) -> None:
        name, folder = unquote(token), self._reading[-1][1]
        if name.startswith(PREFIX):
            self._include_built_in(name, self._parts.source.place_of(token))
            return
        try:
            path = folder / name if (folder / name).is_file() else bundled_grammars().get(name)
        except OSError as error:
            raise GrammarError(f"cannot include this: {error.strerror}", self._parts.source.place_of(token)) from None
        if path is None:
            hint = did_you_mean(name, [*bundled_grammars(), *(file.name for file in folder.glob("*.ltfg"))])
            raise GrammarError(f"cannot find '{name}' to include{hint}", self._parts.source.place_of(token))
        if path.resolve() not in self._files_read:
            check_file_count(len(self._files_read), place)
            if len(self._reading) > DEEPEST:
                raise GrammarError(f"these includes are {TOO_DEEP}", place)
        self.read_once(path)

    def _include_built_in(self, name: str, place: Place) -> None:
        path = built_in_file(name, place)
        if self._built_in not in (None, path):
            raise GrammarError("another language of Home Assistant's is already included; include one", place)
        self._built_in = path
        self._settings.setdefault("language", (len(self._reading) + 1, path.stem, place))

    def _read_soft(self, place: Place, *parts: Token | None) -> None:
        *names, cost = parts
        self._soft_places |= {str(name): self._parts.source.place_of(name) for name in names if name}
        self._soft |= dict.fromkeys(map(str, names), costs.SOFT_CLASH if cost is None else self._parts.weight(cost))

    def _read_guard(self, place: Place, *parts: Any) -> None:
        # Their intents and slots may be defined further on.
        demands = [part for part in parts if isinstance(part, Token)]
        asked = [{"accept": float(each)} if each.type == "NUMBER" else _DEMANDS[each] for each in demands]
        for name, slots, context in (part.children for part in parts[: -len(demands)]):
            scope = {"slots": _patterns(slots), "context": _patterns(context)}
            self._guards.append(({str(name): [{**scope, **each} for each in asked]}, self._parts.source.place_of(name)))

    def _read_many(self, place: Place, *names: Token) -> None:
        self._shapes.lists |= {unquote(name): self._parts.source.place_of(name) for name in names}

    def _read_each(self, place: Place, *names: Token) -> None:
        self._shapes.items |= {unquote(name): self._parts.source.place_of(name) for name in names}

    def _read_default(self, place: Place, *parts: Any) -> None:
        for intent, fields in (part.children for part in parts):
            for slot, expression in fields:
                self._shapes.add_default(unquote(intent), slot, expression, self._parts.source.place_of(intent))

    def _read_pronounce(self, place: Place, word: Token, *sounds: Token) -> None:
        tokens = tokenize(unquote(word))
        if len(tokens) != 1 or not all(unquote(phones).split() for phones in sounds):
            raise GrammarError('expected one word and its IPA phones, as in: pronounce "chai" = "tʃ aɪ"', place)
        for phones in sounds:
            if re.search("[A-Z0-9]", phones):
                message = 'expected IPA phones with spaces between, as in "tʃ aɪ"; IPA has no capitals or digits'
                raise GrammarError(message, self._parts.source.place_of(phones))
        self._pronunciations[tokens[0].spelling] = tuple(map(unquote, sounds))

    def _read_intent(self, place: Place, name: Token, features: Features, choice: Choice) -> None:
        options = []
        for option in choice.options:
            if option.meaning.intent or option.meaning.value:
                message = """after an intent's -> only slots can stand, as in -> (state="on")"""
                raise GrammarError(message, option.place)
            options.append(replace(option, meaning=replace(option.meaning, intent=unquote(name))))
        self._intents.append((Choice(tuple(options)), place, self._parts.constants(features, name)))

    def _read_rule(self, place: Place, name: Token, features: Features, choice: Choice) -> None:
        self._lowering.define(str(name), choice, place, self._parts.constants(features, name))

    def _read_word_list(self, place: Place, name: Token, features: Features, choice: Choice | None) -> None:
        self._lists.add(str(name))
        if choice is not None:
            self._read_rule(place, name, features, choice)

    def _read_free_text(self, place: Place, *names: Token) -> None:
        for name in names:
            self._lowering.define_free_text(str(name), place)

    def _read_classes(self, place: Place, *names: Token) -> None:
        for name in map(str, names):
            if name not in self._classes:
                self._classes.append(name)
                self._lowering.define(name, Site(CLASS_WORD + name), place)

    def _read_ngram_file(self, place: Place, name: Token, file: Token) -> None:
        self._ngrams.add_file(str(name), self._reading[-1][1] / unquote(file), self._parts.source.place_of(file))

    def _read_ngram(
        self, place: Place, name: Token, order: Token, is_open: Token | None, choice: Choice | None
    ) -> None:
        self._ngrams.add_estimated(str(name), order, bool(is_open), choice, place)

    def _read_tags(self, place: Place, *tags: Tree[Token]) -> None:
        for name, star in (tag.children for tag in tags):
            self._tags[str(name)] = (star is not None, self._parts.source.place_of(name))

    def _read_numbers(self, place: Place, name: Token, features: Features, *spans: NumberSet) -> None:
        # Their words wait for the language, which may be set further on.
        self._numbers.append((str(name), spans, place, self._parts.constants(features, name)))

    def _read_tree(self, place: Place, *trees: ElementaryTree) -> None:
        self._trees += _checked(trees, needs="")

    def _read_joker(self, place: Place, *trees: ElementaryTree) -> None:
        self._trees += _checked(trees, needs=UNKNOWN)

    def _read_family(self, place: Place, name: Token, *trees: ElementaryTree) -> None:
        self._families.setdefault(str(name), []).extend(_checked(trees, needs=OPEN_ANCHOR))

    def _read_words(self, place: Place, name: Token, features: Features, *entries: Entry) -> None:
        shared = self._parts.constants(features, name)
        _, known = self._entries.setdefault(str(name), (self._parts.source.place_of(name), []))
        known += [replace(entry, features=shared + entry.features) for entry in entries]


def _checked(trees: tuple[ElementaryTree, ...], needs: str) -> tuple[ElementaryTree, ...]:
    """Checks that only a family's tree has `<>` and only a joker has `?`, and that each has its own."""
    for tree in trees:
        for category, mark, statement in ((OPEN_ANCHOR, "<>", "family"), (UNKNOWN, "?", "joker")):
            sites = [site for site in tree.sites() if site.category.startswith(category)]
            if sites and needs != category:
                raise GrammarError(f"{mark} can only stand in the tree of a {statement}", sites[0].place)
            if not sites and needs == category:
                raise GrammarError(f"the tree of a {statement} needs {mark} where its word goes", tree.place)
    return trees


def _patterns(written: Any) -> dict[str, list[str]]:
    """Returns the values that a guard gives each name in one pair of brackets. A name alone takes any value."""
    found: dict[str, list[str]] = {}
    for name, *values in (pattern.children for pattern in written.children) if written else ():
        found.setdefault(unquote(name), []).extend([*map(unquote, values)] or [ANY])
    return found
