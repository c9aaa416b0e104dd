"""Workers on this machine.

Each has a pipe of its own. The standard pools share one, and can hang when a worker is killed while it writes.
"""

import multiprocessing
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue
from threading import Lock
from typing import Any, Self

from ltfg.errors import LtfgError
from ltfg.learning.scale.ordering import run_batch

CAN_FORK = "fork" in multiprocessing.get_all_start_methods()

_USUAL_START = "fork" if CAN_FORK and sys.platform != "darwin" else "spawn"
_TRIES = 2
"""Input that has ended two workers would end them all."""


class Processes:
    """A context manager. Enter it before starting any thread, since a fork copies the locks that threads hold."""

    def __init__(self, function: Callable[[Any], Any], jobs: int, batch: int = 8, start: str | None = None) -> None:
        self.function, self.batch, self.window = function, batch, 4 * jobs
        self._jobs, self._alive, self._lock = jobs, jobs, Lock()
        self._context: Any = multiprocessing.get_context(start or _USUAL_START)
        self._processes: dict[Connection, Any] = {}
        self._idle = SimpleQueue[Connection | None]()
        self._callers = ThreadPoolExecutor(jobs)
        self._is_closing = False

    def __enter__(self) -> Self:
        try:
            for _ in range(self._jobs):
                self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._is_closing = True
        with _uninterrupted():
            for process in self._processes.values():
                process.kill()
            self._idle.put(None)
            self._callers.shutdown(cancel_futures=True)
            for pipe, process in self._processes.items():
                process.join()
                pipe.close()

    def submit(self, batch: bytes) -> Callable[[], list[Any]]:
        return self._callers.submit(self._results, batch).result

    def _start(self) -> None:
        ours, theirs = self._context.Pipe()
        inherited = [*self._processes, ours] if self._context.get_start_method() == "fork" else []
        process = self._context.Process(target=_serve, args=(self.function, theirs, inherited), daemon=True)
        with _uninterrupted(), theirs:
            process.start()
            self._processes[ours] = process
        self._idle.put(ours)

    def _results(self, batch: bytes) -> list[Any]:
        tries = 0
        while tries < _TRIES:
            if (pipe := self._idle.get()) is None:
                self._idle.put(None)
                break
            try:
                pipe.send_bytes(batch)
                tries += 1
                results: list[Any] | Exception = pipe.recv()
            except (EOFError, OSError):
                self._lose()
                continue
            self._idle.put(pipe)
            if isinstance(results, Exception):
                raise results
            return results
        raise LtfgError("the worker processes died before the work was done; if memory ran out, use fewer --jobs")

    def _lose(self) -> None:
        with self._lock:
            self._alive -= 1
            if not self._alive:
                self._idle.put(None)
            elif not self._is_closing:
                warnings.warn(f"a worker process died, and {self._alive} of {self._jobs} go on", stacklevel=1)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back. A process that starts meanwhile is deaf to it from its first instruction."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(function: Callable[[Any], Any], pipe: Connection, inherited: Sequence[Connection]) -> None:
    """Run batches until the pipe ends, so that a worker outlives no parent, however that ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for other in inherited:
        other.close()
    with suppress(EOFError, OSError):
        while True:
            batch = pipe.recv_bytes()
            try:
                pipe.send(run_batch(function, batch))
            except Exception as error:
                pipe.send(error)
