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


def cached_compile(texts: Sequence[tuple[Path, str]], read: Callable[[], Grammar]) -> CompiledGrammar:
    """`read` reads these texts, and may read more files, such as includes."""
    names = [f"{path} {path.resolve()}" for path, _ in texts]
    file, key = entry_file("grammars", names), [code_stamp(), *names]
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
    """The first is the grammar's own file, and the rest are those that it brought in."""
    return [*map(read_text, paths[1:]), *_neighbours(paths[1:], Path(paths[0]))] if paths else []


def _neighbours(others: Iterable[str], first: Path) -> list[str]:
    """A new file beside a grammar can hide the one that it included before."""
    folders = sorted({first.parent, *(Path(path).parent for path in others)})
    return [entry.name for folder in folders for entry in sorted(folder.iterdir())]
