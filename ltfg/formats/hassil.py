"""The reader of Home Assistant's grammars, which follows hassil 3."""

import re
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from ltfg.errors import GrammarError, did_you_mean
from ltfg.extras import advice_to_install
from ltfg.formats.built_in import built_in_folder
from ltfg.formats.documents import Document
from ltfg.formats.hassil_fields import Fields
from ltfg.formats.hassil_templates import parse_template, with_sites
from ltfg.grammar.faults import collected, note_unused, report, tolerated
from ltfg.grammar.features import CONDITION, Condition, Feature, Numbering
from ltfg.grammar.lists import context_features, entry_meaning
from ltfg.grammar.meaning import Constant, ContextValue, Expression, Meaning, Operation, SlotValue
from ltfg.grammar.numbers import number_words
from ltfg.grammar.templates import Choice, Lowering, Option, Repeat, Slot, Template, optional
from ltfg.grammar.trees import Conventions, Grammar, NumberRange, Site
from ltfg.text.tokens import tokenize

START = "Sentence"
KEYS = ("language", "intents", "lists", "expansion_rules", "skip_words", "settings", "responses")

_BLOCK_KEYS = (
    *("sentences", "slots", "response", "metadata", "requires_context", "excludes_context", "required_keywords"),
    *("lists", "expansion_rules", "settings", "inferred_domain", "name_domains"),
)
_RANGE_KEYS = ("from", "to", "step", "type", "fractions", "multiplier", "digits", "words", "words_language")
_FRACTIONS = {None: (), "halves": ("0.5",), "tenths": tuple(f"0.{tenth}" for tenth in range(1, 10))}
_INLINE_RANGE = re.compile(r"(-?\d{1,15})\.\.(-?\d{1,15})(?:,(\d{1,15}))?")
_TEMPLATE_SYNTAX = re.compile(r"[(){}<>\[\]|@]")


@dataclass(frozen=True)
class _Scope:
    """The rules and lists that a block sees. One that has its own gets its own copy of each rule that it uses."""

    rules: Mapping[str, Any]
    lists: Mapping[str, Any]
    own_lists: Mapping[str, Any] = field(default_factory=dict)
    suffix: str = ""


def read(documents: Sequence[Document], lowering: Lowering | None = None, start: str = START) -> Grammar:
    """Reads the documents as one grammar. One that includes them gives its own `lowering` and `start`."""
    return _Reader(Fields(documents), lowering or Lowering(), start).grammar()


