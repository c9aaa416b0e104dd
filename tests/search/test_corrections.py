"""A correction replaces the phrase that it parallels, and a "no" that may negate corrects nothing."""

import pytest

import ltfg

GRAMMAR = """\
intent order = {line} (and {line})*
rule line = [{count}] [{size}] {dish} [to go]
intent switch = turn {state} the {device}
intent wait = wait for {minutes} minutes
list count = a -> 1 | two -> 2 | three -> 3
list size = small | large
list dish = wrap[s] -> "wrap" | salad[s] -> "salad" | fish pie[s] -> "pie" | soup | gravy
list state = on | off
list device = lamp | fan
number minutes = 1..60
"""


@pytest.fixture(scope="module")
def parser():
    return ltfg.Parser(ltfg.loads(GRAMMAR))


@pytest.mark.parametrize(
    ("heard", "meant"),
    [
        ("two wraps actually make that three", "three wraps"),
        ("two wraps no three", "three wraps"),
        ("a wrap, make that two", "two wraps"),
        ("two large wraps to go, sorry, small", "two small wraps to go"),
        ("two large wraps to go I mean fish pies", "two large fish pies to go"),
        ("two wraps and a soup no wait a salad", "two wraps and a salad"),
        ("two wraps and two salads make that three", "two wraps and three salads"),
        ("two wraps and a soup make that three wraps", "three wraps and a soup"),
        ("a soup and two wraps no wait three and a salad", "a soup and three wraps and a salad"),
        ("um two large wraps uh sorry um small", "two small wraps"),
        ("two wraps make that three and a soup no wait a salad", "three wraps and a salad"),
        ("a wrap no sorry soup", "a soup"),
        ("can I get two wraps make that three please", "three wraps"),
        ("two large soups sorry small", "two small soup"),
        ("a small no large soup", "a large soup"),
        ("a wrap, no, soup", "a soup"),
        ("a wrap no a soup", "a soup"),
        ("turn on the lamp no off", "turn off the lamp"),
        ("wait for 15 minutes no 50", "wait for 50 minutes"),
    ],
)
def test_a_correction_keeps_all_that_it_does_not_parallel(parser, heard, meant):
    result = parser.parse(heard)
    assert (result.decision, result.frames) == ("accept", parser.parse(meant).frames)


@pytest.mark.parametrize(
    "heard",
    [
        "a fish pie no gravy",
        "a fish pie, no gravy",
        "a fish pie actually no gravy",
        "a fish pie sorry no gravy",
        "a fish pie no uh gravy",
        "a fish pie with no gravy",
        "a fish pie and no gravy",
        "a wrap and a soup no salad",
        "a fish pie no gravy and a soup",
        "a fish pie no gravey",
    ],
)
def test_a_no_that_may_negate_is_not_acted_on(parser, heard):
    assert parser.parse(heard).decision != "accept"


def test_a_correction_reaches_back_in_each_hypothesis(parser):
    result = parser.parse(["two large wraps sorry small", "two large raps sorry small"])
    assert result.frames == parser.parse("two small wraps").frames
    assert [(each.strategy, each.heard, each.meant) for each in result.analyses[0].repairs] == [
        ("correction", "large wraps sorry small", "small wraps")
    ]


def test_nothing_is_corrected_with_the_strategy_off():
    parser = ltfg.Parser(ltfg.loads(GRAMMAR), repair="disfluency")
    assert parser.parse("two wraps make that three").reason == "no-parse"
