"""Each strategy by worked examples: it mends its kind of fault, and without it the fault stays."""

import pytest

import ltfg
import repair
from lig.chart import Proposer
from lig.rules import GAP

COFFEE, ROOM = ltfg.load("coffee"), ltfg.load("room")


def parse(grammar, heard, strategies="all", **options):
    return ltfg.Parser(grammar, repair=strategies, **options).parse(heard)


def changes(analysis):
    return [(each.strategy, each.heard, each.meant) for each in analysis.repairs]


def slots(result):
    return result.analyses[0].frames[0]["slots"]


def test_the_opening_example():
    result = parse(COFFEE, "a late rose to 12-ounce ice moca")
    assert result.frames[0]["slots"] == {"roast": "light roast", "size": "twelve ounce", "coffeeDrink": "iced mocha"}
    assert result.analyses[0].text == "a light roast twelve ounce iced mocha"
    assert ("sound-alike", "rose to", "roast") in changes(result.analyses[0])


def test_a_sentence_of_the_grammar_is_left_alone():
    result = parse(COFFEE, "Can I get a 12-ounce latte, with milk?")
    assert result.decision == "accept"
    assert result.analyses[0].repairs == []


def test_bottom_up_joins_the_right_words_of_two_hypotheses():
    heard = ["brew a light rose latte", "brew a late roast latte"]
    assert parse(COFFEE, heard, "none").reason == "no-parse"
    result = parse(COFFEE, heard, "bottom-up")
    assert slots(result) == {"roast": "light roast", "coffeeDrink": "latte"}
    assert changes(result.analyses[0]) == [("bottom-up", "rose", "roast")]


def test_bottom_up_drops_no_word_by_crossing_past_it():
    grammar = ltfg.loads("intent off = turn off [the] desk fan")
    analysis = parse(grammar, ["turn of the desk fan", "turn off the disk van"], "bottom-up").analyses[0]
    assert analysis.text == "turn off the desk fan"


def test_bottom_up_factors_concurrent_words_under_an_over_specified_joker():
    result = parse(ROOM, ["open the dour", "hoping the door", "hoping the drawer"], "bottom-up")
    joker = result.analyses[0].repairs[0].joker
    assert (joker.kind, joker.category, joker.instances) == ("over-specified", "noun", ["door", "drawer"])
    assert joker.features == {"number": ["singular"]}
    assert [analysis.text for analysis in result.analyses[:2]] == ["open the door", "open the drawer"]


@pytest.mark.parametrize(
    ("heard", "was"), [("swap the chair the table", ""), ("swap the chair width the table", "width")]
)
def test_bottom_up_restores_the_missing_anchor_of_a_tree(heard, was):
    assert parse(ROOM, heard, "none").analyses == []
    analysis = parse(ROOM, heard, "bottom-up").analyses[0]
    assert analysis.text == "swap the chair with the table"
    assert changes(analysis) == [("bottom-up", was, "with")]


def test_a_missing_anchor_that_decides_the_meaning_is_not_guessed():
    result = parse(ROOM, "switch the lamp")
    assert result.decision != "accept"
    assert {analysis.frames[0]["slots"].get("state") for analysis in result.analyses[:2]} == {"on", "off"}


@pytest.mark.parametrize("strategies", ["top-down", "all"])
def test_top_down_leaves_a_visible_hole(strategies):
    result = parse(COFFEE, "can I get a large", strategies)
    assert (result.decision, result.reason, result.frames) == ("confirm", "open-slot", [])
    (hole,) = result.analyses[0].holes
    assert slots(result) == {"size": "large"}
    assert hole.slot == "coffeeDrink"
    assert len(hole.candidates) == 10
    assert result.analyses[0].repairs[0].joker.category == "coffeeDrink"


def test_top_down_names_a_missing_word_class():
    (missing,) = parse(COFFEE, "give me latte", "top-down").analyses[0].repairs
    assert (missing.heard, missing.joker.kind, sorted(missing.joker.instances)) == ("", "under-specified", ["a", "an"])


def test_instances_that_the_hypotheses_support_come_first():
    heard = ["can I get a grzzt", "man I bet the espresso"]
    assert parse(COFFEE, heard, "top-down").analyses[0].holes[0].candidates[0] == "espresso"


def test_instances_follow_the_rules_weights_when_nothing_was_heard():
    grammar = ltfg.loads("intent pick = please pick the {fruit}\nlist fruit = fig | watermelon @5 | pear @2")
    assert parse(grammar, "please pick the").analyses[0].holes[0].candidates == ["watermelon", "pear", "fig"]


def test_a_word_of_several_values_is_a_question_between_them():
    result = parse(COFFEE, "can I get a roast latte")
    assert (result.frames, result.question.slot) == ([], "roast")
    assert set(result.question.candidates) == {"light roast", "medium roast", "dark roast"}


