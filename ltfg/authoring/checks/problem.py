"""One thing that is wrong with a grammar."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from ltfg.errors import Place
from ltfg.grammar.trees import MADE_UP, Anchor, ElementaryTree, Node

Severity = Literal["error", "warning"]

_QUOTED_OR_SEMICOLON = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|(; )""")
_MOST_LISTED = 6
_HINTS = {
    "bad-list": "a parser would refuse these lists",
    "no-start": "add an intent",
    "invalid": "mend this, and what it hides will be checked too",
    "undefined": "define it, or correct the name",
    "empty": "give it words, or remove it",
    "left-out": "the grammar works without it",
}


@dataclass(frozen=True, slots=True)
class Problem:
    severity: Severity
    """An error makes the grammar, or a part of it, unusable."""
    code: str
    message: str
    hint: str
    place: Place


def from_reader(severity: Severity, code: str, message: str, place: Place) -> Problem:
    """Make a problem of a reader's message, which has its hint after a semicolon."""
    cut = next((found.start() for found in _QUOTED_OR_SEMICOLON.finditer(message) if found[1]), len(message))
    return Problem(severity, code, message[:cut], message[cut + 2 :] or _HINTS[code], place)


def written_name(category: str) -> str:
    """Return a category's name without the number of a hassil block's copy, or "" if no author wrote it."""
    return "" if category.startswith(MADE_UP) else re.sub(r" \d+$", "", category)


def name_of(tree: ElementaryTree) -> str:
    """Return the name of the definition that a tree comes from, or "" for a group within a template."""
    first = tree.root.children[0] if tree.root.children else None
    shown = first.category if isinstance(first, Node) and tree.is_template else ""
    return tree.meaning.intent or written_name(tree.root.category) or written_name(shown)


def title_of(tree: ElementaryTree) -> str:
    """Name a tree, for a message that stands at its place."""
    words = [leaf.word if isinstance(leaf, Anchor) else "" for leaf in tree.frontier()]
    if words and all(words):
        return f'"{" ".join(words)}"'
    kind, name = "template" if tree.is_template else "tree", name_of(tree)
    return f"this {kind} of '{name}'" if name else f"a part of this {kind}"


def listed(values: Iterable[str]) -> str:
    ordered = sorted(values)
    return "|".join(ordered[:_MOST_LISTED] + ["..."] * (len(ordered) > _MOST_LISTED))


def beside(other: Place, place: Place) -> str:
    """Write a second place, for a message that stands at the first."""
    if other.file != place.file:
        return f" ({other})"
    if other.line != place.line:
        return f" (line {other.line})"
    return f" (column {other.column})" if other.column != place.column else ""
