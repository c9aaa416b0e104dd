"""Files of utterances in any format that a reader knows, and streams of responses that replace one another."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.json_documents import Document, read_documents
from ltfg.recognizers.readers.recognition import LatticeFile, is_silent, read_recognition, read_segments
from ltfg.recognizers.readers.segments import Segment, final_segments, joined
from ltfg.recognizers.readers.sources import Row, Source, Utterance, utterance_or_error
from ltfg.recognizers.readers.table import Reader, TextReader, reader_named, reader_of_text, reader_of_value
from ltfg.recognizers.recognitions import Lattice, Posteriors, Recognition
from ltfg.text.files import check_decoded

_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_CORPUS_KEYS = {"id", "nbest", "frames", "ctc", "lattice", "cnet"}


def read_utterances(
    path: str | Path,
    format: str | None = None,
    *,
    split: bool = False,
    words: str | Path | None = None,
    interim: bool = False,
) -> Iterator[Utterance]:
    """The utterances of a file, or of standard input for "-", as they come, the unreadable ones included.

    `split` keeps a response's segments apart. `words` is the symbol table of lattices whose words are numbers.
    `interim` gives a stream's interim results too, each with the field `partial`.
    """
    reader = None if format is None else reader_named(format)
    return utterances_of(Source.of_file(path, words=words, split=split), reader, interim)


def utterances_of(
    source: Source, reader: Reader | TextReader | str | None, interim: bool = False
) -> Iterator[Utterance]:
    for utterance in _read(source, reader, interim):
        source.release()
        yield utterance


def _read(source: Source, reader: Reader | TextReader | str | None, interim: bool) -> Iterator[Utterance]:
    is_json = reader is not None or source.has_suffix(*_JSON_SUFFIXES)
    if not is_json:
        reader = reader_of_text(source)
    if isinstance(reader, TextReader):
        for rank, heard in enumerate(reader.read(source), 1):
            yield heard if isinstance(heard, Utterance) else _given(heard, str(rank), source.place)
    elif reader == "text":
        yield from (utterance_or_error(str(row.line), row.place, _words, row) for row in source.rows())
    else:
        yield from utterances_of_json(read_documents(source, is_json), reader, source, interim)


def _words(row: Row) -> dict[str, str]:
    check_decoded(row.text, row.place)
    return {"text": row.text}


def _given(heard: object, name: str, place: Place) -> Utterance:
    """Makes an utterance of what a user's reader gives."""
    if isinstance(heard, Mapping):
        return Utterance(_id(heard, name), place, heard)
    return utterance_or_error(name, place, lambda: as_fields(read_recognition(heard, open_files=False)))


def utterances_of_json(
    documents: Iterable[Document], reader: Reader | str | None, source: Source, interim: bool = False
) -> Iterator[Utterance]:
    responses = Responses(source.split, interim)
    for value, utterance in _values(documents):
        try:
            is_own = utterance.error or isinstance(reader, str)
            segments = None if is_own else read_segments(value, reader if isinstance(reader, Reader) else None)
        except InputError as error:
            segments, utterance = None, replace(utterance, error=InputError(error.message, utterance.place))
        if segments is not None:
            yield from responses.add(utterance, segments)
            continue
        if isinstance(lattice := utterance.fields.get("lattice"), str):
            file = LatticeFile((source.folder or Path()) / lattice, source.words)
            utterance = replace(utterance, fields={**utterance.fields, "lattice": file})
        yield from responses.add_plain(utterance)
    yield from responses.finish()


def _values(documents: Iterable[Document]) -> Iterator[tuple[Any, Utterance]]:
    """Each value, and the utterance that it is if it is in our own form. With no id, it gets its line's number."""
    line = on_the_line = 0
    for place, whole, error in documents:
        line, on_the_line = place.line, on_the_line + 1 if place.line == line else 1
        values = whole if _is_corpus(whole) else [whole]
        for rank, value in enumerate(values, 1):
            name = str(rank) if len(values) > 1 else str(line) if on_the_line == 1 else f"{line}.{on_the_line}"
            fields = value if isinstance(value, dict) else {"nbest" if isinstance(value, list) else "text": value}
            yield value, Utterance(_id(fields, name), place, {} if error else fields, error)


def _is_corpus(value: object) -> bool:
    """Whether an array holds corpus lines or whole responses, rather than one N-best list or one response."""
    rows = [row for row in value if isinstance(row, dict)] if isinstance(value, list) else []
    if any(row.keys() & (_CORPUS_KEYS - {"id"}) for row in rows):
        return True
    if not rows or reader_of_value(value):
        return False
    # Vosk's alternatives are shaped like its results, but for their confidence.
    return any("id" in row or (not row.keys() & {"score", "confidence"} and reader_of_value(row)) for row in rows)


def _id(fields: Mapping[str, Any], default: str) -> object:
    given = fields.get("id")
    return default if given is None or (isinstance(given, float) and not math.isfinite(given)) else given


class Responses:
    """Holds what a later response may replace or continue."""

    def __init__(self, split: bool, gives_interim: bool = False) -> None:
        self._split, self._gives_interim = split, gives_interim
        self._settled: list[Segment] = []
        self._interim: list[Segment] = []
        self._first: Utterance | None = None
        self._has_given = False

    def add(self, response: Utterance, segments: Sequence[Segment]) -> Iterator[Utterance]:
        """Takes the next response. A labelled one is an utterance of its own, which no other replaces."""
        segments, pending = final_segments(segments), [each for each in segments if not each.is_final]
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
        if self._gives_interim and "frames" not in response.fields and (self._interim or self._settled):
            yield _with_segments(response, self._settled + pending, is_partial=True)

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
        is_empty = all(map(is_silent, self._interim)) and (self._has_given or bool(self._settled))
        segments = self._settled + ([] if is_empty else self._interim)
        if self._gives_interim and self._interim and not (is_empty and self._settled):
            segments = []  # it was given as it came
        self._settled, self._interim = [], []
        if segments and self._first is not None:
            yield from self._utterances(self._first, segments)

    def _utterances(self, response: Utterance, segments: Sequence[Segment]) -> Iterator[Utterance]:
        self._has_given = True
        if not self._split or len(segments) < 2:
            yield _with_segments(response, segments)
            return
        for rank, segment in enumerate(segments, 1):
            yield replace(_with_segments(response, [segment]), id=f"{response.id}.{rank}")


def _with_segments(response: Utterance, segments: Sequence[Segment], is_partial: bool = False) -> Utterance:
    mark = {"partial": True} if is_partial or not all(each.is_final for each in segments) else {}
    return replace(response, fields={**response.fields, **as_fields(joined(segments)), **mark})


def as_fields(heard: Recognition) -> Mapping[str, Any]:
    return {"lattice" if isinstance(heard, Lattice) else "ctc" if isinstance(heard, Posteriors) else "nbest": heard}
