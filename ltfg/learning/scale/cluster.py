"""Workers on a Dask cluster, which runs again whatever a lost worker had."""

import logging
import pickle
import warnings
import zlib
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import lru_cache, partial
from typing import Any, Self

from ltfg.errors import LtfgError, Place
from ltfg.learning.scale.ordering import run_batch

_TASKS_FOR_A_THREAD = 4
_LEAST_WINDOW = 16
"""Workers may join later."""


class Cluster:
    """A context manager."""

    def __init__(self, function: Callable[[Any], Any], address: str) -> None:
        self.function, self.batch, self.window = function, 16, _LEAST_WINDOW
        self._address = address

    def __enter__(self) -> Self:
        try:
            import distributed
        except ImportError:
            raise LtfgError('--scheduler needs the extra "dask"; in a clone of ltfg: pip install ".[dask]"') from None
        # It logs tracebacks for what is told here in a line.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._distributed: Any = distributed
        try:
            self._client = self._distributed.Client(self._address, set_as_default=False)
            threads = sum(self._client.nthreads().values())
        except (OSError, TypeError, ValueError) as error:
            raise self._error(f"no Dask scheduler answers here: {error}") from None
        if not threads:
            warnings.warn(f"{self._address} has no workers yet; waiting for one", stacklevel=1)
        self.window = max(_LEAST_WINDOW, _TASKS_FOR_A_THREAD * threads)
        # As a task and not as scattered data, so that the scheduler can make it again.
        self._packed = self._client.submit(bytes, zlib.compress(pickle.dumps(self.function), 1), pure=False)
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def submit(self, batch: bytes) -> Callable[[], list[Any]]:
        try:
            return partial(self._results, self._client.submit(_run, self._packed, batch, pure=False))
        except Exception as error:
            # A closed client raises a plain Exception.
            raise self._error(f"the scheduler was lost: {error}") from None

    def _results(self, future: Any) -> list[Any]:
        try:
            results: list[Any] = future.result()
        except self._distributed.KilledWorker:
            raise self._error("several workers died on the same input, so the work was stopped") from None
        except (ImportError, AttributeError) as error:
            raise self._error(f"the scheduler and every worker need this version of ltfg: {error}") from None
        except (CancelledError, OSError):
            raise self._error("the scheduler was lost before the work was done") from None
        return results

    def _error(self, message: str) -> LtfgError:
        return LtfgError(message, Place(self._address))


def _run(packed: bytes, batch: bytes) -> list[Any]:
    return run_batch(_unpacked(packed), batch)


@lru_cache(2)
def _unpacked(packed: bytes) -> Any:
    """Unpickle the function once for a worker, whose threads share it."""
    return pickle.loads(zlib.decompress(packed))
