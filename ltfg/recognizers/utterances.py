"""Files of utterances, in any format that a reader knows."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.json_documents import Document, read_documents
from ltfg.recognizers.readers.recognition import LatticeFile, read_recognition, read_segments
from ltfg.recognizers.readers.responses import Responses, as_fields
from ltfg.recognizers.readers.sources import Row, Source, Utterance, utterance_or_error
from ltfg.recognizers.readers.table import Reader, TextReader, reader_named, reader_of_text, reader_of_value
from ltfg.text.files import check_decoded

_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_CORPUS_KEYS = {"id", "nbest", "frames", "ctc", "lattice", "cnet"}


def read_utterances(
    path: str | Path, format: str | None = None, *, split: bool = False, words: str | Path | None = None
) -> Iterator[Utterance]:
    """The utterances of a file, or of standard input for "-", as they come, the unreadable ones included.

    `split` keeps a response's segments apart. `words` is the symbol table of lattices whose words are numbers.
    """
    reader = None if format is None else reader_named(format)
    return utterances_of(Source.of_file(path, words=words, split=split), reader)


def utterances_of(source: Source, reader: Reader | TextReader | str | None) -> Iterator[Utterance]:
    for utterance in _read(source, reader):
        source.release()
        yield utterance


def _read(source: Source, reader: Reader | TextReader | str | None) -> Iterator[Utterance]:
    is_json = reader is not None or source.has_suffix(*_JSON_SUFFIXES)
    if not is_json:
        reader = reader_of_text(source)
    if isinstance(reader, TextReader):
        for rank, heard in enumerate(reader.read(source), 1):
            yield heard if isinstance(heard, Utterance) else _given(heard, str(rank), source.place)
    elif reader == "text":
        yield from (utterance_or_error(str(row.line), row.place, _words, row) for row in source.rows())
    else:
        yield from utterances_of_json(read_documents(source, is_json), reader, source)


def _words(row: Row) -> dict[str, str]:
    check_decoded(row.text, row.place)
    return {"text": row.text}


def _given(heard: object, name: str, place: Place) -> Utterance:
    """Makes an utterance of what a user's reader gives."""
    if isinstance(heard, Mapping):
        return Utterance(_id(heard, name), place, heard)
    return utterance_or_error(name, place, lambda: as_fields(read_recognition(heard, open_files=False)))


def utterances_of_json(
    documents: Iterable[Document], reader: Reader | str | None, source: Source
) -> Iterator[Utterance]:
    responses = Responses(source.split)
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
