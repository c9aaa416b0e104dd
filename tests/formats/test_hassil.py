"""Home Assistant's grammars, with hassil itself as the oracle."""

import gzip
import json
from pathlib import Path

import hassil
import pytest
import yaml

import ltfg
from bench import hassil_cases, hassil_sample

SAMPLE = Path(__file__).parents[1] / "samples/hassil.yaml"
NAMES = [("Desk Lamp", "light"), ("Lamp", "light"), ("Back Door", "lock"), ("Radio", "media_player")]
LISTS = {"name": [{"in": name, "out": name.lower(), "context": {"domain": domain}} for name, domain in NAMES]}
HERE = {"area": "Hall"}


@pytest.fixture(scope="module")
def parser():
    return ltfg.Parser(ltfg.load(SAMPLE), lists=LISTS)


def oracle(text, context):
    names = hassil.TextSlotList.from_tuples([(name, name.lower(), {"domain": domain}) for name, domain in NAMES])
    intents = hassil.Intents.from_files([SAMPLE])
    return hassil.recognize_best(text, intents, {"name": names}, intent_context=context, best_slot_name="name")


@pytest.mark.parametrize(
    "text",
    [
        "turn on the desk lamp",
        "Could you turn my lamp on in the living room, please?",
        "turn on lights",
        "turn on kitchen's lights",
        "lock the back door",
        "set lamp to 35%",
        "set lamp to eighty-five percent",
        "heat to 21.5°",
        "heat to -3 degrees",
        "heat to eighteen point five degrees",
        "cool by 3",
        "channel eleven",
        "enter 7",
        "make it dark blue",
        "make it seagreen",
        "make it red no navy",
        "paint it dark blue",
        "fan high in our kitchen",
        "add salt & pepper to my list",
        "add milk please to the list",
        "buy Carrots",
        'play "Please Please Me"',
        "play please please me",
        "play jazz on the radio",
        "play jazz on the porch",
        "play nothing",
        "stop it",
    ],
)
def test_a_sentence_is_read_as_hassil_reads_it(parser, text):
    wanted, result = oracle(text, HERE), parser.parse(text, context=HERE)
    slots = {name: entity.value for name, entity in wanted.entities.items()}
    assert result.frames == [{"intent": wanted.intent.name, "slots": slots}]
    best = result.analyses[0]
    assert (best.response, best.metadata, best.repairs) == (wanted.response, wanted.intent_metadata or {}, [])
    assert best.captures == {name: capture.text.strip() for name, capture in wanted.captures.items()}


@pytest.mark.parametrize(
    "text",
    [
        "turn on the back door",
        "lock the lamp",
        "turn on the lights",
        "set lamp to 33%",
        "set lamp to 105%",
        "heat to 21.3",
        "enter seven",
        "fan 50 in our kitchen",
        "fan low in the kitchen",
        "halt",
        "player",
    ],
)
def test_what_hassil_refuses_has_no_exact_parse(text):
    assert oracle(text, {}) is None
    assert ltfg.Parser(ltfg.load(SAMPLE), lists=LISTS, repair="none").parse(text).analyses == []


def test_it_gets_repair(parser):
    result = parser.parse(["lock the back tour", "look the back door"])
    assert result.frames == [{"intent": "Lock", "slots": {"name": "back door", "kind": "lock"}}]
    assert result.analyses[0].repairs


def test_ambiguity_in_the_grammar_does_not_split_an_n_best_list(parser):
    result = parser.parse(["play jazz on the radio", "play jazz on radio"])
    assert result.frames == [{"intent": "Play", "slots": {"song": "jazz", "name": "radio"}}]


def test_a_missing_name_is_a_hole_even_where_its_context_is_required(parser):
    assert [hole.slot for hole in parser.parse("lock the").analyses[0].holes] == ["name"]


