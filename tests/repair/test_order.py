"""The graph of a hypothesis's phrases in any order, under a chart with rules of its own."""

from itertools import permutations
from math import inf

import pytest

from lig.chart import Chart
from lig.derivation import Edge, walk
from lig.kbest import best_derivations
from lig.rules import GAP, Rule
from lig.table import RuleTable
from repair import costs
from repair.order import AnyOrder, Move, Reading, Supply

GOAL, A, B, C, D = range(GAP + 1, GAP + 6)


def reading(symbol, at, penalty=0.0, is_free_text=False):
    return Reading((at, 0), (at + 1, 0), Edge(symbol, at, at + 1, 0, 0.0, None), penalty, is_free_text=is_free_text)


def parse(sentence, heard, starts=None, supplies=(), most=inf, free=()):
    """Return the cost of the one sentence, and for each edge the word that it reads; None if there is no parse."""
    table = RuleTable([Rule(GOAL, tuple(sentence))], D + 1)
    readings = [reading(symbol, at, is_free_text=symbol in free) for at, symbol in enumerate(heard)]
    order = AnyOrder(readings, supplies, starts or range(len(heard)), len(heard), most)
    chart = Chart(table, GOAL, order.boundary_costs([0.0] * (len(heard) + 1)))
    chart.widen(table.in_use)
    chart.parse([order])
    for cost, derivation in best_derivations(chart.forest):
        notes = [node.note for node in walk(derivation) if isinstance(node, Edge)]
        return cost, [note.reading.start[0] if isinstance(note, Move) else note.strategy for note in notes]
    return None


def test_the_order_that_was_heard_costs_nothing():
    assert parse([A, B, C], [A, B, C]) == (0.0, [0, 1, 2])


@pytest.mark.parametrize("heard", list(permutations([A, B, C, D])))
def test_every_order_is_read_and_pays_for_its_jumps(heard):
    places = [heard.index(symbol) for symbol in (A, B, C, D)]
    steps = [place - before - 1 for before, place in zip([-1, *places], places, strict=False)]
    jumps = sum(costs.JUMP if step > 0 else costs.JUMP_BACK for step in steps if step)
    assert parse([A, B, C, D], heard) == (pytest.approx(jumps), places)


@pytest.mark.parametrize(("sentence", "heard"), [([A, B], [B, C, A]), ([A, B, A], [B, A]), ([A], [A, A])])
def test_each_word_is_read_exactly_once(sentence, heard):
    assert parse(sentence, heard) is None


def test_a_phrase_moves_as_a_whole():
    assert parse([C, A, B], [A, B, C], starts=[0, 2])[1] == [2, 0, 1]
    assert parse([A, C, B], [A, B, C], starts=[0, 2]) is None
    assert parse([B, A], [A, B], starts=[0]) is None


def test_no_path_costs_more_than_the_most():
    swap = costs.JUMP + costs.JUMP_BACK
    assert parse([A, B], [B, A], most=swap)
    assert parse([A, B], [B, A], most=swap - 0.1) is None


def test_a_gap_is_passed_over_where_it_stands():
    assert parse([A, B], [B, GAP, A])[1] == [2, 0, 1]


def test_there_is_no_jump_into_free_text():
    assert parse([A, B], [A, B], free=[B])
    assert parse([A, B], [B, A], free=[B]) is None


def test_a_word_is_supplied_at_its_cost():
    assert parse([A, B, C], [A, C]) is None
    assert parse([A, B, C], [A, C], supplies=[Supply(B, "unsaid", 2.0)]) == (2.0, [0, "unsaid", 1])


def test_an_opening_is_supplied_only_before_the_first_word():
    opening = [Supply(B, "unsaid", 2.0, opens=True)]
    assert parse([B, A], [A], supplies=opening) == (2.0, ["unsaid", 0])
    assert parse([A, B], [A], supplies=opening) is None
