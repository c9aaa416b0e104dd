"""Amazon Transcribe: the output of a job, and the events of a stream.

Amazon's documentation did not confirm `audio_segments`, or that a stream counts in seconds: one page says milliseconds.
"""

from typing import Any

from ltfg.recognizers.readers.segments import SILENT, Alternative, Segment, log_confidence, ranked
from ltfg.recognizers.readers.tokens import timed_words
from ltfg.recognizers.readers.values import entries, first, first_channel, get, is_list, text_of


def is_aws(document: Any) -> bool:
    lists = get(document, "results", "transcripts"), get(document, "results", "segments")
    return any(map(is_list, (*lists, get(_event(document), "transcript", "results"))))


def read_aws(document: Any) -> list[Segment]:
    if get(document, "results") is None:
        results = first_channel(entries(_event(document), "transcript", "results"), "channel_id")
        return [_segment(result, is_final=not get(result, "is_partial")) for result in results]
    if segments := entries(document, "results", "segments"):
        return [_segment(segment, is_final=True) for segment in segments]
    items = entries(document, "results", "items")
    if stretches := entries(document, "results", "audio_segments"):
        by_id = {str(get(item, "id")): item for item in items}
        spans = [(each, [by_id[key] for key in map(str, entries(each, "items")) if key in by_id]) for each in stretches]
    else:
        spans = [(each, items) for each in entries(document, "results", "transcripts")[:1]]
    return [Segment(ranked([_alternative(*span)])) for span in spans] or [SILENT]


def _event(document: Any) -> Any:
    return get(document, "transcript_event") or document


def _segment(segment: Any, is_final: bool) -> Segment:
    alternatives = entries(segment, "alternatives")
    return Segment(ranked(_alternative(each, entries(each, "items")) for each in alternatives), is_final)


def _alternative(alternative: Any, items: list[Any]) -> Alternative:
    """Reads one alternative. Only words have a confidence, so the score is that of their product."""
    words = [
        (first(item, "alternatives") or item, item)
        for item in items
        if "punctuation" not in (get(item, "type"), get(item, "item_type"))
    ]
    scores = [log_confidence(get(word, "confidence")) for word, _ in words]
    known = [score for score in scores if score is not None]
    timed = ((text_of(word, "content"), get(item, "start_time"), get(item, "end_time")) for word, item in words)
    text = text_of(alternative, "transcript") or " ".join(text_of(word, "content") for word, _ in words)
    return text, sum(known) if known and len(known) == len(scores) else None, timed_words(timed)
