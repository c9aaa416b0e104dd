"""Telling words from the marks that recognizers write among them."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ltfg.recognizers.hypotheses import TERMINAL_CODE
from ltfg.recognizers.readers.values import entries, get, seconds, text_of
from ltfg.recognizers.recognitions import TimedWord

_MARK = re.compile(
    r"""\[[^\[\]]*\] | <[^<>\s]*> | (?<=\S)\(\d+\)(?!\S)
    | (?<!\S)(?: !(?:null|sent_start|sent_end|enter|exit|sil) | sent-start | sent-end | \+\+?[a-z_]+\+\+?
        | \*delete\* | %hesitation | -pau- )(?!\S)""",
    re.IGNORECASE | re.VERBOSE,
)


@lru_cache(maxsize=4096)
def spoken(text: str) -> str:
    """Returns text without sentence marks, silences, noises and the numbers of pronunciations, as in "the(2)"."""
    return " ".join(_MARK.sub(" ", TERMINAL_CODE.sub("", text)).split())


def timed_words(words: Iterable[tuple[str, object, object]], per_second: float = 1) -> tuple[TimedWord, ...]:
    """Reads each word's text, start and end. Marks, and words whose times are unknown, are left out."""
    return tuple(
        TimedWord(spoken(word), seconds(start) / per_second, seconds(end) / per_second)
        for word, start, end in words
        if start is not None and end is not None and spoken(word)
    )


def words_in(record: object, name: str, text: str = "word") -> tuple[TimedWord, ...]:
    """Reads a field that lists words, each with a `start` and an `end` in seconds."""
    return timed_words((text_of(each, text), get(each, "start"), get(each, "end")) for each in entries(record, name))
