"""Whisper, as openai-whisper, faster-whisper, OpenAI's API, Transformers, whisper.cpp and CTranslate2 give it.

A score is the sum of the tokens' log probabilities. A segment that is probably no speech, and was decoded unsurely, is
dropped. The word times of OpenAI's API and of Transformers were not confirmed from their documentation.
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise, repeat
from typing import Any

from ltfg.errors import InputError
from ltfg.recognizers.readers.segments import SILENT, Segment, log_confidence
from ltfg.recognizers.readers.tokens import spoken, timed_words, words_in
from ltfg.recognizers.readers.values import entries, first, get, is_list, number, text_of, times_of
from ltfg.recognizers.recognitions import Hypothesis, TimedWord

# Whisper's own rule for a window with no speech.
_NO_SPEECH_ABOVE = 0.6
_UNSURE_BELOW = -1.0
_SPECIAL_TOKEN = re.compile(r"\[_\w+\]|<\|.*\|>")
# In a token, a byte that has no printable character stands as one from U+0100 on.
_UNPRINTABLE_BYTES = dict(enumerate((*range(33), *range(127, 161), 173), 256))


def is_whisper(document: Any) -> bool:
    if get(document, "avg_logprob") is not None or get(first(document), "avg_logprob") is not None:
        return True
    if isinstance(get(document, "text"), str) and get(first(document, "words"), "word") is not None:
        return True
    if get(document, "segments") == []:
        return True
    return any(get(first(document, name), "text") is not None for name in ("segments", "chunks"))


def read_whisper(document: Any) -> list[Segment]:
    if chunks := entries(document, "chunks"):
        # Transformers gives a chunk for each word, or for each segment.
        stamped = [_stamped(each) for each in chunks]
        if all(len(text.split()) == 1 for text, *_ in stamped):
            return [_single(" ".join(each[0] for each in stamped), None, timed_words(stamped))]
    segments = list(document) if is_list(document) else chunks or entries(document, "segments") or [document]
    # OpenAI's API lists the words beside the segments.
    beside = words_in(document, "words")
    return [_segment(segment, beside) for segment in segments]


def _stamped(chunk: Any) -> tuple[str, object, object]:
    start, end, *_ = *entries(chunk, "timestamp"), None, None
    return text_of(chunk, "text"), start, end


def _segment(segment: Any, beside: tuple[TimedWord, ...]) -> Segment:
    mean = get(segment, "avg_logprob")
    mean = None if mean is None else number(mean, "'avg_logprob'")
    no_speech = number(get(segment, "no_speech_prob") or 0, "'no_speech_prob'")
    if no_speech > _NO_SPEECH_ABOVE and mean is not None and mean < _UNSURE_BELOW:
        return SILENT
    text = text_of(segment, "text")
    start, end = times_of(segment) or (0, 0)
    words = words_in(segment, "words") or tuple(word for word in beside if start <= word.start < end)
    return _single(text, None if mean is None else mean * len(entries(segment, "tokens") or text.split()), words)


def _single(text: str, score: float | None, words: tuple[TimedWord, ...]) -> Segment:
    return Segment([Hypothesis(spoken(text), score, words)])


def is_whisper_cpp(document: Any) -> bool:
    return get(document, "transcription") == [] or get(first(document, "transcription"), "text") is not None


def read_whisper_cpp(document: Any) -> list[Segment]:
    segments = []
    for segment in entries(document, "transcription"):
        tokens = [each for each in entries(segment, "tokens") if not _SPECIAL_TOKEN.fullmatch(text_of(each, "text"))]
        scores = [log_confidence(get(token, "p")) or 0.0 for token in tokens]
        text = text_of(segment, "text")
        # With `-ml 1`, a segment is a word.
        pieces = tokens or [segment] * (len(text.split()) == 1)
        segments.append(_single(text, sum(scores) if tokens else None, timed_words(_token_words(pieces), 1000)))
    return segments or [SILENT]


def _token_words(tokens: list[Any]) -> Iterator[tuple[str, object, object]]:
    """Joins tokens into timed words. A token with no space before it continues a word."""
    starts = [index for index, token in enumerate(tokens) if not index or text_of(token, "text").startswith(" ")]
    for start, end in pairwise([*starts, len(tokens)]):
        text = "".join(text_of(token, "text") for token in tokens[start:end])
        yield text, get(tokens[start], "offsets", "from"), get(tokens[end - 1], "offsets", "to")


def is_ctranslate2(document: Any) -> bool:
    return is_list(first(document, "sequences")) or is_list(first(first(document), "sequences"))


def read_ctranslate2(document: Any) -> list[Segment]:
    """Reads the results of `generate`: one for each window, with each score divided by its length."""
    segments = []
    for result in document if is_list(document) else [document]:
        sequences, scores = entries(result, "sequences"), entries(result, "scores")
        if not all(is_list(tokens) and all(isinstance(token, str) for token in tokens) for tokens in sequences):
            raise InputError("'sequences' must hold lists of tokens, as strings")
        hypotheses = [
            Hypothesis(_detokenized(tokens), None if score is None else number(score, "a score") * len(tokens))
            for tokens, score in zip(sequences, chain(scores, repeat(None)), strict=False)
        ]
        segments.append(Segment(hypotheses) if hypotheses else SILENT)
    return segments


def _detokenized(tokens: list[str]) -> str:
    raw = "".join(tokens).translate(_UNPRINTABLE_BYTES).encode("latin-1", "replace")
    return spoken(raw.decode(errors="replace"))
