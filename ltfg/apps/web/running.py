"""Running an application on a port."""

import errno
import os
import socket
from contextlib import suppress

import uvicorn
from starlette.types import ASGIApp

from ltfg.apps.web import LOOPBACK
from ltfg.errors import LtfgError


class PortError(LtfgError):
    """A port that cannot be listened on."""


def listen(port: int, host: str = LOOPBACK) -> socket.socket:
    """Bind a port, or any free one for 0. Connections wait from now on, so the address can be shown before `run`."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise PortError(f"port {port} is in use; give another with --port, or --port 0 for any") from None
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise PortError(f"cannot listen on {host}, port {port}: {reason}") from None
    # Connections inherit it. Without it, an answer's body waits 40 ms for its head to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def server_for(application: ASGIApp) -> uvicorn.Server:
    """Make a server that logs nothing, not even requests that a shutdown cuts off; `messages` reports our faults."""
    settings = uvicorn.Config(
        application,
        log_level="critical",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=5,
    )
    return uvicorn.Server(settings)


def run(application: ASGIApp, listener: socket.socket) -> None:
    """Serve until Ctrl-C."""
    with listener, suppress(KeyboardInterrupt):
        server_for(application).run([listener])
