"""Pronouns, corrections and broken-off commands that a repair could turn into a wrong action."""

from functools import cache
from pathlib import Path

import pytest

import ltfg

SWITCH = """
intent switch = turn {state} the {device} | {device} {state}
list state = on | off
list device = lamp | fan
"""
PLAYER = SWITCH + "intent stop = stop"
TIMER = """
intent timer = [set a timer for] {minutes} minutes
intent dim = dim the lamp to {level} percent
number minutes = 1..100
number level = 0..100
"""
ORDER = """
intent order = {line} (and {line})*
rule line = [{count}] {dish} [no {topping}]
list count = a -> 1 | two -> 2 | three -> 3
list dish = taco[s] -> "taco" | hot dog | chili
list topping = onions | pickles
"""


@cache
def parser_for(grammar):
    return ltfg.Parser(ltfg.load(grammar) if grammar == "pizza" else ltfg.loads(grammar))


@pytest.mark.parametrize("heard", [["turn it off", "turn it of"], ["turn it off", "turn it"], "turn it of"])
def test_a_pronoun_does_not_bring_back_the_last_state(heard):
    conversation = ltfg.Conversation(parser_for(SWITCH))
    conversation.turn("turn on the lamp")
    result = conversation.turn(heard)
    off = [{"intent": "switch", "slots": {"state": "off", "device": "lamp"}}]
    assert result.frames in ([[], off] if isinstance(heard, str) else [off])


@pytest.mark.parametrize("grammar", [SWITCH, PLAYER])
@pytest.mark.parametrize("heard", ["turn it off", "turn it on", "turn them off"])
def test_a_pronoun_with_no_referent_is_refused(grammar, heard):
    result = parser_for(grammar).parse(heard)
    assert (result.decision, result.reason) == ("reject", "no-referent")


@pytest.mark.parametrize("heard", ["a large pizza with", "I want a large pizza with", "a coke with"])
def test_an_order_that_broke_off_is_not_accepted(heard):
    assert parser_for("pizza").parse(heard).decision != "accept"


@pytest.mark.parametrize(
    ("grammar", "heard"),
    [
        ("pizza", "a pizza with olives, actually no olives"),
        ("pizza", "a large pizza and a coke, no wait, a small pizza"),
        (TIMER, "twenty five minutes no six"),
        (TIMER, "twenty five no six minutes"),
        (TIMER, "dim the lamp to 50 percent wait 5 minutes"),
        (ORDER, "two tacos and a hot dog no chili make that three tacos"),
    ],
)
def test_a_correction_with_another_reading_is_asked_about(grammar, heard):
    result = parser_for(grammar).parse(heard)
    assert (result.decision, result.detail) == ("confirm", "correction")


@pytest.mark.parametrize(
    ("grammar", "heard", "meant"),
    [
        ("pizza", "a coke, no wait, a small pizza", "a small pizza"),
        ("pizza", "a pizza with cheese but no extra cheese", "a pizza with cheese without extra cheese"),
        (TIMER, "set a timer for twenty five no twenty six minutes", "26 minutes"),
        (TIMER, "set a timer for ten minutes wait five minutes", "5 minutes"),
        (PLAYER, "stop it", "stop"),
    ],
)
def test_what_has_one_reading_is_accepted(grammar, heard, meant):
    result = parser_for(grammar).parse(heard)
    assert (result.decision, result.frames) == ("accept", parser_for(grammar).parse(meant).frames)


def test_a_conjunction_is_not_taken_for_the_phrase_to_correct():
    result = parser_for("pizza").parse("a ham pizza and a coke, no wait, a small pizza")
    assert len(result.frames) < 3


def test_a_no_before_a_value_is_not_skipped():
    planner = Path(__file__).parents[2] / "corpora" / "wording" / "planner.ltfg"
    assert ltfg.Parser(ltfg.load(planner)).parse("add no bread to my list").reason == "negation"


def test_a_name_that_is_left_alone_does_not_choose_the_action():
    grammar = "intent on = [turn on] [the] {name}\nintent off = turn off [the] {name}\nlist name = kettle | fan"
    parser = ltfg.Parser(ltfg.loads(grammar))
    result = parser.parse("I need a new kettle")
    assert (result.decision, result.detail) == ("confirm", "bare-name")
    assert parser.parse("I need the kettle off").frames == [{"intent": "off", "slots": {"name": "kettle"}}]
    order = ltfg.Parser(ltfg.loads("intent order = {dish}\nlist dish = soup | salad"))
    assert order.parse("I would like a salad").decision == "accept"
