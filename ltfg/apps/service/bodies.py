"""A request's body, read as `ltfg parse` reads a JSON file."""

import codecs
import json
import re
from itertools import islice
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.json_documents import read_documents
from ltfg.recognizers.readers.sources import Source, Utterance
from ltfg.recognizers.utterances import utterances_of_json
from ltfg.text.files import check_decoded
from ltfg.text.json_values import parse_json

BODY = "body"


def read_utterance(body: bytes) -> Utterance:
    """Read a body as one utterance, a stream's interim results included. A bad one has its `error` set."""
    source = Source(BODY, [_lines(body)])
    found = list(islice(utterances_of_json(read_documents(source, is_json=True), None, source), 2))
    if broken := [each for each in found if each.error]:
        return broken[0]
    if not found:
        raise InputError('there is no utterance in the body; send one, such as {"text": "what was heard"}')
    if found[1:]:
        raise InputError("the body holds several utterances; send each in a request of its own")
    return found[0]


def read_value(body: bytes) -> Any:
    lines = _lines(body)
    for number, line in enumerate(lines, 1):
        check_decoded(line, Place(BODY, number))
    return parse_json("\n".join(lines), Place(BODY))


def _lines(body: bytes) -> list[str]:
    # It is not unpacked, since the limit on its size would then mean nothing.
    if body.startswith(b"\x1f\x8b"):
        raise InputError("the body is compressed; send it as it is")
    encoding = json.detect_encoding(body)
    try:
        text = codecs.decode(body, encoding, "surrogateescape")
    except UnicodeDecodeError:
        raise InputError(f"the body starts as {encoding.upper()}, and does not go on so; send UTF-8") from None
    return re.split(r"\r\n?|\n", text)
