"""The service's routes. A request's body is read as `ltfg parse` reads a JSON file."""

import asyncio
import codecs
import json
import re
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from importlib.resources import files
from itertools import islice
from typing import Any

import yaml
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from ltfg.apps.service.current import CurrentParser
from ltfg.apps.web.guards import OwnOriginOnly, SizeLimit, TokenOnly
from ltfg.apps.web.messages import ERROR_HANDLERS, answer, refusal
from ltfg.errors import InputError, LtfgError, Place, described
from ltfg.recognizers.readers.json_documents import read_documents
from ltfg.recognizers.readers.sources import Source, Utterance
from ltfg.recognizers.utterances import utterances_of_json
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import Result
from ltfg.text.files import check_decoded
from ltfg.text.json_values import parse_json

_PARSING_THREADS = 4
"""They share one core, but a short utterance need not wait for a long one."""
_NEED_NO_TOKEN = ("/health", "/openapi.json")
BODY = "body"


def application(
    current: CurrentParser, most_bytes: int, token: str | None = None, log: Callable[[str], None] | None = None
) -> ASGIApp:
    """Build the HTTP application. With no token it answers only loopback. `log` gets JSON for each utterance."""
    # Threads leave the event loop free to answer for our health. One alone makes changes, in their order.
    parsers, changer = ThreadPoolExecutor(_PARSING_THREADS, "parser"), ThreadPoolExecutor(1, "changer")
    description = _description()

    def run_by(
        worker: ThreadPoolExecutor, act: Callable[[bytes], Response]
    ) -> Callable[[Request], Awaitable[Response]]:
        async def respond(request: Request) -> Response:
            body = await request.body()
            try:
                return await asyncio.get_running_loop().run_in_executor(worker, act, body)
            except RecursionError:
                return refusal(400, "this is too long, or nested too deeply")

        return respond

    @deep_recursion()
    def parse(body: bytes) -> Response:
        return respond_to(read_utterance(body), lambda utterance: (current.parse(utterance), {}))

    @deep_recursion()
    def turn(body: bytes) -> Response:
        def take(utterance: Utterance) -> tuple[Result, dict[str, Any]]:
            given = read_value(body)
            result, state = current.turn(utterance, given.get("state") if isinstance(given, dict) else None)
            return result, {"state": state}

        return respond_to(read_utterance(body), take)

    def respond_to(utterance: Utterance, read: Callable[[Utterance], tuple[Result, dict[str, Any]]]) -> Response:
        """Answer with the result that `read` gives, and with the fields that it adds."""
        try:
            result, added = read(utterance)
        except LtfgError as error:
            placed = error if error.place else InputError(error.message, utterance.place)
            return answer({"id": utterance.id, "error": described(placed)}, 400)
        if log:
            told = {"heard": result.heard, "decision": result.decision, "frames": result.frames}
            log(json.dumps({"id": utterance.id, **told}))
        return answer({"id": utterance.id, **result.to_dict(), **added})

    def replace_lists(body: bytes) -> Response:
        return answer({"revision": current.replace_lists(read_value(body))})

    def reload(_: bytes) -> Response:
        try:
            return answer({"revision": current.reload()})
        except LtfgError as error:
            return answer({"error": described(error), "revision": current.revision}, 409)

    async def health(_: Request) -> Response:
        return answer({"status": "ok", "revision": current.revision, "stale": current.is_stale})

    async def describe(_: Request) -> Response:
        return answer(description)

    routes = [
        Route("/parse", run_by(parsers, parse), methods=["POST"]),
        Route("/turn", run_by(parsers, turn), methods=["POST"]),
        Route("/lists", run_by(changer, replace_lists), methods=["PUT"]),
        Route("/reload", run_by(changer, reload), methods=["POST"]),
        Route("/health", health),
        Route("/openapi.json", describe),
    ]
    missing = refusal(404, f"no such route; there are {', '.join(route.path for route in routes)}")
    routed = Starlette(routes=routes, exception_handlers={**ERROR_HANDLERS, 404: lambda *_: missing})
    limited = SizeLimit(routed, most_bytes)
    return OwnOriginOnly(limited) if token is None else TokenOnly(limited, token, _NEED_NO_TOKEN)


def _description() -> dict[str, Any]:
    written: dict[str, Any] = yaml.safe_load((files(__package__) / "openapi.yaml").read_text(encoding="utf-8"))
    written["info"]["version"] = version("ltfg")
    return written


def read_utterance(body: bytes) -> Utterance:
    """Read a body as one utterance, a stream's interim results included. A bad one has its `error` set."""
    source = Source(BODY, [_lines(body)])
    found = list(islice(utterances_of_json(read_documents(source, is_json=True), None, source), 2))
    if broken := [each for each in found if each.error]:
        return broken[0]
    if not found:
        raise InputError('there is no utterance in the body; send one, such as {"text": "what was heard"}')
    if found[1:]:
        raise InputError("the body holds several utterances; send each in a request of its own")
    return found[0]


def read_value(body: bytes) -> Any:
    lines = _lines(body)
    for number, line in enumerate(lines, 1):
        check_decoded(line, Place(BODY, number))
    return parse_json("\n".join(lines), Place(BODY))


def _lines(body: bytes) -> list[str]:
    # It is not unpacked, since the limit on its size would then mean nothing.
    if body.startswith(b"\x1f\x8b"):
        raise InputError("the body is compressed; send it as it is")
    encoding = json.detect_encoding(body)
    try:
        text = codecs.decode(body, encoding, "surrogateescape")
    except UnicodeDecodeError:
        raise InputError(f"the body starts as {encoding.upper()}, and does not go on so; send UTF-8") from None
    return re.split(r"\r\n?|\n", text)
