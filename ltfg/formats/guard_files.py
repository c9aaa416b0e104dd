"""Guards in a side file, for a grammar of any format."""

from collections.abc import Collection, Mapping
from os import PathLike

from ltfg.errors import Place
from ltfg.formats.side_files import SideFile
from ltfg.grammar.guards import Guard, checked_guards

GuardSource = str | PathLike[str] | Mapping[str, Mapping[str, float | bool]]

VERSION = 1


def read_guards(source: GuardSource, intents: Collection[str]) -> dict[str, Guard]:
    if not isinstance(source, str | PathLike):
        return checked_guards(source, intents)
    file, guards = SideFile(source, "guards", VERSION), dict[str, Guard]()
    for intent, settings in file.tables.items():
        # The fault may be on any line of the table, so no caret points at its name.
        guards |= checked_guards({intent: settings}, intents, Place(str(source), file.place(intent).line))
    return guards
