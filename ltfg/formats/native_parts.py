"""The parts of a `.ltfg` statement: templates, trees, features and meanings."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from lark import Token, Transformer, v_args
from lark.tree import Meta

from ltfg.errors import GrammarError
from ltfg.formats.syntax import Source
from ltfg.grammar.families import OPEN_ANCHOR, Entry
from ltfg.grammar.features import Feature
from ltfg.grammar.meaning import NO_MEANING, Constant, Expression, Meaning, Operation, Record, SlotValue
from ltfg.grammar.number_sets import NumberSet
from ltfg.grammar.templates import AnyOrder, Choice, Option, Repeat, Slot, Template, optional
from ltfg.grammar.trees import (
    MADE_UP,
    UNKNOWN,
    Anchor,
    Boundary,
    Child,
    ElementaryTree,
    Node,
    NumberRange,
    Side,
    Site,
    words,
)
from ltfg.limits import MOST_DIGITS
from ltfg.text.tokens import tokenize

Features = tuple[Feature, ...] | None
Fields = tuple[tuple[str, Expression], ...]
# A template with where it starts and ends: `light[s]` is one word, and `light [s]` is two.
Placed = tuple[Template, int, int]
# A node with the marks before and after its name, which only a root may have.
Marked = tuple[Node, Token | None, Token | None]

_BETWEEN_ANCHORS = "..."
_FINEST_STEP = Decimal("0.05")


def unquote(token: Token) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if token.startswith('"') else str(token)


@v_args(inline=True, meta=True)
class Parts(Transformer[Token, Any]):
    """Each method turns the rule of its name in `native.lark` into a value."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source

    def weight(self, token: Token | None) -> float:
        if token is not None and not 0 < float(token) < 1e100:
            raise GrammarError("a weight must be above 0, and of a sane size", self.source.place_of(token))
        return 1.0 if token is None else float(token)

    def constants(self, features: Features, near: Token | Meta) -> tuple[Feature, ...]:
        if any(feature.variable for feature in features or ()):
            place = self.source.place(near.line, near.column)
            raise GrammarError("a ?variable joins the nodes of a tree; here, give the feature a value", place)
        return features or ()

    # Templates

    def choice(self, _: Meta, *options: Option) -> Choice:
        return Choice(options)

    def option(self, meta: Meta, template: Template, weight: Token | None, meaning: Meaning | None) -> Option:
        place = self.source.place(meta.line, meta.column)
        if isinstance(template, str) and template.strip() and not tokenize(template):
            raise GrammarError('expected a word, as punctuation is not spoken; for nothing, write ""', place)
        return Option(template, self.weight(weight), meaning or NO_MEANING, place)

    def sequence(self, _: Meta, *items: Placed) -> Template:
        parts: list[Template] = []
        for place, (template, start, _end) in enumerate(items):
            parts += [" ", template] if place and start > items[place - 1][2] else [template]
        return tuple(parts) if len(parts) > 1 else parts[0]

    def any_number(self, meta: Meta, item: Placed) -> Placed:
        return _placed(optional(Repeat(item[0])), meta)

    def one_or_more(self, meta: Meta, item: Placed) -> Placed:
        return _placed(Repeat(item[0]), meta)

    def word(self, meta: Meta, token: Token) -> Placed:
        # Punctuation is passed over, so these slips would quietly become words to be said.
        if token.startswith("//"):
            raise GrammarError("expected a word; a comment begins with #", self.source.place_of(token))
        if re.match(r":[^\W\d]", token):
            raise GrammarError(f"a slot needs braces, as in {{(up | down){token}}}", self.source.place_of(token))
        return _placed(unquote(token), meta)

    def quoted(self, meta: Meta, token: Token) -> Placed:
        return _placed(unquote(token), meta)

    def group(self, meta: Meta, choice: Choice) -> Placed:
        return _placed(choice, meta)

    def maybe(self, meta: Meta, choice: Choice) -> Placed:
        # One weight in brackets is the odds of the words being there.
        return _placed(Choice((*choice.options, Option(""))) if len(choice.options) == 1 else optional(choice), meta)

    def any_order(self, meta: Meta, *choices: Choice) -> Placed:
        alone = [len(choice.options) == 1 and not choice.options[0].meaning for choice in choices]
        items = [choice.options[0].template if bare else choice for choice, bare in zip(choices, alone, strict=True)]
        return _placed(AnyOrder(tuple(items)), meta)

    def reference(self, meta: Meta, name: Token, features: Features) -> Placed:
        return _placed(Site(str(name), "", self.constants(features, meta), self.source.place_of(name)), meta)

    def slot(self, meta: Meta, name: Token, features: Features, slot: Token | None) -> Placed:
        site = Site(str(name), unquote(slot or name), self.constants(features, meta), self.source.place_of(name))
        return _placed(site, meta)

    def slot_of_group(self, meta: Meta, choice: Choice, slot: Token) -> Placed:
        return _placed(Slot(choice, str(slot)), meta)

    # Numbers

    def span(self, meta: Meta, low: int, high: int, *rest: Token | None) -> NumberSet:
        (step, kind, form, weight), place = rest, self.source.place(meta.line, meta.column)
        size = Decimal(step or 1)
        if low > high:
            raise GrammarError(f"a range goes upwards: expected {high}..{low}", place)
        if kind == "grouped" and (low < 0 or size < 1 or form == "digits"):
            raise GrammarError("a grouped number is whole, not negative, and said in words", place)
        if kind == "ordinal" and (low < 0 or size < 1):
            raise GrammarError("an ordinal is whole, and not negative", place)
        if step and kind == "decimal":
            raise GrammarError("'decimal' takes every fraction, so it has no step", self.source.place_of(step))
        if step and (size < _FINEST_STEP or Fraction(size).denominator > 1 < Fraction(size).numerator):
            message = f"expected a whole step, or one that divides 1, down to {_FINEST_STEP}; or else 'decimal'"
            raise GrammarError(message, self.source.place_of(step))
        if size >= 1 or low == high:
            ranges = [NumberRange(low, high, max(1, int(size)), has_any_fraction=kind == "decimal")]
        else:
            fractions = tuple(str((size * count).normalize()) for count in range(1, int(1 / size)))
            ranges = [NumberRange(low, high - 1, fractions=fractions), NumberRange(high, high)]
        return NumberSet(
            tuple(ranges),
            kind == "ordinal",
            form != "spelled",
            form != "digits",
            self.weight(weight),
            place,
            kind == "grouped",
        )

    def bound(self, _: Meta, minus: Token | None, token: Token) -> int:
        if "." in token or len(token) > MOST_DIGITS:
            message = (
                f"expected a whole number of at most {MOST_DIGITS} digits; fractions come from 'step' or 'decimal'"
            )
            raise GrammarError(message, self.source.place_of(token))
        return -int(token) if minus else int(token)

    # Trees

    def elementary(self, meta: Meta, marked: Marked, weight: Token | None, meaning: Meaning | None) -> ElementaryTree:
        (root, before, after), place = marked, self.source.place(meta.line, meta.column)
        if before and after:
            raise GrammarError("a tree furcates from one side: keep one of the two marks", self.source.place_of(after))
        if root.slot:
            root = replace(root, children=(Node(MADE_UP, root.children, root.slot),), slot="")
        # The mark stands where the host will.
        side = Side.BEFORE if after else Side.AFTER if before else None
        is_last = "?" in (before, after)
        return ElementaryTree(root, meaning or NO_MEANING, self.weight(weight), side, is_last, place=place)

    def node(self, _: Meta, before: Token | None, name: Token, after: Token | None, *rest: Any) -> Marked:
        features, *parts, slot = rest
        children: list[Child] = []
        for part in parts:
            if isinstance(part, tuple) and (mark := part[1] or part[2]):
                raise GrammarError("only the root of a tree can furcate", self.source.place_of(mark))
            children += [Boundary()] * bool(children) + ([part[0]] if isinstance(part, tuple) else part)
        return Node(str(name), tuple(children), str(slot or ""), features or ()), before, after

    def site(self, _: Meta, name: Token, features: Features, slot: Token | None) -> list[Child]:
        return [Site(str(name), str(slot or ""), features or (), self.source.place_of(name))]

    def anchor(self, _: Meta, token: Token, slot: Token | None) -> list[Child]:
        children = words(self._spoken(unquote(token), token))
        return [Node(MADE_UP, tuple(children), str(slot))] if slot else children

    def open_anchor(self, meta: Meta, slot: Token | None) -> list[Child]:
        return [Site(OPEN_ANCHOR, str(slot or ""), place=self.source.place(meta.line, meta.column))]

    def unknown(self, meta: Meta, slot: Token | None) -> list[Child]:
        place = self.source.place(meta.line, meta.column)
        return [Site(f"{UNKNOWN}{place}", str(slot or ""), place=place)]

    def entry(self, meta: Meta, *parts: Any) -> Entry:
        *tokens, features, weight, meaning = parts
        texts = " ".join(map(unquote, tokens)).split(_BETWEEN_ANCHORS)
        anchors = tuple(self._spoken(text.strip(), tokens[0]) for text in texts)
        place = self.source.place(meta.line, meta.column)
        return Entry(anchors, self.constants(features, meta), self.weight(weight), meaning or NO_MEANING, place)

    def _spoken(self, text: str, token: Token) -> str:
        if not any(isinstance(child, Anchor) for child in words(text)):
            raise GrammarError("an anchor needs a word in it", self.source.place_of(token))
        return text

    # Features

    def features(self, _: Meta, *features: Feature) -> Features:
        return features

    def values(self, _: Meta, name: Token, *values: Token) -> Feature:
        return Feature(str(name), frozenset(map(unquote, values)))

    def variable(self, _: Meta, name: Token, variable: Token) -> Feature:
        return Feature(str(name), variable=str(variable))

    def once(self, _: Meta, name: Token) -> Feature:
        return Feature(str(name))

    # Meanings

    def intent_meaning(self, _: Meta, name: Token, fields: Fields | None) -> Meaning:
        return Meaning(str(name), fields or ())

    def slots_meaning(self, _: Meta, fields: Fields) -> Meaning:
        return Meaning(slots=fields)

    def value_meaning(self, _: Meta, value: Expression) -> Meaning:
        return Meaning(value=value)

    def fields(self, _: Meta, *fields: tuple[Token, Expression]) -> Fields:
        values: dict[str, Expression] = {}
        for name, value in fields:
            if name in values:
                raise GrammarError(f"'{name}' is given twice: expected another name", self.source.place_of(name))
            values[str(name)] = value
        return tuple(values.items())

    def field(self, _: Meta, name: Token, value: Expression) -> tuple[Token, Expression]:
        return name, value

    def operation(self, _: Meta, left: Expression, operator: Token, right: Expression) -> Expression:
        return Operation(str(operator), left, right)

    def number(self, _: Meta, token: Token) -> Constant:
        if math.isinf(float(token)):
            raise GrammarError("this number is too large", self.source.place_of(token))
        return Constant(float(token) if "." in token else int(token))

    def negative(self, meta: Meta, _: Token, token: Token) -> Constant:
        return Constant(-self.number(meta, token).value)

    def string(self, _: Meta, token: Token) -> Constant:
        return Constant(unquote(token))

    def name(self, _: Meta, token: Token) -> Expression:
        return Constant(token == "true") if token in ("true", "false") else SlotValue(str(token))

    def record(self, _: Meta, fields: Fields) -> Expression:
        return Record(fields)


def _placed(template: Template, meta: Meta) -> Placed:
    return template, meta.start_pos, meta.end_pos
