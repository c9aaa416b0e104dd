"""A grammar's rules as their author counts and wrote them, in any format, and those that an analysis uses.

Where two rules give a sentence the same meaning, only the likelier is covered, so an uncovered rule may be needless.
"""

import re
from collections.abc import Iterable, Set
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from lig.derivation import Derivation, walk
from ltfg.authoring.checks.problem import name_of
from ltfg.errors import Place
from ltfg.formats.bundled import bundled_grammars
from ltfg.grammar.trees import ElementaryTree, Grammar
from ltfg.search.candidates import Candidate

_LONGEST = 70
_MARK = re.compile(
    r"""
    "(?:[^"\\]|\\.)*" | (?<!\w)'[^'\s]*'
    | (?P<opening> [(\[{] | <item\b[^<>]*(?<!/)> )
    | (?P<closing> [)\]}] | </item> )
    | (?P<parting> [|;] )
    """,
    re.VERBOSE,
)
# Elsewhere a bar is within the rule, as in a template of hassil or a `number` statement.
_BEFORE_AN_ALTERNATIVE = re.compile(r"(?:[=|(/]|->|^\s)\s*$")


@dataclass(frozen=True, slots=True)
class WrittenRule:
    """A tree, or an alternative at the top of a statement. All the words of a list or a family are one."""

    name: str
    key: tuple[str | int, ...]
    place: Place = field(compare=False)
    excerpt: str = field(default="", compare=False)


def written_rules(grammar: Grammar, source: Path) -> list[WrittenRule]:
    """List a grammar's rules in file order, without an included bundled grammar's, which has its own tests."""
    libraries = {path.resolve() for path in bundled_grammars().values()} - {source.resolve()}
    found = dict.fromkeys(rule for tree in grammar.trees if (rule := _rule_of(tree, grammar.lists)))
    own = {file for file in {rule.place.file for rule in found} if Path(file).resolve() not in libraries}
    rules = sorted(
        (rule for rule in found if rule.place.line and rule.place.file in own), key=lambda rule: _position(rule.place)
    )
    return [
        replace(rule, excerpt=excerpt(rule.place, after.place, is_list=len(rule.key) == 1))
        for rule, after in pairwise(rules + rules[:1])
    ]


def rules_used(candidate: Candidate) -> set[WrittenRule]:
    compiled = candidate.parse_context.compiled
    steps = (node.rule for node in walk(candidate.derivation) if isinstance(node, Derivation))
    trees: Iterable[ElementaryTree | None] = (compiled.origins[step].tree for step in steps)
    return {rule for tree in trees if tree and (rule := _rule_of(tree, compiled.grammar.lists))}


def _rule_of(tree: ElementaryTree, lists: Set[str]) -> WrittenRule | None:
    name = name_of(tree) or tree.family
    if tree.family or (tree.root.category in lists and tree.is_template):
        return WrittenRule(name, (tree.family or tree.root.category,), tree.place)
    return WrittenRule(name, _position(tree.place), tree.place) if name else None


def _position(place: Place) -> tuple[str, int, int]:
    return place.file, place.line, place.column


def excerpt(place: Place, following: Place, is_list: bool) -> str:
    """Quote a rule from its line, never past the next rule. A list is quoted with all its entries."""
    is_beside = (following.file, following.line) == (place.file, place.line) and following.column > place.column
    start = max(place.column - 1, 0)
    end = following.column - 1 if is_beside else len(place.source)
    text, before = place.source[start : min(end, start + 2 * _LONGEST)], place.source[max(start - _LONGEST, 0) : start]
    if before.endswith(('"', "'")):
        text = re.split(rf"(?<!\\){before[-1]}", text)[0]
    else:
        text = _until_ended(text, ";|" if not is_list and _BEFORE_AN_ALTERNATIVE.search(before) else ";")
    text = text.strip().rstrip("|, \t")
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def _until_ended(text: str, endings: str) -> str:
    """Cut the text at one of `endings` outside brackets, or at the end of the group, YAML, JSON or XML around it."""
    depth = 0
    for mark in _MARK.finditer(text):
        depth += bool(mark["opening"]) - bool(mark["closing"])
        if depth < 0 or (depth == 0 and mark["parting"] and mark[0] in endings):
            return text[: mark.start()]
    return text
