"""Utterances from a recognizer's responses, which a stream replaces and continues."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ltfg.recognizers.readers.recognition import is_silent
from ltfg.recognizers.readers.segments import Segment, final_segments, joined
from ltfg.recognizers.readers.sources import Utterance
from ltfg.recognizers.recognitions import Lattice, Posteriors, Recognition


class Responses:
    """Holds what a later response may replace or continue."""

    def __init__(self, split: bool) -> None:
        self._split = split
        self._settled: list[Segment] = []
        self._interim: list[Segment] = []
        self._first: Utterance | None = None
        self._has_given = False

    def add(self, response: Utterance, segments: Sequence[Segment]) -> Iterator[Utterance]:
        """Takes the next response. A labelled one is a whole utterance, whatever it says of itself."""
        segments = final_segments(segments)
        if "frames" in response.fields or self._is_another(response):
            yield from self.finish()
        if "frames" in response.fields:
            yield from self._utterances(response, segments)
        elif segments and not segments[0].is_final:
            self._interim, self._first = segments, self._first if self._settled else response
        elif segments:
            self._first = self._first if self._settled else response
            self._settled, self._interim = self._settled + [each for each in segments if each.heard], []
            if self._split or not segments[-1].goes_on:
                yield from self.finish()

    def add_plain(self, line: Utterance) -> Iterator[Utterance]:
        """Takes a line in our own form. It replaces an interim result, as Vosk's final one may be just a `text`."""
        if not line.error and not self._is_another(line):
            self._interim = []
        self._has_given = True
        yield from self.finish()
        yield line

    def _is_another(self, response: Utterance) -> bool:
        return self._first is not None and self._first.fields.get("id") != response.fields.get("id")

    def finish(self) -> Iterator[Utterance]:
        """Gives what is still held, including an interim result that nothing replaced."""
        is_empty = all(map(is_silent, self._interim)) and self._has_given
        segments = self._settled + ([] if is_empty else self._interim)
        self._settled, self._interim = [], []
        if segments and self._first is not None:
            yield from self._utterances(self._first, segments)

    def _utterances(self, response: Utterance, segments: Sequence[Segment]) -> Iterator[Utterance]:
        self._has_given = True
        if not self._split or len(segments) < 2:
            yield replace(response, fields={**response.fields, **as_fields(joined(segments))})
            return
        for rank, segment in enumerate(segments, 1):
            yield replace(
                response, id=f"{response.id}.{rank}", fields={**response.fields, **as_fields(joined([segment]))}
            )


def as_fields(heard: Recognition) -> Mapping[str, Any]:
    return {"lattice" if isinstance(heard, Lattice) else "ctc" if isinstance(heard, Posteriors) else "nbest": heard}
