"""Middleware that decides who is answered, and how much they may send."""

import hmac
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ltfg.apps.web import is_loopback
from ltfg.apps.web.messages import refusal


@dataclass(frozen=True)
class OwnOriginOnly:
    """Refuses other origins and hosts, which defeats DNS rebinding. Any port passes, as a tunnel changes it."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        objection = _objection(Headers(scope=scope))
        await (refusal(403, objection) if objection else self.app)(scope, receive, send)


def _objection(headers: Headers) -> str | None:
    host = headers.get("host", "").lower()
    name, _, port = host.rpartition(":")
    if not is_loopback(name if port.isdecimal() else host):
        return "this server answers only to 127.0.0.1 and localhost"
    # Another port of this machine is "same-site", and no more to be trusted. "none" is the address bar.
    is_own_site = headers.get("sec-fetch-site", "none") in ("same-origin", "none")
    if not is_own_site or headers.get("origin", f"http://{host}") != f"http://{host}":
        return "this server does not answer other sites; type its address into the address bar"
    return None


@dataclass(frozen=True)
class TokenOnly:
    app: ASGIApp
    token: str = field(repr=False)
    open_paths: Collection[str]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        scheme, _, given = Headers(scope=scope).get("authorization", "").partition(" ")
        has_token = scheme.lower() == "bearer" and hmac.compare_digest(given.strip().encode(), self.token.encode())
        if has_token or scope["path"] in self.open_paths:
            await self.app(scope, receive, send)
        else:
            message = "this server needs its token, in the header 'Authorization: Bearer TOKEN'"
            await refusal(401, message, {"WWW-Authenticate": "Bearer"})(scope, receive, send)


@dataclass(frozen=True)
class SizeLimit:
    """Refuses a large body. It counts the bytes as they come, since a body need not declare its length."""

    app: ASGIApp
    most_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self.most_bytes:
                raise HTTPException(413, f"a request may hold at most {self.most_bytes:,} bytes")
            return message

        await self.app(scope, counted, send)


@dataclass(frozen=True)
class AddedHeaders:
    app: ASGIApp
    headers: Mapping[str, str]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self.headers)
            await send(message)

        await self.app(scope, receive, with_headers)