def test_half_a_value_is_a_hole_and_no_guess():
    result, slot = parse(COFFEE, "can I get a latte with a lot of"), "milkAmount"
    assert result.frames == []
    assert slot not in slots(result)
    assert slot in [hole.slot for analysis in result.analyses[:2] for hole in analysis.holes]


@pytest.mark.parametrize(
    ("sentence", "heard", "candidates"),
    [
        ("open {NP}", "open", {"the door", "the windows", "a door"}),
        ("open <Thing> now", "open a now", {"door"}),
        ("open <Thing> now", "open the now", {"door", "windows"}),
    ],
)
def test_a_holes_candidates_agree_within_themselves_and_with_the_sentence(sentence, heard, candidates):
    grammar = ltfg.loads(f"""
        intent open = {sentence}
        tree (NP[number=?n] Det[number=?n] N[number=?n])
        tree (Thing Det[number=?n] N[number=?n]:thing)
        tree (Det "the") | (Det[number=singular] "a")
        tree (N[number=singular] "door") | (N[number=plural] "windows")
    """)
    (hole,) = parse(grammar, heard, "top-down").analyses[0].holes
    assert set(hole.candidates) == candidates


def test_a_forced_choice_invents_no_value():
    grammar = ltfg.loads("intent call = call {name}\nlist name = Maximilian | Bartholomew")
    result = parse(grammar, "call", accept=0)
    assert result.frames == []
    assert result.analyses[0].holes[0].slot == "name"


def test_a_declared_joker_takes_an_unknown_modifier():
    text = """
        start NP
        tree (NP "the" N)
        tree (N "lamp")
        family color = (N* <>:color)
        words color = red | green
    """
    assert parse(ltfg.loads(text.replace("<>:color", "<>")), "the mauve lamp", "top-down").analyses[0].holes == []
    grammar = ltfg.loads(text.replace("<>:color", "<>") + "    joker (N* ?:shade)")
    assert [hole.slot for hole in parse(grammar, "the mauve lamp", "top-down").analyses[0].holes] == ["shade"]


def test_a_nested_hole_has_its_path():
    result = parse(ROOM, "open the red", "top-down")
    assert [hole.slot for hole in result.analyses[0].holes] == ["object.kind"]
    assert slots(result) == {"object": {"color": "red"}}


@pytest.mark.parametrize(
    ("heard", "was", "meant"),
    [
        ("make me a cup of chino", "cup of chino", "cappuccino"),  # several words for one
        ("brewer cappuccino", "brewer", "brew a"),  # one for several
        ("make me a kapachino", "kapachino", "cappuccino"),  # in no dictionary
    ],
)
def test_sound_alike_crosses_word_boundaries(heard, was, meant):
    assert parse(COFFEE, heard, "bottom-up,skip").frames == []
    result = parse(COFFEE, heard, "sound-alike")
    assert slots(result) == {"coffeeDrink": "cappuccino"}
    assert changes(result.analyses[0]) == [("sound-alike", was, meant)]
    start, end = result.analyses[0].repairs[0].span
    assert heard[start:end] == was


def test_an_authors_pronunciation_is_used():
    text = "intent call = call {name}\nlist name = Siobhan | Simon\n"
    grammar = ltfg.loads(text + 'pronounce "Siobhan" = "s aɪ m ə n d"\npronounce "Simon" = "k u k u"')
    assert slots(parse(grammar, "call simonds")) == {"name": "Siobhan"}
    assert slots(parse(ltfg.loads(text), "call simonds")) == {"name": "Simon"}


def test_skip_passes_over_stray_words_anywhere():
    heard = "um give me a uh large latte yeah"
    assert parse(COFFEE, heard, "none").analyses == []
    result = parse(COFFEE, heard, "skip")
    assert slots(result) == {"size": "large", "coffeeDrink": "latte"}
    assert changes(result.analyses[0]) == [("skip", word, "") for word in ("um", "uh", "yeah")]


def test_a_word_that_the_grammar_takes_twice_is_no_stutter():
    assert slots(parse(COFFEE, "brew a medium medium rose latte"))["size"] == "medium"


def test_free_text_comes_back_as_it_was_written():
    grammar = ltfg.loads("intent note = write down {message} for me\ntext message")
    assert slots(parse(grammar, "right down Wi-Fi is down, rite now for me")) == {"message": "Wi-Fi is down, rite now"}


def test_a_strategy_of_ones_own_joins_the_list():
    class Hesitations(Proposer):
        def __init__(self, analysis):
            self.arcs = analysis.graph.arcs

        def depart(self, chart, vertex):
            for number, arc in enumerate(self.arcs):
                if (arc.start, arc.label) == (vertex, "erm") and chart.is_worth(GAP, vertex, arc.end, arc.cost):
                    chart.add_edge(GAP, vertex, arc.end, arc.cost, repair.Evidence((number,), "erm", replaces=True))

    result = parse(COFFEE, "brew a erm latte", [repair.Strategy("erm", Hesitations)])
    assert changes(result.analyses[0]) == [("erm", "erm", "")]
