"""`ltfg serve`."""

import os
import re
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.options import with_groups
from ltfg.apps.home_assistant.addresses import read_address
from ltfg.apps.service.current import CurrentParser, Settings
from ltfg.apps.web import LIBRARIES, is_loopback
from ltfg.errors import LtfgError, Place, complain
from ltfg.extras import require
from ltfg.recognizers.audio.recognizers import load_recognizer
from ltfg.text.files import read_text

_FOR_HTTP = ("host", "port", "token", "token_file", "max_bytes", "rescore_phones")
_FOR_WYOMING = ("allow", "recognizer", "no_rescore", "hass_url", "hass_token_file")
VARIABLE = "LTFG_TOKEN"


@with_groups(without=("also", "active", "expected"))
def serve(
    call: typer.Context,
    grammars: Annotated[
        list[str], typer.Argument(metavar="GRAMMAR...", help="Files, folders or bundled grammars; each is a domain.")
    ],
    host: Annotated[
        str, typer.Option("--host", metavar="ADDRESS", help="Where to listen; any but loopback needs a token.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="The port; 0 is any that is free.")
    ] = 8516,
    token: Annotated[
        str | None, typer.Option("--token", metavar="TOKEN", help="What clients must send; by default $LTFG_TOKEN.")
    ] = None,
    token_file: Annotated[
        str | None,
        typer.Option("--token-file", metavar="FILE", help="A file with the token, which keeps it out of ps."),
    ] = None,
    *,
    parsing: options.ParserOptions,
    max_bytes: Annotated[
        int, typer.Option("--max-bytes", metavar="N", min=1, help="The largest body of a request.")
    ] = 1_000_000,
    log_utterances: Annotated[
        bool, typer.Option("--log-utterances", help="Print each utterance and its meaning on standard error.")
    ] = False,
    wyoming: Annotated[
        str | None,
        typer.Option("--wyoming", metavar="URI", help="Be Home Assistant's speech to text at tcp://HOST:PORT instead."),
    ] = None,
    allow: Annotated[
        list[str] | None,
        typer.Option("--allow", metavar="ADDRESS", help="An address or a network that Wyoming answers. Repeatable."),
    ] = None,
    recognizer: options.RecognizerName = "whisper",
    no_rescore: options.NoRescore = False,
    hass_url: Annotated[
        str | None, typer.Option("--hass-url", metavar="URL", help="The Home Assistant to read the names from.")
    ] = None,
    hass_token_file: Annotated[
        str | None,
        typer.Option("--hass-token-file", metavar="FILE", help="A file with its token; by default $HASS_TOKEN."),
    ] = None,
) -> None:

    for name in _FOR_WYOMING if wyoming is None else _FOR_HTTP:
        if (source := call.get_parameter_source(name)) and source.name != "DEFAULT":
            problem = "needs --wyoming" if wyoming is None else "is for HTTP, and does not go with --wyoming"
            raise LtfgError(f"--{name.replace('_', '-')} {problem}")
    files, context = (parsing.lists, parsing.guards, parsing.model), options.read_context(parsing.context)
    wording = parsing.wording, [*map(options.as_text, parsing.wake_words or ())]
    settings = Settings(grammars, *files, context, parsing.repair, parsing.accept, parsing.rescore_phones, *wording)
    settings = replace(settings, excluded=options.read_excluded(parsing.excluded))
    log = partial(print, file=sys.stderr) if log_utterances else None
    if wyoming is not None:
        _serve_speech(settings, wyoming, allow or [], recognizer, not no_rescore, hass_url, hass_token_file, log)
        return
    require("serve", *LIBRARIES)

    from ltfg.apps.service.application import application
    from ltfg.apps.web.running import address_of, listen, run

    secret, current = token_for(host, token, token_file), CurrentParser(settings)
    routes = application(current, max_bytes, secret, log)
    listener = listen(port, host)
    print(f"Serving at {address_of(listener)} (Ctrl-C stops it)", flush=True)
    with current.watching(complain):
        run(routes, listener)


def _serve_speech(
    settings: Settings,
    uri: str,
    allow: list[str],
    recognizer: str,
    rescores: bool,
    hass_url: str | None,
    hass_token_file: str | None,
    log: Callable[[str], None] | None,
) -> None:

    address = read_address(uri, allow)
    require("wyoming", "wyoming", "websockets", "hassil")
    if hass_token_file is not None and hass_url is None:
        raise LtfgError("--hass-token-file needs --hass-url")

    from ltfg.apps.home_assistant.names import following, home_at
    from ltfg.apps.home_assistant.sentences import Transcriber

    home = None if hass_url is None else home_at(hass_url, hass_token_file)
    transcriber = Transcriber(settings)
    with ExitStack() as stack:
        listener, bound = stack.enter_context(address.listening())
        if home:
            stack.enter_context(following(home, transcriber.replace_names, complain))
        recognize = load_recognizer(recognizer, transcriber.language, rescores)

        from ltfg.apps.home_assistant.speech_to_text import SpeechToText

        service = SpeechToText(transcriber, recognize, complain, log)
        print(f"Serving at {bound} (Ctrl-C stops it)", flush=True)
        with transcriber.watching(complain):
            service.run(listener, address)


def token_for(host: str, given: str | None, file: str | None) -> str | None:
    """Return the token, or None on loopback. An empty one is an error, as it is likely an unset variable."""
    if given is not None and file is not None:
        raise LtfgError("give --token or --token-file, not both")
    if file is not None:
        return _checked(read_text(file), file)
    if given is not None:
        return _checked(given, "--token")
    if VARIABLE in os.environ:
        return _checked(os.environ[VARIABLE], VARIABLE)
    if not is_loopback(host):
        raise LtfgError(f"other machines may reach '{host}', so it needs a token: --token-file, --token or {VARIABLE}")
    return None


def _checked(token: str, origin: str) -> str:
    if not re.fullmatch(r"[!-~]+", token.strip()):
        raise LtfgError("a token must be one word of ASCII letters, digits and signs", Place(origin))
    return token.strip()
