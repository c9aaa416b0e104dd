"""A real Home Assistant and `ltfg serve` as processes on loopback, and a client of the former."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import httpx
from websockets.sync.client import connect

HERE = Path(__file__).resolve().parent
TOKEN = "the-token-of-the-test-service"
_ACTED_ON = ("light", "lock", "input_boolean")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)


class Service:
    def __init__(self, language):
        self.language, self.port = language, free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        command = [sys.executable, "-m", "ltfg", "serve", f"hass:{self.language}", "--port", str(self.port)]
        self.process = subprocess.Popen(command, env={**os.environ, "LTFG_TOKEN": TOKEN})

    def stop(self):
        self.process.kill()
        self.process.wait()

    def is_up(self):
        assert self.process.poll() is None, "the service has ended"
        try:
            return httpx.get(f"{self.url}/health", trust_env=False).is_success
        except httpx.TransportError:
            return False


@dataclass
class Reply:
    speech: str
    changed: dict
    listens: bool
    conversation: str


class Home:
    def __init__(self, http, websocket):
        self.http, self._websocket, self._ids = http, websocket, count(1)

    def _receive(self):
        return json.loads(self._websocket.recv(120))

    def ask(self, command, **fields):
        self._websocket.send(json.dumps({"id": (number := next(self._ids)), "type": command, **fields}))
        while (message := self._receive())["id"] != number or message["type"] != "result":
            pass
        assert message["success"], message
        return message["result"]

    def _fill_in(self, kind, handler, fields):
        path = f"config/config_entries/{kind}"
        flow = self.http.post(path, json={"handler": handler}).raise_for_status().json()
        return self.http.post(f"{path}/{flow['flow_id']}", json=fields).raise_for_status().json()

    def add_agent(self, **fields):
        return self._fill_in("flow", "ltfg", fields)

    def set_options(self, entry, **fields):
        return self._fill_in("options/flow", entry, fields)

    def add_pipeline(self, agent, language):
        unused = "stt_engine stt_language tts_engine tts_language tts_voice wake_word_entity wake_word_id"
        fields = {"name": agent, "language": language, "conversation_engine": agent, "conversation_language": language}
        return self.ask("assist_pipeline/pipeline/create", **fields, **dict.fromkeys(unused.split()))["id"]

    def call(self, domain, service, entity):
        self.ask("call_service", domain=domain, service=service, target={"entity_id": entity})

    def states(self):
        states = {state["entity_id"]: state["state"] for state in self.ask("get_states")}
        return {entity: state for entity, state in states.items() if entity.partition(".")[0] in _ACTED_ON}

    def issues(self):
        return [issue for issue in self.ask("repairs/list_issues")["issues"] if issue["domain"] == "ltfg"]

    def say(self, pipeline, text, after=None, **fields):
        """Run text through an Assist pipeline, in the conversation of the reply `after` if that is given."""
        before, output = self.states(), None
        fields |= {"start_stage": "intent", "end_stage": "intent", "conversation_id": after and after.conversation}
        self.ask("assist_pipeline/run", pipeline=pipeline, input={"text": text}, **fields)
        while (event := self._receive()["event"])["type"] != "run-end":
            assert event["type"] != "error", event
            if event["type"] == "intent-end":
                output = event["data"]["intent_output"]
        changed = {entity: state for entity, state in self.states().items() if before.get(entity) != state}
        speech = output["response"]["speech"].get("plain", {}).get("speech", "")
        return Reply(speech, changed, output["continue_conversation"], output["conversation_id"])


@contextmanager
def running_home(python, folder, record=None):
    shutil.copy(HERE / "configuration.yaml", folder)
    shutil.copytree(HERE.parents[1] / "custom_components", folder / "custom_components")
    port = free_port()
    command = [python, "-I", HERE / "launch_hass.py", folder, str(port), *([record] if record else [])]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            token = process.stdout.readline().strip()
            assert token, "Home Assistant did not start"
            headers, address = {"Authorization": f"Bearer {token}"}, f"127.0.0.1:{port}/api/"
            with (
                httpx.Client(base_url=f"http://{address}", headers=headers, trust_env=False, timeout=120) as http,
                connect(f"ws://{address}websocket", proxy=None, max_size=None, ping_interval=None) as websocket,
            ):
                websocket.recv()
                websocket.send(json.dumps({"type": "auth", "access_token": token}))
                assert "auth_ok" in websocket.recv()
                yield Home(http, websocket)
        finally:
            process.kill()
