"""Tags among other words, with and without a model."""

import pytest

import ltfg

TRAINS = """
tags origin, target, hour, cancel
rule origin = from {town:name} -> name
rule target = to {town:name} -> name
rule hour = at {n} -> n
intent cancel = cancel
intent help = help
list town = Leeds | York | Hull
number n = 1..12
"""


@pytest.fixture(scope="module")
def restaurant():
    return ltfg.Parser(ltfg.load("restaurant"))


def acts(frames):
    return sorted((frame["intent"], *frame["slots"].values()) for frame in frames)


@pytest.mark.parametrize(
    ("heard", "wanted"),
    [
        ("well I'd fancy somewhere cheap doing north indian food", [("inform", "cheap"), ("inform", "north indian")]),
        ("the address and uh phone number please", [("request", "addr"), ("request", "phone")]),
        ("any", [("inform", "dontcare")]),
        ("I don't want thai", [("deny", "thai")]),
        ("some vietnamees food then", [("inform", "vietnamese")]),
    ],
)
def test_tags_are_found_among_other_words(restaurant, heard, wanted):
    assert acts(restaurant.parse(heard).analyses[0].frames) == wanted


def test_no_frames_is_an_analysis_that_can_win():
    result = ltfg.Parser(ltfg.load("restaurant"), accept=0).parse(["a dog barks", "a dog bark", "west dog barks"])
    assert (result.decision, result.reason) == ("reject", "no-tags")
    assert [acts(each.frames) for each in result.analyses[:2]] == [[], [("inform", "west")]]


@pytest.mark.parametrize("heard", ["greek or maybe thai", "yes no"])
def test_no_analysis_is_inconsistent(restaurant, heard):
    result = restaurant.parse(heard)
    assert result.decision == "confirm"
    assert max(len(each.frames) for each in result.analyses if not each.repairs) == 1


def test_a_negation_among_the_fillers_is_asked_about():
    parser = ltfg.Parser(ltfg.loads("tags unlock\nintent unlock = unlock the door"))
    assert parser.parse("would you unlock the door for me").decision == "accept"
    assert parser.parse("do not ever unlock the door").reason == "dropped-words"


def test_tags_from_two_hypotheses_join_as_a_repair(restaurant):
    heard = [("cheap hi food", 0), ("cheap thai food", -9), ("chip thai food", 0), ("cheap thai foot", -9)]
    both = [each for each in restaurant.parse(heard[::2]).analyses if len(each.frames) == 2]
    assert acts(both[0].frames) == [("inform", "cheap"), ("inform", "thai")]
    assert both[0].repairs
    assert acts(restaurant.parse(heard).analyses[0].frames) == acts(both[0].frames)


def test_categories_as_tags_fill_one_frame():
    parser = ltfg.Parser(ltfg.loads(TRAINS))
    assert parser.parse("um a ticket to York if I may leaving from Leeds at 7").frames == [
        {"intent": "S", "slots": {"target": "York", "origin": "Leeds", "hour": 7}}
    ]


def test_an_intent_that_is_no_tag_is_a_whole_sentence():
    parser = ltfg.Parser(ltfg.loads(TRAINS), repair="none")
    assert acts(parser.parse("help").frames) == [("help",)]
    assert acts(parser.parse("help me cancel").frames) == [("cancel",)]


def test_a_tag_may_be_recursive():
    parser = ltfg.Parser(ltfg.loads("tags sum\nrule sum = {n:a} plus {sum:b} -> a + b | {n:a} -> a\nnumber n = 1..9"))
    assert parser.parse("so what is two plus three plus four then").frames == [{"intent": "S", "slots": {"sum": 9}}]


def test_an_unknown_tag_has_its_place():
    with pytest.raises(ltfg.GrammarError, match=r":2:6: .*did you mean 'stop'"):
        ltfg.loads("intent stop = stop\ntags stpo")


@pytest.fixture(scope="module")
def trained():
    def line(text, prompt, intent=None, **slots):
        return {
            "text": text,
            "context": {"prompt": prompt},
            "frames": [{"intent": intent, "slots": slots}] * bool(intent),
        }

    lines = [
        line("east", "area", "inform", area="east"),
        line("yes", "area", "inform", area="east"),
        line("yes", "check", "affirm"),
        line("the phone", "offer", "request", slot="phone"),
        line("turn the phone off", "offer"),
    ]
    grammar = ltfg.load("restaurant")
    return ltfg.Parser(grammar, model=ltfg.train(grammar, lines * 12))


def test_the_context_is_evidence_once_trained(trained, restaurant):
    asked = {"prompt": "area"}
    assert acts(restaurant.parse("yes", context=asked).frames) == [("affirm",)]
    assert acts(trained.parse("yes", context={"prompt": "check"}).frames) == [("affirm",)]
    best = trained.parse("yes", context=asked).analyses[0]
    assert acts(best.frames) == [("inform", "east")]
    assert best.repairs


def test_the_words_outside_a_tag_are_evidence_once_trained(trained):
    assert trained.parse("the phone", context={"prompt": "offer"}).frames
    assert trained.parse("turn the phone off", context={"prompt": "offer"}).reason == "no-tags"


def test_a_tag_whose_words_the_shown_hypothesis_lacks_is_reported(restaurant):
    heard = ["cheap restaurant in south part of town", "cheap restaurant south part of town"]
    heard += ["cheap cheap restaurant in south part of town", "a restaurant in south part of town"]
    heard += ["a restaurant south part of town", "cheap restaurant in south part of", "cheap restaurant south part of"]
    result = restaurant.parse(heard)
    assert {"intent": "inform", "slots": {"area": "south"}} in result.analyses[0].frames
    assert all(repair.strategy != "order" for analysis in result.analyses for repair in analysis.repairs)
