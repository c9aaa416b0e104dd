"""What a grammar promises of its frames: slots that are always lists, defaults, and a frame for each item."""

from collections.abc import Set
from copy import deepcopy
from dataclasses import dataclass

from ltfg.grammar.meaning import Constant, Value


@dataclass(frozen=True, slots=True)
class FrameShape:
    lists: tuple[str, ...] = ()
    """The slots that hold a list even of one value, at any depth."""
    items: tuple[str, ...] = ()
    """The slots of a sentence that give a frame for each phrase that fills them."""
    defaults: tuple[tuple[str, str, Constant], ...] = ()
    """Each is an intent, a slot and its value."""

    def applied(self, intent: str, slots: dict[str, Value], still_open: Set[str]) -> dict[str, Value]:
        """Return a frame's slots with their defaults and lists. A slot that was said but is open takes no default."""
        for owner, name, constant in self.defaults:
            if owner == intent and name not in slots and name not in still_open:
                slots = {**slots, name: deepcopy(constant.value)}
        return self._listed(slots) if self.lists else slots

    def _listed(self, slots: dict[str, Value]) -> dict[str, Value]:
        shaped = {}
        for name, value in slots.items():
            parts = [
                self._listed(x) if isinstance(x, dict) else x for x in (value if isinstance(value, list) else [value])
            ]
            shaped[name] = parts if isinstance(value, list) or name in self.lists else parts[0]
        return shaped
