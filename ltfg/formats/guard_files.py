"""Guards in a side file, for a grammar of any format; and those that ship for Home Assistant's intents."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from ltfg.errors import Place
from ltfg.formats.side_files import SideFile
from ltfg.grammar.guards import Guard, Scope, checked_guards
from ltfg.grammar.trees import Grammar
from ltfg.text.files import recording_reads

GuardSource = str | PathLike[str] | Mapping[str, Any]

VERSION = 1

_SHIPPED = Path(__file__).with_name("hassil.guards.toml")


def read_guards(source: GuardSource, grammar: Grammar) -> dict[Scope, Guard]:
    intents, slots = grammar.intents(), cache(grammar.slots)
    if not isinstance(source, str | PathLike):
        return checked_guards(source, intents, slots)
    file, guards = SideFile(source, "guards", VERSION), dict[Scope, Guard]()
    for intent, settings in file.tables.items():
        # The fault may be on any line of the table, so no caret points at its name.
        guards |= checked_guards({intent: settings}, intents, slots, Place(str(source), file.place(intent).line))
    return guards


def with_home_assistant_guards(grammar: Grammar) -> Grammar:
    """Adds the shipped guards of those intents that a hassil grammar has. Their names mean the same in any file."""
    # The cache knows the file as a part of the code, so it is not recorded as one that the grammar includes.
    with recording_reads():
        shipped, intents = SideFile(_SHIPPED, "guards", VERSION), grammar.intents()
    tables = {name: each for name, each in shipped.tables.items() if name in intents}
    return replace(grammar, guards=checked_guards(tables, intents, None))
