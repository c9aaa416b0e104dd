"""The `ltfg` command."""

import atexit
import errno
import gc
import os
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Annotated, Any, TypeGuard

import typer
from typer.core import TyperGroup

from ltfg.apps.commands.complaints import complain
from ltfg.errors import LtfgError

# Python's default has it go through a grammar again and again while that is loaded.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000

# Each with its module and its function.
_COMMANDS = {
    "parse": ("parse", "parse"),
    "listen": ("listen", "listen"),
    "explain": ("explain", "explain"),
    "compile": ("compile", "compile_grammar"),
    "eval": ("evaluate", "evaluate"),
    "train": ("train", "train"),
    "perplexity": ("perplexity", "perplexity"),
    "induce": ("induce", "induce"),
    "check": ("check", "check"),
    "generate": ("generate", "generate"),
    "export": ("export", "export"),
    "serve": ("serve", "serve"),
    "studio": ("studio", "studio"),
    "init": ("init", "init"),
    "test": ("examples", "run_examples"),
}


class _CommandsOnDemand(TyperGroup):
    """Imports only the command that is asked for. The types are Click's, which some releases of Typer keep private."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        # A misspelt name is compared with all of them.
        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:
            module, function = _COMMANDS[name]
            alone = typer.Typer(add_completion=False, rich_markup_mode=None)
            alone.command(name)(getattr(import_module(f"{__name__}.{module}"), function))
            self.add_command(typer.main.get_command(alone))
        return super().get_command(ctx, cmd_name)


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
            complain(f"the output cannot be written: {error.strerror}" if _is_full(error) else error)
        sys.exit(2)
    finally:
        _drop_unwritten()


def _is_full(error: Exception) -> TypeGuard[OSError]:
    return isinstance(error, OSError) and error.errno == errno.ENOSPC and error.filename is None


def _drop_unwritten() -> None:
    """Python would try once more as it ends, and print an exception of its own."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
