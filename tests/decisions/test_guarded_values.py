"""Guards on slots and values, and those that Home Assistant's grammars come with."""

import json
from pathlib import Path

import pytest

import ltfg
from ltfg.authoring.exports.native import write
from ltfg.grammar.guards import Guard, Scope, fits

SAMPLE = Path(__file__).parents[1] / "samples" / "format-1-slots.ltfg"
GRAMMAR = SAMPLE.read_text().partition("\nguard ")[0] + "\n"
NAMES = [
    {"in": "Front Door", "context": {"domain": "lock"}},
    {"in": "Side Gate", "context": {"domain": "cover"}},
    {"in": "Carriage House", "context": {"domain": "cover", "device_class": "garage"}},
    {"in": "Roller Shade", "context": {"domain": "cover"}},
    {"in": "Kettle", "context": {"domain": "switch"}},
]


def reason(guards, heard, **options):
    """The threshold is low, so that only a guard stops a repair."""
    return ltfg.Parser(ltfg.loads(GRAMMAR + guards), accept=0.01).parse(heard, **options).reason


def test_the_samples_survive_the_cache():
    doors = (("thing", ("* gate", "garage")),)
    for _ in range(2):
        assert ltfg.load(SAMPLE).guards == {
            Scope("open", doors): Guard(confirm=True),
            Scope("close", doors): Guard(confirm=True),
            Scope("pay"): Guard(confirm=True),
            Scope("pay", (("amount", ("*",)),)): Guard(repair=False),
            Scope("pay", (("amount", ("100",)), ("payee", ("*",)))): Guard(0.99),
            Scope("pay", (("amount", ("50",)), ("payee", ("*",)))): Guard(0.95),
            Scope("*", context=(("kind", ("safe",)),)): Guard(0.99, repair=False),
        }


def test_an_export_keeps_them():
    grammar = ltfg.load(SAMPLE)
    assert ltfg.loads(write(grammar.compiled, {}).text).guards == grammar.guards


@pytest.mark.parametrize(
    ("guard", "heard", "wanted"),
    [
        ("open(thing = Garage) confirm", "open the garaje", "guarded"),
        ("open(thing = garage) confirm", "opun the garage", "guarded"),
        ("open(thing = garage) confirm", "open the garage", None),
        ("open(thing = garage) confirm", "please open garage now", None),
        ("open(thing = garage) confirm", "open the windo", None),
        ("open(thing = garage) confirm", "close the garaje", None),
        ("open(thing = garage) confirm", "open the garage and close the windo", None),
        ("open(thing = garage) confirm", ["open the garaje", "open the garage"], "guarded"),
        ("open(thing = garage) exact", "open the garaje", "never-repaired"),
        ("open(thing = garage) @1", "open the garaje", "low-confidence"),
        ("open(thing = garage) @1", "open the windo", None),
        ("open confirm", "open the windo", "guarded"),
        ("open confirm", "open the window now", None),
        ("*(thing) exact", "opun the garage", None),
        ("*(thing) exact", "close the windo", "never-repaired"),
        ("*[kind = safe] confirm", "open the strongbocks", "guarded"),
        ("*[kind = safe] confirm", "open the windo", None),
        ("pay(amount) exact", "pay twenty dollars to the plummer", None),
        ("pay(amount) exact", "pay twenny dollars to the plumber", "never-repaired"),
        ("pay(amount = 20, payee) confirm", "pay 20 dollars to the plummer", "guarded"),
        ("pay(amount = 20, payee) confirm", "pay 30 dollars to the plummer", None),
    ],
)
def test_only_a_repair_of_what_is_named_counts(guard, heard, wanted):
    assert reason(f"guard {guard}", heard) == wanted


def test_a_nested_slot_and_a_fixed_one():
    more = "intent fetch = fetch {item}\nrule item = {payee} hat\nintent all = open everything -> (thing = 'x')\n"
    more = more.replace("'", '"') + "guard fetch(item.payee), *(thing = x) confirm"
    assert reason(more, "fetch the plummer hat") == reason(more, "open everythin") == "guarded"


def test_an_answer_about_a_slot_does_not_settle_a_guessed_intent():
    parser = ltfg.Parser(ltfg.loads(GRAMMAR + "guard open confirm"), accept=0.01)
    assert parser.parse("opun the garaje").question.kind == "repeat"
    assert parser.answer(parser.parse("open the garaje"), "the garage").decision == "accept"


def test_an_intent_may_be_called_confirm():
    assert ltfg.loads("intent confirm = yes\nguard confirm confirm").guards == {Scope("confirm"): Guard(confirm=True)}


@pytest.mark.parametrize(
    ("value", "pattern"), [("Side  Gate", "* gate"), (50.0, "50"), (True, "true"), ("aba", "a*b*a")]
)
def test_patterns(value, pattern):
    assert fits(value, pattern)
    assert not fits("ab", pattern)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"slots": {"thin": "*"}, "confirm": True}, "no slot 'thin'.*did you mean 'thing'"),
        ({"slots": {"thing": "*"}}, "asks for nothing"),
        ({"slots": ["thing"], "confirm": True}, "must look like"),
        ({"slots": {"thing": []}, "confirm": True}, "needs a value"),
        ({"confirm": "yes"}, "true or false"),
        ([{"confirm": True}, 3], "must be a table"),
    ],
)
def test_a_bad_guard(table, message):
    with pytest.raises(ltfg.GrammarError, match=message):
        ltfg.load(SAMPLE, guards={"open": table})


def test_a_bad_slot_in_a_statement_has_its_line():
    with pytest.raises(ltfg.GrammarError, match=r":2:7: .*no slot 'b'"):
        ltfg.loads("intent a = go\nguard a(b) exact")


@pytest.fixture(scope="module")
def home():
    pytest.importorskip("home_assistant_intents")
    return ltfg.Parser(ltfg.load("hass:en"), lists={"name": NAMES, "area": ["Kitchen"]}, accept=0.01)


@pytest.mark.parametrize(
    ("heard", "wanted"),
    [
        ("unlock the front drawer", "guarded"),
        ("unlok the front door", "guarded"),
        ("open the side gait", "guarded"),
        ("open the carriage howse", "guarded"),
        ("open the gaits in the kitchen", "guarded"),
        ("open the gates in the kitchin", "guarded"),
        ("set the side gait to 50 percent", "guarded"),
        ("unlock the front door now", None),
        ("unlock the front door and turn on the kettel", None),
        ("lock the front dore", None),
        ("close the side gait", None),
        ("open the roller shaid", None),
    ],
)
def test_home_assistant_asks_before_it_lets_anyone_in(home, heard, wanted):
    assert home.parse(heard).reason == wanted


def test_any_hassil_file_with_those_intents_has_them(tmp_path):
    block = {"sentences": ["sperre {name} auf"], "requires_context": {"domain": "lock"}}
    (file := tmp_path / "de.json").write_text(
        json.dumps({"language": "de", "intents": {"HassTurnOff": {"data": [block]}}})
    )
    parser = ltfg.Parser(
        ltfg.load(file), lists={"name": [{"in": "Haustür", "context": {"domain": "lock"}}]}, accept=0.01
    )
    assert [parser.parse(f"sperre {name} auf").reason for name in ("Haustür", "Haustor")] == [None, "guarded"]
