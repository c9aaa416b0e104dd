"""What `ltfg eval` says beyond its scores, and how a decision is shown to a person."""

import json
import subprocess
import sys
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ltfg
from ltfg import Analysis, Hole, Question, Repair, Result
from ltfg.apps.commands.terminal import show_result, show_table
from ltfg.errors import Place
from ltfg.learning.evaluation.acceptance import Acceptance
from ltfg.learning.evaluation.alignment import WordErrors, word_errors
from ltfg.learning.evaluation.comparison import offers
from ltfg.learning.evaluation.confusions import Confusions
from ltfg.learning.evaluation.decisions import Decisions
from ltfg.learning.evaluation.scores import SlotErrors
from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.results import DerivedTree
from ltfg.text.language import language


def on(**slots):
    return [{"intent": "on", "slots": slots}]


LAMP, FAN, OFF = on(name="lamp"), on(name="fan"), [{"intent": "off", "slots": {}}]
MISHEARD = [Repair("sound-alike", "lamb", "lamp")]


def analysis(frames, repairs=(), holes=()):
    parts = {"frames": frames, "repairs": [*repairs], "holes": [*holes], "clashes": []}
    return Analysis(text="", heard="", probability=1, _tree=DerivedTree("S", ()), **parts)


def result(decision, confidence, *analyses, **more):
    frames = analyses[0].frames if decision == "accept" else []
    return Result(decision=decision, confidence=confidence, frames=frames, analyses=[*analyses], **more)


CORPUS = [
    (LAMP, result("accept", 0.99, analysis(LAMP))),
    (FAN, result("accept", 0.9, analysis(LAMP, MISHEARD * 2))),
    (LAMP, result("confirm", 0.6, analysis(LAMP, MISHEARD), reason="low-confidence")),
    (FAN, result("confirm", 0.5, analysis(LAMP), analysis(FAN), reason="tie")),
    (OFF, result("confirm", 0.5, analysis(LAMP), analysis(FAN), reason="tie")),
    ([], result("reject", 0.1, analysis(LAMP, [Repair("skip", "well", "")]), reason="unlikely")),
    ([], result("reject", 0.9, analysis(LAMP, [Repair("skip", "not", "")]), reason="negation")),
    ([], result("reject", 0, reason="no-parse")),
]


def counted(counter, corpus=CORPUS):
    for expected, found in corpus:
        counter.add(expected, found)
    return counter


def test_the_share_that_is_asked_about():
    assert counted(Decisions()).figures() == {"confirm": 37.5, "confirm_commands": 60, "offered": 66.67}
    assert counted(Decisions(), [CORPUS[0], (LAMP, None)]).figures() == {"confirm": 0, "confirm_commands": 0}


def test_a_lower_threshold_lifts_no_guard():
    rows = {row.pop("accept"): tuple(row.values()) for row in counted(Decisions()).thresholds()}
    assert [rows[each] for each in (0.1, 0.6, 0.7, 0.95)] == [(40, 20, 33.33), (40, 20, 0), (20, 20, 0), (20, 0, 0)]


def test_an_utterance_counts_once_for_each_strategy():
    assert [tuple(row.values()) for row in counted(Decisions()).strategies()] == [
        ("none", 3, 33.33, 0, 0, 66.67, 0),
        ("skip", 2, 0, 0, 0, 0, 100),
        ("sound-alike", 2, 0, 50, 0, 50, 0),
    ]


@pytest.mark.parametrize(
    ("frames", "slots", "expected", "is_offered"),
    [
        (on(), ["name"], on(name="FAN"), True),
        (on(), ["name"], on(name="kettle"), False),
        (on(level=1), ["name"], on(name="fan", level=2), False),
        (on(), ["name", "thing.kind"], on(name="fan", thing={"kind": "lamp"}), True),
        (on(name=["lamp"]), ["name"], on(name=["fan", "lamp"]), True),
        (OFF + on(), ["name"], OFF + FAN, True),
    ],
)
def test_a_holes_candidates_are_offered(frames, slots, expected, is_offered):
    assert offers(analysis(frames, holes=[Hole(slot, ["lamp", "fan"]) for slot in slots]), expected) == is_offered


def test_the_confusions():
    assert counted(Confusions()).commonest() == {
        "repairs": [{"heard": "lamb", "meant": "lamp", "n": 3}],
        "intents": [{"wanted": "off", "found": "on", "n": 1}],
        "values": [{"slot": "name", "wanted": "fan", "found": "lamp", "n": 2}],
    }


def test_frames_that_are_right_are_no_confusion():
    found = counted(Confusions(), [(FAN + OFF + LAMP, result("accept", 1, analysis(LAMP + on())))]).commonest()
    assert found["intents"] == [{"wanted": "off", "found": None, "n": 1}]
    assert found["values"] == [{"slot": "name", "wanted": "fan", "found": None, "n": 1}]


def test_a_table_shows_any_value_as_plain_text(capsys):
    show_table("values", [{"slot": "a", "wanted": "[bold]\x1b", "found": None, "n": 1}])
    assert capsys.readouterr().out.splitlines()[2].split() == ["a", r"[bold]\x1b", "-", "1"]


