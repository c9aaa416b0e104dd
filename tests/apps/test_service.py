"""`ltfg serve`, over real connections on loopback."""

import gzip
import json
import signal
import socket
import subprocess
import sys
from pathlib import Path
from queue import Queue

import httpx
import pytest
from servers import client_of
from typer.testing import CliRunner

from bench.service_load import run_load
from ltfg.apps.commands import app
from ltfg.apps.commands.serve import token_for
from ltfg.apps.service.application import application
from ltfg.apps.service.current import CurrentParser, Settings
from ltfg.errors import GrammarError, LtfgError

GRAMMAR = "intent on = turn on the {name}\nlist name = lamp | fan\nlist room = hall\nintent go = go to the {room}\n"
ARCS = [{"from": at, "to": at + 1, "word": word} for at, word in enumerate(["turn", "on", "the", "fan"])]
FORMS = {
    "string": "turn on the lamp",
    "array": ["turn on the lamb", "turn on the lamp"],
    "line": {"id": 7, "nbest": [{"text": "turn on the van", "score": -1}]},
    "own lists": {"text": "turn on the café\u2028", "lists": {"name": ["café"]}},
    "rejected": {"text": "what a lovely day"},
    "unfinished": {"text": "turn on the", "partial": True},
    "silence": {"text": ""},
    "arcs": {"lattice": ARCS},
    "cnet": {"cnet": [[{"word": arc["word"], "score": -0.1}] for arc in ARCS]},
    "vosk": {"alternatives": [{"text": "turn on the fan", "confidence": 200.0}]},
    "google": {"results": [{"alternatives": [{"transcript": "turn on the fan", "confidence": 0.9}]}]},
}


