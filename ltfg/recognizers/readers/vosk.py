"""Vosk's results, with and without alternatives, and its partial results."""

from typing import Any

from ltfg.recognizers.readers.segments import SILENT, Segment
from ltfg.recognizers.readers.tokens import spoken, words_in
from ltfg.recognizers.readers.values import entries, first, get, number, text_of
from ltfg.recognizers.recognitions import Hypothesis


def is_vosk(document: Any) -> bool:
    text = get(document, "text")
    if isinstance(text, str):
        return get(first(document, "result"), "word") is not None or "[unk]" in text
    return isinstance(get(document, "partial"), str) or get(first(document, "alternatives"), "text") is not None


def read_vosk(document: Any) -> list[Segment]:
    if get(document, "text") is None and not isinstance(get(document, "partial"), bool | None):
        partial = Hypothesis(spoken(text_of(document, "partial")), None, words_in(document, "partial_result"))
        return [Segment([partial], is_final=False)]
    if get(document, "alternatives") == []:
        return [SILENT]
    return [Segment([_hypothesis(each) for each in entries(document, "alternatives") or [document]])]


def _hypothesis(alternative: Any) -> Hypothesis:
    """Reads one alternative. Despite its name, `confidence` is a log likelihood."""
    confidence = get(alternative, "confidence")
    score = None if confidence is None else number(confidence, "a confidence")
    return Hypothesis(spoken(text_of(alternative, "text")), score, words_in(alternative, "result"))
