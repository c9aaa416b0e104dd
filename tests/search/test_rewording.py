"""People's own wording: each strategy, all of them together with mishearing, and what none may do."""

import pytest

import ltfg
from repair import SOUND, STRATEGIES, WORDING

HOME = """
    intent on = turn on the {name} | turn on the lights [in the {area}]
    intent off = turn off the {name} | turn off the lights [in the {area}]
    intent warmer = turn up the heat
    intent level = set the brightness to {level}
    intent timer = start a timer for [{minutes} minutes] [and] [{seconds} seconds]
    intent fly = book a flight from {origin} to {destination}
    intent note = write down {message}
    intent pause = pause the music
    intent stop = stop the music
    intent show = (display | present) the calendar
    intent print = present the invoice
    list name = kettle | sprinklers | "Maya's Bedside Lamp" | Front Heater | Back Heater
    list area = kitchen | garage
    list origin = Boston | Denver
    list destination = Boston | Denver
    number level = 0..100
    number minutes = 1..60
    number seconds = 1..60
    text message
"""
GRAMMAR = ltfg.loads(HOME)
PARSER, FORCED = ltfg.Parser(GRAMMAR), ltfg.Parser(GRAMMAR, accept=0)


def meaning(result):
    return [(frame["intent"], frame["slots"]) for frame in result.frames]


def repairs(result):
    return [(each.strategy, each.heard, each.meant, each.kind) for each in result.analyses[0].repairs]


def cnet(text):
    """Bins have spaces between them, and their words bars, the likeliest first."""
    bins = [words.split("|") for words in text.split()]
    return {"cnet": [[{"word": word, "score": -2.0 * rank} for rank, word in enumerate(words)] for words in bins]}


KETTLE, KITCHEN_OFF = ("on", {"name": "kettle"}), ("off", {"area": "kitchen"})
WORKED = [
    ("harmless", "turn off the lights now", ("off", {}), "now", ""),
    ("wake-word", "Jarvis, turn on the kettle", KETTLE, "Jarvis", ""),
    ("inflection", "turning on the kettle", KETTLE, "turning", "turn"),
    ("synonym", "display the invoice", ("print", {}), "display", "present"),
    (
        "synonym",
        "reserve a flight from Boston to Denver",
        ("fly", {"origin": "Boston", "destination": "Denver"}),
        "reserve",
        "book",
    ),
    ("fused-number", "set the brightness 250", ("level", {"level": 50}), "250", "to fifty"),
    ("order", "turn the heat up", ("warmer", {}), "the heat up", "up the heat"),
    ("redundant", "turn on the kettle turn", KETTLE, "turn", ""),
    ("implied", "up the heat", ("warmer", {}), "", "turn"),
    ("partial-name", "turn on the Maya's lamp", ("on", {"name": "Maya's Bedside Lamp"}), "", "Bedside"),
    ("leftover", "turn on the wretched kettle", KETTLE, "wretched", ""),
]


@pytest.mark.parametrize(("strategy", "heard", "meant", "old", "new"), WORKED)
def test_a_strategy_alone_finds_the_meaning_and_shows_its_repair(strategy, heard, meant, old, new):
    result = ltfg.Parser(GRAMMAR, repair=strategy, accept=0).parse(heard)
    assert meaning(result) == [meant]
    assert repairs(result) == [(strategy, old, new, WORDING)]
    assert heard[slice(*result.analyses[0].repairs[0].span)] == old
    assert meaning(FORCED.parse(heard)) == [meant]


@pytest.mark.parametrize(("strategy", "heard"), [each[:2] for each in WORKED])
def test_a_strategy_can_be_switched_off(strategy, heard):
    others = [each for each in STRATEGIES if each.name != strategy]
    analyses = ltfg.Parser(GRAMMAR, repair=others, accept=0).parse(heard).analyses
    assert strategy not in {each.strategy for analysis in analyses for each in analysis.repairs}
    assert ltfg.Parser(GRAMMAR, repair="none", accept=0).parse(heard).analyses == []


@pytest.mark.parametrize(
    ("heard", "meant"),
    [
        ("go ahead and turn on the kettle for me", KETTLE),
        ("hey Jarvis, turn on the kettle", KETTLE),
        ("turn on the kettle, Alexa", KETTLE),
        ("shut off the sprinklers", ("off", {"name": "sprinklers"})),
        ("kill the lights in the garage", ("off", {"area": "garage"})),
        ("in the kitchen turn the lights off", KITCHEN_OFF),
        ("turn the heat up", ("warmer", {})),
        ("kitchen lights on", ("on", {"area": "kitchen"})),
        ("would you mind turning on the kettle", KETTLE),
        ("I want the kitchen lights turned off", KITCHEN_OFF),
        ("turn off the sprinkler", ("off", {"name": "sprinklers"})),
        ("turn up the heating", ("warmer", {})),
        ("turn on Maya's lamp", ("on", {"name": "Maya's Bedside Lamp"})),
        ("set the brightness 250", ("level", {"level": 50})),
        ("set the brightness 2:20", ("level", {"level": 20})),
    ],
)
def test_what_people_say_is_understood_with_no_word_left_over(heard, meant):
    result = FORCED.parse(heard)
    assert meaning(result) == [meant]
    assert result.analyses[0].leftover == []


def test_a_word_with_no_account_stays_visible_and_is_not_acted_on():
    result = PARSER.parse("turn on the wretched kettle")
    assert result.frames == []
    assert FORCED.parse("turn on the wretched kettle").analyses[0].leftover == ["wretched"]


def test_a_part_of_two_names_is_a_question_between_them():
    result = PARSER.parse("turn on the heater")
    assert (result.decision, result.question.slot) == ("confirm", "name")
    assert set(result.question.candidates[:2]) == {"Front Heater", "Back Heater"}