@pytest.fixture(autouse=True)
def grammar(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LTFG_TOKEN", raising=False)
    Path("g.ltfg").write_text(GRAMMAR)
    return Path("g.ltfg")


@pytest.fixture
def current():
    return CurrentParser(Settings(["g.ltfg"]))


@pytest.fixture
def client(current):
    with client_of(application(current, 10_000)) as client:
        yield client


def is_accepted(current, text):
    return current.parse(text).decision == "accept"


def slots(client, text):
    return [frame["slots"] for frame in client.post("/parse", json=text).json()["frames"]]


def test_each_form_gets_the_line_of_parse_which_the_description_allows(client):
    from jsonschema import validate
    from openapi_spec_validator import validate as validate_description

    description = client.get("/openapi.json").json()
    validate_description(description)
    for form in FORMS.values():
        body = json.dumps(form, indent=1, ensure_ascii=False).encode()
        Path("in.json").write_bytes(body)
        response = client.post("/parse", content=body)
        assert response.status_code == 200
        assert response.text + "\n" == CliRunner().invoke(app, ["parse", "g.ltfg", "in.json", "--json"]).stdout
        validate(form, description | {"$ref": "#/components/schemas/Utterance"})
        validate(response.json(), description | {"$ref": "#/components/schemas/Result"})
    for path, methods in description["paths"].items():
        assert all(client.request(method, path, json={}).status_code in (200, 400) for method in methods)


def test_what_cannot_be_read_is_a_400_that_says_why(client):
    refusals = {
        b"": "no utterance",
        b"turn on the lamp": "body:1:1: not valid JSON",
        b'{"text": "a"}\n{"text": "b"}': "several utterances",
        b'{"nbest": 3}': "'nbest' must be a list",
        b'{"text": "\xff"}': "not UTF-8",
        b"\xff\xfe{": "send UTF-8",
        b"[" * 5000: "nested too deeply",
        b'{"text": "a", "lists": {"nam": []}}': "did you mean 'name'",
        gzip.compress(b'"a"'): "compressed",
    }
    for body, reason in refusals.items():
        response = client.post("/parse", content=body)
        assert (response.status_code, reason in response.json()["error"]) == (400, True), response.text
    assert client.post("/parse", content=b'{"id": "x7", "text": ').json()["id"] == "x7"
    assert "/parse" in client.get("/nothing").json()["error"]
    assert client.get("/parse").headers["allow"] == "POST"


def test_a_request_opens_no_file(client):
    Path("a.fst").write_text("".join(f"{arc['from']}\t{arc['to']}\t{arc['word']}\n" for arc in ARCS) + "4\n")
    line = {"lattice": "a.fst"}
    assert '"accept"' in CliRunner().invoke(app, ["parse", "g.ltfg", "--json"], input=json.dumps(line)).stdout
    for form in (line, [line], json.dumps(line)):
        assert "accept" not in client.post("/parse", json=form).json().values()
    assert "none is opened" in client.post("/parse", json=line).json()["error"]


def test_a_large_body_is_a_413_whether_or_not_it_declares_its_length(client):
    for content in (b" " * 10_001, iter([b" " * 6000] * 2)):
        response = client.post("/parse", content=content)
        assert (response.status_code, response.json()) == (413, {"error": "a request may hold at most 10,000 bytes"})
    assert client.post("/parse", content=b'"a"'.ljust(10_000)).status_code == 200


def test_lists_win_over_the_file_outlast_a_reload_and_are_kept_if_the_next_are_bad():
    Path("lists.json").write_text('{"name": ["kettle"], "room": ["garden"]}')
    with client_of(application(CurrentParser(Settings(["g.ltfg"], "lists.json")), 1000)) as client:
        assert client.put("/lists", json={"name": [{"in": "radio", "out": 4}]}).json() == {"revision": 2}
        assert client.post("/reload").json() == {"revision": 3}
        for bad in ({"nam": []}, {"name": [""]}, [], "{"):
            assert client.put("/lists", json=bad).status_code == 400
        assert slots(client, "turn on the radio") == [{"name": 4}]
        assert slots(client, "go to the garden") == [{"room": "garden"}]
        assert not slots(client, "turn on the kettle")
        client.put("/lists", json={})
        assert slots(client, "turn on the kettle") == [{"name": "kettle"}]


def test_a_broken_edit_leaves_the_old_grammar_serving(client, grammar):
    grammar.write_text(GRAMMAR + "intent stop = (stop")
    response = client.post("/reload")
    assert (response.status_code, response.json()["error"][:11]) == (409, "g.ltfg:5:15")
    assert client.get("/health").json() == {"status": "ok", "revision": 1, "stale": True}
    assert slots(client, "turn on the fan") == [{"name": "fan"}]
    grammar.write_text(GRAMMAR + "intent stop = stop")
    client.post("/reload")
    assert client.get("/health").json() == {"status": "ok", "revision": 2, "stale": False}
    assert slots(client, "stop") == [{}]


def test_an_edit_of_any_file_is_picked_up_once_it_has_settled(grammar):
    grammar.write_text(GRAMMAR + 'include "more.ltfg"\n')
    Path("more.ltfg").write_text("intent stop = stop\n")
    Path("lists.json").write_text("{}")
    current = CurrentParser(Settings(["g.ltfg"], "lists.json"))
    assert not any(current.reload_if_edited() for _ in range(3))
    edits = [
        ("more.ltfg", "intent stop = desist\n", "desist", True),
        ("lists.json", '{"name": ["kettle"]}', "turn on the kettle", True),
        ("g.guards.toml", "[on]\nrepair = false\n", "turn on the kettles", False),
    ]
    for name, text, sentence, accepted in edits:
        assert is_accepted(current, sentence) != accepted
        Path(name).write_text(text)
        assert [current.reload_if_edited() for _ in range(3)] == [False, True, False]
        assert is_accepted(current, sentence) == accepted


def test_a_missing_include_is_told_once_and_picked_up_when_it_comes(current, grammar):
    grammar.write_text(GRAMMAR + 'include "more.ltfg"\n')
    with pytest.raises(GrammarError):
        current.reload()
    assert not any(current.reload_if_edited() for _ in range(3))
    Path("more.ltfg").write_text("intent stop = stop\n")
    assert any(current.reload_if_edited() for _ in range(2))
    assert is_accepted(current, "stop")


def test_watching_tells_how_each_edit_went(current, grammar):
    told = Queue()
    with current.watching(told.put):
        grammar.write_text("intent stop = (")
        assert "revision 1 goes on serving" in told.get(timeout=60)
        grammar.write_text("intent stop = stop")
        assert told.get(timeout=60) == "reloaded; this is revision 2"


def test_ever_new_contexts_do_not_pile_up(grammar):
    grammar.write_text(GRAMMAR + "intent dim[place=hall] = dim the {name}")
    current = CurrentParser(Settings(["g.ltfg"]))
    current.reload()  # from the cache
    current.replace_lists({"name": ["kettle"]})
    for number in range(100):
        assert is_accepted(current, {"text": "dim the kettle", "context": {"place": ["hall", number]}})
    assert len(current._parser._domains[""].compiled.features.structures.values) < 10
    assert current.revision == 3


def test_without_a_token_other_sites_and_hosts_are_refused(client):
    for headers in ({"Origin": "http://localhost:1"}, {"Host": "ltfg.invalid"}):
        assert client.post("/parse", json="a", headers=headers).status_code == 403


def test_with_a_token_only_its_holder_is_answered(current):
    with client_of(application(current, 1000, "s3cret")) as client:
        for method, path in (("POST", "/parse"), ("PUT", "/lists"), ("POST", "/reload")):
            for headers in ({}, {"Authorization": "Bearer s3cre"}, {"Authorization": b"Bearer \xe9"}):
                assert client.request(method, path, json={}, headers=headers).status_code == 401
        holder = {"Authorization": "Bearer s3cret", "Host": "ltfg.invalid"}
        assert client.post("/parse", json="a", headers=holder).status_code == 200
        assert client.get("/health").json()["revision"] == 1


def test_any_host_but_loopback_is_refused_without_a_token_before_it_is_bound(monkeypatch):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it was bound"))
    for host in ("0.0.0.0", "::", "", "localhost.invalid"):
        assert "needs a token" in str(CliRunner().invoke(app, ["serve", "g.ltfg", "--host", host]).exception)
    assert [token_for(host, None, None) for host in ("localhost", "::1", "127.0.0.1")] == [None] * 3


def test_a_token_comes_from_an_option_a_file_or_the_environment(monkeypatch):
    Path("token").write_text("filed\r\n")
    monkeypatch.setenv("LTFG_TOKEN", "set")
    found = [token_for("::", *given) for given in (("typed", None), (None, "token"), (None, None))]
    assert found == ["typed", "filed", "set"]
    with pytest.raises(LtfgError, match="one word"):
        token_for("::", "", None)


def test_a_fault_of_ours_keeps_the_utterance_out_of_the_log(client, current, monkeypatch, capsys):
    monkeypatch.setattr(current, "parse", lambda heard: {}[heard["text"]])
    assert client.post("/parse", json="my secret").status_code == 500
    log = capsys.readouterr().err
    assert "KeyError" in log
    assert "my secret" not in log


@pytest.mark.parametrize("is_logged", [False, True])
def test_the_command_takes_the_flags_of_parse_and_logs_only_if_asked(is_logged):
    Path("other.ltfg").write_text("intent yes[asked=yes] = certainly\nintent maybe[asked=no] = certainly")
    Path("lists.json").write_text('{"name": ["kettle"]}')
    flags = ["--lists", "lists.json", "--context", "asked=yes", "--repair", "skip", "--accept", "0.2"]
    command = [sys.executable, "-m", "ltfg", "serve", "g.ltfg", "other.ltfg", "--port", "0", *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command + ["--log-utterances"] * is_logged, **pipes) as server:
        try:
            address = server.stdout.readline().split()[2]
            assert address.startswith("http://127.0.0.1:")
            for text in ("certainly", "turn on the old kettle", "turn on the kettles"):
                line = CliRunner().invoke(
                    app, ["parse", "g.ltfg", "--also", "other.ltfg", "-t", text, "--json", *flags]
                )
                assert httpx.post(f"{address}parse", json=text, trust_env=False).text + "\n" == line.stdout
        finally:
            server.send_signal(signal.SIGTERM)
        assert ("kettle" in "".join(server.communicate())) == is_logged


def test_no_request_is_dropped_among_reloads_and_malformed_ones():
    tally = run_load(requests=320, clients=16)
    assert not tally.failures
    assert set(tally.counts) == {"good", "malformed", "too large", "lists", "reload", "broken edit"}


def test_a_turn_depends_on_the_state_that_is_sent_and_on_nothing_else(client):
    asked = client.post("/turn", json="turn on the").json()
    assert asked["decision"] == "confirm"
    assert client.post("/turn", json={"text": "the fan", "state": None}).json()["frames"] == []
    for name in ("fan", "lamp"):
        answered = client.post("/turn", json={"text": f"the {name}", "state": asked["state"]}).json()
        assert answered["frames"] == [{"intent": "on", "slots": {"name": name}}]


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_first_turn_is_read_as_any_utterance(client, form):
    first, alone = (client.post(route, json=form).json() for route in ("/turn", "/parse"))
    assert first.pop("state")["format"] == 1
    assert first == alone


@pytest.mark.parametrize("state", [5, [], {}, {"format": 99}])
def test_a_bad_state_is_refused(client, state):
    response = client.post("/turn", json={"text": "turn on the fan", "state": state})
    assert response.status_code == 400
    assert "state" in response.json()["error"]
