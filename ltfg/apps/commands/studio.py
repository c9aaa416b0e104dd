"""`ltfg studio`."""

import warnings
import webbrowser
from threading import Thread
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.studio.workspace import Workspace
from ltfg.apps.web import LIBRARIES
from ltfg.errors import GrammarWarning
from ltfg.extras import require

USUAL_PORT = 8517


def studio(
    grammar: options.GrammarName,
    port: Annotated[
        int | None,
        typer.Option(
            "--port", metavar="N", min=0, max=65535, help=f"The port; by default {USUAL_PORT}, if it is free."
        ),
    ] = None,
    lists: options.ListsFile = None,
    model: options.ModelFile = None,
    context: options.Context = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:

    require("serve", *LIBRARIES)

    from ltfg.apps.studio.application import application
    from ltfg.apps.web.running import PortError, address_of, listen, run

    # The page shows them, at their lines.
    warnings.simplefilter("ignore", GrammarWarning)
    page = application(Workspace(grammar, lists, options.read_context(context), model))
    try:
        listener = listen(USUAL_PORT if port is None else port)
    except PortError:
        if port is not None:
            raise
        listener = listen(0)
    address = address_of(listener)
    print(f"The studio is at {address} (Ctrl-C stops it)", flush=True)
    if not no_browser:
        # Some browsers return only when they are closed.
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    run(page, listener)
