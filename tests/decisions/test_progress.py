"""Partial results: the progress of a speaker who is still talking."""

import json

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app

MUSIC = """
intent stop = stop the music
intent play = play {song}
intent remind = remind me to {song:task} at {level:hour}
intent shuffle = play anything
intent volume = volume {level} percent
intent switch = turn the {room} light on -> (state="on")
intent dim = turn the {room} light down
intent box = pack {parcel}
rule parcel = {count} {colour} boxes
list room = hall | living room
list colour = red | blue
number level = 0..100
number count = 1..9
text song
"""

INTERIM = {
    "vosk": {"partial": "brew a latte"},
    "aws": {"Transcript": {"Results": [{"IsPartial": True, "Alternatives": [{"Transcript": "brew a latte"}]}]}},
    "azure": {"Text": "brew a latte", "Offset": 0, "Duration": 100},
    "deepgram": {"is_final": False, "channel": {"alternatives": [{"transcript": "brew a latte"}]}},
    "google": {"results": [{"alternatives": [{"transcript": "brew a latte"}], "stability": 0.9}]},
    "watson": {"result_index": 0, "results": [{"final": False, "alternatives": [{"transcript": "brew a latte"}]}]},
    "webspeech": {"isFinal": False, "alternatives": [{"transcript": "brew a latte"}]},
    "own": {"text": "brew a latte", "partial": True},
}


@pytest.fixture(scope="module")
def coffee():
    return ltfg.Parser(ltfg.load("coffee"))


@pytest.fixture(scope="module")
def music():
    return ltfg.Parser(ltfg.loads(MUSIC))


def so_far(parser, heard, **options):
    result = parser.parse(heard, partial=True, **options)
    assert (result.decision, result.reason, result.frames, result.question) == ("reject", "partial", [], None)
    return result.partial


def slots(progress):
    return {slot: value for frame in progress.frames for slot, value in frame["slots"].items()}


@pytest.mark.parametrize(
    ("heard", "wanted", "complete", "goes_on"),
    [
        ("", {}, False, True),
        ("can I get a", {}, False, True),
        ("brew a medium", {}, False, True),
        ("brew a large", {"size": "large"}, False, True),
        ("brew a light rose 12", {"roast": "light roast"}, False, True),
        (["brew a light rose", "brew a light rows"], {"roast": "light roast"}, False, True),
        ("brew a latte", {"coffeeDrink": "latte"}, True, True),
        ("brew a latte with", {"coffeeDrink": "latte"}, False, True),
        ("brew a latte and", {"coffeeDrink": "latte"}, False, True),
        (
            "brew a latte with milk and sugar",
            {"coffeeDrink": "latte", "milkAmount": "milk", "sugarAmount": "sugar"},
            True,
            False,
        ),
        ("what is the weather", {}, False, True),
        ("don't brew a large", {}, False, True),
    ],
)
def test_the_slots_so_far_and_the_state_of_the_sentence(coffee, heard, wanted, complete, goes_on):
    progress = so_far(coffee, heard)
    assert (slots(progress), progress.complete, progress.goes_on) == (wanted, complete, goes_on)


def test_what_may_come_next_agrees_with_the_features(coffee):
    progress = so_far(coffee, "brew a large")
    assert set(progress.next_slots) == {"coffeeDrink", "roast", "numberOfShots"}
    assert {"latte", "medium"} <= set(progress.next_words)
    assert "small" not in progress.next_words
    assert "brew" in so_far(coffee, "").next_words


def test_an_intent_is_empty_until_the_words_decide_it(music):
    progress = so_far(music, "turn the hall light")
    assert progress.frames == [{"intent": "", "slots": {"room": "hall"}}]
    assert set(progress.next_words) == {"on", "down"}


def test_a_number_that_may_go_on_is_not_shown(music):
    progress = so_far(music, "volume twenty")
    assert (slots(progress), progress.next_slots) == ({}, ["level"])
    assert slots(so_far(music, "volume twenty five")) == {"level": 25}


def test_a_nested_slot_shows_its_finished_parts(music):
    progress = so_far(music, "pack two")
    assert (slots(progress), progress.next_slots) == ({"parcel": {"count": 2}}, ["parcel.colour"])


def test_words_that_may_begin_free_text_do_not_end_the_turn(music):
    assert not so_far(music, "stop the music").goes_on
    assert so_far(music, "play anything").goes_on


def test_free_text_shows_once_its_sentence_is_whole(music):
    assert slots(so_far(music, "remind me to look at")) == {}
    assert slots(so_far(music, "remind me to look at it at ten")) == {"task": "look at it", "hour": 10}


def test_the_dialogue_state_and_exclusions_hold(music):
    assert so_far(music, "turn the hall light", active="dim").next_words == ["down"]
    assert so_far(music, "turn the hall light", excluded=["hall"]).frames == []


def test_tags_are_shown_as_they_come():
    progress = so_far(ltfg.Parser(ltfg.load("restaurant")), "some thai food")
    assert (slots(progress), progress.goes_on) == ({"food": "thai"}, True)


@pytest.mark.parametrize("vendor", INTERIM)
def test_an_interim_result_is_never_accepted(vendor, tmp_path):
    parser, path = ltfg.Parser(ltfg.load("coffee"), accept=0), tmp_path / "stream.jsonl"
    path.write_text(json.dumps(INTERIM[vendor]))
    (unasked,), (asked,) = ltfg.read(path), ltfg.read(path, interim=True)
    for heard in (INTERIM[vendor], json.dumps(INTERIM[vendor]), unasked, asked):
        result = parser.parse(heard)
        assert (result.decision, slots(result.partial)) == ("reject", {"coffeeDrink": "latte"})


def test_an_interim_reply_is_never_accepted(coffee):
    asked = coffee.parse(["brew a small latte", "brew a large latte"])
    assert coffee.answer(asked, "small").decision == "accept"
    assert coffee.answer(asked, {"partial": "small"}).reason == "partial"
    assert ltfg.Conversation(coffee).turn({"partial": "brew a latte"}).reason == "partial"


def test_a_stream_gives_its_interim_results_only_when_asked(coffee, tmp_path):
    path = tmp_path / "vosk.jsonl"
    path.write_text('{"partial": "brew a"}\n{"partial": "brew a latte"}\n{"text": "brew a latte"}\n')
    assert [coffee.parse(each).reason for each in ltfg.read(path)] == [None]
    assert [coffee.parse(each).reason for each in ltfg.read(path, interim=True)] == ["partial", "partial", None]


def test_the_field_is_true_or_false(coffee):
    assert coffee.parse({"text": "brew a latte", "partial": False}).decision == "accept"
    with pytest.raises(ltfg.InputError, match="true or false"):
        coffee.parse({"text": "brew a latte", "partial": 1})


def test_the_command_has_a_flag_for_each():
    def lines(*flags, given=None):
        run = CliRunner().invoke(app, ["parse", "coffee", "--json", "--accept", "0", *flags], input=given)
        return [json.loads(line) for line in run.stdout.splitlines()]

    (typed,) = lines("--partial", "-t", "brew a latte")
    assert (typed["decision"], typed["partial"]["complete"], typed["partial"]["next_words"]) == (
        "reject",
        True,
        ["with"],
    )
    stream = '{"partial": "brew a"}\n{"text": "brew a latte"}\n'
    assert [each["decision"] for each in lines("--interim", "-", given=stream)] == ["reject", "accept"]
