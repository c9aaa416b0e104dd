"""From whatever a caller holds to one of the three shapes."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.limits import MOST_ARCS, MOST_HYPOTHESES
from ltfg.recognizers.hypotheses import read_hypotheses
from ltfg.recognizers.readers.graph_fields import read_arcs, read_cnet, read_keywords
from ltfg.recognizers.readers.json_documents import JSON_START
from ltfg.recognizers.readers.lattices import checked_lattice
from ltfg.recognizers.readers.posteriors import read_posteriors
from ltfg.recognizers.readers.segments import Segment, final_segments, joined
from ltfg.recognizers.readers.sources import Source, Utterance
from ltfg.recognizers.readers.table import Reader, TextReader, reader_named, reader_of_text, reader_of_value
from ltfg.recognizers.readers.values import first, get, is_list
from ltfg.recognizers.recognitions import Hypothesis, Lattice, Posteriors, Recognition
from ltfg.text.json_values import parse_json

_OWN_FIELDS = ("ctc", "lattice", "cnet", "keywords", "nbest")


@dataclass(frozen=True, slots=True)
class LatticeFile:
    """The file that a corpus line names, with the symbol table given for the corpus."""

    path: Path
    words: str | Path | None = None

    def __fspath__(self) -> str:
        return str(self.path)


def read_recognition(heard: object, format: str | None = None, *, open_files: bool = True) -> Recognition:
    """Reads anything that `Parser.parse` takes. `open_files=False` refuses a lattice's path, as a service must."""
    return read_whole(heard, format, open_files=open_files).heard


def read_whole(heard: object, format: str | None = None, *, open_files: bool = True) -> Segment:
    """Reads the same as one segment, which is not final if it is an interim result or is marked `partial`."""
    reader = None if format is None else reader_named(format)
    if isinstance(heard, Utterance) and heard.error:
        raise heard.error
    if isinstance(heard, Path):
        heard = {"lattice": heard}
    if isinstance(heard, str) and reader != "text":
        heard = _from_string(heard, reader)
    heard = _unwrapped(heard)
    segments = None if isinstance(reader, str) else read_segments(heard, reader if isinstance(reader, Reader) else None)
    recognition = _own_format(heard, open_files) if segments is None else joined(final_segments(segments))
    is_final = all(each.is_final for each in final_segments(segments or ())) and not is_marked_partial(heard)
    return Segment(_within_limits(recognition), is_final)


def is_marked_partial(line: object) -> bool:
    """Tells whether a line has `"partial": true`, or Vosk's words under that name."""
    mark = line.get("partial") if isinstance(line, Mapping) else None
    if not isinstance(mark, bool | str | None):
        raise InputError("'partial' must be true or false")
    return mark is True or isinstance(mark, str)


def _within_limits(heard: Recognition) -> Recognition:
    if isinstance(heard, Lattice) and len(heard.arcs) > MOST_ARCS:
        raise InputError(f"this lattice has over {MOST_ARCS:,} arcs; prune it")
    if isinstance(heard, list) and len(heard) > MOST_HYPOTHESES:
        raise InputError(f"this list has over {MOST_HYPOTHESES:,} hypotheses; give the best of them")
    return heard


def read_segments(value: object, reader: Reader | None) -> list[Segment] | None:
    """Reads a vendor's response. Returns None for a value with our own fields, even if a reader is named."""
    if isinstance(value, str | Hypothesis | Lattice | Posteriors) or _richest_field(value):
        return None
    found = reader or reader_of_value(value)
    if found is None:
        return None
    segments = [each if isinstance(each, Segment) else Segment(_own_format(each, False)) for each in found.read(value)]
    if reader and not reader.recognizes(value) and get(value, "text") != "" and all(map(is_silent, segments)):
        raise InputError(f"this is not in the format '{reader.name}'")
    return segments


def is_silent(segment: Segment) -> bool:
    return isinstance(segment.heard, list) and not any(each.text for each in segment.heard)


def _from_string(text: str, reader: Reader | TextReader | str | None) -> object:
    """Reads a string that holds JSON, as Vosk returns it, or a lattice. Anything else is words."""
    if isinstance(reader, Reader | str):
        return parse_json(text, Place("<string>"))
    if reader is None and JSON_START.match(text):
        with suppress(InputError):
            return parse_json(text, Place("<string>"))
    if reader or "\n" in text.strip():
        source = Source("<string>", [text.splitlines()])
        if reader := reader or reader_of_text(source):
            return _only_one(reader, source)
    return text


