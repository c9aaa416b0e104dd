"""The sentence templates of hassil, as ours. What a reference means is left to its block."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import accumulate

from lark import Lark, Token, Transformer, UnexpectedInput

from ltfg.errors import GrammarError, Place
from ltfg.formats.syntax import Source, parse_source
from ltfg.grammar.templates import AnyOrder, Choice, Option, Template, optional
from ltfg.grammar.trees import CAPTURE, Site
from ltfg.limits import DEEPEST, TOO_DEEP

_BRACKET = re.compile(r"\\.|[()\[\]]")
_SYNTAX = "hassil.lark"
_DESCRIPTIONS = {"TEXT": "words", "LIST": "a {list}", "RULE": "a <rule>"}


def parse_template(text: str, locate: Callable[[str], Place]) -> Template:
    """Parses a sentence. A rule becomes a site for `<name>`, and a list a site for `name` with a slot."""
    if text.count("(") + text.count("[") > DEEPEST:
        brackets = _BRACKET.findall(text)
        if max(accumulate((each in "([") - (each in ")]") for each in brackets)) > DEEPEST:
            raise GrammarError(f"this template is {TOO_DEEP}", locate(text))
    try:
        template: Template = _parser().parse(text.strip())  # type: ignore[assignment]
    except UnexpectedInput:
        # The slower parser knows how to say what is wrong.
        try:
            parse_source(Source(text.replace("\n", " "), ""), _SYNTAX, _DESCRIPTIONS)
        except GrammarError as error:
            place, shift = locate(text), error.place.column - 1 if error.place and error.place.column else 0
            message = error.message
            if text[shift : shift + 1] in ("|", ";"):
                message = "'|' and ';' cannot stand in one group; put brackets around the alternatives"
            raise GrammarError(message, replace(place, column=place.column and place.column + shift)) from None
        raise
    return template


def with_sites(template: Template, resolve: Callable[[Site, Template | None, Template | None], Template]) -> Template:
    """Replace each site, given what stands on its left and on its right in the same sequence."""
    match template:
        case Site():
            return resolve(template, None, None)
        case tuple():
            beside = zip(template, (None, *template), (*template[1:], None), strict=False)
            return tuple(
                resolve(item, left, right) if isinstance(item, Site) else with_sites(item, resolve)
                for item, left, right in beside
            )
        case Choice(options):
            return Choice(tuple(Option(with_sites(option.template, resolve)) for option in options))
        case AnyOrder(items):
            return AnyOrder(tuple(with_sites(item, resolve) for item in items))
    return template


class _Templates(Transformer[Token, Template]):
    def sequence(self, items: list[Template]) -> Template:
        return items[0] if len(items) == 1 else tuple(items) or ""

    def choice(self, options: list[Template]) -> Template:
        return Choice(tuple(map(Option, options)))

    def any_order(self, items: list[Template]) -> Template:
        return " ", AnyOrder(tuple(items)), " "

    def group(self, items: list[Template]) -> Template:
        return items[0]

    def maybe(self, items: list[Template]) -> Template:
        return optional(items[0])

    def TEXT(self, token: Token) -> Template:
        return _unescaped(token)

    def RULE(self, token: Token) -> Template:
        return Site(_unescaped(token))

    def LIST(self, token: Token) -> Template:
        name, _, slot = _unescaped(token[1:-1]).partition(":")
        return Site(name if slot else name.removeprefix(CAPTURE), slot or name)


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text) if "\\" in text else str(text)


@cache
def _parser() -> Lark:
    return Lark((files(__package__) / _SYNTAX).read_text(encoding="utf-8"), parser="lalr", transformer=_Templates())
