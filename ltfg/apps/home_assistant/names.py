"""The names and sentence triggers that Assist knows, from Home Assistant's WebSocket API."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from threading import Event, Thread
from typing import Any
from urllib.parse import urlsplit

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

from ltfg.errors import LtfgError, Place
from ltfg.grammar.lists import Lists
from ltfg.text.files import read_text
from ltfg.text.tokens import tokenize

TOKEN_VARIABLE = "HASS_TOKEN"

_SCHEMES = {"http": "ws", "https": "wss", "ws": "ws", "wss": "wss"}
_PATH = "/api/websocket"
_PATIENCE_SECONDS = 20
_REFRESH_SECONDS = 60.0
_MOST_BYTES = 1 << 27
"""Every state of a large home comes in one message."""
_LATER_COMMANDS = {"config/floor_registry/list": [], "conversation/sentences/list": {"trigger_sentences": []}}
"""What stands in for the answers that older versions cannot give."""


@dataclass(frozen=True, slots=True)
class Names:
    lists: Lists
    """`name`, `area` and `floor`, as Home Assistant gives them to hassil."""
    unexposed: tuple[str, ...] = ()
    """The names of entities that Assist may not act on, unless something that it may is called the same."""
    triggers: tuple[str, ...] = ()
    """The sentences that start automations, as templates of hassil."""


@dataclass(frozen=True, slots=True)
class Home:
    address: str
    token: str = field(repr=False)

    def names(self) -> Names:
        try:
            # No proxy of the environment gets to see the token.
            with connect(self.address, open_timeout=_PATIENCE_SECONDS, max_size=_MOST_BYTES, proxy=None) as socket:
                return _read_names(self._log_in(socket))
        except LtfgError as error:
            raise LtfgError(error.message, Place(self.address)) from None
        except (OSError, WebSocketException) as error:
            raise LtfgError(f"cannot reach Home Assistant: {error}", Place(self.address)) from None
        except (ValueError, LookupError, TypeError, AttributeError):
            raise LtfgError("this does not answer as Home Assistant does", Place(self.address)) from None

    def _log_in(self, socket: Any) -> Callable[..., Any]:
        numbers = count(1)

        def receive() -> Any:
            return json.loads(socket.recv(_PATIENCE_SECONDS))

        def ask(command: str, **fields: object) -> Any:
            socket.send(json.dumps({"id": next(numbers), "type": command, **fields}))
            if (answer := receive())["success"]:
                return answer["result"]
            code = answer["error"]["code"]
            if code == "unknown_command" and command in _LATER_COMMANDS:
                return _LATER_COMMANDS[command]
            hint = "; the token must be an administrator's" if code == "unauthorized" else ""
            raise LtfgError(f"Home Assistant refused {command}: {answer['error']['message']}{hint}")

        if receive()["type"] != "auth_required":
            raise ValueError
        socket.send(json.dumps({"type": "auth", "access_token": self.token}))
        if receive()["type"] != "auth_ok":
            raise LtfgError("Home Assistant refused the token")
        return ask


def home_at(url: str, token_file: str | None) -> Home:
    try:
        parts = urlsplit(url)
        is_plain = parts.scheme in _SCHEMES and parts.hostname and parts.username is None and parts.port != 0
    except ValueError:
        is_plain = False
    if not is_plain:
        raise LtfgError("--hass-url must look like http://homeassistant.local:8123")
    token = (os.environ.get(TOKEN_VARIABLE, "") if token_file is None else read_text(token_file)).strip()
    if not token:
        raise LtfgError(f"--hass-url needs a long-lived access token, in --hass-token-file or {TOKEN_VARIABLE}")
    return Home(f"{_SCHEMES[parts.scheme]}://{parts.netloc}{parts.path.rstrip('/').removesuffix(_PATH)}{_PATH}", token)


@contextmanager
def following(
    home: Home, replace: Callable[[Names], object], tell: Callable[[str], None], seconds: float = _REFRESH_SECONDS
) -> Iterator[None]:
    """Keep the home's names up to date. The first read must succeed; after a later failure the last names stay."""
    stop, first = Event(), home.names()
    replace(first)
    tell(_counted(first))

    def follow() -> None:
        known, trouble = first, ""
        while not stop.wait(seconds):
            try:
                if (names := home.names()) != known or trouble:
                    replace(names)
                    tell(_counted(names))
                known, trouble = names, ""
            except LtfgError as error:
                if trouble != str(error):
                    tell(f"{error}; the last names go on serving")
                trouble = str(error)

    Thread(target=follow, name="names", daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def _counted(names: Names) -> str:
    counts = [f"{len(entries)} for '{name}'" for name, entries in names.lists.items()]
    counts += [f"{len(names.unexposed)} not exposed", f"{len(names.triggers)} for sentence triggers"]
    return "read from Home Assistant: " + ", ".join(counts)


def _read_names(ask: Callable[..., Any]) -> Names:
    exposure = ask("homeassistant/expose_entity/list")["exposed_entities"]
    states = sorted(ask("get_states"), key=lambda state: state["entity_id"])
    # The registry's plain list leaves aliases out.
    entries = ask("config/entity_registry/get_entries", entity_ids=[state["entity_id"] for state in states])
    devices = {device["id"]: device for device in ask("config/device_registry/list")}
    lists: dict[str, list[dict[str, Any]]] = {"name": []}
    hidden: list[str] = []
    for state in states:
        entity, attributes = state["entity_id"], state["attributes"]
        names = _sayable(_entity_names(state, entries.get(entity), devices))
        if exposure.get(entity, {}).get("conversation"):
            context = {"domain": entity.partition(".")[0]}
            context |= {key: attributes[key] for key in ["device_class"] if attributes.get(key)}
            lists["name"] += [{"in": name, "out": name, "context": context} for name in names]
        else:
            hidden += names
    for kind in ("area", "floor"):
        lists[kind] = [
            {"in": name, "out": place["name"]}
            for place in ask(f"config/{kind}_registry/list")
            for name in _sayable([place["name"], *sorted(filter(None, place.get("aliases") or ()))])
        ]
    usable = {_spelled(entry["in"]) for listed in lists.values() for entry in listed}
    unexposed = tuple(name for name in dict.fromkeys(hidden) if _spelled(name) not in usable)
    return Names(lists, unexposed, tuple(sorted(map(str, ask("conversation/sentences/list")["trigger_sentences"]))))


def _entity_names(state: Mapping[str, Any], entry: Mapping[str, Any] | None, devices: Mapping[str, Any]) -> list[str]:
    """Return what an entity answers to. A registered one has only its aliases, where a null stands for its name."""
    shown = state["attributes"].get("friendly_name") or state["entity_id"].partition(".")[2].replace("_", " ")
    if not entry:
        return [shown]
    aliases = entry.get("aliases") or ()
    if "next_name_part" not in entry:
        # An older version does not say how it makes a name.
        return [shown, *sorted(filter(None, aliases))]
    return [_full_name(entry, devices) if alias is None else alias for alias in aliases]


def _full_name(entry: Mapping[str, Any], devices: Mapping[str, Any]) -> str:
    """Return an entity's name after those of its device and that one's parent, as far as `next_name_part` leads."""
    parts, owner = [entry.get("original_name") if entry.get("name") is None else entry["name"]], entry
    for link in ("device", "parent_device"):
        if owner.get("next_name_part") != link or not (owner := devices.get(owner[f"{link}_id"], {})):
            break
        parts.insert(0, owner.get("name_by_user") or owner.get("name"))
    return " ".join(filter(None, parts))


def _sayable(names: Iterable[object]) -> list[str]:
    stripped = dict.fromkeys(str(name).strip() for name in names)
    return [name for name in stripped if any(map(str.isalnum, name)) and tokenize(name)]


def _spelled(name: str) -> tuple[str, ...]:
    return tuple(token.spelling for token in tokenize(name))