@pytest.mark.parametrize(
    "heard",
    [
        "activate the cattle",
        ["activate the cattle", "activate the cattle now", "activate a cattle"],
        cnet("activate the|a cattle|cattles"),
    ],
    ids=["string", "list", "lattice"],
)
def test_a_synonym_and_a_mishearing_meet_in_one_analysis(heard):
    result = FORCED.parse(heard)
    assert meaning(result) == [KETTLE]
    assert ("synonym", WORDING) in {(strategy, kind) for strategy, _, _, kind in repairs(result)}
    assert "kettle" in [meant for _, _, meant, _ in repairs(result)]
    assert {kind for *_, kind in repairs(result)} == {SOUND, WORDING}


@pytest.mark.parametrize(
    ("heard", "slots"),
    [
        ("book a flight to Denver from Boston", {"origin": "Boston", "destination": "Denver"}),
        ("to Boston book a flight from Denver", {"origin": "Denver", "destination": "Boston"}),
        ("start a timer for 30 seconds and 5 minutes", {"minutes": 5, "seconds": 30}),
        ("start a timer for thirty seconds and five minutes", {"minutes": 5, "seconds": 30}),
    ],
)
def test_values_keep_their_roles_in_another_order(heard, slots):
    assert [own for _, own in meaning(FORCED.parse(heard))] == [slots]


def test_another_order_does_not_make_another_verb():
    parser = ltfg.Parser(ltfg.loads("intent on = light up [the room] | turn on the light"))
    assert parser.parse("light up").frames
    assert "light up" not in [each.text for each in parser.parse("turn the light up").analyses]


@pytest.mark.parametrize("opening", ["write down", "hey Jarvis write down", "could you write down"])
@pytest.mark.parametrize("message", ["just call the vet for me now", "thank Alexa"])
def test_harmless_words_stay_in_free_text(opening, message):
    assert meaning(FORCED.parse(f"{opening} {message}")) == [("note", {"message": message})]


def test_a_past_form_needs_a_wish():
    parser = ltfg.Parser(GRAMMAR, repair=["harmless", "inflection", "order", "synonym"], accept=0)
    assert meaning(parser.parse("I want the lights turned off")) == [("off", {})]
    assert parser.parse("turned off the lights").analyses == []
    assert PARSER.parse("I turned off the lights").frames == []


@pytest.mark.parametrize(
    "heard",
    [
        "don't turn on the kettle",
        "turn on the kettle tomorrow",
        "turn off the lights except the kitchen",
        "turn on the kettle if it rains",
    ],
)
def test_a_negation_a_time_an_exception_or_a_condition_is_not_harmless(heard):
    assert PARSER.parse(heard).frames == []


def test_rivals_are_never_synonyms():
    assert meaning(ltfg.Parser(ltfg.loads("intent pause = pause the music"), repair="synonym").parse("stop the music"))
    analyses = ltfg.Parser(GRAMMAR, repair=["synonym", "harmless"], accept=0).parse("stop the music now").analyses
    assert [each.frames[0]["intent"] for each in analyses] == ["stop"]


def test_a_word_that_tells_meanings_apart_is_not_harmless():
    parser = ltfg.Parser(ltfg.loads("intent later = send the report\nintent urgent = send the report now"))
    assert meaning(parser.parse("go ahead and send the report now")) == [("urgent", {})]
    assert ("later", {}) not in meaning(parser.parse("now send the report"))


def test_a_number_that_fits_a_range_is_not_split():
    parser = ltfg.Parser(ltfg.loads("intent heat = heat the oven [to] {degrees}\nnumber degrees = 20..300"), accept=0)
    assert meaning(parser.parse("heat the oven 250 now")) == [("heat", {"degrees": 250})]


@pytest.mark.parametrize("heard", ["turn on the kettle", "write down hey Jarvis now", "stop the music"])
def test_an_exact_string_is_untouched(heard):
    result = PARSER.parse(heard)
    assert result.to_dict() == ltfg.Parser(GRAMMAR, repair="none").parse(heard).to_dict()
    assert repairs(result) == []


FORMATS = {
    "g.ltfg": "intent off = turn off the lights in the {area}\nlist area = kitchen | garage",
    "g.yaml": """
language: en
intents: {"off": {data: [{sentences: ["turn off the lights in the {area}"]}]}}
lists: {area: {values: [kitchen, garage]}}
""",
    "g.jsgf": "#JSGF V1.0;\ngrammar g;\npublic <off> = turn off the lights in the <area>;\n<area> = kitchen | garage;",
    "g.grxml": """<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en-US" root="off">
<rule id="off">turn off the lights in the <one-of><item>kitchen</item><item>garage</item></one-of></rule></grammar>""",
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_is_reworded(tmp_path, name):
    (tmp_path / name).write_text(FORMATS[name])
    parser = ltfg.Parser(ltfg.load(tmp_path / name), accept=0)
    exact = parser.parse("turn off the lights in the garage")
    for heard in ("hey Jarvis, kill the lights in the garage now", "in the garage turn the light off"):
        result = parser.parse(heard)
        assert (result.analyses[0].text, result.frames) == (exact.analyses[0].text, exact.frames)
        assert {kind for *_, kind in repairs(result)} == {WORDING}


def test_a_result_says_when_the_search_in_any_order_spent_its_budget(monkeypatch):
    heard = "in the kitchen turn the lights off"
    assert not PARSER.parse(heard).cut_short
    monkeypatch.setattr("ltfg.search.loose_search._BUDGET", 5)
    result = PARSER.parse(heard)
    assert (result.cut_short, result.frames) == (True, [])
