"""The long loops of `lig` and `repair` end at a budget, and answer to signals even when they are compiled."""

import signal
from itertools import islice

import pytest

from lig import inside
from lig.chart import Chart
from lig.kbest import best_derivations
from lig.rules import Rule
from lig.table import RuleTable
from repair.distance import distance, soft_distance
from repair.frames import Trellis

S, A = 1, 2


def pairs(words):
    """A chart, not yet parsed, for S -> S S | a | nothing. It has cycles over every span, and one meaning."""
    table = RuleTable([Rule(S, (S, S), 1), Rule(S, (A,), 1), Rule(S, (), 1)], 3)
    chart = Chart(table, S, [0.0] * (words + 1))
    for place in range(words):
        chart.add_edge(A, place, place + 1, 0.0)
    chart.widen(table.in_use)
    return chart


def parsed(words):
    chart = pairs(words)
    chart.parse()
    return chart


@pytest.mark.parametrize("words", [5, 20, 40])
def test_k_best_finds_that_there_is_no_second_meaning_in_a_few_steps_for_each_link(words):
    forest = parsed(words).forest
    assert len(list(best_derivations(forest, distinct=True))) == 1
    assert not forest.cut_short
    assert len(forest.links) <= forest.steps <= 10 * len(forest.links)


@pytest.mark.parametrize("budget", [0, 100, 1000])
def test_k_best_gives_the_first_derivations_and_says_that_it_was_cut_short(budget):
    whole, chart = list(islice(best_derivations(parsed(6).forest), 2000)), parsed(6)
    assert not chart.cut_short
    found = list(islice(best_derivations(chart.forest, budget=budget), 2000))
    assert chart.cut_short
    assert chart.forest.steps == budget + 1
    assert 1 <= len(found) < len(whole)
    assert found == whole[: len(found)]


def test_the_work_of_a_proposer_counts_against_the_budget():
    chart = pairs(3)
    assert chart.spend(1_000_000)
    chart.parse(budget=1000)
    assert (chart.cut_short, chart.forest.roots, chart.spend(0)) == (True, [], False)


def test_a_sum_over_cycles_ends_at_its_budget(monkeypatch):
    forest = parsed(4).forest
    weighed, costs_through = [], inside.costs_through
    monkeypatch.setattr(inside, "costs_through", lambda ways, *rest: weighed.extend(ways) or costs_through(ways, *rest))
    monkeypatch.setattr(inside, "BUDGET", 50 * len(forest.links))
    # At this scale the sum has no limit, so it never settles.
    inside.inside_costs(inside.compact(forest), forest.table.cost, scale=0.1)
    assert 0 < len(weighed) <= inside.BUDGET


def k_best():
    derivations = best_derivations(parsed(70).forest, distinct=True, budget=10**8)
    next(derivations)
    return lambda: next(derivations, None)


def alignment():
    trellis = Trellis([{"a": 0.0, "b": -1.0}] * 3000)
    return lambda: trellis.cost("ab" * 3000)


LOOPS = {
    "chart": lambda: pairs(150).parse,
    "k-best": k_best,
    "distance": lambda: lambda: distance((1, 2) * 3000, (3, 4) * 3000),
    "graph distance": lambda: lambda: soft_distance((1, 2) * 3000, ARCS, 1.0),
    "alignment": alignment,
}
ARCS = [(vertex, vertex + 1, (3, 4) * 10, 0.0) for vertex in range(300)]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that sends signals")
@pytest.mark.parametrize("name", LOOPS)
def test_a_long_loop_answers_to_signals(name):
    """A loop that is deaf leaves all its signals to be handled as one, after it has ended."""
    run, handled = LOOPS[name](), []

    def handle(*_):
        handled.append(None)
        if len(handled) == 3:
            raise TimeoutError

    before = signal.signal(signal.SIGVTALRM, handle)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.0005, 0.0005)
        with pytest.raises(TimeoutError):
            run()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
