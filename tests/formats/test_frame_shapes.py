"""`many`, `default` and `each`: what a grammar promises of its frames."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.grammar.cache.snapshot import restore, snapshot
from ltfg.grammar.compiler.compiled import CompiledGrammar

SAMPLE = Path(__file__).parents[1] / "samples" / "format-1-shapes.ltfg"


def drink(kind, **slots):
    return {"intent": "drink", "slots": {"kind": kind, "count": 1, "place": "here", **slots}}


def add(thing, tag="new"):
    return {"intent": "add", "slots": {"thing": thing, "shop": "market", "label": {"tag": [tag]}}}


CASES = {
    "tea": [drink("tea")],
    "two teas with milk": [drink("tea", count=2, extra=["milk"])],
    "tea with milk with sugar": [drink("tea", extra=["milk", "sugar"])],
    "a tea to stay and a coffee to go": [drink("tea"), drink("coffee", place="away")],
    "add eggs and bread to the market list": [add("eggs"), add("bread")],
    "add eggs to the market list as urgent": [add("eggs", "urgent")],
    "clear the market list": [{"intent": "clear", "slots": {"shop": "market"}}],
}


@pytest.mark.parametrize(("text", "frames"), CASES.items())
def test_frames_have_their_shape(text, frames):
    assert ltfg.Parser(ltfg.load(SAMPLE)).parse(text).frames == frames


def test_the_cache_keeps_the_shape():
    grammar = ltfg.load(SAMPLE)
    kept = json.loads(json.dumps(snapshot(CompiledGrammar(grammar))))
    assert restore(kept).grammar.shape == grammar.shape
    assert grammar.shape.items == ("item", "thing")


def test_an_export_keeps_the_shape():
    written = CliRunner().invoke(app, ["export", str(SAMPLE), "--to", "ltfg"]).stdout
    parser = ltfg.Parser(ltfg.loads(written))
    assert {text: parser.parse(text).frames for text in CASES} == CASES


def test_generated_sentences_have_the_frames_that_they_parse_to():
    written = CliRunner().invoke(app, ["generate", str(SAMPLE), "-n", "30", "--json"]).stdout
    lines, parser = map(json.loads, written.splitlines()), ltfg.Parser(ltfg.load(SAMPLE))
    counts = set()
    for line in lines:
        assert line["frames"] in [each.frames for each in parser.parse(line["text"]).analyses]
        counts.add(len(line["frames"]))
    assert {1, 2} <= counts


def test_a_slot_that_was_not_understood_takes_no_default():
    grammar = ltfg.loads(
        'intent go = take me over to the {town} station\nlist town = York | Hull\ndefault go(town="York")'
    )
    result = ltfg.Parser(grammar).parse("take me over to the zorblatt station")
    assert result.decision != "accept"
    assert result.analyses[0].frames == [{"intent": "go", "slots": {}}]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("many twon", "no slot is called 'twon'.*town"),
        ("each twon", "no slot is called 'twon'"),
        ('default og(town="York")', "no intent is called 'og'"),
        ('default go(twon="York")', "no slot is called 'twon'"),
        ("default go(town=York)", "a default is a number"),
        ('default go(town="York"), go(town="Hull")', "already has another default"),
        ("each town\ntags go", "'each' is for sentences"),
    ],
)
def test_a_slip_is_an_error_with_its_line(statement, message):
    with pytest.raises(ltfg.GrammarError, match=message) as caught:
        ltfg.loads(f"intent go = go to {{town}}\nlist town = York | Hull\n{statement}")
    assert caught.value.place.line == 3
