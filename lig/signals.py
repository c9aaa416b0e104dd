"""How a compiled loop lets Ctrl-C and other threads in. This module must never be compiled."""


def pause() -> None:
    """Return at once, after the interpreter has done what it does on entering any Python function: run the handlers
    of pending signals, which may raise, and hand its lock to a thread that waits. Compiled code does neither."""
