"""The browsers' Web Speech API, in the ways that pages serialize its array-like objects."""

from collections.abc import Mapping
from itertools import count, takewhile
from typing import Any

from ltfg.recognizers.readers.segments import SILENT, Segment, log_confidence, ranked
from ltfg.recognizers.readers.values import get, is_list, number, text_of


def is_web_speech(document: Any) -> bool:
    results = _results(document)
    best = next(iter(_alternatives(results[0])), None) if results else None
    # A corpus line has a `transcript` too, beside what was heard.
    return get(best, "transcript") is not None and not any(get(best, name) for name in ("id", "text", "nbest"))


def read_web_speech(document: Any) -> list[Segment]:
    """Reads results, or an event, which repeats the results of those before it up to `resultIndex`."""
    results = _results(document)[max(0, int(number(get(document, "result_index") or 0, "'resultIndex'"))) :]
    return [_segment(result) for result in results] or [SILENT]


def _segment(result: Any) -> Segment:
    alternatives = _alternatives(result)
    is_interim = any(get(each, "is_final") is False for each in (result, *alternatives))
    scored = ((text_of(each, "transcript"), log_confidence(get(each, "confidence")), ()) for each in alternatives)
    return Segment(ranked(scored), not is_interim)


def _results(document: Any) -> list[Any]:
    results = _indexed(document if get(document, "results") is None else get(document, "results"))
    if not results:
        return [document] if get(document, "alternatives") or get(document, "is_final") is not None else []
    is_one_result = get(results[0], "transcript") is not None and get(results[0], "is_final") is None
    return [document if get(document, "results") is None else results] if is_one_result else results


def _alternatives(result: Any) -> list[Any]:
    return _indexed(get(result, "alternatives") or result) or [result] * (get(result, "transcript") is not None)


def _indexed(value: Any) -> list[Any]:
    """An array, or an object with the keys "0", "1" and so on."""
    if isinstance(value, Mapping):
        return [value[key] for key in takewhile(value.__contains__, map(str, count()))]
    return list(value) if is_list(value) else []
