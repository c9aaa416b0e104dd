"""The readers, in the order in which they are asked whether an input is theirs."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from ltfg.errors import LtfgError, did_you_mean
from ltfg.recognizers.readers.json_documents import JSON_START
from ltfg.recognizers.readers.sources import Source


@dataclass(frozen=True, slots=True)
class Reader:
    """For a JSON value or a library's object. `read` gives its segments, each anything that `Parser.parse` takes."""

    name: str
    recognizes: Callable[[Any], bool]
    read: Callable[[Any], Iterable[Any]]


@dataclass(frozen=True, slots=True)
class TextReader:
    """For a text file. `recognizes` sees its first lines that are not blank; `read` gives utterances from all."""

    name: str
    recognizes: Callable[[Sequence[str]], bool]
    read: Callable[[Source], Iterable[Any]]


def _functions(module: str, recognizes: str, read: str) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    """A reader's module is imported at its first call: most runs read only our own formats."""
    return partial(_call, module, recognizes), partial(_call, module, read)


def _call(module: str, function: str, argument: object) -> Any:
    return getattr(import_module(f"{__package__}.{module}"), function)(argument)


READERS: list[Reader | TextReader] = [
    Reader("vosk", *_functions("vosk", "is_vosk", "read_vosk")),
    Reader("aws", *_functions("aws", "is_aws", "read_aws")),
    Reader("azure", *_functions("azure", "is_azure", "read_azure")),
    Reader("deepgram", *_functions("deepgram", "is_deepgram", "read_deepgram")),
    Reader("watson", *_functions("watson", "is_watson", "read_watson")),
    Reader("google", *_functions("google", "is_google", "read_google")),
    Reader("whisper", *_functions("whisper", "is_whisper", "read_whisper")),
    Reader("whisper.cpp", *_functions("whisper", "is_whisper_cpp", "read_whisper_cpp")),
    Reader("ctranslate2", *_functions("whisper", "is_ctranslate2", "read_ctranslate2")),
    Reader("webspeech", *_functions("web_speech", "is_web_speech", "read_web_speech")),
    TextReader("slf", *_functions("slf", "is_slf", "read_slf")),
    TextReader("srilm", *_functions("meshes", "is_mesh", "read_meshes")),
    TextReader("openfst", *_functions("transducers", "is_openfst", "read_openfst")),
    TextReader("kaldi", *_functions("kaldi", "is_kaldi", "read_kaldi")),
    TextReader("kaldi-text", *_functions("kaldi", "is_kaldi_text", "read_kaldi_text")),
    TextReader("csv", *_functions("spreadsheets", "is_table", "read_table")),
]
OWN_FORMATS = ("text", "jsonl")
_OTHER_NAMES = {
    "tsv": "csv", "htk": "slf", "mesh": "srilm", "fst": "openfst", "json": "jsonl", "faster-whisper": "whisper",
    "whisper-cpp": "whisper.cpp", "web-speech": "webspeech",
}  # fmt: skip


def format_names() -> list[str]:
    return [*OWN_FORMATS, *(reader.name for reader in READERS)]


def reader_named(format: str) -> Reader | TextReader | str:
    """Our own formats have no reader, and stand for themselves."""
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
        table = TextReader("csv", *_functions("spreadsheets", "has_header", "read_table"))
        return table if table.recognizes(head) else None
    return found
