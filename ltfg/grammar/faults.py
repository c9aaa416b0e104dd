"""Reading on past a grammar's faults. Loading raises the first; within `collecting`, all are kept."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from ltfg.errors import GrammarError, InputError, LtfgError, Place


@dataclass(slots=True)
class Faults:
    errors: list[tuple[str, LtfgError]] = field(default_factory=list)
    """Each with the code of its kind."""
    warnings: list[tuple[str, str, Place]] = field(default_factory=list)
    """What is valid but looks like a slip, each with its code and its message. Loading does not look for these."""
    unused: list[tuple[str, Place]] = field(default_factory=list)
    """Definitions that a reader never lowered, since nothing leads to them."""
    unread: list[str] = field(default_factory=list)
    """The text of what was passed over. A name in it may be in use after all."""
    broken: set[str] = field(default_factory=set)
    """The categories whose definitions were passed over."""


_collected = ContextVar[Faults | None]("faults", default=None)


@contextmanager
def collecting() -> Iterator[Faults]:
    token = _collected.set(faults := Faults())
    try:
        yield faults
    finally:
        _collected.reset(token)


def collected() -> Faults | None:
    return _collected.get()


def report(code: str, error: LtfgError) -> None:
    """Records an error while faults are collected, and otherwise raises it."""
    if (faults := collected()) is None:
        raise error
    faults.errors.append((code, error))


@contextmanager
def tolerated(text: object = "", *categories: str) -> Iterator[None]:
    """Collects a fault in reading one part of a grammar, given its text and the categories that it defines."""
    try:
        yield
    except (GrammarError, InputError) as error:
        if (faults := collected()) is None:
            raise
        faults.errors.append(("invalid", error))
        faults.unread.append(str(text))
        faults.broken.update(categories)


def note_unused(name: str, place: Place) -> None:
    if faults := collected():
        faults.unused.append((name, place))
