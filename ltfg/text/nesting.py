"""How deep JSON goes, told before it is parsed: whatever reads a value afterwards does so by recursion."""

import re
from itertools import accumulate

from ltfg.limits import DEEPEST

_ALL_BUT_BRACKETS = re.compile(r"""(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+"?)++""", re.DOTALL)
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}


def is_too_deep(json_text: str) -> bool:
    if json_text.count("[") + json_text.count("{") <= DEEPEST:
        return False
    depths = accumulate(map(_STEPS.__getitem__, _ALL_BUT_BRACKETS.sub("", json_text)))
    return any(map(DEEPEST.__lt__, depths))
