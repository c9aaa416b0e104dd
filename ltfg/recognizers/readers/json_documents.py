"""JSON as tools write it: a value a line, indented values, or several in a row. A broken one spoils only itself."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.sources import Source
from ltfg.text.files import check_decoded
from ltfg.text.json_values import parse_json

# Recognizers write "[noise]" and "{breath}" too.
JSON_START = re.compile(r"""\s*(\{\s*(["'}]|\w+\s*:|$)|\[\s*([\[{"]|('.*')?\s*\]\s*$|$))""")
_BARE_OPENING = re.compile(r"[\s\[{]+")
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]')
_ID = re.compile(r'\s*\{\s*"id"\s*:\s*("[^"\\\x00-\x1f\udc80-\udcff]*"|0|[1-9][0-9]{0,17})\s*[,}]')
# Vosk prints its numbers by the locale.
_DECIMAL_COMMA = re.compile(r'^(\s*"\w+" : -?\d+),(?=\d+,?$)', re.MULTILINE)


class Document(NamedTuple):
    place: Place
    value: Any
    """If it is broken, only its id, so that a caller can still match the error to what it sent."""
    error: InputError | None = None


def read_documents(source: Source, is_json: bool) -> Iterator[Document]:
    """Yields a file's values. Lines before the first JSON are plain text; after it, one that is not JSON is broken."""
    lines = iter(source)
    left_over = ""
    while (line := left_over or next(lines, None)) is not None:
        place, left_over = source.place, ""
        if not line.strip():
            continue
        if not (is_json or JSON_START.match(line)):
            yield _document([line], place, is_json=False)
            continue
        document = _document([line], place)
        if document.error and line.lstrip().startswith(("{", "[")):
            gathered, left_over = _gathered(line, lines, source)
            document = _document(gathered, place)
        is_json = is_json or not document.error
        yield document


def _document(lines: list[str], place: Place, is_json: bool = True) -> Document:
    text = "\n".join(lines).rstrip() if is_json else lines[0]
    try:
        for offset, line in enumerate(lines):
            check_decoded(line, Place(place.file, place.line + offset))
        if not is_json:
            return Document(place, {"text": text})
        return Document(place, parse_json(_DECIMAL_COMMA.sub(r"\1.", text) if lines[1:] else text, place))
    except InputError as error:
        written = _ID.match(text)
        return Document(place, {"id": json.loads(written[1])} if written else {}, error)


def _gathered(first: str, lines: Iterator[str], source: Source) -> tuple[list[str], str]:
    """The lines of the value that opens on the first, and what was read beyond it."""
    is_bare = bool(_BARE_OPENING.fullmatch(first))
    gathered: list[str] = []
    depth, last = 0, ""
    line: str | None = first
    while line is not None:
        if gathered and _begins_another(line, gathered, last, is_bare):
            return gathered, line
        token = ""
        for found in _STRING_OR_BRACKET.finditer(line):
            token = found[0]
            depth += (token in "[{") - (token in "]}")
            if depth <= 0:
                rest = line[found.end() :].lstrip(" \t,")
                is_followed = rest.startswith(("{", "[")) or not rest
                return [*gathered, line[: found.end()] if is_followed else line], rest if is_followed else ""
        gathered.append(line)
        last = line.rstrip()[-1:] or last
        is_in_string = token == '"' or (token.startswith('"') and not token.endswith('"'))
        if not is_bare and (is_in_string or (len(gathered) == 1 and source.is_waiting)):
            break
        line = next(lines, None)
    return gathered, ""


def _begins_another(line: str, gathered: list[str], last: str, is_bare: bool) -> bool:
    """Whether a value was cut off before this line. Only an array, or text with no indents, has a bracket there."""
    if not line.startswith(("{", "[")):
        return False
    if last not in "[,:":
        return True
    if gathered[0].lstrip().startswith("["):
        return not is_bare and last != "," and len(gathered) == 1 and '"' in gathered[0] and line[0] == "["
    return not is_bare or any(each[:1].isspace() for each in gathered[1:3])
