"""IBM Watson Speech to Text, with its confusion networks.

A score is the log of `confidence`, and what a bin lacks of 1 goes to no word. IBM's documentation did not confirm how
the threshold affects the bins.
"""

import math
from typing import Any

from ltfg.errors import InputError
from ltfg.recognizers.readers.lattices import Choice, confusion_network
from ltfg.recognizers.readers.segments import SILENT, Alternative, Segment, log_confidence, ranked
from ltfg.recognizers.readers.tokens import spoken, timed_words
from ltfg.recognizers.readers.values import entries, first, get, is_list, text_of, times_of
from ltfg.recognizers.recognitions import Recognition

# Less than this is missing from a bin only because its confidences were rounded.
_ROUNDING = 0.005


def is_watson(document: Any) -> bool:
    result = first(document, "results")
    return get(result, "final") is not None or get(result, "word_alternatives") is not None or _is_notice(document)


def read_watson(document: Any) -> list[Segment]:
    segments = [Segment(_recognition(each), get(each, "final") is not False) for each in entries(document, "results")]
    return segments or ([] if _is_notice(document) else [SILENT])


def _is_notice(document: Any) -> bool:
    is_about_speech = get(document, "results") is not None or get(document, "text") is not None
    return not is_about_speech and (get(document, "state") == "listening" or is_list(get(document, "speaker_labels")))


def _recognition(result: Any) -> Recognition:
    """Returns the confusion network, unless its threshold has cut a word of the transcript, and else the list."""
    hypotheses = ranked(map(_alternative, entries(result, "alternatives")))
    bins = [_bin(each) for each in entries(result, "word_alternatives")]
    words = iter([{choice.text.casefold() for choice in choices} for choices in bins])
    is_whole = all(any(word in offered for offered in words) for word in hypotheses[0].text.casefold().split())
    return confusion_network(bins) if bins and is_whole else hypotheses


def _alternative(alternative: Any) -> Alternative:
    stamps = entries(alternative, "timestamps")
    if not all(is_list(stamp) and len(stamp) == 3 and isinstance(stamp[0], str) for stamp in stamps):
        raise InputError("each of 'timestamps' must be a word, its start and its end")
    return text_of(alternative, "transcript"), log_confidence(get(alternative, "confidence")), timed_words(stamps)


def _bin(record: Any) -> list[Choice]:
    times = times_of(record, "start_time", "end_time")
    scored = (
        (text_of(each, "word"), log_confidence(get(each, "confidence"))) for each in entries(record, "alternatives")
    )
    choices = [Choice(spoken(word), score, times) for word, score in scored if score is not None]
    missing = 1 - sum(math.exp(choice.score) for choice in choices)
    return [*choices, Choice("", math.log(missing), times)] if missing > _ROUNDING else choices
