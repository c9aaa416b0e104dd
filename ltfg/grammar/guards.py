"""What an author asks of an intent before it is accepted."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ltfg.errors import GrammarError, Place, did_you_mean

_KEYS = ("accept", "repair")
_MOST_LISTED = 12


@dataclass(frozen=True, slots=True)
class Guard:
    accept: float = 0.0
    """The confidence that this intent needs."""
    repair: bool = True
    """False where it is never repaired."""


def checked_guards(data: object, intents: Collection[str], place: Place | None = None) -> dict[str, Guard]:
    """Reads guards such as `{"Unlock": {"accept": 0.95}}` strictly, as a slip would leave an intent unguarded."""
    if not isinstance(data, Mapping):
        raise GrammarError('guards go by intent, as in {"Unlock": {"accept": 0.95}}', place)
    guards = {}
    for intent, settings in data.items():
        if intent in _KEYS and not isinstance(settings, Mapping):
            raise GrammarError(f"'{intent}' must stand under the name of an intent", place)
        if intent not in intents:
            listed = ", ".join(sorted(intents)[:_MOST_LISTED]) + ", ..." * (len(intents) > _MOST_LISTED)
            hint = did_you_mean(str(intent), intents) or f"; it has {listed}"
            raise GrammarError(f"the grammar has no intent '{intent}' to guard{hint}", place)
        guards[intent] = _checked_guard(intent, settings, place)
    return guards


def strictest(*sources: Mapping[str, Guard]) -> dict[str, Guard]:
    """Returns the strictest guard of each intent, so that no source lifts another's."""
    guards: dict[str, Guard] = {}
    for source in sources:
        for intent, guard in source.items():
            earlier = guards.get(intent, guard)
            guards[intent] = Guard(max(earlier.accept, guard.accept), earlier.repair and guard.repair)
    return guards


def _checked_guard(intent: str, settings: object, place: Place | None) -> Guard:
    if not isinstance(settings, Mapping):
        raise GrammarError(f"the guard of '{intent}' must be a table of 'accept' or 'repair', not {settings!r}", place)
    for key in settings:
        if key not in _KEYS:
            hint = did_you_mean(str(key), _KEYS) or "; expected 'accept' or 'repair'"
            raise GrammarError(f"the guard of '{intent}' has an unknown key '{key}'{hint}", place)
    accept, repair = settings.get("accept", 0.0), settings.get("repair", True)
    if isinstance(accept, bool) or not isinstance(accept, int | float) or not 0 <= accept <= 1:
        raise GrammarError(f"the confidence that '{intent}' needs must be a number from 0 to 1, not {accept!r}", place)
    if not isinstance(repair, bool):
        raise GrammarError(f"'repair' in the guard of '{intent}' must be true or false, not {repair!r}", place)
    return Guard(float(accept), repair)
