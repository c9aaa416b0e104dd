"""What an author asks of an intent, a slot or a value before it is accepted."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ltfg.errors import GrammarError, Place, did_you_mean

ANY = "*"
"""As an intent it is every intent, and in a value it is any text."""

_DEMANDS = ("accept", "repair", "confirm")
_KEYS = (*_DEMANDS, "slots", "context")
_MOST_LISTED = 12

Patterns = tuple[tuple[str, tuple[str, ...]], ...]
"""Names, each with the values of which it must have one."""


@dataclass(frozen=True, slots=True)
class Scope:
    """The frames that a guard is for."""

    intent: str
    slots: Patterns = ()
    context: Patterns = ()
    """What the list entries in the frame must bring."""

    @property
    def is_whole_intent(self) -> bool:
        return not (self.slots or self.context)


@dataclass(frozen=True, slots=True)
class Guard:
    accept: float = 0.0
    """The confidence that such a frame needs."""
    repair: bool = True
    """False where it is never repaired."""
    confirm: bool = False
    """Whether a repair that decides on it is asked about."""


Guards = Mapping[Scope, Guard]
SlotNames = Callable[[], Collection[str]]
"""It is called only for a guard that names a slot, since it decodes every tree of a cached grammar."""


def checked_guards(
    data: object, intents: Collection[str], slots: SlotNames | None, place: Place | None = None
) -> dict[Scope, Guard]:
    """Reads guards such as `{"Unlock": {"accept": 0.95}}` strictly, as a slip would leave an intent unguarded."""
    if not isinstance(data, Mapping):
        raise GrammarError('guards go by intent, as in {"Unlock": {"accept": 0.95}}', place)
    guards = []
    for intent, tables in data.items():
        is_several = isinstance(tables, list | tuple) and all(isinstance(each, Mapping) for each in tables)
        is_table = is_several or isinstance(tables, Mapping)
        if intent in _KEYS and (not is_table or intent not in intents):
            raise GrammarError(f"'{intent}' must stand under the name of an intent, or under \"*\" for all", place)
        if intent not in intents and intent != ANY:
            raise GrammarError(f"the grammar has no intent '{intent}' to guard{_hint(intent, intents)}", place)
        if not is_table:
            raise GrammarError(f"the guard of '{intent}' must be a table, such as of 'accept', not {tables!r}", place)
        for settings in tables if is_several else [tables]:
            guard = _checked_guard(intent, settings, place)
            guards.append({_checked_scope(intent, settings, slots, place): guard})
    return strictest(*guards)


def strictest(*sources: Guards) -> dict[Scope, Guard]:
    """Returns the strictest guard of each scope, so that no source lifts another's."""
    guards: dict[Scope, Guard] = {}
    for source in sources:
        for scope, new in source.items():
            old = guards.get(scope, new)
            guards[scope] = Guard(max(old.accept, new.accept), old.repair and new.repair, old.confirm or new.confirm)
    return guards


def as_text(value: object) -> str:
    """Returns a value as guards compare it: case and spacing make no difference, nor does 50 against 50.0."""
    is_whole = isinstance(value, float) and value.is_integer()
    return " ".join((f"{value:.0f}" if is_whole else str(value)).casefold().split())


def fits(value: object, pattern: str) -> bool:
    """Tells whether a value is the pattern's, where `*` is any text."""
    text, (first, *others) = as_text(value), pattern.split(ANY)
    if not others or not text.startswith(first):
        return text == pattern
    done = len(first)
    for part in others[:-1]:
        if (found := text.find(part, done)) < 0:
            return False
        done = found + len(part)
    return text[done:].endswith(others[-1])


def _hint(name: object, known: Collection[str]) -> str:
    listed = ", ".join(sorted(known)[:_MOST_LISTED]) + ", ..." * (len(known) > _MOST_LISTED)
    return did_you_mean(str(name), known) or f"; it has {listed or 'none'}"


def _checked_guard(intent: str, settings: Mapping[str, Any], place: Place | None) -> Guard:
    for key in settings:
        if key not in _KEYS:
            hint = did_you_mean(str(key), _KEYS) or f"; expected one of {', '.join(_KEYS)}"
            raise GrammarError(f"the guard of '{intent}' has an unknown key '{key}'{hint}", place)
    if settings and settings.keys().isdisjoint(_DEMANDS):
        raise GrammarError(f"the guard of '{intent}' asks for nothing; give it one of {', '.join(_DEMANDS)}", place)
    accept, repair, confirm = settings.get("accept", 0.0), settings.get("repair", True), settings.get("confirm", False)
    if isinstance(accept, bool) or not isinstance(accept, int | float) or not 0 <= accept <= 1:
        raise GrammarError(f"the confidence that '{intent}' needs must be a number from 0 to 1, not {accept!r}", place)
    for key, flag in (("repair", repair), ("confirm", confirm)):
        if not isinstance(flag, bool):
            raise GrammarError(f"'{key}' in the guard of '{intent}' must be true or false, not {flag!r}", place)
    return Guard(float(accept), repair, confirm)


def _checked_scope(intent: str, settings: Mapping[str, Any], known: SlotNames | None, place: Place | None) -> Scope:
    slots, context = (_patterns(intent, key, settings.get(key, {}), place) for key in ("slots", "context"))
    if slots and known:
        names = known()
        for name, _ in slots:
            if name not in names and not all(part in names for part in name.split(".")):
                raise GrammarError(f"the grammar has no slot '{name}' to guard{_hint(name, names)}", place)
    return Scope(intent, slots, context)


def _patterns(intent: str, key: str, table: object, place: Place | None) -> Patterns:
    if not isinstance(table, Mapping):
        raise GrammarError(f"'{key}' in the guard of '{intent}' must look like {{ name = \"a value, or *\" }}", place)
    found = []
    for name, given in table.items():
        # TOML reads a name with a dot as a table in a table.
        if isinstance(given, Mapping) and given:
            found += [(f"{name}.{inner}", values) for inner, values in _patterns(intent, key, given, place)]
            continue
        values = given if isinstance(given, list | tuple) else [given]
        if not values or not all(isinstance(each, str | int | float) and as_text(each) for each in values):
            raise GrammarError(f"'{name}' in the guard of '{intent}' needs a value, a list of values, or \"*\"", place)
        found.append((str(name), tuple(sorted(set(map(as_text, values))))))
    return tuple(sorted(found))
