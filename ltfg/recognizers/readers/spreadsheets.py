"""CSV and TSV: the columns `id`, `text` and `score`, where rows that share an id are one N-best list."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any
from unicodedata import normalize

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.sources import Source, Utterance, utterance_or_error
from ltfg.recognizers.readers.values import number
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.text.files import check_decoded
from ltfg.text.json_values import parse_json

_DELIMITERS = ",;\t|"
_JSON_COLUMNS = ("frames", "context", "lists")
_MOST_TITLE_LINES = 20
_PAST_THE_END = "\uffff"


@dataclass(frozen=True, slots=True)
class _Record:
    place: Place
    cells: dict[str, str] = field(default_factory=dict)
    error: InputError | None = None


def is_table(head: Sequence[str]) -> bool:
    headers = filter(None, map(_header, head[:_MOST_TITLE_LINES]))
    return any(len(names) > 1 and {"id", "score", "frames"} & {*names} for _, names in headers)


def has_header(head: Sequence[str]) -> bool:
    return any(map(_header, head[:_MOST_TITLE_LINES]))


def _header(line: str) -> tuple[str, list[str]] | None:
    """The delimiter, and the columns' names."""
    for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
        names = [name.strip().strip('"').strip().casefold() for name in line.split(delimiter)]
        if ("text" in names or {"id", "score"} <= {*names}) and not line.lstrip().startswith(("{", "[")):
            return delimiter, names
    return None


def read_table(source: Source) -> Iterator[Utterance]:
    """Reads a file in any order. In a pipe, a list ends when another has begun and no more rows wait."""
    lists: dict[str, list[_Record]] = {}
    done: set[str] = set()
    for record in _records(source):
        name = record.cells.get("id") or str(record.place.line)
        if not record.cells.get("id") and not lists:
            yield utterance_or_error(name, record.place, _fields, [record])
            continue
        if name in done:
            problem = f"the rows of '{name:.40}' are apart; sort a table by id before it goes through a pipe"
            record = _Record(record.place, error=InputError(problem, record.place))
        lists.setdefault(name, []).append(record)
        if source.is_waiting:
            for other in [each for each in lists if each != name]:
                done.add(other)
                yield utterance_or_error(other, lists[other][0].place, _fields, lists.pop(other))
    for name, records in lists.items():
        yield utterance_or_error(name, records[0].place, _fields, records)


def _records(source: Source) -> Iterator[_Record]:
    lines = iter(source)
    header = next(filter(None, map(_header, lines)), None)
    if header is None or "text" not in header[1]:
        yield _Record(source.place, error=InputError("a table needs a header with a column named 'text'"))
        return
    delimiter, names = header
    if twice := [name for name in ("id", "text", "score") if names.count(name) > 1]:
        yield _Record(source.place, error=InputError(f"two columns are named '{twice[0]}'"))
        return
    for line in lines:
        place = source.place
        try:
            cells = _cells(line, lines, delimiter)
        except csv.Error:
            yield _Record(place, error=InputError("a quotation mark in this row is not closed", place))
            continue
        # Tables that were joined end to end repeat their header.
        if any(cells) and [cell.casefold() for cell in cells] != names:
            yield _record(names, cells, delimiter, place)


def _cells(line: str, rest: Iterator[str], delimiter: str) -> list[str]:
    """Splits rows into cells. A quoted cell may span lines, but not in TSV, which most tools write unquoted."""
    lines = (f"{each}\n" for each in chain([line], () if delimiter == "\t" else rest))
    # The line past the end is read only by a cell that the last line left open.
    rows = csv.reader(chain(lines, [_PAST_THE_END]), delimiter=delimiter, skipinitialspace=True)
    cells = next(rows)
    if cells and cells[-1].endswith(_PAST_THE_END):
        if delimiter != "\t":
            raise csv.Error
        cells = line.split(delimiter)
    return [" ".join(normalize("NFC", cell).split()) for cell in cells]


def _record(names: Sequence[str], cells: Sequence[str], delimiter: str, place: Place) -> _Record:
    named = dict(zip(names, cells, strict=False))
    try:
        check_decoded(delimiter.join(cells), place)
        if any(cells[len(names) :]):
            raise InputError(f"this row has more cells than the header; quote a cell that holds {delimiter!r}", place)
        if "text" not in named:
            raise InputError("this row ends before its text", place)
    except InputError as error:
        return _Record(place, named, error)
    return _Record(place, named)


def _fields(records: Sequence[_Record]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    hypotheses = []
    for record in records:
        if record.error:
            raise record.error
        score = record.cells.get("score")
        hypotheses.append(Hypothesis(record.cells["text"], number(score, "a score", record.place) if score else None))
        for name in _JSON_COLUMNS:
            if record.cells.get(name):
                fields.setdefault(name, parse_json(record.cells[name], record.place))
        if record.cells.get("unit"):
            fields.setdefault("unit", record.cells["unit"])
    if all(each.score is not None for each in hypotheses):
        hypotheses.sort(key=lambda each: -(each.score or 0))
    return {**fields, "nbest": hypotheses}
