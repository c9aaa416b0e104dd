"""What the readers of JSGF, SRGS and NLTK share: weights, tags, languages, linking, and going on past a fault."""

import re
from collections.abc import Callable, Mapping
from copy import copy
from math import isfinite

from lark import Token, Tree

from ltfg.errors import GrammarError, Place
from ltfg.formats.expansions import NULL, VOID, Expansion, Reference, Rule, Tag, Warnings, references
from ltfg.formats.syntax import Source, statements_of
from ltfg.grammar.faults import collected, report

_LANGUAGE = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]+)*")
_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_SCRIPT = re.compile(r"""[;{]|\w\(|\b(out|rules|meta|this)(\.\w|\[|\s*=)|\$\w*\s*=|\$\.|[-+*]=|=\s*["'$]""")
_RULE_HEAD = re.compile(r"^[ \t]*(?:(?:public|private)\s+)?(<[^<>\s]+>|\$[^\s=]+)\s*=", re.MULTILINE)
_LAYOUT_HINT = re.compile(r"; (to go on with the statement above|an indented line goes on).*")


def add_rule(rules: dict[str, Rule], rule: Rule) -> None:
    if rule.name in rules:
        message = f"the rule '{rule.name}' is already defined, at {rules[rule.name].place}"
        report("invalid", GrammarError(message, rule.place))
    rules.setdefault(rule.name, rule)


def link_rule(rule: Rule, resolve: Callable[[Reference], Rule]) -> None:
    """Fills in a rule's targets. While faults are collected, a missing one is a rule that matches nothing."""
    for reference in references(rule):
        try:
            rule.targets[reference.target] = resolve(reference)
        except GrammarError as error:
            report("undefined", error)
            name = reference.target.lstrip("#")
            rule.targets[reference.target] = Rule(name, VOID, reference.place)
            if faults := collected():
                faults.broken.add(name)


def read_weight(text: str, place: Place) -> float:
    if not _NUMBER.fullmatch(text.strip()) or not isfinite(float(text)):
        raise GrammarError(f"expected a number that is not negative, such as 2 or 0.5, but found '{text}'", place)
    return float(text)


def read_language(code: str, place: Place) -> str:
    if not _LANGUAGE.fullmatch(code):
        raise GrammarError(f"expected a language tag, such as en or pt-BR, but found '{code}'", place)
    language, *rest = re.split("[-_]", code)
    return "-".join([language.lower(), *(part.upper() if len(part) == 2 else part for part in rest)])


def read_tag(text: str, place: Place, warnings: Warnings, is_script: bool | None = None) -> Expansion:
    """Returns a literal tag, and warns of script. Where the grammar does not say which it is, its looks decide."""
    if not (text := text.strip()):
        return NULL
    if is_script or (is_script is None and _SCRIPT.search(text)):
        shown = " ".join(text.split())
        shown = shown if len(shown) <= 60 else shown[:60] + "…"
        warnings.append((f"script is never run, so this tag is left out: {shown}", place))
        return NULL
    return Tag(text)


def parse_statements(source: Source, syntax: str, descriptions: Mapping[str, str]) -> list[Tree[Token]]:
    """Parses a syntax in which indentation means nothing. The source must end with exactly one line end."""
    while True:
        try:
            return [each for each in statements_of(source, syntax, descriptions, None) if isinstance(each, Tree)]
        except GrammarError as error:
            message = _LAYOUT_HINT.sub("", error.message)
            is_unended = "';'" in message and "found '=" in message
            fault = GrammarError(message + "; does the rule before this one lack its ';'?" * is_unended, error.place)
        if not (mended := _without_rule_at(source, fault.place)):
            raise fault
        report("invalid", fault)
        source = mended


def _without_rule_at(source: Source, place: Place | None) -> Source | None:
    """Returns the same lines with the faulty rule matching nothing; None unless faults are collected."""
    if not (faults := collected()) or not place:
        return None
    text = source.text
    offset = sum(len(line) + 1 for line in text.split("\n")[: place.line - 1]) + place.column - 1
    heads = list(_RULE_HEAD.finditer(text))
    if not (before := [head for head in heads if head.end() <= offset]):
        return None
    start, end = before[-1].end(), next((head.start() for head in heads[len(before) :]), len(text))
    void = ("$VOID;" if before[-1][1].startswith("$") else "<VOID>;") + "\n" * text.count("\n", start, end)
    faults.broken.add(before[-1][1].strip("<>$"))
    faults.unread.append(text[start:end])
    mended = copy(source)
    mended.text = (text[:start] + void + text[end:]).rstrip() + "\n"
    return mended if mended.text != text else None
