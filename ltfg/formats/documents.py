"""Grammars that are YAML or JSON, and the places of the strings in them."""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from ltfg.errors import GrammarError, InputError, Place
from ltfg.grammar.faults import collected
from ltfg.limits import DEEPEST, MOST_ALIASED, TOO_DEEP
from ltfg.text.json_values import parse_json

_JSON_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"')


class PlacedText(str):
    """A string of a YAML file, with where its first character is."""

    place: Place


@dataclass(frozen=True, slots=True)
class Document:
    name: str
    text: str
    content: Any

    def find(self, string: str) -> Place | None:
        """Returns the place of the first string that is spelled the same, since JSON keeps no places."""
        for spelled in (json.dumps(string, ensure_ascii=False), json.dumps(string)):
            if (offset := self.text.find(spelled)) >= 0:
                line_start = self.text.rfind("\n", 0, offset) + 1
                source = self.text[line_start:].split("\n", 1)[0]
                return Place(self.name, self.text.count("\n", 0, offset) + 1, offset - line_start + 2, source)
        return None


def read_document(text: str, name: str, as_written: bool = False) -> Document:
    """Parses YAML or JSON. With `as_written`, YAML's `on` and `12` stay strings."""
    if text.lstrip().startswith("{"):
        try:
            content = parse_json(text, Place(name))
            return Document(name, text, with_places(content, text, name) if collected() else content)
        except InputError as error:
            if ".json" in name.lower() or text.lstrip("{ \t\n").startswith('"'):
                raise GrammarError(error.message, error.place) from None
    import yaml

    lines = text.split("\n")

    def place(mark: Any, shift: int = 0) -> Place:
        return Place(name, mark.line + 1, mark.column + 1 + shift, lines[min(mark.line, len(lines) - 1)])

    try:
        _check_size(yaml.parse(text, _loader(as_written)), place)
        loader = _loader(as_written)(text)
        loader.place = place
        return Document(name, text, loader.get_single_data())
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).split("\n")[0]
        raise GrammarError(f"not valid YAML: {problem}", place(mark) if mark else Place(name)) from None
    except GrammarError:
        raise
    except (ValueError, LookupError, AttributeError, OverflowError) as error:
        # PyYAML does not check what it is told by a tag, as in "!!bool maybe".
        raise GrammarError(f"not valid YAML: {error}", Place(name)) from None


def _check_size(events: Iterable[Any], place: Callable[[Any], Place]) -> None:
    """Refuses deep or huge YAML before it is built: libyaml recurses without bound, and aliases grow exponentially."""
    import yaml

    anchored: dict[str, tuple[int, int]] = {}  # each one's size and height
    opened: list[tuple[str, int, int]] = []
    size = aliased = deepest = 0
    for event in events:
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor or "", size, deepest))
            size, deepest = size + 1, len(opened)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, size_before, deepest_before = opened.pop()
            anchored[anchor] = size - size_before, deepest - len(opened)
            deepest = max(deepest, deepest_before)
        elif isinstance(event, yaml.ScalarEvent):
            size += 1 + len(event.value)
            anchored[event.anchor or ""] = 1 + len(event.value), 0
        elif isinstance(event, yaml.AliasEvent):
            if any(event.anchor == anchor for anchor, _, _ in opened):
                raise GrammarError("this alias stands inside what it names", place(event.start_mark))
            more, height = anchored.get(event.anchor or "", (0, 0))
            size, aliased, deepest = size + more, aliased + more, max(deepest, len(opened) + height)
        if deepest > DEEPEST:
            raise GrammarError(f"this YAML is {TOO_DEEP}", place(event.start_mark))
        if aliased > MOST_ALIASED:
            message = f"the aliases in this YAML stand for over {MOST_ALIASED:,} values and characters"
            raise GrammarError(message, place(event.start_mark))


def with_places(content: Any, text: str, name: str) -> Any:
    """The content of this JSON with a place on each string. It takes time, so loading does without."""
    places: dict[str, list[Place]] = {}
    for number, line in reversed(list(enumerate(text.split("\n"), 1))):
        for found in reversed(list(_JSON_STRING.finditer(line))):
            string = json.loads(found[0]) if "\\" in found[0] else found[0][1:-1]
            places.setdefault(string, []).append(Place(name, number, found.start() + 2, line))

    def placed(value: Any) -> Any:
        if isinstance(value, dict):
            return {placed(key): placed(part) for key, part in value.items()}
        if isinstance(value, list):
            return list(map(placed, value))
        if isinstance(value, str):
            value, place = PlacedText(value), places[value].pop()
            value.place = place
        return value

    try:
        return placed(content)
    except LookupError:
        return content


@cache
def _loader(as_written: bool) -> Any:
    import yaml

    def placed_text(loader: Any, node: Any) -> PlacedText:
        text = PlacedText(loader.construct_scalar(node))
        text.place = loader.place(node.start_mark, shift=int(node.style in ('"', "'")))
        return text

    if as_written:
        return type("Loader", (getattr(yaml, "CBaseLoader", yaml.BaseLoader),), {})
    loader: Any = type("Loader", (getattr(yaml, "CSafeLoader", yaml.SafeLoader),), {})
    # JSON has no dates, so one stays the text that it was.
    for tag in ("str", "timestamp"):
        loader.add_constructor(f"tag:yaml.org,2002:{tag}", placed_text)
    return loader
