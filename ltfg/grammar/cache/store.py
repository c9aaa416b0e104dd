"""One file for each grammar, which is used only if it was made from the same texts by the same code."""

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from ltfg.grammar.cache.snapshot import restore, snapshot
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.trees import Grammar
from ltfg.text.cache import code_stamp, digest, entry_file, write_entry
from ltfg.text.files import read_text, recording_reads


def cached_compile(
    texts: Sequence[tuple[Path, str]], read: Callable[[], Grammar], setting: str = ""
) -> CompiledGrammar:
    """Returns the grammar of these texts from the cache, or compiles and caches `read()`, which may read includes.

    `setting` is whatever else `read` depends on, such as where another package's grammars are installed.
    """
    names = [f"{path} {path.resolve()}" for path, _ in texts]
    file, key = entry_file("grammars", names), [code_stamp(), setting, *names]
    key += [text for _, text in texts]
    with suppress(OSError, ValueError, TypeError):
        check, others, body = file.read_text(encoding="utf-8").split("\n")
        if check == digest([*key, others, body, *_state_of(json.loads(others))]):
            return restore(json.loads(body))

    with recording_reads() as noted:
        compiled = CompiledGrammar(read())
    with suppress(OSError, RecursionError):
        body = json.dumps(snapshot(compiled), separators=(",", ":"))
        state = [*noted.values(), *_neighbours(noted, texts[0][0])] if noted else []
        others = json.dumps([str(texts[0][0]), *noted] if noted else [])
        write_entry(file, "\n".join([digest([*key, others, body, *state]), others, body]))
    return compiled


def _state_of(paths: Sequence[str]) -> list[str]:
    """Returns the texts and neighbours of the included files. The first path is the grammar's own file."""
    return [*map(read_text, paths[1:]), *_neighbours(paths[1:], Path(paths[0]))] if paths else []


def _neighbours(others: Iterable[str], first: Path) -> list[str]:
    """Lists the files beside a grammar's, since a new one can hide the file that it included before."""
    folders = sorted({first.parent, *(Path(path).parent for path in others)})
    return [entry.name for folder in folders for entry in sorted(folder.iterdir())]
