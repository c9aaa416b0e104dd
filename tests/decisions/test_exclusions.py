"""Things that exist and must not be acted on."""

import json
import pickle

import pytest
from servers import client_of
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.apps.service.application import application
from ltfg.apps.service.current import CurrentParser, Settings

GRAMMAR = """
intent on = turn on the {name}
intent unlock = unlock the front door
intent stop = stop the timer
intent add = add {item} to my list
list name = desk lamp | dehumidifier | water heater | kettle | stove | cooker -> "stove"
text item
"""
EXCLUDED = ["humidifier", "front drawer", "lamp", "heater", "desk lamp two", "Stove", "sauna"]
EXCLUDED += [{"sentence": "stop"}, {"sentence": "turn on the cattle"}, {"sentence": "start movie night"}]


@pytest.fixture(scope="module")
def grammar():
    return ltfg.loads(GRAMMAR)


@pytest.mark.parametrize("accept", [0, 0.8])
@pytest.mark.parametrize(
    ("heard", "words"),
    [
        ("turn on the humidifier", "humidifier"),
        ("turn on the humidifire", "humidifire"),
        ("I need the humidifier on now", "humidifier"),
        ("unlock the front drawer", "front drawer"),
        ("unlock the front drawers", "front drawers"),
        (["unlock the front drawer", "unlock the front door"], "front drawer"),
        ("turn on the heater", "heater"),
        ("turn on the desk lamp 2", "desk lamp 2"),
        ("turn on the stove", "stove"),
        ("turn on the cooker", "cooker"),
        ("turn on the sauna", "sauna"),
        ("turn on the kettle and turn on the sauna", "sauna"),
        ("how hot is the sauna", "sauna"),
        ("stop", "stop"),
        ("please turn on the cattle", "turn on the cattle"),
        ("start moving night", "start moving night"),
    ],
)
def test_it_is_refused_with_its_words(grammar, heard, words, accept):
    result = ltfg.Parser(grammar, excluded=EXCLUDED, accept=accept).parse(heard)
    assert (result.decision, result.reason, result.unplaced, result.frames) == ("reject", "excluded", words.split(), [])


@pytest.mark.parametrize(
    "heard",
    [
        *("turn on the dehumidifier", "turn on the dehumidifire", "turn on the desk lamp", "turn on the desk lamb"),
        *("turn on the water heater", "turn on the kettle", "unlock the front door", "stop the timer"),
        *("add heater to my list", "add a new lamp to my list", "what a lovely day", "turn on the radio", ""),
        ["unlock the front door", "unlock the front drawer"],
    ],
)
def test_all_else_is_as_before(grammar, heard):
    parser = ltfg.Parser(grammar)
    assert parser.parse(heard, excluded=EXCLUDED) == parser.parse(heard)


def test_those_of_the_parser_the_line_and_the_call_add_up(grammar):
    parser = pickle.loads(pickle.dumps(ltfg.Parser(grammar, excluded="kettle", repair="none")))
    for name in ("kettle", "stove", "desk lamp"):
        line = {"text": f"turn on the {name}", "excluded": ["stove"]}
        assert parser.parse(line, excluded=["desk lamp"]).reason == "excluded"
    assert parser.parse("turn on the stove").decision == "accept"


def test_an_answer_is_held_to_them(grammar):
    parser = ltfg.Parser(grammar)
    asked = parser.parse("turn on the")
    assert parser.answer(asked, "humidifier", excluded=EXCLUDED).reason == "excluded"
    assert parser.answer(asked, {"text": "kettle", "excluded": ["kettle"]}).reason == "excluded"


def test_among_tags_and_in_a_graph(grammar):
    tags = ltfg.Parser(ltfg.load("restaurant"), excluded=["sushi bar"])
    assert [tags.parse(f"a cheap {x} in the north").reason for x in ("sushi bar", "place")] == ["excluded", None]
    cnet = [[{"word": word, "score": -0.1}] for word in ["turn", "on", "the", "humidifier"]]
    assert ltfg.Parser(grammar).parse({"cnet": cnet, "excluded": EXCLUDED}).reason == "excluded"


@pytest.mark.parametrize("excluded", [3, {"name": ["lamp"]}, [""], ["?"], [None], [{"in": "lamp"}], [{"sentence": 1}]])
def test_bad_input(grammar, excluded):
    with pytest.raises(ltfg.InputError, match="'excluded'"):
        ltfg.Parser(grammar).parse({"text": "stop the timer", "excluded": excluded})


def test_the_command_line_and_the_service(tmp_path):
    (file := tmp_path / "g.ltfg").write_text(GRAMMAR)
    run = CliRunner().invoke(app, ["parse", str(file), "-t", "turn on the kettle", "--excluded", "kettle", "--json"])
    assert json.loads(run.stdout)["reason"] == "excluded"
    with client_of(application(CurrentParser(Settings([str(file)], excluded=["stove"])), 10_000)) as client:
        for name in ("stove", "humidifier"):
            result = client.post("/parse", json={"text": f"turn on the {name}", "excluded": ["humidifier"]}).json()
            assert (result["reason"], result["unplaced"]) == ("excluded", [name])
        assert client.post("/parse", json={"text": "stop", "excluded": 3}).status_code == 400
