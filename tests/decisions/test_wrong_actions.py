"""Sentences that are heard perfectly, and sound near a command that they are not. The cases are model-labelled."""

import json
from functools import cache
from pathlib import Path

import pytest

import ltfg

FOLDER = Path(__file__).parents[1] / "samples/wrong-actions"
KNOWN_FAULTS = {
    "nl-g33": "an unlisted name in a language with no model of plain speech",
}


def cases():
    for case in map(json.loads, (FOLDER / "cases.jsonl").read_text("utf-8").splitlines()):
        fault = KNOWN_FAULTS.get(case["id"])
        yield pytest.param(case, id=case["id"], marks=[pytest.mark.xfail(reason=fault)] if fault else [])


@cache
def parser(grammar):
    if grammar == "hass:en":
        return ltfg.Parser(ltfg.load(grammar), lists={"area": ["Kitchen", "Den"], "name": ["Kettle"]})
    return ltfg.Parser(ltfg.load(FOLDER / grammar))


@pytest.mark.parametrize("case", [*cases()])
def test_a_case_is_held_back_or_offered_as_it_was_meant(case):
    result = parser(case["grammar"]).parse({key: case[key] for key in ("text", "nbest") if key in case})
    if case["expect"] == "hold":
        assert result.decision != "accept" and not result.frames
    else:
        assert result.decision != "reject" and result.analyses[0].frames == case["frames"]


@pytest.mark.parametrize(
    ("grammar", "said", "meant"),
    [
        ("hass:en", "set lights to 30% in the kitchen", ("HassLightSet", {"area": "Kitchen", "brightness": 30})),
        ("hass:en", "turn up the lights in the kitchen", None),
        ("hass:en", "turn off the lights at ten", None),
        ("rooms.ltfg", "turn off the lights at ten", None),
        ("bare.yaml", "turn on the humidifier", None),
        ("hass:en", "set the temperature to 20 percent", None),
        ("amounts.ltfg", "add zero point oh five ml", ("Dose", {"amount": 0.05})),
        ("amounts.ltfg", "wake me at 21:00 in the evening", ("Alarm", {"time": {"hour": 21, "minute": 0}})),
    ],
)
def test_a_plain_sentence_does_what_it_says_or_nothing(grammar, said, meant):
    result = parser(grammar).parse(said)
    if meant:
        (frame,) = result.analyses[0].frames
        assert frame["intent"] == meant[0] and meant[1].items() <= frame["slots"].items()
    else:
        assert result.decision != "accept"
