"""What a result says about a loss, an unknown name and an unsupported word, and how far other talk is searched."""

from pathlib import Path
from textwrap import dedent

import pytest

import ltfg
from ltfg.decisions.confidence import BIAS, default_weights
from ltfg.decisions.losses import losses
from ltfg.learning.evaluation.decisions import is_up_to_the_threshold
from ltfg.search import sentences
from ltfg.search.model.parts import names_in

GRAMMAR = """
    intent on = (turn | switch) on [the] {name} | {name} on | turn on the [{area}] lights
    intent off = turn off [the] {name}
    intent heat = set the heating to {n} [degrees]
    intent buy = buy {n} nails
    intent dial = dial {n}
    list name = Kettle | Bread Maker | Pump A | Indoor Siren | Back Door Light
    list area = Bedroom | Attic | Kitchen
    number n = 1..100
"""
PARSER = ltfg.Parser(ltfg.loads(GRAMMAR))
LOSSES = {
    "negation": ["turn on the kettle", "don't turn on the kettle"],
    "time-or-condition": ["turn off the kettle later", "turn off the kettle later on", "turn off the kettle"],
    "statement": "bought 20 nails",
    "subject": "mum turn on the kettle",
    "other-number": ["set the heating two forty", "set the heating to fourteen"],
    "lost-ending": ["turn on the kettle upstairs window", "turn on the kettle"],
    "repeated-number": "dial twenty twenty",
    "amount": "set the heating by 20 degrees",
    "opposite": "turn on the outdoor siren",
    "label": "turn on pump C",
    "dropped-value": "turn on the garage lights",
    "swapped-value": "turn on the side door light",
    "unlisted-name": "turn on the bathroom lights",
    "leftover": "turn on the kettle gently",
}


def weighing_only(name):
    """Return a parser that is sure of everything but this loss, so that the fitted weights have no say."""
    weights = dict.fromkeys(default_weights(), 0.0) | {BIAS: 2.0, name: -2.5}
    return ltfg.Parser(ltfg.loads(GRAMMAR), model=ltfg.Model(names_in(ltfg.loads(GRAMMAR)), {"decision": weights}))


@pytest.mark.parametrize(("detail", "heard"), LOSSES.items())
def test_the_detail_names_the_loss(detail, heard):
    parser = weighing_only(detail)
    result = parser.parse(heard)
    reason = "unknown-name" if detail == "unlisted-name" else "dropped-words"
    assert (result.decision, result.reason, result.to_dict()["detail"]) == ("confirm", reason, detail)
    assert "detail" not in parser.parse("turn on the kettel").to_dict()


def test_every_loss_has_a_case(monkeypatch):
    measured = {}
    monkeypatch.setattr("ltfg.decisions.decision.losses", lambda *given: measured.update(losses(*given)) or measured)
    PARSER.parse("turn on the kettel")
    assert measured.keys() == LOSSES.keys()


def test_a_later_hypothesis_is_asked_about_where_no_repair_is_allowed():
    parser = ltfg.Parser(ltfg.loads(GRAMMAR + "    guard off exact"))
    result = parser.parse(["turn off the cattle", "turn off the kettle"])
    assert (result.decision, result.reason, result.detail) == ("confirm", "dropped-words", "later-hypothesis")
    assert not is_up_to_the_threshold(result)


def test_a_loss_is_up_to_the_threshold_and_an_open_slot_is_not():
    assert is_up_to_the_threshold(weighing_only("leftover").parse(LOSSES["leftover"]))
    assert not is_up_to_the_threshold(PARSER.parse("turn on the toaster"))


def test_the_terminal_shows_the_detail(ltfg):
    Path("g.ltfg").write_text(dedent(GRAMMAR))
    assert "passed over (repeated-number)" in ltfg("parse g.ltfg -t", "dial twenty twenty").out


def test_an_unknown_name_comes_with_its_words():
    result = PARSER.parse("turn on the toaster")
    assert (result.decision, result.reason, result.to_dict()["unplaced"]) == ("confirm", "unknown-name", ["toaster"])


def test_a_name_that_was_not_said_is_an_open_slot():
    result = PARSER.parse("turn off the")
    assert (result.reason, result.unplaced) == ("open-slot", [])


def test_an_unsupported_word_is_not_taken_for_one_that_sounds_near():
    assert PARSER.parse("turn on the cattle").analyses[0].frames[0]["slots"] == {"name": "Kettle"}
    parser = ltfg.Parser(ltfg.loads(GRAMMAR, wording={"unsupported": ["cattle"]}))
    result = parser.parse("turn on the cattle")
    assert (result.decision, result.reason, result.unplaced) == ("reject", "unsupported", ["cattle"])
    assert parser.parse("turn on the kettel").decision == "accept"


@pytest.mark.parametrize(
    ("heard", "accept", "stage"),
    [
        ("what is the weather like today", 0.8, "other talk"),
        ("what is the weather like today", 0, "forced"),
        ("turn on the cattle", 0.8, "usual"),
    ],
)
def test_other_talk_gets_one_narrow_search(monkeypatch, heard, accept, stage):
    searched, widen = [], sentences._widen
    monkeypatch.setattr(sentences, "_widen", lambda parses, widths: searched.append(widths) or widen(parses, widths))
    result = ltfg.Parser(ltfg.loads(GRAMMAR), accept=accept).parse(heard)
    assert searched[0][0] == sentences.STAGES[stage][0]
    if stage == "other talk":
        ((width,),) = searched
        assert width.beam < sentences.USUAL.beam and result.decision == "reject"
