"""The `ltfg` command."""

import atexit
import errno
import gc
import os
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from ltfg.errors import LtfgError, complain

# Python's default has it go through a grammar again and again while that is loaded.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000

# Each command's function, and its help.
_COMMANDS = {
    "parse": ("parse.parse", "Say what each utterance means, and what was repaired."),
    "listen": ("listen.listen", "Recognize speech, and say what each utterance means."),
    "explain": ("explain.explain", "Show how an utterance was parsed, or why it was not."),
    "compile": ("explain.compile_grammar", "Print a grammar's LIG rules, and its tag layers."),
    "eval": ("evaluate.evaluate", "Score a grammar on a labelled corpus, and list the errors."),
    "train": ("train.train", "Learn from a corpus, and write a model for --model."),
    "suggest": ("suggest.suggest", "List the commonest words of a log that found no place, and the wording to add."),
    "perplexity": ("perplexity.perplexity", "Give a corpus's perplexity, beside a word trigram's."),
    "induce": ("induce.induce", "Draft a grammar from lines with a label on each word."),
    "check": (
        "check.check",
        "List a grammar's problems, each with its place and a hint. Exits with 1 if one is an error.",
    ),
    "generate": (
        "generate.generate",
        "Draw sentences of a grammar, with their frames. With --json they are corpus lines.",
    ),
    "export": (
        "export.export",
        "Write a grammar for a recognizer. It is in spoken words, with its weights."
        " words:en is that of word structure.",
    ),
    "serve": (
        "serve.serve",
        "Answer POST /parse over HTTP, or speech over Wyoming. Edits of the grammar are picked up.",
    ),
    "studio": ("studio.studio", "Edit a grammar in the browser, and try it as you type."),
    "init": ("init.init", "Write a small grammar to start from, and its tests."),
    "test": ("examples.run_examples", "Run a grammar's examples, and name the rules that none covers."),
}


class _CommandsOnDemand(TyperGroup):
    """Imports only the command that is run. The types are Click's, which some releases of Typer keep private."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # These stand for the commands in --help, and beside a misspelt name.
        self.commands = {name: TyperCommand(name, help=summary) for name, (_, summary) in _COMMANDS.items()}

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        TyperGroup(commands=dict(self.commands)).format_commands(ctx, formatter)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in _COMMANDS:
            return None
        function, summary = _COMMANDS[cmd_name]
        module, _, name = f"{__name__}.{function}".rpartition(".")
        alone = typer.Typer(add_completion=False, rich_markup_mode=None)
        alone.command(cmd_name, help=summary)(getattr(import_module(module), name))
        return typer.main.get_command(alone)


app = typer.Typer(
    cls=_CommandsOnDemand,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"ltfg {version('ltfg')}")
        raise typer.Exit


@app.callback()
def _ltfg(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Parse a speech recognizer's output with a grammar, and repair what was misheard."""


def main() -> None:
    if sys.stdout is None:
        complain(LtfgError("standard output is closed"))
        sys.exit(2)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to gain from threads
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would go through the whole heap as it ends
    warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
    try:
        try:
            app(prog_name="ltfg")
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        sys.exit(1)
    except (LtfgError, OSError) as error:
        with suppress(OSError):
            if isinstance(error, OSError) and error.errno == errno.ENOSPC and error.filename is None:
                complain(f"the output cannot be written: {error.strerror}")
            else:
                complain(error)
        sys.exit(2)
    finally:
        _drop_unwritten()


def _drop_unwritten() -> None:
    """Discard output that cannot be written, or Python would try again as it ends, and print an exception."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
