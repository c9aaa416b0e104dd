"""A number comes back as itself or not at all, with its sign and its unit."""

import re
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ltfg
from ltfg.text.numerals import number_words

GRAMMAR = """
include "times"
include "durations"
intent alarm = wake me at {en.time:n}
intent remind = remind me in {en.duration:n}
intent heat = set the heating to {warm:n} [degrees]
intent line = go to line {line:n}
intent move = move {amount:n} [meters]
intent buy = buy {count} {count:watts} watt bulbs
intent code = enter {digit:n}+
intent play = play {artist:n}
number warm = -30..250 step 0.5
number line = 1..9999
number amount = 0..1000 decimal
number count = 1..60
number digit = 0..9
list artist = "Dr. Dre" | Saint Etienne
"""
RANGES = {"-30..250": 1, "0..9999": 1, "0..100 step 5": 1, "-20..120 step 0.5": 2, "-50..200 decimal": 1000}
COMMANDS = {"en": "set it to", "de": "stelle auf", "fr": "règle sur", "es": "pon a", "it": "imposta a", "nl": "zet op"}


@cache
def parser(text=GRAMMAR):
    return ltfg.Parser(ltfg.loads(text))


def accepted(heard, text=GRAMMAR):
    return [frame["slots"].get("n", frame["slots"]) for frame in parser(text).parse(heard).frames]


def ways_to_say(number, language):
    digits = f"{number:f}".replace(".", "." if language == "en" else ",")
    ways = [digits, digits.replace("-", "–"), digits.replace("-", "−"), number_words(number, language)[0]]
    if language == "en":
        informal = ways[-1].replace("minus", "negative")
        whole, point, decimals = informal.partition(" point ")
        ways += [
            informal,
            whole + point + decimals.replace("zero", "oh"),
            re.sub("hundred (?!point)", "hundred and ", informal),
        ]
        ways += ["a" + informal[3:]] * informal.startswith(("one hundred", "one thousand"))
    return ways


@pytest.mark.filterwarnings("ignore::ltfg.GrammarWarning")
@pytest.mark.parametrize("language", COMMANDS)
@settings(max_examples=40, deadline=None, derandomize=True)
@given(data=st.data())
def test_a_number_comes_back_as_itself_or_not_at_all(language, data):
    span = data.draw(st.sampled_from(list(RANGES)))
    low, high = map(int, span.split()[0].split(".."))
    scale, command = RANGES[span], COMMANDS[language]
    number = Decimal(data.draw(st.integers((low - 20) * scale, (high + 20) * scale))) / scale
    is_in_range = low <= number <= high and not (span.endswith("step 5") and number % 5)
    grammar = f"language {language}\nintent set = {command} {{n}}\nnumber n = {span}"
    for way in ways_to_say(number, language):
        found = accepted(f"{command} {way}", grammar)
        assert found in ([float(number)], []), way
        if language == "en":
            assert bool(found) == is_in_range, way


@pytest.mark.parametrize(
    ("heard", "value"),
    [
        ("wake me at 21:00 in the evening", {"hour": 21, "minute": 0}),
        ("wake me at 730 pm", {"hour": 19, "minute": 30}),
        ("move zero point oh five meters", 0.05),
        (["move three point oh five meters", "move three point oh five meter"], 3.05),
        ("um move oh five meters", 5),
        ("go to line one oh five", 105),
        ("go to line fifteen hundred", 1500),
        ("go to line a thousand and one", 1001),
        ("remind me in 1.1 hours", 3960),
        ("buy 2 25 watt bulbs", {"count": 2, "watts": 25}),
        ("enter 25", [2, 5]),
        ("play doctor dre", "Dr. Dre"),
        ("play St. Etienne", "Saint Etienne"),
    ],
)
def test_it_is_read_as_it_was_said(heard, value):
    assert accepted(heard) == [value]


@pytest.mark.parametrize(
    "heard",
    [
        "wake me at 25:00",
        "wake me at 13:00 am",
        "wake me at six or seven",
        "buy 25 watt bulbs",
        "set the heating to 20%",
        "set the heating to 20:05",
        "go to line minus eight",
        "set the heating to eight hundred",
        "go to line twenty oh five",
        "remind me in 6 months",
        "remind me in a month",
        "remind me in three weekends",
        "move 20 mm",
        "move 20 miles",
        "move point five meters",
    ],
)
def test_it_is_not_made_another_amount(heard):
    assert accepted(heard) == []


@pytest.mark.parametrize("numbers", [("forty", "fourteen"), ("fourteen", "forty"), ("50", "15"), ("15", "50")])
def test_the_first_hypothesis_leads_with_its_number(numbers):
    result = parser().parse([f"go to line {number}" for number in numbers])
    assert [each.text for each in result.analyses[:2]] == [f"go to line {number}" for number in numbers]
