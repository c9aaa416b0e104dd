"""The text of a rule as its author wrote it, cut from its line in a file of any format."""

import re

from ltfg.errors import Place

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
