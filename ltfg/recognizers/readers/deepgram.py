"""Deepgram: responses for recordings, and the messages of a stream.

A score is the log of `confidence`. Deepgram's documentation did not confirm the shape of silence.
"""

from typing import Any

from ltfg.recognizers.readers.segments import SILENT, Segment, log_confidence, ranked
from ltfg.recognizers.readers.tokens import words_in
from ltfg.recognizers.readers.values import entries, first, first_channel, get, is_list, text_of

_NOTICES = ("Metadata", "SpeechStarted", "UtteranceEnd")


def is_deepgram(document: Any) -> bool:
    lists = get(document, "results", "channels"), get(document, "channel", "alternatives")
    return any(map(is_list, lists)) or get(document, "type") in _NOTICES


def read_deepgram(document: Any) -> list[Segment]:
    if get(document, "type") in _NOTICES:
        return [] if get(document, "type") == "SpeechStarted" else [Segment([])]
    if get(document, "channel") is not None:
        # A final result only settles its words; the utterance lasts until `speech_final`.
        goes_on = get(document, "speech_final") is False and not get(document, "from_finalize")
        segment = _segment(entries(document, "channel", "alternatives"))
        return [segment._replace(is_final=get(document, "is_final") is not False, goes_on=goes_on)]
    alternatives = entries(first(document, "results", "channels"), "alternatives")
    stretches = first_channel(entries(document, "results", "utterances"), "channel")
    if stretches and len(alternatives) < 2:
        return [_segment([stretch]) for stretch in stretches]
    return [_segment(alternatives) if alternatives else SILENT]


def _segment(alternatives: list[Any]) -> Segment:
    return Segment(
        ranked(
            (text_of(each, "transcript"), log_confidence(get(each, "confidence")), words_in(each, "words"))
            for each in alternatives
        )
    )
