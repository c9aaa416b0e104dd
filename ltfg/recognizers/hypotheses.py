"""What a recognizer heard: one string, or an N-best list."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress

from ltfg.errors import InputError
from ltfg.recognizers.recognitions import Hypothesis, TimedWord

Heard = object
"""A string, an N-best list, a corpus line, or any value that `ltfg.recognizers.readers` takes."""

# Some recognizers colour their words by confidence, even in a pipe.
TERMINAL_CODE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


def read_hypotheses(heard: object) -> list[Hypothesis]:
    """Reads a string; a list of strings, of (text, score) or of {"text", "score"}; or a corpus line."""
    if isinstance(heard, Mapping):
        if heard.get("nbest") is not None and not isinstance(heard["nbest"], list | tuple):
            raise InputError("'nbest' must be a list")
        if heard.get("nbest") is None and not isinstance(heard.get("text"), str):
            raise InputError("an utterance needs 'text', a string, or 'nbest', a list of hypotheses")
        heard = heard.get("nbest") or heard.get("text") or ""
    if isinstance(heard, str):
        heard = [heard]
    if not isinstance(heard, list | tuple):
        raise InputError(f"expected a string or a list of hypotheses, not {type(heard).__name__}")
    return [_hypothesis(entry, rank) for rank, entry in enumerate(heard, 1)]


def _hypothesis(entry: object, rank: int) -> Hypothesis:
    text, score, words = entry, None, None
    if isinstance(entry, Mapping):
        text, score, words = entry.get("text"), entry.get("score"), entry.get("words")
    elif isinstance(entry, Hypothesis):
        text, score, words = entry
    elif isinstance(entry, list | tuple) and len(entry) == 2:
        text, score = entry
    if not isinstance(text, str):
        raise InputError(f"hypothesis {rank} needs a string as its 'text'")
    text = TERMINAL_CODE.sub("", text)
    if score is None:
        return Hypothesis(text, None, _timed_words(words))
    try:
        number = math.nan if isinstance(score, bool) else float(score)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"the score of hypothesis {rank} must be a finite number, not {score!r:.40}")
    return Hypothesis(text, number, _timed_words(words))


def _timed_words(words: object) -> tuple[TimedWord, ...]:
    """Reads the timed words of a `words` field, and skips the other things that tools keep under that name."""
    found = []
    for entry in words if isinstance(words, list | tuple) else ():
        match tuple(map(entry.get, TimedWord._fields)) if isinstance(entry, Mapping) else entry:
            case (str(word), start, end) if start is not None and end is not None:
                with suppress(TypeError, ValueError, OverflowError):
                    if math.isfinite(float(start) + float(end)):
                        found.append(TimedWord(word, float(start), float(end)))
    return tuple(found)
