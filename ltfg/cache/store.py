"""One file for each grammar, which is used only if it was made from the same texts by the same code."""

import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ltfg.cache.folder import cache_folder
from ltfg.cache.snapshot import restore, snapshot
from ltfg.compiler.compiled import CompiledGrammar
from ltfg.grammar.trees import Grammar
from ltfg.inputs.files import noting_reads, read_text

_MOST_FILES = 200


def compiled_once(texts: Sequence[tuple[Path, str]], read: Callable[[], Grammar]) -> CompiledGrammar:
    """`read` reads these texts, and may read more files, such as includes."""
    names = [f"{path} {path.resolve()}" for path, _ in texts]
    file, key = cache_folder() / "grammars" / f"{_digest(names)[:32]}.json", [_code_stamp(), *names]
    key += [text for _, text in texts]
    with suppress(OSError, ValueError, TypeError):
        check, others, body = file.read_text(encoding="utf-8").split("\n")
        if check == _digest([*key, others, body, *_state_of(json.loads(others))]):
            return restore(json.loads(body))

    with noting_reads() as noted:
        compiled = CompiledGrammar(read())
    with suppress(OSError, RecursionError):
        body = json.dumps(snapshot(compiled), separators=(",", ":"))
        state = [*noted.values(), *_neighbours(noted, texts[0][0])] if noted else []
        others = json.dumps([str(texts[0][0]), *noted] if noted else [])
        _write(file, "\n".join([_digest([*key, others, body, *state]), others, body]))
    return compiled


def _state_of(paths: Sequence[str]) -> list[str]:
    """The first is the grammar's own file, and the rest are those that it brought in."""
    return [*map(read_text, paths[1:]), *_neighbours(paths[1:], Path(paths[0]))] if paths else []


def _neighbours(others: Iterable[str], first: Path) -> list[str]:
    """A new file beside a grammar can hide the one that it included before."""
    folders = sorted({first.parent, *(Path(path).parent for path in others)})
    return [entry.name for folder in folders for entry in sorted(folder.iterdir())]


def _write(file: Path, text: str) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=file.parent) as scratch:
        draft = Path(scratch, file.name)
        draft.write_text(text, encoding="utf-8")
        draft.replace(file)
    for old in sorted(file.parent.glob("*.json"), key=lambda each: each.stat().st_mtime)[:-_MOST_FILES]:
        old.unlink()


def _digest(parts: Iterable[str]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(f"{len(part)}:{part}".encode(errors="backslashreplace"))
    return digest.hexdigest()


@cache
def _code_stamp() -> str:
    """Changes with any file of the code that compiles, so the layout of the cache needs no version of its own."""
    stamps = [sys.version, sys.byteorder]
    for package in ("ltfg", "repair", "lig", "unicode_rbnf"):
        spec = find_spec(package)
        for folder, below, names in os.walk(Path(spec.origin).parent) if spec and spec.origin else ():
            below[:] = sorted(set(below) - {"__pycache__", "rbnf"})
            states = [(name, Path(folder, name).stat()) for name in sorted(names)]
            stamps += [f"{name} {state.st_size} {state.st_mtime_ns}" for name, state in states]
    return _digest(stamps)
