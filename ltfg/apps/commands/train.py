"""`ltfg train`."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, TypeVar

import typer
from rich.console import Console
from rich.progress import track

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import usable_lines, utterances_in
from ltfg.errors import LtfgError
from ltfg.formats.loading import load
from ltfg.learning.retraining import retrained
from ltfg.learning.training import trained
from ltfg.learning.training_data import Progress, checked_line
from ltfg.search.model.file import load_model
from ltfg.text.outputs import check_writable

_T = TypeVar("_T")
_SECONDS_BETWEEN_LINES = 15
_USUAL_JOBS = 4


class _TerminalProgress(Progress):
    """Prints findings on standard output, and a bar on standard error, or a line now and then with no terminal."""

    def count(self, title: str, steps: Iterable[_T], total: int) -> Iterator[_T]:
        if sys.stderr.isatty():
            yield from track(steps, title, total, console=Console(stderr=True), transient=True, auto_refresh=False)
            return
        due = time.monotonic() + _SECONDS_BETWEEN_LINES
        for done, step in enumerate(steps):
            if time.monotonic() > due:
                print(f"{title}: {done} of {total}", file=sys.stderr, flush=True)
                due = time.monotonic() + _SECONDS_BETWEEN_LINES
            yield step

    def say(self, message: str) -> None:
        print("".join(each if each.isprintable() else " " for each in message), flush=True)


def train(
    grammar: options.GrammarName,
    corpora: Annotated[list[str], typer.Argument(metavar="CORPUS...", help="Sentences, or corpus lines.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The file to write.")],
    lists: options.ListsFile = None,
    format: options.Format = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", metavar="N", min=1, max=options.MOST_JOBS, help="Processes to train in; by default up to 4."
        ),
    ] = None,
    only: Annotated[
        str | None, typer.Option("--only", metavar="CLASS", help="Train this category alone, on phrases of its own.")
    ] = None,
    model: Annotated[str | None, typer.Option("--model", metavar="OLD", help="With --only, the model to keep.")] = None,
) -> None:
    loaded, given = load(grammar), options.read_lists(lists)
    if model is not None and only is None:
        raise LtfgError("--model keeps all of a model but one class, so it needs --only CLASS")
    old = None if model is None else load_model(model)
    check_writable(output, [grammar, lists, *corpora])
    lines, all_were_read = usable_lines(utterances_in(corpora, format), checked_line)
    progress = _TerminalProgress()
    if only is None:
        trained(loaded, lines, given, progress, jobs or min(_USUAL_JOBS, os.cpu_count() or 1)).save(output)
    else:
        retrained(loaded, lines, given, progress, old, only).save(output)
    progress.say(f"wrote {output}")
    raise typer.Exit(0 if all_were_read else 1)