@pytest.mark.parametrize(
    ("decision", "fields", "shown"),
    [
        ("confirm", {"question": Question("slot", "name", ["lamp", "fan"])}, 'which name: "lamp", "fan"?'),
        ("confirm", {"question": Question("slot", "name", ["lamp"])}, 'is the name "lamp"?'),
        ("confirm", {"question": Question("missing", "name", ["lamp"])}, "what is the name?"),
        ("confirm", {"question": Question("intent", None, ["on", "off"])}, 'which intent: "on", "off"?'),
        ("confirm", {"question": Question("repeat", None, [])}, "did you say this?"),
        ("accept", {"slot_confidences": [{"name": 0.75}]}, "name 75%"),
        ("reject", {"reason": "negation", "unplaced": ["do", "not"]}, "do, not"),
    ],
)
def test_a_person_sees_the_doubt(capsys, decision, fields, shown):
    show_result(result(decision, 0.5, analysis(LAMP), **fields), Utterance("1", Place(""), {"text": "a"}), False)
    assert shown in capsys.readouterr().out


def test_an_analysis_that_means_nothing_is_no_accept(capsys):
    nothing = result("accept", 0.9, analysis([]))
    decisions = counted(Decisions(), [([], nothing), (LAMP, nothing)])
    assert decisions.thresholds()[0] == {"accept": 0.1, "correct": 0, "wrong": 0, "false_accept": 0}
    assert decisions.strategies()[0]["reject"] == 100
    assert counted(Confusions(), [(LAMP, nothing)]).commonest()["intents"] == [{"wanted": "on", "found": None, "n": 1}]
    show_result(nothing, Utterance("1", Place(""), {"text": "a"}), False)
    assert "frame   nothing" in capsys.readouterr().out


def test_slot_accuracy():
    corpus = [(on(name=["LAMP", "fan"], level=5), on(name=["lamp", "tv"], room="hall")), (FAN, FAN), (FAN, [])]
    assert counted(SlotErrors(), corpus).figures() == {
        "slot_accuracy": 20,
        "slot_insertions": 20,
        "slot_deletions": 40,
        "slot_substitutions": 20,
    }
    assert counted(SlotErrors(), [(OFF, FAN)]).figures() == {}


@given(st.text("abc", max_size=7), st.text("abc", max_size=7))
def test_word_errors_are_the_edit_distance(said, heard):
    @cache
    def fewest(ours, theirs):
        if not ours or not theirs:
            return len(ours + theirs)
        changed = fewest(ours[1:], theirs[1:]) + (ours[0] != theirs[0])
        return min(changed, 1 + fewest(ours[1:], theirs), 1 + fewest(ours, theirs[1:]))

    assert word_errors(said, heard) == fewest(said, heard)


FLIGHTS = """
intent fly = fly to {city:to.city} [on {day}] | go <CITY> | stay at {place}
list city = St. Louis | Winston-Salem | new york | the hague
list day = day 21
rule place = hotel {city}
class CITY
"""


@pytest.mark.parametrize(
    ("text", "heard", "labels", "accepted"),
    [
        ("Fly to St. Louis", None, "O O B-to.city I-to.city", 100),
        ("fly to winston-salem on day twenty-one", None, "O O B-to.city O B-day I-day", 100),
        ("fly to winston - salem !", None, "O O B-to.city I-to.city I-to.city O", 100),
        ("fly to hague", None, "O O B-to.city", 100),
        ("fly to new york", None, "O O B-to.city B-to.city", 75),
        ("fly to new york", None, "O O O O", 50),
        ("fly to new york", "fly new york", "O O B-to.city I-to.city", 75),
        ("stay at hotel new york", None, "O O B-place I-place I-place", 100),
        ("stay at hotel new york", None, "O O B-place B-place.city I-place.city", 100),
        ("go Munich", None, "O B-CITY", 100),
        ("go Munich", None, "O CITY", 100),
        ("go Munich", None, "CITY O", 0),
    ],
)
def test_a_word_is_accepted_by_its_slot_or_else_its_class(text, heard, labels, accepted):
    acceptance, parser = Acceptance(), ltfg.Parser(ltfg.loads(FLIGHTS), accept=0)
    acceptance.add(text, labels.split(), parser.parse(heard or text).analyses[0])
    assert acceptance.figures() == {"word_acceptance": accepted, "sentence_acceptance": 100 * (accepted == 100)}


@pytest.mark.parametrize(
    ("transcript", "heard", "before", "after"),
    [
        ("Fly to New York, on day 21.", "fly to new york on day twenty-one", 0, 0),
        ("fly to new york", "fly new fork", 50, 0),
        ("fly to new york", ["fly two new fork", "fly to new york"], 50, 0),
        ("uh fly to new york", "uh fly to new york", 0, 20),
        ("fly to new york", "", 100, 100),
    ],
)
def test_the_word_error_rate_before_and_after_repair(transcript, heard, before, after):
    errors = WordErrors(language("en"))
    errors.add(transcript, ltfg.Parser(ltfg.loads(FLIGHTS), accept=0).parse(heard))
    assert errors.figures() == {"wer_before": before, "wer_after": after}


def test_a_corpus_with_no_frames_is_scored(tmp_path):
    lines = [
        {"text": "go Munich", "labels": ["O", "B-CITY"]},
        {"text": "sing", "labels": ["O"], "transcript": "sing"},
        {"text": "go Munich", "transcript": "go to Munich"},
        {"text": "go Munich", "labels": ["O"]},
    ]
    (tmp_path / "g.ltfg").write_text(FLIGHTS)
    (tmp_path / "c.jsonl").write_text("\n".join(map(json.dumps, lines)))
    command = [sys.executable, "-m", "ltfg", "eval", "g.ltfg", "c.jsonl", "--repair", "none", "--json"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    acceptance = {"word_acceptance": 66.67, "sentence_acceptance": 50}
    assert json.loads(run.stdout) == {"n": 3, **acceptance, "wer_before": 25, "wer_after": 25}
    assert run.returncode == 1
    assert "1 labels for 2 words" in run.stderr
