"""Determinizing and pruning a weighted graph."""

import itertools
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lig.determinize import determinized
from lig.graph import Arc, Graph
from lig.paths import best_routes, normalized, pruned


@st.composite
def graphs(draw):
    last = draw(st.integers(1, 5))
    spans = [(start, start + 1) for start in range(last)]
    spans += draw(st.lists(st.sampled_from(list(itertools.combinations(range(last + 1), 2))), max_size=6))
    arcs = [Arc(*span, draw(st.sampled_from(["", "a", "b"])), draw(st.floats(0, 2))) for span in sorted(spans)]
    return normalized(Graph(last, tuple(arcs)))


def strings(graph, vertex=0):
    if vertex == graph.last:
        return Counter({"": 1.0})
    found = Counter()
    for arc in (arc for arc in graph.arcs if arc.start == vertex):
        for rest, share in strings(graph, arc.end).items():
            found[arc.label + rest] += share * math.exp(-arc.cost)
    return found


@given(graphs())
def test_determinizing_keeps_the_strings_and_gives_each_one_path(graph):
    wanted, found = strings(graph), determinized(graph, 1000)
    assert found.empty == pytest.approx(wanted.pop("", 0))
    if wanted:
        assert strings(found.graph).keys() == wanted.keys()
        assert len(best_routes(found.graph, 1000)) == len(wanted)
        assert sum(strings(found.graph).values()) == pytest.approx(1)
        assert [graph.arcs[origin].label for origin in found.origins] == [arc.label for arc in found.graph.arcs]


@given(graphs(), st.integers(0, 3))
def test_pruning_keeps_a_best_path_and_no_dead_end(graph, spare):
    def best_cost(each):
        return sum(each.arcs[number].cost for number in best_routes(each, 1)[0])

    smaller, _ = pruned(graph, spare)
    assert best_cost(smaller) == pytest.approx(best_cost(graph))
    assert {arc for route in best_routes(smaller, 1000) for arc in route} == set(range(len(smaller.arcs)))
