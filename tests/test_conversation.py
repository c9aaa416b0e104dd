"""Conversations. Each turn goes through the stored state, as it does for a client of the server."""
# ruff: noqa: E501

import json
import pickle
from copy import deepcopy
from functools import cache
from pathlib import Path

import pytest

import ltfg

HOME = """
intent on = turn on [the] {name} | turn [the] {name} on | turn on the {area} lights
intent off = turn off [the] {name} | turn [the] {name} off | turn off the {area} lights | turn the {area} lights off
intent open = open [the] {opening}
intent lock = lock [the] {door}
intent unlock = unlock [the] {door}
intent dim = dim [the] {name} to {level} percent
intent timer = set a timer for {minutes} minutes
intent warmth = how warm is it in the {area}
intent clock = what time is it
intent halt = abort
list name = kettle | desk fan | bread maker | humidifier | porch light
list area = kitchen | hall
list opening = gate | skylight
list door = front door | back door
number level = 0..100
number minutes = 1..120
"""
ORDER = """
intent order = {line} (and {line})*
rule line = {qty} {item}
list qty = a -> 1 | two -> 2 | three -> 3 | four -> 4
list item = taco[s] -> "taco" | coke[s] -> "coke" | sprite[s] -> "sprite" | chili | hot dog[s] -> "hot dog"
"""
TIMER = ["set a timer for 15 minutes", "set a timer for 50 minutes"]
DOORS = [("unlock the front door", -1), ("unlock the back door", -1.05)]
SAMPLE = Path(__file__).parent / "samples" / "conversation-1.json"


@cache
def parser_for(grammar):
    return ltfg.Parser(ltfg.loads(grammar))


def talk(*turns, grammar=HOME, **last_keywords):
    state = None
    for number, heard in enumerate(turns, 1):
        conversation = ltfg.Conversation(parser_for(grammar), state)
        result = conversation.turn(heard, **(last_keywords if number == len(turns) else {}))
        state = json.loads(json.dumps(conversation.state))
    return result


def said(result):
    return [(frame["intent"], *frame["slots"].values()) for frame in result.frames] or result.reason


@pytest.mark.parametrize(
    ("heard", "reply", "meant"),
    [
        (TIMER, "fifty", [("timer", 50)]),
        (TIMER, "15 minutes please", [("timer", 15)]),
        (TIMER, "the second one", [("timer", 50)]),
        (TIMER, "the last", [("timer", 50)]),
        (TIMER, "no, forty", [("timer", 40)]),
        (TIMER, "one", [("timer", 1)]),
        (TIMER, "five hundred", "out-of-range"),
        (TIMER, "yes", "unanswered"),
        (TIMER, "not fifteen", "unanswered"),
        (TIMER, ["fifty", "fifteen"], "unanswered"),
        (TIMER, "no thanks", "declined"),
        (TIMER, "oh never mind", "retracted"),
        (TIMER, "abort", [("halt",)]),
        (TIMER, "", "unanswered"),
        (DOORS, "the back one", [("unlock", "back door")]),
        (DOORS, "no, the back door", [("unlock", "back door")]),
        (DOORS, "no back door", "unanswered"),
        (DOORS, "not the back one", "unanswered"),
        (DOORS, "the back door tomorrow", "unanswered"),
        (DOORS, "kettle", "unanswered"),
        (DOORS, "lock the back door", [("lock", "back door")]),
        (["turn the kettle on", "turn the kettle off"], "off", [("off", "kettle")]),
        ("turn it on", "the bread one", [("on", "bread maker")]),
        ("turn it on", "the kettel", [("on", "kettle")]),
        ("turn it on", "yes", "unanswered"),
    ],
)
def test_a_reply_is_understood_by_a_conversation_and_by_a_parser(heard, reply, meant):
    assert said(talk(heard, reply)) == meant
    parser = parser_for(HOME)
    assert said(parser.answer(pickle.loads(pickle.dumps(parser.parse(heard))), reply)) == meant


GUARDED = HOME + "guard unlock confirm\n"
MISHEARD = "unlock the back dor"


@pytest.mark.parametrize(
    ("reply", "meant"),
    [
        ("yes", [("unlock", "back door")]),
        (["yes please", "yeah please", "guess please"], [("unlock", "back door")]),
        ("no, the front door", [("unlock", "front door")]),
        ("no", "declined"),
        ("no, the back door", "unanswered"),
        (["yes", "no"], "unanswered"),
        ("yes but not now", "unanswered"),
        ("can you", "unanswered"),
    ],
)
def test_yes_takes_the_sentence_that_was_read_out(reply, meant):
    assert talk(MISHEARD, grammar=GUARDED).question.prompt == "Did you mean: unlock the back door?"
    assert said(talk(MISHEARD, reply, grammar=GUARDED)) == meant


