"""`ltfg listen`, and adding what was heard to a corpus."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from io import FileIO
from pathlib import Path
from typing import Annotated, Any

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import Outcome, outcomes, print_outcomes
from ltfg.apps.commands.options import with_groups
from ltfg.errors import InputError, LtfgError, Place
from ltfg.parser import compiled_of
from ltfg.recognizers.audio.recognizers import load_recognizer
from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.results import Result
from ltfg.text.files import STANDARD_INPUT
from ltfg.text.outputs import check_writable


@with_groups(without=("active", "expected", "rescore_phones"))
def listen(
    grammar: options.GrammarName,
    inputs: Annotated[
        list[str] | None, typer.Argument(metavar="[AUDIO]...", help="Sound files; - for a stream on standard input.")
    ] = None,
    recognizer: options.RecognizerName = "whisper",
    no_rescore: options.NoRescore = False,
    rate: Annotated[
        int | None,
        typer.Option(
            "--rate", metavar="HZ", min=1000, max=768_000, help="The rate of 16-bit samples that have no header."
        ),
    ] = None,
    channels: Annotated[
        int, typer.Option("--channels", metavar="N", min=1, max=64, help="With --rate, the number of channels.")
    ] = 1,
    split: Annotated[bool, typer.Option("--split", help="Cut files at their pauses, as a stream is.")] = False,
    pause: Annotated[
        float, typer.Option("--pause", metavar="SECONDS", min=0.1, help="The silence that ends an utterance.")
    ] = 1.2,
    save: Annotated[
        str | None, typer.Option("--save", metavar="FILE", help="Add a corpus line for each utterance.")
    ] = None,
    *,
    parsing: options.ParserOptions,
    as_json: options.AsJson = False,
) -> None:

    parser = parsing.parser(grammar)
    paths = _checked(inputs)
    if save is not None:
        check_corpus(Path(save))
    recognize = load_recognizer(recognizer, compiled_of(parser).grammar.language, rescores=not no_rescore)

    from ltfg.recognizers.audio.listening import Listener
    from ltfg.recognizers.audio.sound import Raw

    listener = Listener(recognize, None if rate is None else Raw(rate, channels), split, pause)
    results = outcomes(parser, (each for path in paths for each in listener.utterances(path)))
    if save is not None:
        results = saved(results, Path(save), options.read_context(parsing.context))
    all_were_read = print_outcomes(results, as_json, are_named=True, with_heard=True)
    raise typer.Exit(0 if all_were_read else 1)


def _checked(inputs: list[str] | None) -> list[str]:
    """Return the paths to listen to, checked before a model is loaded."""
    paths = inputs or [STANDARD_INPUT]
    for path in paths:
        if path == STANDARD_INPUT and (sys.stdin is None or sys.stdin.isatty()):
            raise LtfgError("nothing to listen to: give sound files, or pipe a stream to standard input")
        if path != STANDARD_INPUT and (Path(path).is_dir() or not Path(path).exists()):
            raise InputError("this is a folder" if Path(path).is_dir() else "no such file", Place(path))
    return paths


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
