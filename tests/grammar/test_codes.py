"""Codes: joined text, numbers in groups, and the bundled grammar that has them."""

from functools import cache

import pytest

import ltfg

GRAMMAR = """
include "codes"
intent heading = fly heading {heading}
intent room = room {room}
intent call = call {en.digits:number}
intent track = track {en.code:code} please
intent pin = my pin is {pin}
rule pin = {en.digit:d} {en.digit:d} {en.digit:d} {en.digit:d} -> "" & d
number heading = 5..360 step 5 grouped
number room = 1..2500 grouped
"""


@cache
def parser(repair):
    return ltfg.Parser(ltfg.loads(GRAMMAR), repair=repair)


def value(heard, repair="all"):
    frames = parser(repair).parse(heard).frames
    return next(iter(frames[0]["slots"].values())) if frames else None


@pytest.mark.parametrize(
    ("heard", "wanted"),
    [
        ("fly heading three five zero", 350),
        ("fly heading 3 5 0", 350),
        ("fly heading 350", 350),
        ("fly heading three fifty", 350),
        ("fly heading three hundred and fifty", 350),
        ("fly heading oh nine oh", 90),
        ("fly heading 090", 90),
        ("fly heading three seven zero", None),
        ("fly heading three five one", None),
        ("room two forty six", 246),
        ("room twenty one", 21),
        ("room twelve oh five", 1205),
        ("room twenty twenty one", 2021),
        ("room twenty six hundred", None),
        ("call 007", "007"),
        ("call 020 7946 0018", "02079460018"),
        ("call oh two one three nine", "02139"),
        ("call five five oh five", "5505"),
        ("call 92140 009 623 0999", "921400096230999"),
        ("track kilo lima zero four two please", "KL042"),
        ("my pin is 0042", "0042"),
        ("my pin is zero zero four", None),
        (["call 007", "call 007."], "007"),
    ],
)
def test_a_code_has_its_value_or_is_not_accepted(heard, wanted):
    assert value(heard) == wanted


def test_every_heading_can_be_said_digit_by_digit_and_no_other_number():
    for number in range(0, 400, 3):
        wanted = number if 5 <= number <= 360 and number % 5 == 0 else None
        assert value(f"fly heading {' '.join(f'{number:03}')}", "none") == wanted


def test_a_grouped_range_is_natural():
    with pytest.raises(ltfg.GrammarError, match="grouped number is whole"):
        ltfg.loads("intent a = {n}\nnumber n = -5..5 grouped")


def test_a_record_cannot_be_joined():
    grammar = ltfg.loads('intent a = {b}\nrule b = {c} -> "" & c\nrule c = x -> {y=1}')
    with pytest.raises(ltfg.GrammarError, match="cannot join"):
        ltfg.Parser(grammar).parse("x")
