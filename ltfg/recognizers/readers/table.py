"""The readers, in the order in which they are asked whether an input is theirs.

To add a format, write its two functions in a module of this package, and list them in `READERS`, above any reader
that would claim its input. `vosk.py` is a short example for JSON, and `meshes.py` for text. Then give it a row in
the table of formats in `docs/inputs.md`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ltfg.errors import LtfgError, did_you_mean
from ltfg.recognizers.readers.json_documents import JSON_START
from ltfg.recognizers.readers.sources import Source


@dataclass(frozen=True, slots=True)
class Reader:
    """A reader of a JSON value or a library's object. `read` gives segments, each as `Parser.parse` takes it."""

    name: str
    recognizes: Callable[[Any], bool]
    read: Callable[[Any], Iterable[Any]]


@dataclass(frozen=True, slots=True)
class TextReader:
    """A reader of a text file. `recognizes` sees its first lines that are not blank; `read` gives its utterances."""

    name: str
    recognizes: Callable[[Sequence[str]], bool]
    read: Callable[[Source], Iterable[Any]]


def _lazy(name: str) -> Callable[[Any], Any]:
    """The function `module.function` of this package, imported at its first call: most runs read only our formats."""
    module, function = name.split(".")
    return lambda argument: getattr(import_module(f"{__package__}.{module}"), function)(argument)


READERS: list[Reader | TextReader] = [
    Reader("vosk", _lazy("vosk.is_vosk"), _lazy("vosk.read_vosk")),
    Reader("aws", _lazy("aws.is_aws"), _lazy("aws.read_aws")),
    Reader("azure", _lazy("azure.is_azure"), _lazy("azure.read_azure")),
    Reader("deepgram", _lazy("deepgram.is_deepgram"), _lazy("deepgram.read_deepgram")),
    Reader("watson", _lazy("watson.is_watson"), _lazy("watson.read_watson")),
    Reader("google", _lazy("google.is_google"), _lazy("google.read_google")),
    Reader("whisper", _lazy("whisper.is_whisper"), _lazy("whisper.read_whisper")),
    Reader("whisper.cpp", _lazy("whisper.is_whisper_cpp"), _lazy("whisper.read_whisper_cpp")),
    Reader("ctranslate2", _lazy("whisper.is_ctranslate2"), _lazy("whisper.read_ctranslate2")),
    Reader("webspeech", _lazy("web_speech.is_web_speech"), _lazy("web_speech.read_web_speech")),
    TextReader("slf", _lazy("slf.is_slf"), _lazy("slf.read_slf")),
    TextReader("srilm", _lazy("meshes.is_mesh"), _lazy("meshes.read_meshes")),
    TextReader("openfst", _lazy("transducers.is_openfst"), _lazy("transducers.read_openfst")),
    TextReader("kaldi", _lazy("kaldi.is_kaldi"), _lazy("kaldi.read_kaldi")),
    TextReader("kaldi-text", _lazy("kaldi.is_kaldi_text"), _lazy("kaldi.read_kaldi_text")),
    TextReader("csv", _lazy("spreadsheets.is_table"), _lazy("spreadsheets.read_table")),
]
OWN_FORMATS = ("text", "jsonl")
_OTHER_NAMES = {
    "tsv": "csv", "htk": "slf", "mesh": "srilm", "fst": "openfst", "json": "jsonl", "faster-whisper": "whisper",
    "whisper-cpp": "whisper.cpp", "web-speech": "webspeech",
}  # fmt: skip


def format_names() -> list[str]:
    return [*OWN_FORMATS, *(reader.name for reader in READERS)]


def reader_named(format: str) -> Reader | TextReader | str:
    """Returns the reader of a format, or just the name for one of our own formats, which have none."""
    known: dict[str, Reader | TextReader | str] = {name: name for name in OWN_FORMATS}
    known |= {reader.name.lower(): reader for reader in reversed(READERS)}
    found = known.get(format.lower()) or known.get(_OTHER_NAMES.get(format.lower(), ""))
    if found is None:
        hint = did_you_mean(format, known) or f"; there are {', '.join(format_names())}"
        raise LtfgError(f"there is no format '{format}'{hint}")
    return found


def reader_of_value(value: object) -> Reader | None:
    return next((each for each in READERS if isinstance(each, Reader) and each.recognizes(value)), None)


def reader_of_text(source: Source) -> TextReader | None:
    head = source.head()
    if not head or JSON_START.match(head[0]):
        return None
    found = next((each for each in READERS if isinstance(each, TextReader) and each.recognizes(head)), None)
    if found is None and source.has_suffix(".csv", ".tsv"):
        table = TextReader("csv", _lazy("spreadsheets.has_header"), _lazy("spreadsheets.read_table"))
        return table if table.recognizes(head) else None
    return found