class _Reader:
    def __init__(self, fields: Fields, lowering: Lowering, start: str) -> None:
        self.start = start
        self.fields, top = fields, fields.top
        self.language = fields.get(top, "language", "").replace("_", "-")
        self.everywhere = _Scope(fields.get(top, "expansion_rules", {}), fields.get(top, "lists", {}))
        self.skip_words: list[str] = []
        with tolerated():
            self.skip_words = [fields.words(word, "a skip word", None) for word in fields.get(top, "skip_words", [])]
        self.lowering, self.conditions = lowering, Numbering[Condition]()
        self.parse = cache(partial(parse_template, locate=fields.locate))
        self.defined: set[str] = set()
        self.lists: set[str] = set()
        self.splits_free_text = False

    def grammar(self) -> Grammar:
        fields, top = self.fields, self.fields.top
        if not re.fullmatch(r"[A-Za-z]{2,3}(-[A-Za-z0-9]+)*", self.language):
            raise fields.error("expected a language tag, as in 'language: en'", top.get("language"))
        fields.warn_of_others(top, KEYS)
        intents, blocks = fields.get(top, "intents", {}), list[tuple[str, object]]()
        for name, intent in intents.items():
            with tolerated(intent, self.start):
                blocks += [(name, block) for block in self._data(name, intent)]
        if not blocks and not ((faults := collected()) and self.start in faults.broken):
            raise fields.error("there are no intents; to merge several files, give their folder", None)
        for number, (name, block) in enumerate(blocks):
            with tolerated(block, self.start):
                try:
                    self._read_block(name, fields.expect(block, dict, "a block of 'data'", name), number)
                except RecursionError:
                    raise fields.error("a template of this intent is nested too deeply", name) from None
        self._note_unused()
        return Grammar(
            tuple(self.lowering.trees),
            self.start,
            str(self.language),
            frozenset(self.lists),
            numerals=self.lowering.numerals,
            skip_words=tuple(map(str, self.skip_words)),
            conditions=tuple(self.conditions.values),
            conventions=Conventions(True, True, True, True, self.splits_free_text),
            warnings=tuple(fields.warnings),
        )

    def _data(self, name: str, intent: object) -> list[object]:
        given = self.fields.expect(intent, dict, "an intent", name)
        if "data" not in given:
            hint = "put its sentences in a block under it, as in data: [{sentences: [...]}]"
            raise self.fields.error(f"the intent '{name}' has no 'data'; {hint}", name)
        return self.fields.expect(given["data"], list, "'data'", name)

    def _note_unused(self) -> None:
        used = {category.rpartition("> ")[0] + ">" for category in self.defined} | self.defined
        written = [(f"<{name}>", name) for name in self.everywhere.rules]
        for category, name in written + [(name, name) for name in self.everywhere.lists]:
            if category not in used:
                note_unused(str(category), self.fields.place(name))

    def _read_block(self, intent: str, block: Mapping[str, Any], number: int) -> None:
        fields, scope = self.fields, self.everywhere
        fields.warn_of_others(block, _BLOCK_KEYS)
        rules, lists = fields.get(block, "expansion_rules", {}), fields.get(block, "lists", {})
        if rules or lists:
            scope = _Scope(ChainMap(rules, dict(scope.rules)), scope.lists, lists, f" {number}")
        meaning, condition = self._meaning(intent, block), self._condition(intent, block)
        features = (Feature(CONDITION, frozenset([str(self.conditions.number(condition))])),)
        if block.get("sentences") == [] and collected():
            fields.warn(f"a block of '{intent}' is empty, and matches nothing; give it a sentence", intent)
        for sentence in fields.expect(block.get("sentences"), list, "'sentences'", intent):
            with tolerated(sentence, self.start):
                template = self._template(fields.words(sentence, "a sentence", intent), scope, is_sentence=True)
                option = Choice((Option(template, meaning=meaning),))
                self.lowering.define(self.start, option, fields.place(sentence), features * (condition != Condition()))

    def _meaning(self, intent: str, block: Mapping[str, Any]) -> Meaning:
        fields = self.fields
        fixed = fields.value(fields.get(block, "slots", {}), intent)
        slots: dict[str, Expression] = {name: Constant(value) for name, value in fixed.items()}
        for key, wanted in fields.get(block, "requires_context", {}).items():
            if isinstance(wanted, dict) and (slot := wanted.get("slot")):
                slots[str(slot if isinstance(slot, str) else key)] = ContextValue(str(key))
        notes = {"response": block.get("response") or "default", "metadata": block.get("metadata") or {}}
        return Meaning(str(intent), tuple(slots.items()), notes=Constant(fields.value(notes, intent)))

    def _condition(self, intent: str, block: Mapping[str, Any]) -> Condition:
        def wanted(name: str) -> tuple[tuple[str, frozenset[str]], ...]:
            asked = self.fields.value(self.fields.get(block, name, {}), intent)
            values = context_features(asked)
            return tuple((key, values.get(key, frozenset())) for key in asked)

        keywords = self.fields.get(block, "required_keywords", [])
        spelled = [token.spelling for word in keywords for token in tokenize(str(word))[:1]]
        return Condition(wanted("requires_context"), wanted("excludes_context"), frozenset(spelled))

    def _template(self, text: str, scope: _Scope, is_sentence: bool = False) -> Template:
        template = self.parse(text)
        last = template[-1] if isinstance(template, tuple) else template

        def resolve(site: Site, left: Template | None, right: Template | None) -> Template:
            if not site.slot:
                return Site(self._rule(site.category[1:-1], scope, text))
            category, is_free_text = self._list(site.category, scope, text)
            if not is_free_text:
                return Site(category, site.slot)
            self.splits_free_text |= _is_glued(left, -1) or _is_glued(right, 0)
            # Free text keeps a skip word only where it ends the template.
            if (is_sentence and site is last) or not self.skip_words:
                return Site(category, site.slot)
            return Site(category, site.slot), optional((" ", Repeat(Choice(tuple(map(Option, self.skip_words))))))

        return with_sites(template, resolve)

    def _rule(self, name: str, scope: _Scope, near: str) -> str:
        category = f"<{name}>{scope.suffix}"
        if category not in self.defined:
            if name not in scope.rules:
                hint = did_you_mean(name, map(str, scope.rules)) or "; to merge several files, give their folder"
                if built_in_folder() is None:
                    hint += f"; if it is Home Assistant's own, {advice_to_install('hass')}"
                error = self.fields.error(f"no expansion rule is called '{name}'{hint}", near)
                if error.place and collected():
                    error = GrammarError(error.message, error.place.at(f"<{name}>"))
                report("undefined", error)
                return category
            self.defined.add(category)
            with tolerated(scope.rules[name], category):
                text = self.fields.words(scope.rules[name], f"the rule '{name}'", near)
                self.lowering.define(category, self._template(text, scope), self.fields.place(text))
        return category

    def _list(self, name: str, scope: _Scope, near: str) -> tuple[str, bool]:
        """Returns a list's category, and whether it is free text. An undefined list is empty until it is given."""
        fields, is_own = self.fields, name in scope.own_lists
        category, definition = name + scope.suffix * is_own, (scope.own_lists if is_own else scope.lists).get(name)
        if definition is None and (inline := _INLINE_RANGE.fullmatch(name)):
            definition = {"range": {"from": inline[1], "to": inline[2], "step": inline[3] or 1}}
        elif not is_own:
            self.lists.add(name)
        if definition is None:
            return category, False
        definition = fields.expect(definition, dict, f"the list '{name}'", near)
        is_free_text = bool(definition.get("wildcard")) and not {"values", "range"} & definition.keys()
        if category not in self.defined:
            self.defined.add(category)
            near = next(iter(definition), near)
            if is_free_text:
                self.lowering.define_free_text(category, fields.place(near))
            elif "values" in definition:
                for entry in fields.get(definition, "values", []):
                    with tolerated(entry, category):
                        self._define_value(category, entry, scope if is_own else self.everywhere, near)
            elif "range" in definition:
                self.lowering.define(
                    category, self._range(fields.get(definition, "range", {}), near), fields.place(near)
                )
            else:
                with tolerated("", category):
                    raise fields.error(f"the list '{name}' needs 'values', 'range' or 'wildcard: true'", near)
        return category, is_free_text

    def _define_value(self, category: str, entry: object, scope: _Scope, near: str) -> None:
        fields = self.fields
        given = entry if isinstance(entry, dict) else {"in": entry}
        text = fields.words(given.get("in"), "a value's 'in'", near)
        is_template = bool(_TEMPLATE_SYNTAX.search(text))
        if is_template and "{" in text:
            fields.warn("a value that holds another list was left out; put both lists in the sentence", text)
        elif is_template or tokenize(text):
            out = given.get("out") if isinstance(entry, dict) or is_template else entry
            meaning, features = entry_meaning(
                fields.value(out, text), fields.value(fields.get(given, "context", {}), text)
            )
            template = self._template(text, scope) if is_template else str(text)
            self.lowering.define(category, Choice((Option(template, meaning=meaning),)), fields.place(text), features)
        elif text.strip():
            fields.warn(f"the value '{text}' has no word to say, and was left out", text)

    def _range(self, given: Mapping[str, Any], near: str) -> Template:
        fields = self.fields
        fields.warn_of_others(given, _RANGE_KEYS)
        low, high, step = (fields.number({"step": 1, **given}, key, near) for key in ("from", "to", "step"))
        fractions = _FRACTIONS.get(fields.get(given, "fractions", "") or None)
        if fractions is None:
            raise fields.error("'fractions' must be halves or tenths", given["fractions"])
        if low > high or step < 1:
            raise fields.error("a range must go upwards, by a step of 1 or more", near)
        numbers, ways = NumberRange(low, high, step, fractions), list[Template]()
        if fields.get(given, "digits", True):
            ways.append(self.lowering.digits(numbers))
        if fields.get(given, "words", True):
            language = fields.get(given, "words_language", "") or self.language
            ways += filter(None, [number_words(numbers, language, informal=True)])
        template, multiplier = Choice(tuple(map(Option, ways))), given.get("multiplier")
        if multiplier is None:
            return template
        if not isinstance(multiplier, int | float):
            raise fields.error("'multiplier' must be a number", near)
        product = Operation("*", SlotValue("number"), Constant(fields.value(multiplier, near)))
        return Choice((Option(Slot(template, "number"), meaning=Meaning(value=product)),))


def _is_glued(neighbour: Template | None, side: int) -> bool:
    return neighbour is not None and not (isinstance(neighbour, str) and neighbour and neighbour[side].isspace())
