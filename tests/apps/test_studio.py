"""The studio's server. `test_studio_page.py` drives its page."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from servers import client_of
from typer.testing import CliRunner

from ltfg.apps.commands import app
from ltfg.apps.studio.application import application, read_pasted
from ltfg.apps.studio.documents import ConflictError, open_document, save_document
from ltfg.apps.studio.workspace import Workspace
from ltfg.formats.bundled import bundled_grammars

GRAMMAR = "intent on = turn on the {name}\nlist name = lamp | fan\n"


@pytest.fixture(autouse=True)
def grammar(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.ltfg").write_text(GRAMMAR)
    return Path("g.ltfg")


def workspace_of(source="g.ltfg", lists=None, context=None):
    return Workspace(source, lists, context or {}, None)


@pytest.fixture
def client():
    with client_of(application(workspace_of())) as client:
        yield client


def call(client, route, **body):
    return client.post(f"/api/{route}", json=body)


def keep(workspace, text):
    workspace.keep_as_test(read_pasted(text)[0], workspace.load({}).revision)


def test_a_draft_is_parsed_unsaved_and_a_broken_one_leaves_the_last_good_parser(client, grammar):
    good = call(client, "load", drafts={"g.ltfg": GRAMMAR + "intent halting = stop"}).json()
    broken = call(client, "load", drafts={"g.ltfg": GRAMMAR + "intent a = <nothing>\nintent b = <naught>"}).json()
    assert (good["is_good"], broken["is_good"], broken["revision"]) == (True, False, good["revision"])
    assert [(each["file"], each["line"]) for each in broken["problems"]] == [("g.ltfg", 3), ("g.ltfg", 4)]
    assert "halting" in call(client, "explain", input="stop", revision=good["revision"]).json()["html"]
    assert grammar.read_text() == GRAMMAR


def test_other_sites_and_hosts_are_refused(client):
    for headers in ({"Origin": "http://localhost:1"}, {"Host": "ltfg.invalid"}, {"Sec-Fetch-Site": "cross-site"}):
        assert client.get("/api/files", headers=headers).status_code == 403
    assert client.post("/api/load", content="{}", headers={"Content-Type": "text/plain"}).status_code == 415
    assert "default-src 'none'" in client.get("/").headers["content-security-policy"]


def test_a_request_names_no_other_file(client):
    Path("other.ltfg").write_text("mine")
    for name in ("other.ltfg", "./g.ltfg", "new.ltfg"):
        assert call(client, "save", name=name, text="", version="").status_code == 400
    revision = call(client, "load").json()["revision"]
    answer = call(client, "explain", input='{"lattice": "other.ltfg"}', revision=revision).json()
    assert "none is opened" in answer["error"]
    assert sorted(path.name for path in Path().iterdir()) == ["g.ltfg", "other.ltfg"]


def test_a_newer_file_is_never_overwritten(client, grammar):
    version = client.get("/api/files").json()["files"][0]["version"]
    grammar.write_text("newer")
    assert call(client, "save", name="g.ltfg", text="mine", version=version).status_code == 409
    assert grammar.read_text() == "newer"
    with pytest.raises(ConflictError):
        save_document(grammar, "as if it were new", "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_saving_keeps_the_encoding_and_each_line_end(grammar, encoding):
    grammar.write_bytes("é\r\nb\nc\r\n".encode(encoding))
    document = open_document(grammar)
    save_document(grammar, document.text + "d\n", document.version)
    assert grammar.read_bytes() == "é\r\nb\nc\r\nd\r\n".encode(encoding)


def test_a_compressed_or_bundled_grammar_is_parsed_and_not_written():
    Path("z.ltfg.gz").write_bytes(gzip.compress(GRAMMAR.encode()))
    for source, path in (("z.ltfg.gz", Path("z.ltfg.gz")), ("room", bundled_grammars()["room"])):
        workspace = workspace_of(source)
        assert workspace.load({}).is_good
        with pytest.raises(ValueError, match="read-only"):
            workspace.save(path.name, "", "no such version")


def test_each_file_of_a_folder_has_its_draft():
    Path("home").mkdir()
    Path("home/a.ltfg").write_text("intent on = turn on the {name}\n")
    Path("home/b.ltfg").write_text("list name = lamp\n")
    workspace = workspace_of("home")
    loaded = workspace.load({"b.ltfg": "list name = kettle -> 4711"})
    assert "4711" in workspace.explain(read_pasted("turn on the kettle")[0], loaded.revision)
    problems = workspace.load({"b.ltfg": "\nlist name = (kettle"}).problems
    assert [(each.file, each.line) for each in problems] == [("b.ltfg", 2)]


def test_the_stamp_follows_includes_and_lists(grammar):
    grammar.write_text(GRAMMAR + 'include "more.ltfg"')
    files = {Path("more.ltfg"): "intent stop = stop", Path("lists.json"): "{}"}
    for path, text in files.items():
        path.write_text(text)
    workspace = workspace_of(lists="lists.json")
    workspace.load({})
    stamps = [workspace.stamp(), workspace.stamp()]
    for path, text in files.items():
        path.write_text(text + "\n")
        stamps.append(workspace.stamp())
    assert len(set(stamps)) == 3


def test_what_is_kept_passes_as_a_test_under_the_settings_of_the_file(grammar):
    grammar.write_text(GRAMMAR + "intent yes[asked=yes] = sure\nintent maybe[asked=no] = sure")
    Path("g.tests").write_text("ltfg tests 1\nrepair none\n")
    workspace = workspace_of(context={"asked": "no"})
    for text in ("turn on the lamb\nturn on the lamp", "turn on the fans", json.dumps({"text": "sure"}), "sure"):
        keep(workspace, text)
    assert json.loads(CliRunner().invoke(app, ["test", "g.ltfg", "--json"]).stdout)["passed"] == 3
    assert "= reject" in Path("g.tests").read_text()


def test_a_graph_or_a_broken_tests_file_keeps_nothing():
    with pytest.raises(ValueError, match="not a graph"):
        keep(workspace_of(), '{"cnet": [[{"word": "lamp", "score": 0}]]}')
    Path("g.tests").write_text("= (")
    with pytest.raises(ValueError, match=r"g\.tests:1"):
        keep(workspace_of(), "turn on the lamp")
    assert Path("g.tests").read_text() == "= ("


def test_the_command_serves_the_page_on_loopback():
    command = [sys.executable, "-m", "ltfg", "studio", "g.ltfg", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[4]
            assert address.startswith("http://127.0.0.1:")
            assert "<title>ltfg studio" in httpx.get(address, trust_env=False).text
        finally:
            server.terminate()


@pytest.mark.parametrize("command", ["studio", "serve"])
def test_without_the_extra_the_message_says_how_to_install_it(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert 'pip install ".[serve]"' in str(CliRunner().invoke(app, [command, "g.ltfg"]).exception)


@pytest.mark.parametrize("earlier", [5, ["yes"], [{}], [{"input": "yes"}] * 101])
def test_bad_earlier_turns_are_an_error(client, earlier):
    revision = call(client, "load").json()["revision"]
    assert call(client, "explain", input="yes", revision=revision, earlier=earlier).json()["error"]