@pytest.mark.parametrize("between", [["yes"], ["no"], ["never mind"], ["open the gate"], ["banana", "banana"]])
def test_a_question_that_is_closed_takes_no_yes(between):
    assert not talk(MISHEARD, *between, "yes", grammar=GUARDED).frames


def test_a_question_is_asked_twice():
    assert talk(DOORS, "banana").question == talk(DOORS).question
    assert said(talk(DOORS, "banana", "back")) == [("unlock", "back door")]


def test_an_interim_result_changes_nothing():
    assert said(talk(MISHEARD, "yes", grammar=GUARDED, partial=True)) == "partial"
    assert said(talk(DOORS, {"partial": "front"}, "back")) == [("unlock", "back door")]


@pytest.mark.parametrize(
    "turns", [(MISHEARD, "yes"), (DOORS, "the second one"), ("lock the back door", "unlock it")], ids=str
)
def test_the_conditions_of_the_last_turn_hold(turns):
    assert said(talk(*turns, grammar=GUARDED, excluded=["back door"])) == "excluded"
    assert said(talk(*turns, grammar=GUARDED, active="on | off")) == "inactive"
    assert not talk(*turns, grammar=GUARDED, lists={"door": ["front door", "black door"]}).frames


def test_the_place_is_exact_and_the_answer_keeps_the_rest():
    heard = [("a coke and two tacos", -1), ("a coke and three tacos", -1.05)]
    assert talk(heard, grammar=ORDER).to_dict()["question"] == {
        "kind": "slot",
        "slot": "line.qty",
        "candidates": [2, 3],
        "frame": 0,
        "place": "line[1].qty",
        "prompt": "Did you mean two or three?",
    }
    for reply in ("three", "three tacos", "the second one"):
        assert said(talk(heard, reply, grammar=ORDER)) == [
            ("order", [{"qty": 1, "item": "coke"}, {"qty": 3, "item": "taco"}])
        ]
    assert said(talk(heard, "a sprite", grammar=ORDER)) == "unanswered"
    assert talk("a coke and two", grammar=ORDER).question.place == "line[1].item"


def test_a_no_that_may_negate_orders_nothing():
    assert not talk(["two tacos", "two cokes"], "no chili", grammar=ORDER).frames


def test_an_answer_settles_only_its_own_place():
    heard = [(f"dim the {name} to {level} percent", -1) for name in ("kettle", "humidifier") for level in (15, 50)]
    first = talk(heard).question
    assert talk(heard, "the first one").reason == "unconfirmed"
    assert talk(heard, "the first one", "yes").frames[0]["slots"][first.slot] == first.candidates[0]


def test_candidates_that_differ_only_in_their_writing_are_one():
    grammar = 'intent call = call {who}\nlist who = ann -> "Ann" | annie -> "ann" | bob | carl | dora'
    assert len(talk("call", grammar=grammar).question.candidates) == 4


@pytest.mark.parametrize(
    ("turns", "meant"),
    [
        (["turn on the kettle", "turn it off"], [("off", "kettle")]),
        (["turn on the kettle", "turn that off", "dim it to 20 percent"], [("dim", "kettle", 20)]),
        (["turn on the kettle", DOORS, "turn it off"], [("off", "kettle")]),
        (["turn on the kettle and turn on the desk fan", "turn them off"], [("off", "kettle"), ("off", "desk fan")]),
        (["turn on the hall lights", "turn them off"], [("off", "hall")]),
        (["turn on the hall lights", "how warm is it in there"], [("warmth", "hall")]),
        (["turn on the kettle", "what time is it"], [("clock",)]),
        (["turn off the kitchen lights", "and the hall"], [("off", "hall")]),
        (["turn off the kitchen lights", "the kettle too"], [("off", "kettle")]),
        (["open the gate", "the skylight too"], [("open", "skylight")]),
        (["dim the kettle to 20 percent", "and the desk fan"], [("dim", "desk fan", 20)]),
        (["turn off the kettle", "and turn on the desk fan"], [("on", "desk fan")]),
    ],
)
def test_a_turn_refers_to_the_last_accepted_one(turns, meant):
    assert said(talk(*turns)) == meant


