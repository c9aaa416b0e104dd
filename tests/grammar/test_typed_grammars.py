"""The bundled English grammars of numbers, times and the like."""

from functools import cache

import pytest

import ltfg

FILES = {
    "cardinal": "numbers",
    "ordinal": "numbers",
    "decimal": "numbers",
    "percentage": "percentages",
    "money": "money",
    "duration": "durations",
    "time": "times",
    "date": "dates",
}


def clock(hour, minute=0):
    return {"hour": hour, "minute": minute}


def either(hour, minute=0):
    return clock(hour, minute) | {"ambiguous": True}


def dollars(amount):
    return {"amount": amount, "currency": "USD"}


VALUES = {
    "cardinal": {
        "zero": 0,
        "forty-two": 42,
        "1,200": 1200,
        "a hundred and five": 105,
        "fifteen hundred": 1500,
        "a hundred thousand": 100_000,
        "2 million": 2_000_000,
        "three million four hundred thousand and six": 3_400_006,
        "minus one": None,
        "2.5": None,
    },
    "ordinal": {"first": 1, "22nd": 22, "twenty-third": 23, "one hundred and first": 101, "three": None, "3": None},
    "decimal": {
        "18 point 5": 18.5,
        "18 point 25": 18.25,
        "one point one four": 1.14,
        "-0.25": -0.25,
        "negative three": -3,
        "point five": 0.5,
        "two point oh five": 2.05,
        "two and a half": 2.5,
        "1.1 million": 1_100_000,
    },
    "percentage": {"40%": 40, "12.5 per cent": 12.5, "a hundred percent": 100, "40": None},
    "money": {
        "$12.50": dollars(12.5),
        "$1,200": dollars(1200),
        "$2.5 million": dollars(2_500_000),
        "twelve dollars and fifty cents": dollars(12.5),
        "a dollar fifty": dollars(1.5),
        "£3": {"amount": 3, "currency": "GBP"},
        "20 euros": {"amount": 20, "currency": "EUR"},
        "99 cents": {"amount": 0.99},
    },
    "duration": {
        "an hour and a half": 5400,
        "one and a half hours": 5400,
        "half an hour": 1800,
        "a quarter of an hour": 900,
        "2 hours, 5 minutes and 10 seconds": 7510,
        "90 secs": 90,
        "a week": 604_800,
        "five minutes two hours": None,
    },
    "time": {
        "7:30 p.m.": clock(19, 30),
        "7.30pm": clock(19, 30),
        "730 PM": clock(19, 30),
        "7:00 AM": clock(7),
        "12:05 am": clock(0, 5),
        "12 pm": clock(12),
        "20:01": clock(20, 1),
        "seven oh five": either(7, 5),
        "half past seven": either(7, 30),
        "six o'clock in the evening": clock(18),
        "eleven at night": clock(23),
        "quarter to one": either(12, 45),
        "ten to twelve pm": clock(11, 50),
        "five to midnight": clock(23, 55),
        "noon": clock(12),
        "7:60": None,
        "13 pm": None,
    },
    "date": {
        "March 3rd": {"month": 3, "day": 3},
        "the thirty-first of May": {"month": 5, "day": 31},
        "Friday, July 4, 2025": {"weekday": "friday", "month": 7, "day": 4, "year": 2025},
        "June first nineteen eighty four": {"month": 6, "day": 1, "year": 1984},
        "2025-11-30": {"year": 2025, "month": 11, "day": 30},
        "3/4/2025": {"month": 3, "day": 4, "year": 2025},
        "next Monday": {"which": "next", "weekday": "monday"},
        "the day after tomorrow": {"days_from_today": 2},
        "February 30th": None,
        "April 31": None,
    },
}


@cache
def parser(kind, repair="none"):
    grammar = ltfg.loads(f'include "{FILES[kind]}"\nintent say = say {{en.{kind}:value}}')
    return ltfg.Parser(grammar, repair=repair, accept=0)


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind in VALUES for text in VALUES[kind]])
def test_a_phrase_has_its_value(kind, text):
    value = VALUES[kind][text]
    assert parser(kind).parse(f"say {text}").frames == [{"intent": "say", "slots": {"value": value}}] * (
        value is not None
    )


@pytest.mark.parametrize("kind", VALUES)
def test_repair_leaves_a_good_phrase_alone(kind):
    for text, value in VALUES[kind].items():
        if value is not None:
            assert parser(kind, "all").parse(f"say {text}").frames[0]["slots"] == {"value": value}, text


def test_all_can_be_included_beside_an_authors_names():
    includes = "".join(f'include "{name}"\n' for name in FILES.values())
    grammar = ltfg.loads(includes + "intent book = {time} {en.date:day} at {en.time:at}\nlist time = lunch")
    frames = ltfg.Parser(grammar, accept=0).parse("lunch March 3rd at 1:15 pm").frames
    assert frames[0]["slots"] == {"time": "lunch", "day": {"month": 3, "day": 3}, "at": clock(13, 15)}
