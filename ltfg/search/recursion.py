"""Room for the recursion that reads a derivation or shows its result: both are as deep as an utterance is long."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ltfg.errors import InputError
from ltfg.limits import MOST_WORDS

_DEPTH = 500 + 40 * MOST_WORDS
_lock = threading.Lock()
_earlier_limits: list[int] = []


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Raise the process's recursion limit, until the last thread that needs it has left."""
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_DEPTH, _earlier_limits[-1]))
    try:
        yield
    except RecursionError:
        raise InputError("this utterance, or its tree, is too large or nested too deeply") from None
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier_limits.pop())