@pytest.mark.parametrize(
    "turns",
    [
        ["turn it off"],
        ["turn on the kettle", "unlock it"],
        ["turn on the kettle", "don't turn it off"],
        ["turn on the kettle", "turn it off tomorrow"],
        ["turn on the kettle", "set a timer for 5 minutes", "turn it off"],
        ["turn on the kettle and turn on the desk fan", "turn it off"],
        ["turn on the kettle and open the gate", "turn them off"],
        ["open the gate", "and the kettle"],
        ["open the gate", "and not the skylight"],
    ],
)
def test_a_reference_that_does_not_fit_is_not_accepted(turns):
    assert talk(*turns).decision != "accept"


def test_a_pronoun_is_never_repaired_into_a_name():
    parser = ltfg.Parser(ltfg.loads("intent feed = feed {pet}\nlist pet = kit | rover"), accept=0.01)
    assert said(parser.parse("feed kid")) == [("feed", "kit")]
    assert not parser.parse("feed it").frames


@pytest.mark.parametrize(
    "turns", [("lock the back door", "unlock it"), ("unlock the front door", "and the back door")], ids=str
)
def test_to_a_guard_a_reference_is_a_repair(turns):
    assert said(talk(*turns, grammar=HOME + "guard unlock exact")) == "never-repaired"
    assert said(talk(*turns, grammar=GUARDED)) == "guarded"
    assert said(talk(*turns, "yes", grammar=GUARDED)) == [("unlock", "back door")]


@pytest.mark.parametrize(
    ("code", "on", "off", "names", "pronoun", "fragment", "second", "yes", "prompt"),
    [
        ("de", "schalte {} ein", "schalte {} aus", "radio ofen", "schalte es aus", "ofen auch", "der zweite", "ja", "Meinst du radio oder ofen?"),
        ("fr", "allume {}", "éteins {}", "radio four", "éteins-la", "et four", "le deuxième", "oui", "Voulez-vous dire radio ou four ?"),
        ("es", "enciende {}", "apaga {}", "radio horno", "apágala", "horno también", "el segundo", "sí", "¿Quieres decir radio o horno?"),
        ("it", "accendi {}", "spegni {}", "radio forno", "spegnila", "anche forno", "il secondo", "sì", "Intendi radio o forno?"),
        ("nl", "zet {} aan", "zet {} uit", "radio oven", "zet hem uit", "oven ook", "de tweede", "ja", "Bedoel je radio of oven?"),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore::ltfg.GrammarWarning")
def test_other_languages(code, on, off, names, pronoun, fragment, second, yes, prompt):
    one, other = names.split()
    grammar = f"language {code}\nintent on = {on}\nintent off = {off}\nlist name = {one} | {other}\n".replace(
        "{}", "{name}"
    )
    assert said(talk(on.format(one), pronoun, fragment, grammar=grammar)) == [("off", other)]
    assert said(talk(on.format(one), pronoun, yes, grammar=grammar + "guard off confirm")) == [("off", one)]
    tie = [(on.format(one), -1), (on.format(other), -1.05)]
    assert talk(tie, grammar=grammar).question.prompt == prompt
    assert said(talk(tie, second, grammar=grammar)) == [("on", other)]


def test_a_stored_state_still_opens():
    state = json.loads(SAMPLE.read_text())
    assert said(ltfg.Conversation(parser_for(HOME), state).turn("the second one")) == [("timer", 50)]
    assert said(ltfg.Conversation(parser_for(HOME), state).turn("turn it off")) == [("off", "kettle")]
    assert state == json.loads(SAMPLE.read_text())


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ([], "an object"),
        ({"format": True}, "an object"),
        ({"format": 2}, "cannot read"),
        ({"format": 1, "accepted": {1, 2}}, "plain JSON"),
        ({"format": 1, "accepted": [{"text": 3}]}, r"'state.accepted\[0\].text' must be a string"),
        ({"format": 1, "question": {}}, "lacks 'kind'"),
    ],
)
def test_a_bad_state_is_an_input_error(state, message):
    with pytest.raises(ltfg.InputError, match=message):
        ltfg.Conversation(parser_for(HOME), state)


def paths_in(value, above=()):
    parts = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [path for step, part in parts for path in [(*above, step), *paths_in(part, (*above, step))]]


@pytest.mark.parametrize("wrong", [None, -7, 10**30, "", [], {}, True], ids=repr)
def test_a_damaged_state_is_refused_or_used(wrong):
    sample = json.loads(SAMPLE.read_text())
    for *above, last in paths_in(sample):
        state = holder = deepcopy(sample)
        for step in above:
            holder = holder[step]
        holder[last] = wrong
        try:
            ltfg.Conversation(parser_for(HOME), state)
        except ltfg.InputError:
            continue
        for heard in ["turn it off", "and the desk fan"] if "accepted" in above else ["the last one", "yes", "forty"]:
            json.dumps(ltfg.Conversation(parser_for(HOME), state).turn(heard).to_dict())
