"""What `ltfg eval` says beyond its scores, and how a decision is shown to a person."""

import pytest

from ltfg import Analysis, Hole, Question, Repair, Result
from ltfg.commands.terminal import show_result, show_table
from ltfg.errors import Place
from ltfg.evaluation.comparison import offers
from ltfg.evaluation.confusions import Confusions
from ltfg.evaluation.decisions import Decisions
from ltfg.inputs.utterances import Utterance
from ltfg.parsing.results import DerivedTree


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
