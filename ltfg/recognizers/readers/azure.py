"""Azure Speech: simple and detailed results, interim ones, and batch and fast transcriptions.

A score is the log of `Confidence`. Azure's documentation did not confirm the shapes of `NoMatch`, interim, batch and
fast results.
"""

from typing import Any

from ltfg.errors import InputError
from ltfg.recognizers.readers.segments import SILENT, Alternative, Segment, log_confidence, ranked
from ltfg.recognizers.readers.tokens import timed_words
from ltfg.recognizers.readers.values import entries, first_channel, get, is_list, number, text_of
from ltfg.recognizers.recognitions import TimedWord

# The names of an offset and its duration, and how many of their units make a second.
_CLOCKS = (
    ("offset_in_ticks", "duration_in_ticks", 1e7),
    ("offset_milliseconds", "duration_milliseconds", 1e3),
    ("offset", "duration", 1e7),
)


def is_azure(document: Any) -> bool:
    lists = map(is_list, (get(document, name) for name in ("n_best", "recognized_phrases", "combined_phrases")))
    return get(document, "recognition_status") is not None or any(lists) or _is_interim(document)


def read_azure(document: Any) -> list[Segment]:
    if get(document, "recognition_status") in ("EndOfDictation", "EndOfStream"):
        return []
    if get(document, "recognized_phrases") is None and get(document, "phrases") is None:
        return [_phrase(document)]
    phrases = entries(document, "recognized_phrases") or entries(document, "phrases")
    return [_phrase(phrase) for phrase in first_channel(phrases, "channel")] or [SILENT]


def _is_interim(document: Any) -> bool:
    return isinstance(document, dict) and document.keys() >= {"Text", "Offset", "Duration"}


def _phrase(phrase: Any) -> Segment:
    status = get(phrase, "recognition_status")
    if status in ("Error", "Failure", "BadRequest", "Forbidden", "TooManyRequests"):
        raise InputError(f"the recognizer failed: its status is {status}")
    return Segment(ranked(map(_alternative, entries(phrase, "n_best") or [phrase])), not _is_interim(phrase))


def _alternative(alternative: Any) -> Alternative:
    """Reads one alternative, by choice in its lexical form, which has the words as said, and their times."""
    text = next(
        filter(None, (text_of(alternative, name) for name in ("lexical", "display", "display_text", "text"))), ""
    )
    words = tuple(timed for word in entries(alternative, "words") for timed in _timed(word))
    return text, log_confidence(get(alternative, "confidence")), words


def _timed(word: Any) -> tuple[TimedWord, ...]:
    for offset, duration, per_second in _CLOCKS:
        if get(word, offset) is not None:
            start, length = number(get(word, offset), "an offset"), number(get(word, duration) or 0, "a duration")
            return timed_words([(text_of(word, "word") or text_of(word, "text"), start, start + length)], per_second)
    return ()
