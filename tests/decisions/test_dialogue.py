"""Active and expected intents and fields."""

import json
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.decisions.dialogue.expressions import Expression, Said
from ltfg.decisions.dialogue.masks import RuleIndex
from ltfg.parser import parses_of
from ltfg.search.chart_search import Restriction

ROOT = Path(__file__).resolve().parents[2]
HOME = """
intent on = turn on the ({device} | {room} lights)
intent off = turn off the ({device} | {room} lights)
intent play = play {title}
intent watch = play {title}
intent move = move {({device} in the {room}):what}
intent code = code ({digit:a} | {digit:b} | {digit:c})+
intent stop = stop
list device = lamp | kettle | heater
list room = kitchen | bedroom
list title = Dune | Heat
list digit = one | two | three
"""


@pytest.fixture(scope="module")
def home():
    return ltfg.Parser(ltfg.loads(HOME))


def said(result):
    return [(frame["intent"], *frame["slots"].values()) for frame in result.frames]


EXPRESSIONS = st.recursive(
    st.sampled_from("abc").map(lambda name: (name, name)),
    lambda parts: st.one_of(
        st.builds(lambda x, y: (f"({x[0]} | {y[0]})", f"({x[1]}|{y[1]})"), parts, parts),
        st.builds(lambda x, y: (f"({x[0]}, {y[0]})", f"(({x[1]}|{y[1]})+)"), parts, parts),
        st.builds(lambda x, y: (f"({x[0]} {y[0]})", f"({x[1]}{y[1]})"), parts, parts),
        parts.map(lambda x: (f"[{x[0]}]", f"({x[1]}?)")),
        st.builds(lambda x, sign: (x[0] + sign, f"({x[1]}{sign})"), parts, st.sampled_from("+*")),
    ),
    max_leaves=5,
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(EXPRESSIONS)
def test_an_expression_has_the_language_of_its_regular_expression(pair):
    text, pattern = pair
    of_intents, of_fields = Expression(text, "abc", ()), Expression(f"f({text})", "f", "abc")
    bare = Expression(text, "f", "abc")
    for row in (row for length in range(4) for row in product("abc", repeat=length)):
        wanted = bool(re.fullmatch(pattern, "".join(row)))
        assert of_intents.matches([Said(name, ["x"]) for name in row]) == wanted
        assert of_fields.matches([Said("f", row)]) == wanted
        assert bare.matches([Said("f", row)] * bool(row)) == wanted


@pytest.mark.parametrize("role", ["active", "expected"])
def test_a_state_settles_what_the_words_leave_open(home, role):
    assert home.parse("play Dune").reason == "tie"
    for intent in ("play", "watch"):
        assert said(home.parse("play Dune", **{role: intent})) == [(intent, "Dune")]


@pytest.mark.parametrize(
    "heard",
    [
        "turn off the lamp",
        "turn of the lamp",
        ["turn off the lamp", "turn on the lamp"],
        iter(["turn off the kettel", "turn of the kettle"]),
        "turn on the lamp and turn off the kettle",
    ],
)
def test_an_inactive_command_is_not_repaired_into_an_active_one(home, heard):
    result = home.parse(heard, active=["on"])
    assert (result.decision, result.reason, result.analyses) == ("reject", "inactive", [])


def test_what_is_unexpected_is_still_understood(home):
    assert said(home.parse("turn off the lamp", expected="on")) == [("off", "lamp")]


def test_what_is_expected_breaks_a_tie_between_hypotheses(home):
    heard = [("turn off the lamp", -1.0), ("turn on the lamp", -1.0)]
    assert home.parse(heard).reason == "tie"
    assert said(home.parse(heard, expected="on")) == [("on", "lamp")]


def test_a_forced_choice_is_among_the_active():
    forced = ltfg.Parser(ltfg.loads(HOME), accept=0)
    assert said(forced.parse("turn off the lamp", active="on")) == [("on", "lamp")]


def test_repairs_holes_and_answers_keep_to_the_state(home):
    assert said(home.parse("turn on the kettel", active="on(device)")) == [("on", "kettle")]
    asked = home.parse("turn on the", active="on(device)")
    assert {frame["intent"] for each in asked.analyses for frame in each.frames} == {"on"}
    assert {hole.slot for each in asked.analyses for hole in each.holes} == {"device"}
    assert said(home.answer(asked, "the lamp", active="on(device)")) == [("on", "lamp")]
    assert home.answer(asked, "kitchen lights", active="on(device)").reason == "inactive"
    assert home.answer(asked, {"text": "kitchen lights", "active": "on(device)"}).reason == "inactive"


def test_fields_are_taken_in_the_order_of_the_expression(home):
    (frame,) = home.parse("code one two three", active="code(c a b)").frames
    assert frame["slots"] == {"c": "one", "a": "two", "b": "three"}
    assert home.parse("code one two", active="b+").frames[0]["slots"] == {"b": ["one", "two"]}
    assert home.parse("code one two", active="code(a)").reason == "inactive"


def test_commands_are_taken_in_the_order_of_the_expression(home):
    heard = "turn on the lamp and turn off the kettle"
    for active, is_taken in (("on off", True), ("on, off", True), ("off on", False), ("on | off", False)):
        assert bool(home.parse(heard, active=active).frames) == is_taken


def test_a_slot_within_a_slot_is_no_field(home):
    forced = ltfg.Parser(
        ltfg.loads("intent go = go {pair}\nintent see = go {x} {x:y}\nrule pair = {x} {x:y}\nlist x = a")
    )
    for active, intent in (("go(pair)", "go"), ("see(x y)", "see")):
        assert forced.parse("go a a", active=active).frames[0]["intent"] == intent
    assert home.parse("move lamp in the kitchen", active="move(what)").frames


def test_the_mask_keeps_other_intents_out_of_the_chart(home):
    (whole,) = parses_of(home, "play Dune")
    mask = RuleIndex(whole.domain).mask({"watch": {"title"}})
    masked = whole.domain.parse_strictly(whole.parse_context, restriction=Restriction(mask))
    assert [each.frames[0]["intent"] for each in masked.candidates] == ["watch"]
    assert len(whole.candidates) == 2


def test_the_call_wins_over_the_line_and_that_over_the_parser():
    parser = ltfg.Parser(ltfg.loads(HOME), active="stop")
    line = {"text": "play Up", "active": "play", "lists": {"title": ["Up"]}}
    assert parser.parse("play Dune").reason == "inactive"
    assert said(parser.parse(line)) == [("play", "Up")]
    assert said(parser.parse(line, active=["watch"])) == [("watch", "Up")]
    assert parser.parse("stop", active=[]).reason == "inactive"


def test_several_domains_share_one_state():
    parser = ltfg.Parser(ltfg.loads(HOME), also=[ltfg.loads("intent halt = stop")])
    assert [said(parser.parse("stop", active=name)) for name in ("halt", "stop")] == [[("halt",)], [("stop",)]]


def test_each_tag_must_be_active():
    parser = ltfg.Parser(ltfg.load("restaurant"))
    assert len(parser.parse("cheap chinese food", active="inform(food | pricerange)").frames) == 2
    assert parser.parse("cheap chinese food", active="inform(food)").reason == "inactive"
    trains = ltfg.Parser(ltfg.loads("tags origin, target\nrule origin = from <c>\nrule target = to <c>\nlist c = Rome"))
    assert trains.parse("well from Rome to Rome", active="origin | target").frames
    assert trains.parse("well from Rome to Rome", active="origin").reason == "inactive"


def test_a_state_chooses_the_one_reading_of_a_hassil_sentence(tmp_path):
    intents = {name: {"data": [{"sentences": ["stop"]}]} for name in ("Cancel", "Pause")}
    (tmp_path / "g.json").write_text(json.dumps({"language": "en", "intents": intents}))
    for _ in ("compiled", "cached"):
        parser = ltfg.Parser(ltfg.load(tmp_path / "g.json"))
        for role, name in product(("active", "expected"), intents):
            assert said(parser.parse("stop", **{role: name})) == [(name,)]


@pytest.mark.parametrize(
    ("active", "message"),
    [
        ("on | wach", "no intent or field 'wach'; did you mean 'watch'"),
        ("on(devise)", "no field 'devise'; did you mean 'device'"),
        (["zzz"], "it has a, b, c, code, device"),
        ("(on | off", "at the end: expected '\\)'"),
        ("on | | off", "character 6: expected a name"),
        ("on)", "character 3: this has no place"),
        ("on ; off", "at ';', character 4: expected a name"),
        ("[on)", "character 4: expected '\\]'"),
        ("on(device |)", "character 12: expected a name"),
        ('"\\x"', "not a name"),
        ("(" * 500, "nested more than"),
        ("on " * 5000, "at most 10000"),
        (" ", "give an expression"),
        ({"on": 1}, "give an expression"),
        ([1], "give an expression"),
    ],
    ids=range(15),
)
def test_a_mistake_is_told(home, active, message):
    with pytest.raises(ltfg.InputError, match=f"in 'active', .*{message}"):
        home.parse("stop", active=active)


def test_the_commands_take_a_state(tmp_path):
    frames = [{"intent": "fill", "slots": {"rate": 4}}]
    lines = [{"text": "four", "frames": frames}, {"text": "four", "active": "term", "frames": frames}]
    (tmp_path / "c.jsonl").write_text("\n".join(map(json.dumps, lines)))

    def run(command, *more):
        return CliRunner().invoke(app, [command, "form", str(tmp_path / "c.jsonl"), *more])

    rows = map(json.loads, run("parse", "--active", "rate", "--json").stdout.splitlines())
    assert [row["frames"][0]["slots"] for row in rows] == [{"rate": 4}, {"term": 4}]
    assert json.loads(run("eval", "--active", "rate", "--json").stdout)["correct"] == 50
    assert "not active" in run("explain", "--active", "next").stdout
    assert str(run("parse", "--expected", "nxt").exception).startswith("in 'expected', the grammar has no")


def test_the_example_does_what_the_docs_show():
    page = (ROOT / "docs" / "dialogue.md").read_text(encoding="utf-8")
    heard, shown = zip(*re.findall(r"^> (.*)\n(.*)", page, re.MULTILINE), strict=True)
    command = [sys.executable, ROOT / "examples" / "form.py"]
    run = subprocess.run(command, input="\n".join(heard), capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == list(shown)
