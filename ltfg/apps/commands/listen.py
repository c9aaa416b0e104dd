"""`ltfg listen`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import outcomes, print_outcomes
from ltfg.apps.commands.groups import with_groups
from ltfg.apps.commands.saving import check_corpus, saved
from ltfg.errors import InputError, LtfgError, Place
from ltfg.parser import compiled_of
from ltfg.recognizers.audio.recognizers import load_recognizer
from ltfg.text.files import STANDARD_INPUT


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
