"""Parsing JSON, with a place for each error and a limit on depth."""

import json
import re
from itertools import accumulate
from pathlib import Path
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.limits import DEEPEST, TOO_DEEP
from ltfg.text.files import file_name, read_text

_ALL_BUT_BRACKETS = re.compile(r"""(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+"?)++""", re.DOTALL)
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}


def parse_json(text: str, place: Place) -> Any:
    if is_too_deep(text):
        raise InputError(f"this JSON is {TOO_DEEP}", place)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        problem = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        source = text.split("\n")[error.lineno - 1]
        where = Place(place.file, max(place.line, 1) + error.lineno - 1, error.colno, source)
        raise InputError(f"not valid JSON: {problem}", where) from None
    except ValueError:
        raise InputError("this JSON holds a number that is too long", place) from None


def read_json(path: str | Path) -> Any:
    return parse_json(read_text(path), Place(file_name(path)))


def is_too_deep(json_text: str) -> bool:
    """Checks the nesting before the text is parsed, since whatever reads the value does so by recursion."""
    if json_text.count("[") + json_text.count("{") <= DEEPEST:
        return False
    depths = accumulate(map(_STEPS.__getitem__, _ALL_BUT_BRACKETS.sub("", json_text)))
    return any(map(DEEPEST.__lt__, depths))
