"""What our servers share. `guards`, `messages` and `running` need the extra `serve`."""

import traceback
from ipaddress import ip_address

LOOPBACK = "127.0.0.1"
LIBRARIES = ("starlette", "uvicorn")


def is_loopback(host: str) -> bool:
    """Whether only this machine can reach the host. Any name but localhost may resolve to anything later."""
    try:
        return host.lower() == "localhost" or ip_address(host.removeprefix("[").removesuffix("]")).is_loopback
    except ValueError:
        return False


def trace_of(error: Exception) -> str:
    """A fault's traceback for the log, without its message, which may quote what somebody said."""
    return f"A fault of ltfg, {type(error).__name__}, at:\n{''.join(traceback.format_tb(error.__traceback__))}"
