"""Files of utterances: JSON Lines, or plain text with one utterance a line."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.inputs.files import check_decoded, file_name, read_lines, read_text

_JSON_START = re.compile(r'\s*(\{|\[\s*([\[{"]|$))')
_JSON_GOES_ON = re.compile(r"\s*(\{|\[\s*\{?)\s*")


@dataclass(frozen=True, slots=True)
class Utterance:
    id: Any
    place: Place
    fields: Mapping[str, Any] = field(default_factory=dict)
    error: InputError | None = None


def read_utterances(path: str | Path) -> Iterator[Utterance]:
    """One for each line that is not blank, the unreadable ones included. An utterance with no id gets its line's."""
    name = file_name(path)
    is_json = ".json" in Path(name).name.lower()
    lines = ((number, line) for number, line in enumerate(read_lines(path), 1) if line.strip())
    for count, (number, line) in enumerate(lines):
        place = Place(name, number)
        is_json = is_json or bool(_JSON_START.match(line))
        try:
            check_decoded(line, place)
            if count == 0 and _JSON_GOES_ON.fullmatch(line):
                # One indented value, as most tools save JSON.
                line = "\n".join(text for _, text in chain([(number, line)], lines))
                check_decoded(line, place)
            value = parse_json(line, place) if is_json else {"text": line}
        except InputError as error:
            yield Utterance(str(number), place, error=error)
            continue
        rows = isinstance(value, list) and value and all(_is_corpus_line(row) for row in value)
        for row in value if rows else [value]:
            fields = row if isinstance(row, dict) else {"nbest" if isinstance(row, list) else "text": row}
            yield Utterance(fields.get("id", str(number)), place, fields)


def _is_corpus_line(row: object) -> bool:
    return isinstance(row, dict) and ("id" in row or "nbest" in row)


def parse_json(text: str, place: Place) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        source = text.split("\n")[error.lineno - 1]
        where = Place(place.file, max(place.line, 1) + error.lineno - 1, error.colno, source)
        raise InputError(f"not valid JSON: {error.msg.removesuffix(' at').lower()}", where) from None
    except (RecursionError, ValueError):
        raise InputError("this JSON is nested too deeply, or holds a number that is too long", place) from None


def read_json(path: str | Path) -> Any:
    return parse_json(read_text(path), Place(file_name(path)))
