"""A stand-in for Home Assistant's WebSocket API, written from its documentation and source, and a Wyoming client."""

import json
from contextlib import contextmanager
from threading import Thread

from websockets.sync.server import serve
from wyoming.asr import Transcribe
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncClient

TOKEN = "long-lived"


class StandIn:
    def __init__(self):
        self.is_admin, self.has_floors = True, True
        self.attributes = {
            "light.desk": {"friendly_name": "Desk Lamp"},
            "light.hall_2": {},
            "switch.sprinklers": {"friendly_name": "Sprinklers"},
            "switch.sconce": {"friendly_name": "Wall Sconce"},
            "switch.dehumidifier": {"friendly_name": "Dehumidifier"},
            "cover.bay": {"friendly_name": "Bay Window", "device_class": "window"},
            "lock.safe": {"friendly_name": "Safe"},
            "sensor.cloud": {"friendly_name": "Cloud Only"},
        }
        self.exposure = {entity: {"conversation": True} for entity in [*self.attributes, "light.gone"]}
        self.exposure |= {"lock.safe": {"conversation": False}, "sensor.cloud": {"cloud.alexa": True}}
        self.aliases = {"light.desk": [None, "Anglepoise", " ", "💡"], "cover.bay": [None]}
        self.registered = {"light.desk": {"original_name": "Lamp", "device_id": "desk", "next_name_part": "device"}}
        self.devices = [{"id": "desk", "name": "TS0505", "name_by_user": "Desk", "next_name_part": None}]
        self.triggers = []

    def results(self, message):
        entries = {key: {"entity_id": key, "aliases": aliases} for key, aliases in self.aliases.items()}
        entries = {key: entry | self.registered.get(key, {}) for key, entry in entries.items()}
        floors = [{"floor_id": "up", "name": "Upstairs", "aliases": ["Top Floor"], "level": 1}]
        return {
            "get_states": [
                {"entity_id": key, "state": "on", "attributes": own} for key, own in self.attributes.items()
            ],
            "homeassistant/expose_entity/list": {"exposed_entities": self.exposure},
            "config/entity_registry/get_entries": {key: entries.get(key) for key in message.get("entity_ids", ())},
            "config/device_registry/list": self.devices,
            "conversation/sentences/list": {"trigger_sentences": self.triggers},
            "config/area_registry/list": [{"area_id": "den", "name": "Den", "aliases": ["Snug"], "floor_id": "up"}],
            **({"config/floor_registry/list": floors} if self.has_floors else {}),
        }

    def answer(self, message):
        if not self.is_admin and message["type"] == "homeassistant/expose_entity/list":
            return {"success": False, "error": {"code": "unauthorized", "message": "Unauthorized"}}
        if message["type"] not in (results := self.results(message)):
            return {"success": False, "error": {"code": "unknown_command", "message": "Unknown command."}}
        return {"success": True, "result": results[message["type"]]}

    def converse(self, socket):
        if socket.request.path != "/api/websocket":
            return
        socket.send(json.dumps({"type": "auth_required", "ha_version": "2026.4.0"}))
        if json.loads(socket.recv()) != {"type": "auth", "access_token": TOKEN}:
            socket.send(json.dumps({"type": "auth_invalid", "message": "Invalid access token"}))
            return
        socket.send(json.dumps({"type": "auth_ok", "ha_version": "2026.4.0"}))
        last = 0
        for message in map(json.loads, socket):
            assert message["id"] > last
            last = message["id"]
            socket.send(json.dumps({"id": last, "type": "result", **self.answer(message)}))

    @contextmanager
    def running(self):
        with serve(self.converse, "127.0.0.1", 0) as server:
            Thread(target=server.serve_forever, daemon=True).start()
            yield f"http://127.0.0.1:{server.socket.getsockname()[1]}"


def utterance(sound, rate=16_000, width=2, channels=1):
    """The events that Home Assistant sends for one."""
    chunks = [AudioChunk(rate, width, channels, sound[at : at + 2048]) for at in range(0, len(sound), 2048)]
    return [
        each.event() for each in (Transcribe(language="en"), AudioStart(rate, width, channels), *chunks, AudioStop())
    ]


async def answer_to(uri, events):
    async with AsyncClient.from_uri(uri) as client:
        for event in events:
            await client.write_event(event)
        return await client.read_event()
