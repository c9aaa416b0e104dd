"""A conjunct or a pronoun shares the words of a neighbouring command, in a grammar that has no rule for it."""

import pytest

import ltfg
import repair

GRAMMAR = """\
intent on = turn on [the] {name} | turn [the] {name} on | turn on the {area} lights | [the] {name}
intent off = turn off [the] {name} | turn [the] {name} off | turn off the {area} lights
intent lock = lock the {door}
intent dim = dim the {name} to {level} percent
intent buy = buy {level:count} {product}
intent note = add {text} to the list
intent brew = brew a coffee with {milk} [and sugar]
list name = kettle | desk fan | TV | bread maker | porch light | rise and shine
list area = kitchen | hall | living room
list door = front door | back door
list product = nails | hinges
list milk = milk | cream
number level = 0..100
text text
"""
GERMAN = """\
language de
intent open = öffne [die | das] {opening}
intent off = schalte [die | das] {name} aus
intent on = schalte [die | das] {name} ein
list opening = Tür | Garagentor | Dachfenster
list name = Radio | Waschmaschine
"""
FRENCH = """\
language fr
intent off = éteins (le | la) {name}
intent on = allume (le | la) {name}
list name = four | télévision | radio
"""


@pytest.fixture(scope="module")
def parser():
    return ltfg.Parser(ltfg.loads(GRAMMAR))


def commands(result):
    return "; ".join(" ".join([frame["intent"], *map(str, frame["slots"].values())]) for frame in result.frames)


@pytest.mark.parametrize(
    ("heard", "meant"),
    [
        ("turn off the kettle and the desk fan", "off kettle; off desk fan"),
        ("turn off the TV, the kettle and the bread maker", "off TV; off kettle; off bread maker"),
        ("turn off the TV the kettle and the bread maker", "off TV; off kettle; off bread maker"),
        ("turn off TV kettle and bread maker", "off TV; off kettle; off bread maker"),
        ("turn on the kitchen and hall lights", "on kitchen; on hall"),
        ("turn off the hall lights and the kettle", "off hall; off kettle"),
        ("lock the front and back doors", "lock front door; lock back door"),
        ("turn the kettle on and the TV off", "on kettle; off TV"),
        ("turn the kettle and the TV off", "off kettle; off TV"),
        ("turn the kettle on and the TV and the desk fan off", "on kettle; off TV; off desk fan"),
        ("buy 20 nails and 5 hinges", "buy 20 nails; buy 5 hinges"),
        ("dim the TV and the porch light to 40 percent", "dim TV 40; dim porch light 40"),
        ("dim the TV to 40 percent and the porch light to 5 percent", "dim TV 40; dim porch light 5"),
        ("lock the back door and turn off the TV and the kettle", "lock back door; off TV; off kettle"),
        ("turn off the TV and the kettle and lock the back door", "off TV; off kettle; lock back door"),
        ("turn off the kettle and the desk van", "off kettle; off desk fan"),
        ("could you turn off the kettle and the TV for me", "off kettle; off TV"),
        (["turn off the cattle and the TV", "turn off the kettle and the TV"], "off kettle; off TV"),
        ("turn on the porch light and dim it to 40 percent", "on porch light; dim porch light 40"),
        ("turn on the hall lights and then turn them off", "on hall; off hall"),
        ("turn on the TV and the kettle and then turn them off", "on TV; on kettle; off TV; off kettle"),
        ("turn on the TV and turn it off and turn it on", "on TV; off TV; on TV"),
        ("turn off the rise and shine and the TV", "off rise and shine; off TV"),
        ("could you add salt and pepper to the list", "note salt and pepper"),
        ("add salt and pepper to the list and turn off the TV and kettle", "note salt and pepper; off TV; off kettle"),
    ],
)
def test_commands_share_words(parser, heard, meant):
    result = parser.parse(heard)
    assert (result.decision, commands(result)) == ("accept", meant)


@pytest.mark.parametrize(
    "heard",
    [
        "turn off the kettle and the oven",
        "turn off the oven and the kettle",
        "turn off the kettle and the toaster and the TV",
        "turn on the hall and attic lights",
        "lock the front and side doors",
        "lock the front door and the kettle",
        "turn off the kettle and not the TV",
        "don't turn off the kettle and the TV",
        "turn on the kettle and lock it",
        "turn on the TV and the kettle and then turn it off",
        "brew a coffee with milk and cream",
    ],
)
def test_nothing_is_accepted_unless_every_conjunct_fits(parser, heard):
    assert parser.parse(heard).decision != "accept"


@pytest.mark.parametrize(
    ("grammar", "heard", "meant"),
    [
        (
            GERMAN,
            "öffne bitte die Tür, das Garagentor und das Dachfenster",
            "open Tür; open Garagentor; open Dachfenster",
        ),
        (GERMAN, "schalte das Radio und die Waschmaschine aus", "off Radio; off Waschmaschine"),
        (GERMAN, "schalte das Radio ein und dann schalte es aus", "on Radio; off Radio"),
        (FRENCH, "éteins le four et la télévision", "off four; off télévision"),
        (FRENCH, "allume le four et la radio puis éteins-les", "on four; on radio; off four; off radio"),
    ],
    ids=range(5),
)
def test_other_languages(grammar, heard, meant):
    assert commands(ltfg.Parser(ltfg.loads(grammar)).parse(heard)) == meant


@pytest.mark.parametrize(
    ("heard", "own", "meant"),
    [
        ("turn off the kettle and the TV", "", "turn off"),
        ("turn on the TV and dim it to 40 percent", "it", "the TV"),
    ],
)
def test_a_command_that_shares_words_shows_as_wording(parser, heard, own, meant):
    repairs = parser.parse(heard).analyses[0].repairs
    assert [(x.strategy, x.kind, x.heard, x.meant) for x in repairs] == [
        ("coordination", "wording", "and", ";"),
        ("coordination", "wording", own, meant),
    ]
    assert heard[slice(*repairs[1].span)] == own


def test_a_pronoun_stands_for_the_name_and_not_for_the_state():
    grammar = "intent switch = turn {state} the {device}\nlist state = on | off\nlist device = kettle | fan"
    result = ltfg.Parser(ltfg.loads(grammar)).parse("turn on the kettle and then turn it off")
    assert commands(result) == "switch on kettle; switch off kettle"


def test_without_the_strategy_a_bare_name_is_still_no_command():
    others = [strategy.name for strategy in repair.STRATEGIES if strategy.name != "coordination"]
    parser = ltfg.Parser(ltfg.loads(GRAMMAR), repair=others)
    assert commands(parser.parse("the TV")) == "on TV"
    assert parser.parse("turn off the kettle and the TV").decision != "accept"


def test_a_lost_conjunct_is_asked_about_at_any_threshold():
    result = ltfg.Parser(ltfg.loads(GRAMMAR), accept=0.05).parse("turn off the bread maker and the oven")
    assert (result.decision, result.reason, result.detail) == ("confirm", "dropped-words", "conjunct")
