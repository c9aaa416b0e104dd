"""The symbol table, words.txt, of a lattice whose words are numbers."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.sources import Source
from ltfg.text.files import read_text

_USUAL_NAMES = ("words.txt", "words.txt.gz")


def words_for(labels: Mapping[str, Place], source: Source) -> dict[str, str]:
    """The word for each label, given where it first stands. Unless all are numbers, the labels are the words."""
    if not all(map(str.isdecimal, labels)):
        return {label: label for label in labels}
    numbered = {label: place for label, place in labels.items() if label != "0"}
    if not numbered:
        return {"0": ""}
    beside = [source.folder / name for name in _USUAL_NAMES] if source.folder else []
    path = source.words or next(filter(Path.is_file, beside), None)
    if path is None:
        problem = "the words are numbers: put words.txt beside this file, or name it with --words"
        raise InputError(problem, next(iter(numbered.values())))
    table = read_symbols(path)
    for label, place in numbered.items():
        if label not in table:
            raise InputError(f"the word {label:.40} is not in {path}", place)
    return {"0": ""} | {label: table[label] for label in numbered}


def read_symbols(path: str | Path) -> Mapping[str, str]:
    return _symbols(Path(path).absolute(), str(path), Path(path).stat().st_mtime_ns if Path(path).is_file() else 0)


@lru_cache(maxsize=2)
def _symbols(path: Path, name: str, _changed: int) -> dict[str, str]:
    """Reads a symbol table, cached until the file changes, since every lattice of a corpus needs it."""
    table = {}
    for line, text in enumerate(read_text(path).split("\n"), 1):
        fields = text.split()
        if len(fields) == 2 and fields[1].isdecimal():
            table[fields[1]] = fields[0]
        elif fields:
            raise InputError("expected a word and its number", Place(name, line))
    return table
