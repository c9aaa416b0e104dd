"""The files that a running parser was made from, and whether they have changed."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from ltfg.errors import GrammarError
from ltfg.formats.loading import grammar_files
from ltfg.formats.side_files import side_files

Stamp = dict[Path, tuple[int, ...] | None]


def files_of(grammar: str) -> list[Path]:
    """Return a grammar's own files and its side files. What it includes is known only from reading it."""
    with suppress(GrammarError):
        own = grammar_files(grammar)
        return [*own, *side_files("guards", Path(grammar), own), *side_files("wording", Path(grammar), own)]
    return [Path(grammar)]


def stamp_of(grammars: Sequence[str], others: Iterable[str | Path | None]) -> Stamp:
    """Return a stamp of the files, which differs after any edit, and when a file comes or goes."""
    paths = [*(path for grammar in grammars for path in files_of(grammar)), *(Path(each) for each in others if each)]
    return {path: _state(path) for path in paths}


def _state(path: Path) -> tuple[int, ...] | None:
    try:
        state = path.stat()
    except OSError:
        return None
    return state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns
