"""Where the Wyoming service listens, and whom it answers. The protocol has no token, so that goes by address."""

import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from pathlib import Path
from urllib.parse import urlsplit

from ltfg.apps.web import is_loopback
from ltfg.errors import LtfgError


@dataclass(frozen=True, slots=True)
class Address:
    host: str = ""
    port: int = 0
    path: Path | None = None
    allowed: Sequence[IPv4Network | IPv6Network] = ()

    def admits(self, peer: str) -> bool:
        if self.path or (not self.allowed and is_loopback(peer)):
            return True
        return any(ip_address(peer) in network for network in self.allowed)

    @contextmanager
    def listening(self) -> Iterator[tuple[socket.socket, str]]:
        """Yield the listening socket and its URI, in which port 0 has become the one that was taken."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        try:
            if self.path:
                _remove_if_abandoned(self.path)
                listener = socket.create_server(str(self.path), family=socket.AF_UNIX)
            else:
                family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
                listener = socket.create_server((self.host, self.port), family=family)
        except OSError as error:
            reason = (error.strerror or str(error)).partition(" (")[0]
            raise LtfgError(f"cannot listen on {self.path or f'{host}:{self.port}'}: {reason}") from None
        try:
            with listener:
                yield listener, f"unix://{self.path}" if self.path else f"tcp://{host}:{listener.getsockname()[1]}"
        finally:
            if self.path:
                self.path.unlink(missing_ok=True)


def read_address(uri: str, allow: Sequence[str] = ()) -> Address:
    try:
        allowed = [ip_network(each, strict=False) for each in allow]
    except ValueError as error:
        raise LtfgError(f"--allow takes an address or a network, such as 192.168.1.20: {error}") from None
    if uri.startswith("unix://") and (path := uri.removeprefix("unix://")) and hasattr(socket, "AF_UNIX"):
        if allowed:
            raise LtfgError("--allow is for tcp://; a socket's file has permissions of its own")
        return Address(path=Path(path))
    try:
        parts = urlsplit(uri)
        host, port = parts.hostname if parts.scheme == "tcp" else None, parts.port
    except ValueError:
        host = port = None
    if host is None or port is None:
        raise LtfgError(f"--wyoming takes tcp://HOST:PORT or unix://PATH, such as tcp://127.0.0.1:10300, not '{uri}'")
    if not allowed and not is_loopback(host):
        raise LtfgError(
            f"other machines may reach '{host}', and Wyoming has no token: give Home Assistant's address with --allow"
        )
    return Address(host, port, allowed=allowed)


def _remove_if_abandoned(path: Path) -> None:
    """Remove the socket file that a killed server left behind."""
    if path.is_socket():
        with socket.socket(socket.AF_UNIX) as probe:
            try:
                probe.connect(str(path))
            except ConnectionRefusedError:
                path.unlink()