def _unwrapped(heard: Any) -> Any:
    """Takes a result out of its library's wrapper. An object with none of these methods is read by its attributes."""
    if isinstance(heard, tuple) and len(heard) == 2 and get(heard[1], "language_probability") is not None:
        return {"segments": list(heard[0])}
    if isinstance(heard, Iterator):
        return list(heard)
    if isinstance(heard, str | Mapping | list | tuple):
        return heard
    if hasattr(heard, "shape"):
        raise InputError('give an array with its letters, as {"ctc": array, "alphabet": [...]}')
    for name in ("model_dump", "to_dict", "get_result"):
        if callable(method := getattr(heard, name, None)):
            return method()
    written = getattr(heard, "json", None)
    return parse_json(written, Place("<json>")) if isinstance(written, str) else heard


def _richest_field(line: object) -> str | None:
    """Names the richest of our fields in a line. Other tools' `keywords` are no graph unless they have times."""
    if not isinstance(line, Mapping):
        return None
    present = [name for name in _OWN_FIELDS if line.get(name) is not None]
    if "keywords" in present and get(first(line["keywords"]), "start") is None and len(line.keys() & {"text", "nbest"}):
        present.remove("keywords")
    return present[0] if present else None


def _own_format(heard: Any, open_files: bool) -> Recognition:
    if isinstance(heard, Lattice):
        return checked_lattice(heard)
    if isinstance(heard, Posteriors):
        return read_posteriors(heard.frames, None, heard.frame_seconds)
    match _richest_field(heard):
        case "ctc" if isinstance(heard["ctc"], Posteriors):
            return _own_format(heard["ctc"], open_files)
        case "ctc":
            return read_posteriors(heard["ctc"], heard.get("alphabet"), heard.get("frame_seconds"))
        case "lattice":
            return _lattice(heard["lattice"], heard.get("id"), open_files)
        case "cnet":
            return read_cnet(heard["cnet"])
        case "keywords":
            return read_keywords(heard["keywords"])
    if isinstance(heard, Mapping) and heard.get("text") is None and heard.get("nbest") is None:
        if problem := get(heard, "error", "message") or get(heard, "error") or get(heard, "err_msg"):
            raise InputError(f"the recognizer failed: {problem!s:.200}")
    elif isinstance(get(heard, "text"), str) and not isinstance(heard, Mapping | Hypothesis):
        heard = heard.text
    return read_hypotheses([heard] if isinstance(heard, Hypothesis) else heard) or [Hypothesis("")]


def _lattice(lattice: object, name: object, open_files: bool) -> Recognition:
    if isinstance(lattice, Lattice):
        return checked_lattice(lattice)
    if is_list(lattice):
        return read_arcs(lattice)
    if not isinstance(lattice, str | Path | LatticeFile):
        raise InputError("'lattice' must be the path of a file, or a list of arcs")
    if not open_files:
        raise InputError("'lattice' names a file, and none is opened here; give it as a list of arcs")
    file = lattice if isinstance(lattice, LatticeFile) else LatticeFile(Path(lattice))
    source = Source.of_file(file.path, words=file.words)
    reader = reader_of_text(source)
    if reader is None:
        raise InputError("this is no lattice in a known format", Place(source.name))
    found = _only_one(reader, source, name)
    # An SLF file's arcs are many, and have just been checked.
    is_read = isinstance(found, Utterance) and isinstance(found.get("lattice"), Lattice)
    return found["lattice"] if is_read else _own_format(found, False)


def _only_one(reader: TextReader, source: Source, name: object = None) -> Any:
    """Returns a source's one utterance, or of an archive the one that has this name."""
    utterances = iter(reader.read(source))
    ahead = list(islice(utterances, 2))
    if len(ahead) < 2:
        return ahead[0] if ahead else ""
    for utterance in chain(ahead, utterances):
        own_name = utterance.id if isinstance(utterance, Utterance) else get(utterance, "id")
        if name is not None and str(own_name) == str(name):
            return utterance
    lack = "read it with ltfg.read" if name is None else f"none has the id '{name}'"
    raise InputError(f"this holds several utterances; {lack}", Place(source.name))
