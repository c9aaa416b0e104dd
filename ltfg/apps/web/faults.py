"""What a server's log tells of a fault of our own."""

import traceback


def trace_of(error: Exception) -> str:
    """Without the exception's message, which may quote what somebody said."""
    return f"A fault of ltfg, {type(error).__name__}, at:\n{''.join(traceback.format_tb(error.__traceback__))}"
