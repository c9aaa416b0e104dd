"""Adding what was heard to a corpus."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from io import FileIO
from pathlib import Path
from typing import Any

from ltfg.apps.commands.batch import Outcome
from ltfg.errors import LtfgError, Place
from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.results import Result
from ltfg.text.outputs import check_writable


def check_corpus(path: Path) -> None:
    """In `--save *.flac`, the first recording would be taken for it."""
    check_writable(path)
    if path.suffix == ".gz":
        raise LtfgError("--save writes plain lines; give a name without .gz", Place(str(path)))
    if path.is_file():
        with path.open("rb") as file:
            first = next((line for line in file if line.strip()), b"{}")
        try:
            is_corpus = isinstance(json.loads(first.decode("utf-8-sig")), dict)
        except (ValueError, RecursionError):
            is_corpus = False
        if not is_corpus:
            raise LtfgError("--save adds lines of JSON in UTF-8, and this file holds something else", Place(str(path)))


def saved(results: Iterable[Outcome], path: Path, context: Mapping[str, Any]) -> Iterator[Outcome]:
    """Pass the outcomes on, and add a line to the corpus for each: at once, as a stream ends with Ctrl-C."""
    with path.open("ab", buffering=0) as file:
        if path.is_file() and file.tell() and not _ends_a_line(path):
            _add_whole(file, b"\n", path)
        for utterance, result in results:
            if isinstance(result, Result):
                _add_whole(file, _corpus_line(utterance, result, context), path)
            yield Outcome(utterance, result)


def _corpus_line(utterance: Utterance, result: Result, context: Mapping[str, Any]) -> bytes:
    # Under "frames", our guess would be trained on as if it were a label.
    guess: dict[str, Any] = {"decision": result.decision}
    for best in result.analyses[:1]:
        guess |= {"transcript": best.text, "frames": best.frames}
    line = {"id": utterance.id, "guess": guess, **({"context": context} if context else {}), **utterance.fields}
    return json.dumps(line, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def _add_whole(file: FileIO, data: bytes, path: Path) -> None:
    """A full disk takes the part that fits, which is taken out again."""
    written = 0
    try:
        while written < len(data):
            written += file.write(data[written:])
    except OSError as error:
        raise LtfgError(f"cannot be written: {error.strerror}", Place(str(path))) from None
    finally:
        if 0 < written < len(data) and path.is_file():
            file.truncate(file.tell() - written)


def _ends_a_line(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() == b"\n"
