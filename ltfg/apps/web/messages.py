"""JSON in and out. Every failure is answered with `{"error": message}`."""

import json
import sys
from collections.abc import Mapping
from typing import Any, TypeVar

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from ltfg.apps.web import trace_of
from ltfg.errors import InputError, LtfgError, described

Value = TypeVar("Value")


def answer(content: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """Make a JSON response, in ASCII, so that half of a surrogate pair in a user's words does no harm."""
    return Response(json.dumps(content), status, headers, media_type="application/json")


def refusal(status: int, message: str, headers: Mapping[str, str] | None = None) -> Response:
    return answer({"error": message}, status, headers)


async def read_object(request: Request) -> dict[str, Any]:
    """Read a JSON object. A browser sends its content type to another origin only with leave, which we never give."""
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
        raise HTTPException(415, "the body must be sent as application/json")
    try:
        body = json.loads(await request.body())
    except (ValueError, RecursionError):
        raise InputError("the body is not valid JSON") from None
    if not isinstance(body, dict):
        raise InputError("the body must be a JSON object")
    return body


def field(body: Mapping[str, Any], name: str, kind: type[Value], default: Value | None = None) -> Value:
    value = body.get(name, default)
    if not isinstance(value, kind):
        raise InputError(f"'{name}' must be given, as {kind.__name__}")
    return value


def _failure(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return refusal(error.status_code, error.detail, error.headers)
    if isinstance(error, ClientDisconnect):
        return refusal(400, "the body was cut off")
    if isinstance(error, LtfgError):
        return refusal(400, described(error))
    print(trace_of(error), file=sys.stderr)
    return refusal(500, "this is a fault of ltfg; the server's terminal has the details")


ERROR_HANDLERS = dict.fromkeys((HTTPException, ClientDisconnect, LtfgError, Exception), _failure)