def test_names_are_data_and_change_with_each_utterance(parser):
    odd = {"name": ["Lamp [old] {2}"], "unused": ["x"]}
    assert parser.parse("turn on lamp old 2", lists=odd).frames[0]["slots"] == {"name": "Lamp [old] {2}"}
    assert parser.parse("turn on the desk lamp", lists=odd).frames == []
    assert parser.parse("turn on the desk lamp").frames[0]["slots"] == {"name": "desk lamp"}


def test_a_list_that_nobody_supplies_is_empty():
    assert ltfg.Parser(ltfg.load(SAMPLE)).parse("lock the back door").frames == []


def test_gzipped_json_is_told_from_its_content(tmp_path):
    (tmp_path / "grammar").write_bytes(gzip.compress(json.dumps(yaml.safe_load(SAMPLE.read_text())).encode()))
    assert ltfg.Parser(ltfg.load(tmp_path / "grammar")).parse("stop").frames == [{"intent": "Stop", "slots": {}}]


def test_the_files_of_a_folder_are_merged(tmp_path):
    (tmp_path / "en").mkdir()
    (tmp_path / "en/a.yaml").write_text("language: en\nintents: {Go: {data: [{sentences: ['<go> {to}']}]}}")
    (tmp_path / "en/b.yml").write_text("language: en\nexpansion_rules: {go: walk}\nlists: {to: {values: [home]}}")
    (tmp_path / "en/c.yaml").write_text("language: en\nlists: {to: {values: [out]}}")
    parser = ltfg.Parser(ltfg.load(tmp_path))
    assert [parser.parse(f"walk {to}").frames[0]["slots"]["to"] for to in ("home", "out")] == ["home", "out"]
    (tmp_path / "z.yaml").write_text("language: de")
    with pytest.raises(ltfg.GrammarError, match="load one language"):
        ltfg.load(tmp_path)


@pytest.mark.parametrize(
    ("block", "column", "message"),
    [
        ('sentences: ["turn (on"]', 26, "never closed"),
        ('sentences: ["(a|b;c)"]', 25, "cannot stand in one group"),
        ('sentences: ["<nowhere>"]', 21, "no expansion rule"),
        ('{sentences: ["{x}"], lists: {x: {range: {from: 9, to: 1}}}}', 41, "upwards"),
        ('{sentences: ["{x}"], lists: {x: {values: [on]}}}', 41, "put it in quotes"),
        ('{sentences: ["a"], slots: [b]}', 27, "must be a mapping"),
        ('sentences: ["a"]]', 24, "not valid YAML"),
    ],
)
def test_a_fault_has_its_place(block, column, message):
    with pytest.raises(ltfg.GrammarError, match=message) as raised:
        ltfg.loads(f"language: en\nintents:\n  Go:\n   data:\n     - {block}")
    assert (raised.value.place.line, raised.value.place.column) == (5, column)


def test_a_fault_in_json_has_its_place():
    with pytest.raises(ltfg.GrammarError, match="never closed") as raised:
        ltfg.loads('{"language": "en",\n"intents": {"Go": {"data": [{"sentences": ["go [on"]}]}}}')
    assert (raised.value.place.line, raised.value.place.column) == (2, 48)


def test_a_misspelt_key_is_a_warning():
    with pytest.warns(ltfg.GrammarWarning, match=r":2:.*did you mean 'requires_context'"):
        ltfg.loads("language: en\nintents: {Go: {data: [{sentences: [go], require_context: {a: b}}]}}")


@pytest.mark.parametrize("language", ["tr", "ko", "ja", "hi"])
def test_drawn_sentences_of_home_assistants_grammars(language, tmp_path, capsys):
    hassil_sample.main(str(tmp_path), "40", language)
    hassil_cases.main(str(tmp_path))
    assert capsys.readouterr().out.endswith("all: 100.0% of 40\n")


def test_an_unknown_language_lists_the_known_ones():
    with pytest.raises(ltfg.GrammarError, match="de-CH"):
        ltfg.load("hass:xx")
