"""Errors and warnings, on standard error."""

import sys


def complain(error: Exception | str) -> None:
    """In one write, so that the lines of several threads do not mix."""
    from ltfg.views.drawing.wording import printable

    print("".join(printable(each) + "\n" for each in f"ltfg: {error}".split("\n")), end="", file=sys.stderr)
