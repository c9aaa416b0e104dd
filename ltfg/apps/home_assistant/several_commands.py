"""How Home Assistant reads a sentence with several commands: by gazetteer-matcher, and in English only."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from importlib.util import find_spec
from typing import Any

from ltfg.grammar.lists import Lists
from ltfg.grammar.meaning import comparable
from ltfg.search.results import Frame


class SeveralCommands:
    """The matcher over a home of these lists, where `here` is the speaker's area."""

    def __init__(self, lists: Lists, language: str, here: str) -> None:
        self._is_english, self._here = language.partition("-")[0] == "en", here
        self._home: dict[str, dict[str, Any]] = {"entities": {}, "areas": {}, "floors": {}}
        self._values: dict[str, str] = {}
        for slot, kind in (("name", "entities"), ("area", "areas"), ("floor", "floors")):
            for entry in lists.get(slot, ()):
                fields: Mapping[str, Any] = entry if isinstance(entry, Mapping) else {"in": entry}
                value, context = str(fields.get("out", fields["in"])), fields.get("context") or {}
                known = {key: str(context[key]) for key in ("domain", "device_class") if key in context}
                key = f"{known.get('domain', slot)}.{value}"
                self._values[key] = value
                thing = self._home[kind].setdefault(key, {"name": value, "aliases": [], **known})
                thing["aliases"] += [str(fields["in"])] * (fields["in"] != value)
        self._home["areas"].setdefault(f"area.{here}", {"name": here})
        self._values[f"area.{here}"] = here

    def reads_as(self, sentence: str, frames: Sequence[Frame]) -> bool:
        """Tell whether Home Assistant would carry out just these frames, in this order."""
        if not self._is_english or find_spec("gazetteer_matcher") is None:
            return False
        try:
            read = self._matcher.interpret(sentence, context_area=f"area.{self._here}")
        except ValueError:
            return False
        # Home Assistant leaves a sentence alone unless it has a response for each command.
        if not read.accepted or any(frame.response_key is None for frame in read.frames):
            return False
        theirs = [(frame.intent, self._named(frame.slots)) for frame in read.frames]
        return theirs == [(frame["intent"], comparable(frame["slots"])) for frame in frames]

    def _named(self, slots: Mapping[str, Any]) -> object:
        return comparable({slot: self._values.get(str(value), value) for slot, value in slots.items()})

    @cached_property
    def _matcher(self) -> Any:
        from gazetteer_matcher import GazetteerMatcher

        home: Any = self._home
        return GazetteerMatcher(home=home)
