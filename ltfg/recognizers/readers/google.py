"""Google Cloud Speech-to-Text, v1 and v2: whole responses, finished operations and streams.

A score is the log of `confidence`, which only the first alternative has. Google's documentation did not confirm the
wrappers of operations and batches.
"""

from collections.abc import Mapping
from typing import Any

from ltfg.errors import InputError
from ltfg.recognizers.readers.segments import SILENT, Alternative, Segment, log_confidence, ranked
from ltfg.recognizers.readers.tokens import timed_words
from ltfg.recognizers.readers.values import entries, first, first_channel, get, is_list, text_of


def is_google(document: Any) -> bool:
    response = _response(document)
    result = first(response, "results")
    if result is not None:
        return any(get(result, name) is not None for name in ("alternatives", "result_end_time", "result_end_offset"))
    # Silence has no results, and JSON leaves an empty list out.
    signs = ("total_billed_time",), ("metadata", "total_billed_duration"), ("speech_event_type",)
    is_bare = response == {} or is_list(get(response, "results")) or any(get(response, *sign) for sign in signs)
    return is_bare and get(document, "text") is None


def read_google(document: Any) -> list[Segment]:
    if problem := get(document, "error", "message"):
        raise InputError(f"the recognizer failed: {problem!s:.200}")
    response = _response(document)
    results = [each for each in entries(response, "results") if get(each, "alternatives")]
    if not results:
        return [] if get(response, "speech_event_type") else [SILENT]
    return [
        Segment(ranked(map(_alternative, entries(result, "alternatives"))), _is_final(result))
        for result in first_channel(results, "channel_tag")
    ]


def _response(document: Any) -> Any:
    """Unwraps a response from an operation, or from a batch of v2, which has one for each file."""
    response = document if get(document, "response") is None else get(document, "response")
    files = get(response, "results")
    if isinstance(files, Mapping) and len(files) == 1:
        (file,) = files.values()
        return get(file, "inline_result", "transcript") or get(file, "transcript") or response
    return response


def _is_final(result: Any) -> bool:
    """Whether a result is final. JSON leaves out a false `isFinal`, but only interim results have a stability."""
    is_final = get(result, "is_final")
    return not get(result, "stability") if is_final is None else bool(is_final)


def _alternative(alternative: Any) -> Alternative:
    text = text_of(alternative, "transcript")
    # With speaker labels, a result repeats the words of all those before it.
    words = entries(alternative, "words")
    if not text or any(get(word, "speaker_tag") or get(word, "speaker_label") for word in words):
        words = words[max(0, len(words) - len(text.split())) :]
    timed = ((text_of(word, "word"), _time(word, "start") or 0, _time(word, "end")) for word in words)
    return text, log_confidence(get(alternative, "confidence")), timed_words(timed)


def _time(word: Any, which: str) -> Any:
    return get(word, f"{which}_time") or get(word, f"{which}_offset")
