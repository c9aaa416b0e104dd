"""An author's guards: in a .ltfg file, beside a grammar of any format, or given by the caller."""

import gzip
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.grammar.cache import snapshot
from ltfg.grammar.guards import Guard, Scope

SAMPLES = Path(__file__).parents[1] / "samples"
DOORS = "intent unlock = unlock the front door\nintent open = open the garage\n"
HASSIL = {"language": "en", "intents": {"unlock": {"data": [{"sentences": ["unlock the front door"]}]}}}
EXACT = "[unlock]\nrepair = false\n"


@pytest.fixture(autouse=True)
def folder_with_a_grammar(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("doors.ltfg").write_text(DOORS)


def test_the_sample_of_format_1():
    assert ltfg.load(SAMPLES / "format-1.ltfg").guards == {
        Scope("call"): Guard(1),
        Scope("warm"): Guard(0.95),
        Scope("stop"): Guard(repair=False),
        Scope("drop"): Guard(0.9),
    }


@pytest.mark.parametrize(
    ("statements", "guards"),
    [
        ("guard unlock, open @0.95", {Scope("unlock"): Guard(0.95), Scope("open"): Guard(0.95)}),
        ("guard unlock exact", {Scope("unlock"): Guard(repair=False)}),
        ("guard open exact @0.9", {Scope("open"): Guard(0.9, False)}),
        ("guard open @0.9 exact\nguard open @0.5", {Scope("open"): Guard(0.9, False)}),
        ("intent exact = guard exact\nguard exact exact", {Scope("exact"): Guard(repair=False)}),
    ],
)
def test_the_statement_survives_the_cache(statements, guards):
    Path("doors.ltfg").write_text(f"{statements}\n{DOORS}")
    assert ltfg.load("doors.ltfg").guards == ltfg.load("doors.ltfg").guards == guards


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("guard open, unlok exact", ":3:13: .*did you mean 'unlock'"),
        ("guard open @95", "from 0 to 1"),
        ("guard open", "'exact'"),
        ("guard open exakt", "did you mean 'exact'"),
    ],
)
def test_a_bad_statement(statement, message):
    with pytest.raises(ltfg.GrammarError, match=message):
        ltfg.loads(DOORS + statement)


@pytest.mark.parametrize(
    ("source", "file", "side_file"),
    [
        ("home.json.gz", "home.json.gz", "home.guards.toml"),
        ("my.home.json.gz", "my.home.json.gz", "my.home.guards.toml"),
        ("home", "home/en.json.gz", "home/guards.toml"),
        ("home", "home/en.json.gz", "home/en.guards.toml"),
    ],
)
def test_a_side_file_is_found(source, file, side_file):
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_bytes(gzip.compress(json.dumps(HASSIL).encode()))
    Path(side_file).write_text(EXACT)
    assert ltfg.load(source).guards == {Scope("unlock"): Guard(repair=False)}


def test_an_edit_is_seen_without_decoding_the_cached_trees(monkeypatch):
    side_file = Path("doors.guards.toml")
    side_file.write_text(EXACT)
    ltfg.load("doors.ltfg")
    monkeypatch.setattr(snapshot, "from_text", lambda _: pytest.fail("a tree was decoded"))
    monkeypatch.setattr("ltfg.formats.loading.read_grammar", lambda *_: pytest.fail("the grammar was read again"))
    side_file.write_text("open.accept = 0.9")
    assert ltfg.load("doors.ltfg").guards == {Scope("open"): Guard(0.9)}
    side_file.unlink()
    assert ltfg.load("doors.ltfg").guards == {}


def test_the_strictest_of_all_sources_holds():
    Path("doors.ltfg").write_text(DOORS + "guard unlock @0.99")
    Path("doors.guards.toml").write_text(EXACT)
    grammar = ltfg.load("doors.ltfg", guards={"unlock": {"accept": 0.5, "repair": True}, "open": {"accept": 0.9}})
    assert grammar.guards == {Scope("unlock"): Guard(0.99, False), Scope("open"): Guard(0.9)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n[Unlock]\naccept = 0.9", "g.toml:2: .*did you mean 'unlock'"),
        ("[zzz]", "it has open, unlock"),
        ("[open]\nacept = 0.9", "did you mean 'accept'"),
        ("open.accept = 95", "from 0 to 1"),
        ("open.accept = nan", "from 0 to 1"),
        ("open.accept = true", "from 0 to 1"),
        ('open.repair = "no"', "true or false"),
        ("open = 0.9", "must be a table"),
        ("accept = 0.9", "under the name of an intent"),
        ("format = 2", "upgrade ltfg"),
        ('format = "1"', "whole number"),
        ("[open", "g.toml:1:6: not valid TOML"),
    ],
)
def test_a_bad_file(text, message):
    Path("g.toml").write_text(text)
    with pytest.raises(ltfg.GrammarError, match=message):
        ltfg.load("doors.ltfg", guards="g.toml")


@pytest.mark.parametrize(("guards", "message"), [("absent.toml", "cannot be read"), (["unlock"], "by intent")])
def test_a_bad_argument(guards, message):
    with pytest.raises(ltfg.GrammarError, match=message):
        ltfg.load("doors.ltfg", guards=guards)


def test_an_intent_may_be_called_format():
    Path("doors.ltfg").write_text("intent format = format the disk")
    Path("doors.guards.toml").write_text("[format]\nrepair = false")
    assert ltfg.load("doors.ltfg").guards == {Scope("format"): Guard(repair=False)}


def test_both_commands_take_the_option():
    Path("g.toml").write_text(EXACT)
    Path("c.jsonl").write_text(json.dumps({"text": "unlock the front dor", "frames": [{"intent": "unlock"}]}))

    def run(words):
        return json.loads(CliRunner().invoke(app, [*words.split(), "doors.ltfg", "c.jsonl", "--json"]).stdout)

    assert run("parse --guards g.toml")["reason"] == "never-repaired"
    assert (run("eval --accept 0")["correct"], run("eval --accept 0 --guards g.toml")["correct"]) == (100, 0)
