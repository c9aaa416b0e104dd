"""Guards in a side file, for a grammar of any format."""

import re
from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from os.path import lexists
from pathlib import Path

from ltfg.errors import GrammarError, Place
from ltfg.grammar.guards import Guard, checked_guards
from ltfg.text.files import read_text

GuardSource = str | PathLike[str] | Mapping[str, Mapping[str, float | bool]]

VERSION = 1

_NAME = "guards.toml"
_POSITION = re.compile(r" \(at line (\d+), column (\d+)\)$")


def side_files(source: Path, files: Sequence[Path]) -> list[Path]:
    """Returns the guard files beside a grammar's files and in its folder. A broken link counts, to be reported."""
    beside = [file.with_name(f"{Path(file.name.removesuffix('.gz')).stem}.{_NAME}") for file in files]
    return [path for path in dict.fromkeys([*beside, source / _NAME]) if lexists(path)]


def read_guards(source: GuardSource, intents: Collection[str]) -> dict[str, Guard]:
    if not isinstance(source, str | PathLike):
        return checked_guards(source, intents)
    name, text = str(source), read_text(Path(source))
    tables = _read_toml(text, name)
    # A table of this name is the guard of an intent.
    version = VERSION if isinstance(tables.get("format"), dict) else tables.pop("format", VERSION)
    if type(version) is not int:
        raise GrammarError(f"'format' must be a whole number, as in format = {VERSION}", _place("format", text, name))
    if version != VERSION:
        message = f"this ltfg reads guards of format {VERSION}, and the file is in format {version}; upgrade ltfg"
        raise GrammarError(message, _place("format", text, name))
    guards: dict[str, Guard] = {}
    for intent, settings in tables.items():
        guards |= checked_guards({intent: settings}, intents, _place(intent, text, name))
    return guards


def _read_toml(text: str, name: str) -> dict[str, object]:
    import tomllib

    try:
        return tomllib.loads(text + "\n")
    except RecursionError:
        raise GrammarError("this TOML is nested too deeply", Place(name)) from None
    except ValueError as error:
        place = Place(name)
        if found := _POSITION.search(str(error)):
            place = Place(name, int(found[1]), int(found[2]), f"{text}\n".split("\n")[int(found[1]) - 1])
        raise GrammarError(f"not valid TOML: {_POSITION.sub('', str(error)).lower()}", place) from None


def _place(key: str, text: str, name: str) -> Place:
    """The line that opens a key. The reader of TOML keeps no positions."""
    opening = re.compile(rf"""\s*\[*\s*["']?{re.escape(key)}["']?\s*[\].=]""")
    return Place(name, next((number for number, line in enumerate(text.split("\n"), 1) if opening.match(line)), 0))
