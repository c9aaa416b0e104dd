"""An author's wording: beside a grammar of any format, or given by the caller."""

import json
import pickle
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import ltfg
from ltfg.apps.service.current import CurrentParser, Settings
from ltfg.apps.studio.workspace import Workspace
from ltfg.authoring.checks.survey import problems
from ltfg.formats.bundled import bundled_file
from ltfg.formats.wording_files import read_shipped_wording, read_wording
from ltfg.grammar.wording import wording_entries
from ltfg.recognizers.readers.sources import Utterance

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "format-1.wording.toml"
GRAMMAR = "intent call = call the office\nintent warm = warm the hall\nintent stop = stop the music\n"
BUZZ = '[synonyms]\ncall = ["buzz"]\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.ltfg").write_text(GRAMMAR)


def strategies(parser, text="buzz the office"):
    return [repair.strategy for each in parser.parse(text).analyses[:1] for repair in each.repairs]


def ltfg_says(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False).stdout


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Jeeves, get hold of the office", ["wake-word", "synonym"]),
        ("halt the music old chap", ["synonym", "harmless"]),
        ("call the office pronto", ["harmless"]),
        ("toast the hall", ["synonym"]),
    ],
)
def test_format_1_is_read_and_survives_pickling(text, expected):
    parser = ltfg.Parser(ltfg.load("g.ltfg", wording=SAMPLE))
    assert strategies(parser, text) == strategies(pickle.loads(pickle.dumps(parser)), text) == expected


@pytest.mark.parametrize(("source", "name"), [("g.ltfg", "g.wording.toml"), (".", "wording.toml")])
def test_a_side_file_is_read_each_time_unless_it_is_left_out(source, name):
    assert strategies(ltfg.Parser(ltfg.load(source))) != ["synonym"]
    Path(name).write_text(BUZZ)
    assert strategies(ltfg.Parser(ltfg.load(source))) == ["synonym"]
    assert strategies(ltfg.Parser(ltfg.load(source, wording="none"))) != ["synonym"]


def test_a_mapping_adds_to_the_side_file():
    Path("g.wording.toml").write_text(BUZZ)
    parser = ltfg.Parser(ltfg.load("g.ltfg", wording={"harmless": ["pronto"]}))
    assert strategies(parser, "buzz the office pronto") == ["synonym", "harmless"]
    assert strategies(ltfg.Parser(ltfg.loads(GRAMMAR, wording={"synonyms": {"call": ["buzz"]}}))) == ["synonym"]


def test_wake_words_belong_to_one_parser():
    grammar, text = ltfg.load("g.ltfg"), "Mister Jeeves, call the office"
    parser = ltfg.Parser(grammar, wake_words=["Mister Jeeves"])
    assert strategies(parser, text) == strategies(pickle.loads(pickle.dumps(parser)), text) == ["wake-word"]
    assert "wake-word" not in strategies(ltfg.Parser(grammar), text)


