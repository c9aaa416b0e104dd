"""A string that needs only plain rewording is taken at its word, however long the grammar's lists."""

from itertools import product

import pytest

import ltfg

FILLERS = ["".join(parts) for parts in product(["zor", "quim", "blat", "vex"], ["uka", "imo", "ely", "osh"], "bdgkpt")]
MENU = {"topping": ["bacon", "pepperoni", "vegan pepperoni", "ham", "onions", "beef", *FILLERS]}


@pytest.fixture(scope="module")
def grammar():
    return ltfg.load("pizza")


def toppings(result, slot):
    return [each["topping"] for frame in result.frames for each in frame["slots"].get(slot, [])]


def test_a_courtesy_opens_no_way_to_a_sentence_with_fewer_values(grammar):
    result = ltfg.Parser(grammar).parse("can I please get one large bacon pepperoni and ham pie please", lists=MENU)
    assert toppings(result, "with") == ["bacon", "pepperoni", "ham"]
    assert {repair.strategy for repair in result.analyses[0].repairs} == {"disfluency"}


def test_words_that_the_grammar_can_read_are_not_passed_over(grammar):
    result = ltfg.Parser(grammar).parse("a pizza with no onions on it and I would like ham", lists=MENU)
    assert (toppings(result, "with"), toppings(result, "without")) == (["ham"], ["onions"])


def test_a_long_order_may_have_a_word_left_over(grammar):
    items = "two large pizzas with ham and onions on them and three small pizzas with bacon but no beef"
    heard = f"I want {items} and four medium pizzas with wonderful pepperoni and one small pizza with ham"
    result = ltfg.Parser(grammar, accept=0).parse(heard, lists=MENU)
    assert [frame["slots"]["number"] for frame in result.frames] == [2, 3, 4, 1]
    assert result.analyses[0].leftover == ["wonderful"]


def test_a_common_word_is_no_part_of_a_name(grammar):
    lists = {**MENU, "style": ["with the works"]}
    result = ltfg.Parser(grammar, accept=0).parse("a pizza with ham and onions with", lists=lists)
    assert result.frames[0]["slots"]["with"] == [{"topping": "ham"}, {"topping": "onions"}]
