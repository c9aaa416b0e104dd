"""The studio's routes, and reading the input that is pasted into its page."""

from collections.abc import Callable
from dataclasses import asdict
from importlib.resources import files
from pathlib import PurePath
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from ltfg.apps.studio.documents import ConflictError
from ltfg.apps.studio.workspace import Workspace
from ltfg.apps.web.guards import AddedHeaders, OwnOriginOnly, SizeLimit
from ltfg.apps.web.messages import ERROR_HANDLERS, answer, field, read_object, refusal
from ltfg.errors import InputError, LtfgError, Place, described
from ltfg.recognizers.readers.json_documents import JSON_START
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.readers.sources import Source, Utterance
from ltfg.recognizers.readers.table import reader_of_text
from ltfg.recognizers.utterances import utterances_of
from ltfg.search.recursion import deep_recursion
from ltfg.views.drawing import html

Body = dict[str, Any]

MOST_REQUEST_BYTES = 16_000_000
_MOST_UTTERANCES_OFFERED = 2000
_MOST_TURNS = 100
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_NAME = "input"


def application(workspace: Workspace) -> ASGIApp:
    page = {each.name: each for each in (files(__package__) / "page").iterdir()}
    routes = [
        _fixed("/", "index.html", page.pop("index.html").read_bytes()),
        _fixed("/explanation.css", "explanation.css", html.STYLE.encode()),
        *(_fixed(f"/{name}", name, page[name].read_bytes()) for name in page if PurePath(name).suffix in _MEDIA_TYPES),
        *(_route("GET", act, workspace) for act in (_stamp, _files)),
        *(_route("POST", act, workspace) for act in (_load, _check, _save, _explain, _tests)),
    ]
    routed = Starlette(routes=routes, exception_handlers=ERROR_HANDLERS)
    return AddedHeaders(OwnOriginOnly(SizeLimit(routed, MOST_REQUEST_BYTES)), _HEADERS)


def _fixed(path: str, name: str, content: bytes) -> Route:
    return Route(path, lambda _: Response(content, media_type=_MEDIA_TYPES[PurePath(name).suffix]))


def _route(method: str, act: Callable[[Workspace, Body], Body], workspace: Workspace) -> Route:
    """Make the route of a function, at `/api/` and its name."""

    async def respond(request: Request) -> Response:
        body = await read_object(request) if method == "POST" else {}
        try:
            return answer(await run_in_threadpool(act, workspace, body))
        except ConflictError as error:
            return refusal(409, described(error))

    return Route(f"/api/{act.__name__.lstrip('_')}", respond, methods=[method])


def _stamp(workspace: Workspace, _: Body) -> Body:
    return {"stamp": workspace.stamp()}


def _files(workspace: Workspace, _: Body) -> Body:
    # The stamp comes first, so that a change in between is seen at the next look.
    stamp, own = workspace.stamp(), workspace.files
    return {
        "stamp": stamp,
        "grammar": own.source,
        "files": [{"name": name, **asdict(own.open(path))} for name, path in own.paths().items()],
        "tests": {"name": own.tests_path().name, "read_only": own.open(own.tests_path()).read_only},
    }


def _load(workspace: Workspace, body: Body) -> Body:
    return asdict(workspace.load(_drafts(body)))


def _check(workspace: Workspace, body: Body) -> Body:
    return {"problems": [asdict(mark) for mark in workspace.check(_drafts(body))]}


def _save(workspace: Workspace, body: Body) -> Body:
    return asdict(workspace.save(field(body, "name", str), field(body, "text", str), field(body, "version", str)))


@deep_recursion()
def _explain(workspace: Workspace, body: Body) -> Body:
    """Explain one pasted utterance after any earlier turns. If it cannot be read, the others can still be chosen."""
    utterances = read_pasted(field(body, "input", str))
    offered: Body = {"utterances": [str(each.id) for each in utterances[:_MOST_UTTERANCES_OFFERED]]}
    try:
        revision, expect, earlier = field(body, "revision", int, 0), field(body, "expect", str, ""), _earlier(body)
        if earlier:
            offered["turns"] = workspace.transcript(earlier, revision)
            if not utterances:
                return offered
        utterance = checked_utterance(utterances, field(body, "position", int, 0))
        return offered | {"html": workspace.explain(utterance, revision, expect or None, earlier)}
    except LtfgError as error:
        return offered | {"error": described(error)}


def _tests(workspace: Workspace, body: Body) -> Body:
    earlier = _earlier(body)
    last = earlier.pop() if earlier and not field(body, "input", str).strip() else _chosen(body)
    workspace.keep_as_test(last, field(body, "revision", int, 0), earlier)
    return {"name": workspace.files.tests_path().name}


def _earlier(body: Body) -> list[Utterance]:
    turns = field(body, "earlier", list, [])
    if len(turns) > _MOST_TURNS or not all(isinstance(turn, dict) for turn in turns):
        raise InputError(f"a conversation here has at most {_MOST_TURNS} earlier turns, each an object with its input")
    return list(map(_chosen, turns))


def _chosen(turn: Body) -> Utterance:
    return checked_utterance(read_pasted(field(turn, "input", str)), field(turn, "position", int, 0))


def _drafts(body: Body) -> dict[str, str]:
    drafts = field(body, "drafts", dict, {})
    if not all(isinstance(text, str) for text in drafts.values()):
        raise InputError("'drafts' must hold a text for each file's name")
    return drafts


def read_pasted(text: str) -> list[Utterance]:
    lines = text.removeprefix("\ufeff").splitlines()
    hypotheses = [line.strip() for line in lines if line.strip()]
    if not hypotheses:
        return []
    # A source with no folder has no symbol table beside it.
    source = Source(_NAME, [lines])
    if JSON_START.match(hypotheses[0]) or (hypotheses[1:] and reader_of_text(source)):
        return list(utterances_of(source, None))
    return [Utterance("1", Place(_NAME), {"nbest": hypotheses})]


def checked_utterance(utterances: list[Utterance], position: int) -> Utterance:
    """Return the utterance at a position. One that names a file is refused, since a parser would open it."""
    if not utterances:
        raise InputError("there is no utterance here")
    utterance = utterances[max(0, min(position, len(utterances) - 1))]
    read_recognition(utterance, open_files=False)
    return utterance
