"""Results in the order of their input, with little of either held at a time."""

import pickle
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, suppress
from queue import Empty, Full, Queue
from threading import Event, Thread
from typing import Any, Generic, Protocol, TypeVar

_T = TypeVar("_T")

_END = object()
_PATIENCE_SECONDS = 0.2


class Workers(Protocol):
    """They all run `function`."""

    function: Callable[[Any], Any]
    batch: int
    """The most items in one task."""
    window: int
    """The most tasks that wait to be collected."""

    def submit(self, batch: bytes) -> Callable[[], list[Any]]:
        """Start on a pickled list. Calling what it returns waits for the results."""


def run_batch(function: Callable[[Any], Any], batch: bytes) -> list[Any]:
    return list(map(function, pickle.loads(batch)))


def in_order(
    workers: Workers, items: Iterable[_T], argument: Callable[[_T], object] = lambda item: item
) -> Generator[tuple[_T, Any], None, None]:
    """Yield each item with its result, once that is there: a pipe's writer may want an answer before it goes on."""

    def started(batch: list[_T]) -> tuple[list[_T], Callable[[], list[Any]]]:
        arguments = list(map(argument, batch))
        try:
            return batch, workers.submit(pickle.dumps(arguments))
        except RecursionError:
            # JSON may be nested more deeply than a pickle.
            return batch, lambda: list(map(workers.function, arguments))

    with (
        closing(_Ahead(items, 2 * workers.batch)) as arrived,
        closing(_Ahead(map(started, arrived.batches(workers.batch)), workers.window)) as tasks,
    ):
        for ((batch, results),) in tasks.batches(1):
            yield from zip(batch, results(), strict=True)


class _Ahead(Generic[_T]):
    """Goes through items in a thread, at most `size` ahead of their user."""

    def __init__(self, items: Iterable[_T], size: int) -> None:
        self._queue, self._closed = Queue[Any](size), Event()
        self._error: BaseException | None = None
        Thread(target=self._fill, args=(items, sys.stdin), daemon=True).start()

    def batches(self, most: int) -> Iterator[list[_T]]:
        """Yield batches, each of one item that was waited for and those that had come already."""
        while not self._closed.is_set():
            with suppress(Empty):
                batch = [self._queue.get(timeout=_PATIENCE_SECONDS)]
                while len(batch) < most and not self._queue.empty():
                    batch.append(self._queue.get())
                if items := [each for each in batch if each is not _END]:
                    yield items
                if batch[-1] is _END and self._error:
                    raise self._error
                if batch[-1] is _END:
                    return

    def close(self) -> None:
        self._closed.set()

    def _fill(self, items: Iterable[_T], _standard_input: object) -> None:
        """Queue the items. Standard input is held, since Python aborts if at exit it closes a stream being read."""
        try:
            for item in items:
                if not self._put(item):
                    return
        except BaseException as error:
            self._error = error
        self._put(_END)

    def _put(self, item: object) -> bool:
        while not self._closed.is_set():
            with suppress(Full):
                self._queue.put(item, timeout=_PATIENCE_SECONDS)
                return True
        return False
