"""What the service is told about the home. It is read for each utterance, so it is never out of date."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from hassil.parse_expression import parse_sentence
from hassil.sample import sample_sentence
from home_assistant_intents import get_intents
from homeassistant.components.conversation.agent_manager import get_agent_manager
from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.core import HomeAssistant
from homeassistant.helpers import area_registry, entity_registry, floor_registry, intent

from .client import Json

_MOST_WORDINGS = 64
"""A trigger's template can stand for millions of sentences."""
_PARTS_OF_ASSIST = ("conversation", "stt", "tts", "wake_word")


async def describe_home(hass: HomeAssistant, language: str, area_name: str | None = None) -> Json:
    """Return a request's `lists` and `excluded`. With `area_name`, entities elsewhere are excluded too."""
    command_words = await hass.async_add_executor_job(_command_words, language)
    registry = entity_registry.async_get(hass)
    only = area_registry.async_get(hass).async_get_area_by_name(area_name) if area_name else None
    names: list[Json] = []
    hidden: list[str] = []
    for state in sorted(hass.states.async_all(), key=lambda state: state.entity_id):
        entry = registry.async_get(state.entity_id)
        spoken = _sayable(intent.async_get_entity_aliases(hass, entry, state=state))
        is_near = only is None or (entry and entity_registry.async_get_effective_area_id(hass, entry) == only.id)
        if is_near and async_should_expose(hass, "conversation", state.entity_id):
            context = {"domain": state.domain}
            if device_class := state.attributes.get("device_class"):
                context["device_class"] = str(device_class)
            names += [{"in": name, "out": name, "context": context} for name in spoken]
        elif state.domain not in _PARTS_OF_ASSIST:
            hidden += spoken or _sayable([state.name])
    lists = {
        "name": names,
        "area": _places(area_registry.async_get(hass).async_list_areas()),
        "floor": _places(floor_registry.async_get(hass).async_list_floors()),
    }
    # The service refuses a name that is both listed and excluded.
    listed = {_key(entry["in"]) for entries in lists.values() for entry in entries}
    triggers = _sayable(text for each in get_agent_manager(hass).trigger_sentences for text in _wordings(each))
    unexposed = [name for name in dict.fromkeys(hidden) if _key(name) not in listed]
    # A sensor that is called just "Temperature" must not stop every command with that word.
    unexposed = [name for name in unexposed if name.casefold() not in command_words]
    return {"lists": lists, "excluded": [*unexposed, *({"sentence": text} for text in triggers)]}


def _places(places: Iterable[area_registry.AreaEntry | floor_registry.FloorEntry]) -> list[Json]:
    return [
        {"in": name, "out": place.name} for place in places for name in _sayable([place.name, *sorted(place.aliases)])
    ]


def _sayable(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(" ".join(name.split()) for name in names if _key(name)))


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


@lru_cache(maxsize=1024)
def _wordings(template: str) -> tuple[str, ...]:
    """Return the sentences of a trigger's template, less those with a wildcard, whose words are not known."""
    if "<" in template:
        return ()
    texts = islice(sample_sentence(parse_sentence(template), expand_lists=False), _MOST_WORDINGS)
    return tuple(text for text in texts if "{" not in text)


@lru_cache(maxsize=8)
def _command_words(language: str) -> frozenset[str]:
    """Return the words of the language's built-in sentences. It reads a file."""
    grammar = get_intents(language) or {}
    templates = " ".join([*grammar.get("expansion_rules", {}).values(), *_templates(grammar)]).casefold()
    spoken = re.sub(r"<.*?>|{.*?}", " ", templates)
    # The second spelling joins optional endings on: "light[s]".
    return frozenset(re.findall(r"\w+", f"{spoken} {re.sub(r'[][]', '', spoken)}"))


def _templates(node: object, is_spoken: bool = False) -> Iterator[str]:
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _templates(value, key in ("sentences", "values", "in"))
    elif isinstance(node, list):
        for value in node:
            yield from _templates(value, is_spoken)
    elif is_spoken:
        yield str(node)
