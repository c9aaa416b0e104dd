"""Grammar files. Each reader gives elementary trees and nothing else."""

from os import PathLike
from pathlib import Path
from textwrap import dedent

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.formats.bundled import bundled_grammars
from ltfg.formats.native import NativeReader
from ltfg.grammar.trees import Grammar


def load(source: str | PathLike[str]) -> Grammar:
    """Read a grammar: a file, a folder of `.ltfg` files, or the name of a bundled one."""
    path, bundled = Path(source), bundled_grammars()
    try:
        files = sorted([*path.glob("*.ltfg"), *path.glob("*.ltfg.gz")]) if path.is_dir() else [path] * path.exists()
    except OSError as error:
        raise GrammarError(f"cannot be read: {error.strerror}", Place(str(source)[:80])) from None
    if not files and str(source) in bundled:
        files = [bundled[str(source)]]
    if not files:
        missing = "this folder has no .ltfg file" if path.is_dir() else "no such file or bundled grammar"
        hint = did_you_mean(str(source), bundled) or f"; the bundled ones are {', '.join(bundled)}"
        raise GrammarError(missing + hint, Place(str(source)))
    reader = NativeReader()
    for file in files:
        reader.read_file(file)
    return reader.grammar(Place(str(source)))


def loads(text: str) -> Grammar:
    """Read a grammar from its text, which may be indented as a whole. Includes start from the working folder."""
    reader = NativeReader()
    reader.read_text(dedent(text), "<grammar>", Path())
    return reader.grammar(Place("<grammar>"))
