"""The names that Assist knows, from Home Assistant's WebSocket API."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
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


@dataclass(frozen=True, slots=True)
class Home:
    address: str
    token: str = field(repr=False)

    def lists(self) -> Lists:
        """Return the lists `name`, `area` and `floor`, as Home Assistant gives them to hassil."""
        try:
            # No proxy of the environment gets to see the token.
            with connect(self.address, open_timeout=_PATIENCE_SECONDS, max_size=_MOST_BYTES, proxy=None) as socket:
                return _lists(self._log_in(socket))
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
            if code == "unknown_command" and "floor" in command:
                return []  # older versions have no floors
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
    home: Home, replace: Callable[[Lists], object], tell: Callable[[str], None], seconds: float = _REFRESH_SECONDS
) -> Iterator[None]:
    """Keep the home's names up to date. The first read must succeed; after a later failure the last names stay."""
    stop, first = Event(), home.lists()
    replace(first)
    tell(_counted(first))

    def follow() -> None:
        known, trouble = first, ""
        while not stop.wait(seconds):
            try:
                if (lists := home.lists()) != known or trouble:
                    replace(lists)
                    tell(_counted(lists))
                known, trouble = lists, ""
            except LtfgError as error:
                if trouble != str(error):
                    tell(f"{error}; the last names go on serving")
                trouble = str(error)

    Thread(target=follow, name="names", daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def _counted(lists: Lists) -> str:
    return "read from Home Assistant: " + ", ".join(f"{len(entries)} for '{name}'" for name, entries in lists.items())


def _lists(ask: Callable[..., Any]) -> Lists:
    exposure = ask("homeassistant/expose_entity/list")["exposed_entities"]
    exposed = {entity for entity, assistants in exposure.items() if assistants.get("conversation")}
    states = [state for state in ask("get_states") if state["entity_id"] in exposed]
    states.sort(key=lambda state: state["entity_id"])
    # The registry's plain list leaves aliases out.
    entries = ask("config/entity_registry/get_entries", entity_ids=[state["entity_id"] for state in states])
    lists = {"name": [entry for state in states for entry in _entity(state, entries.get(state["entity_id"]) or {})]}
    for kind in ("area", "floor"):
        places = ask(f"config/{kind}_registry/list")
        lists[kind] = [{"in": name, "out": place["name"]} for place in places for name in _names(place["name"], place)]
    return lists


def _entity(state: Mapping[str, Any], registered: Mapping[str, Any]) -> list[dict[str, Any]]:
    domain, _, own_id = state["entity_id"].partition(".")
    attributes = state["attributes"]
    context = {"domain": domain} | {key: attributes[key] for key in ["device_class"] if attributes.get(key)}
    names = _names(attributes.get("friendly_name") or own_id.replace("_", " "), registered)
    return [{"in": name, "out": name, "context": context} for name in names]


def _names(own: object, registered: Mapping[str, Any]) -> list[str]:
    """Return the names and aliases that can be said. Among aliases, a null stands for the name itself."""
    names = [str(own), *sorted(filter(None, registered.get("aliases") or ()))]
    return [name for name in dict.fromkeys(map(str.strip, names)) if any(map(str.isalnum, name)) and tokenize(name)]
