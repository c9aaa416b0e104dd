"""The cache on disk. Each file begins with a digest of its content and of all that it was made from."""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar, cast

_T = TypeVar("_T")
_MOST_FILES = 200


def cache_folder() -> Path:
    if chosen := os.environ.get("LTFG_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("ltfg")


def cached_value(kind: str, name: str, make: Callable[[], _T]) -> _T:
    """Returns `make()`, cached on disk. The value must fit in JSON, and depend only on its name and on the code."""
    file = entry_file(kind, [name])
    with suppress(OSError, ValueError):
        check, body = file.read_text(encoding="utf-8").split("\n")
        if check == digest([code_stamp(), name, body]):
            return cast(_T, json.loads(body))
    value = make()
    body = json.dumps(value, separators=(",", ":"))
    with suppress(OSError):
        write_entry(file, f"{digest([code_stamp(), name, body])}\n{body}")
    return value


def entry_file(kind: str, names: Iterable[str]) -> Path:
    return cache_folder() / kind / f"{digest(names)[:32]}.json"


def write_entry(file: Path, text: str) -> None:
    import tempfile

    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=file.parent) as scratch:
        draft = Path(scratch, file.name)
        draft.write_text(text, encoding="utf-8")
        draft.replace(file)
    for old in sorted(file.parent.glob("*.json"), key=lambda each: each.stat().st_mtime)[:-_MOST_FILES]:
        old.unlink()


def digest(parts: Iterable[str]) -> str:
    whole = hashlib.sha256()
    for part in parts:
        whole.update(b"%d:" % len(part))
        whole.update(part.encode(errors="backslashreplace"))
    return whole.hexdigest()


@cache
def code_stamp() -> str:
    """Returns a digest that changes with any file of the code, so the cache's layout needs no version of its own."""
    specs = map(find_spec, ("ltfg", "repair", "lig", "unicode_rbnf"))
    stamps = [stamp for spec in specs if spec and spec.origin for stamp in _stamps(Path(spec.origin).parent)]
    return digest([sys.version, sys.byteorder, "\n".join(sorted(stamps))])


def _stamps(folder: str | Path) -> Iterator[str]:
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if not entry.is_dir(follow_symlinks=False):
                with suppress(OSError):  # an editor's lock, or a file that has just gone
                    yield f"{entry.name} {entry.stat().st_size} {entry.stat().st_mtime_ns}"
            elif entry.name not in ("__pycache__", "rbnf"):
                yield from _stamps(entry.path)