def test_the_options():
    Path("w.toml").write_text(BUZZ)
    given = ["g.ltfg", "--wording", "w.toml", "--wake-word", "Jeeves", "--wake-word", "Bertie", "--json"]
    result = json.loads(ltfg_says("-m", "ltfg", "parse", *given, "-t", "Jeeves buzz the office Bertie"))
    assert [each["strategy"] for each in result["analyses"][0]["repairs"]] == ["wake-word", "synonym", "wake-word"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('harmles = ["x"]', r"1:1: .*unknown key 'harmles'; did you mean 'harmless'"),
        ('[call]\nharmless = ["x"]', r"1:2: .*did you mean \[intents.call\]"),
        ('harmless = "x"', r'1:1: .*did you mean \["x"\]'),
        ("harmless = [\n  3,\n]", "2:3: .*in quotes, not 3"),
        ('harmless = ["x", "not"]', "1:18: 'not' is a negation"),
        ('wake_words = ["?"]', "1:15: .*no words"),
        ('harmless = ["a | b"]', "1:13: .*a template"),
        ('synonyms = ["x"]', "1:1: 'synonyms' must be a table"),
        ('[synonyms]\nharmless = ["x"]', "2:1: .*move it above"),
        ('[synonyms]\n"call |" = []', "2:1: .*no words"),
        ('[intents."call | wram"]', "1:10: .*no intent 'wram'; did you mean 'warm'"),
        ('harmless = []\n[intents.call]\n# harmless = 1\nharmless = ["a | b"]', "4:13: .*a template"),
        ("[intents.call]\nwake_words = []", "2:1: .*for the whole grammar"),
        ("[intents.call.synonyms]\ncall = 1", "2:1: 'call' must be a list"),
        ("format = 2", "1:1: .*in format 2; upgrade"),
        ("harmless = [x]", "1:13: not valid TOML"),
    ],
)
def test_a_mistake_has_its_place(text, message):
    Path("g.wording.toml").write_text(text)
    with pytest.raises(ltfg.GrammarError, match=f"g.wording.toml:{message}"):
        ltfg.load("g.ltfg")
    assert [each.place.file for each in problems("g.ltfg")] == ["g.wording.toml"]


@pytest.mark.parametrize(("wording", "message"), [("absent.toml", "cannot be read"), (["x"], "must be a table")])
def test_a_bad_argument(wording, message):
    with pytest.raises(ltfg.GrammarError, match=message):
        ltfg.load("g.ltfg", wording=wording)


def test_check_warns_of_a_synonym_for_words_that_the_grammar_lacks():
    Path("g.wording.toml").write_text('[synonyms]\n"stop | halt" = []\nofice = ["bureau"]')
    found = [(each.code, each.place.line, each.hint) for each in problems("g.ltfg")]
    assert found == [("unused-synonym", 3, "did you mean 'office'?")]


@pytest.mark.parametrize(("name", "option"), [("g.wording.toml", None), ("w.toml", "w.toml")])
def test_the_service_reloads_it(name, option):
    Path(name).write_text("")
    current = CurrentParser(Settings(["g.ltfg"], wording=option, wake_words=["Jeeves"]))
    Path(name).write_text(BUZZ)
    assert [current.reload_if_edited(), current.reload_if_edited()] == [False, True]
    assert strategies(current, "Jeeves buzz the office") == ["wake-word", "synonym"]


def test_the_studio_reloads_it():
    workspace = Workspace("g.ltfg", None, {}, None)
    before = workspace.stamp()
    Path("g.wording.toml").write_text(BUZZ)
    assert workspace.stamp() != before
    utterance = Utterance("1", None, {"nbest": ["buzz the office"]})
    assert "synonym" in workspace.explain(utterance, workspace.load({}).revision)


def test_a_cached_start_has_the_shipped_file_and_reads_no_toml():
    pytest.importorskip("home_assistant_intents")
    path, bare = bundled_file("hass-en.wording.toml"), ltfg.load("hass:en", wording="none")
    assert not bare.wording.entries
    written = wording_entries(tomllib.loads(path.read_text(encoding="utf-8")))
    assert ltfg.load("hass:en").wording == read_shipped_wording(path) == written
    script = "import sys, ltfg; ltfg.load('hass:en'); print('tomllib' in sys.modules)"
    assert ltfg_says("-c", script) == "False\n"


def test_an_intent_may_pass_over_a_word_that_is_a_negation_elsewhere():
    grammar = "intent weather = how is the weather\nintent off = turn off the lights"
    parser = ltfg.Parser(ltfg.loads(grammar, wording={"intents": {"weather": {"harmless": ["outside"]}}}))
    assert strategies(parser, "how is the weather outside") == ["harmless"]
    assert parser.parse("turn off the lights outside").decision != "accept"


def test_a_copy_of_the_shipped_wording_is_a_valid_file():
    path = bundled_file("hass-en.wording.toml")
    assert read_wording(path, ltfg.load("hass:en", wording="none")) == read_shipped_wording(path)
