"""`ltfg listen`."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import outcomes, print_line
from ltfg.apps.commands.groups import with_groups
from ltfg.apps.commands.saving import check_corpus, saving_to
from ltfg.apps.commands.terminal import show_result
from ltfg.errors import InputError, LtfgError, Place, described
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
    all_were_read = True
    with ExitStack() as stack:
        context = options.read_context(parsing.context)
        keep = None if save is None else stack.enter_context(saving_to(Path(save), context))
        for utterance, result in outcomes(parser, (each for path in paths for each in listener.utterances(path))):
            if isinstance(result, LtfgError):
                all_were_read = False
                fields = {"error": described(result)}
            else:
                fields = {**result.to_dict(), "heard": result.heard}
                if keep:
                    keep(utterance, result)
                if not as_json:
                    show_result(result, utterance, is_named=True)
            if as_json:
                print_line(utterance, fields)
            sys.stdout.flush()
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
