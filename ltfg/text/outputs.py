"""Writing a file so that it is never seen half written."""

import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from ltfg.errors import LtfgError, Place


def write_atomically(path: Path, data: bytes) -> None:
    """Writes a file whole, following a link and keeping its permissions. A device or a pipe is just written to."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".ltfg-") as scratch:
            draft = Path(scratch, target.name)
            with draft.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise LtfgError(f"cannot be written: {error.strerror}", Place(str(path))) from None


def check_writable(path: Path, inputs: Iterable[str | None] = ()) -> None:
    """Raises if a path cannot be written, or is one of the inputs. Call it before long work."""
    folder = path.resolve().parent
    if path.is_dir() or not folder.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
        problem = "it is a folder" if path.is_dir() else "permission denied" if folder.is_dir() else "no such folder"
        raise LtfgError(f"cannot be written: {problem}", Place(str(path)))
    if path.is_file() and any(name and Path(name).is_file() and path.samefile(name) for name in inputs):
        raise LtfgError("this is one of the inputs, and would be written over; name another file", Place(str(path)))
