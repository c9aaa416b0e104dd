"""The `lig` package against NLTK's chart parser, brute force and closed forms."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, islice, pairwise, product, takewhile
from math import comb, exp, inf, log, prod, sqrt

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lig.chart import Chart
from lig.derivation import Edge, walk
from lig.graph import merge_paths
from lig.inside import inside_cost
from lig.kbest import best_derivations
from lig.rules import BOUNDARY, CLASH, GAP, Rule
from lig.space import search_space
from lig.table import RuleTable

S, X, Y, A, B = range(1, 6)
SYMBOLS = 6
DEAREST = 7
"""Brute force lists the derivations up to this cost. Drawn rules cost 1 or more, so even a cycle has only so many."""


@st.composite
def grammars(draw, labels=(0,)):
    rights = st.lists(st.sampled_from([S, X, A, B, S, X, Y]), max_size=3).map(tuple)
    shapes = draw(st.lists(st.tuples(st.sampled_from([S, X, S, Y]), rights), min_size=2, max_size=5))
    # Few grammars would have a sentence without these.
    shapes += [(S, draw(st.sampled_from([(A,), (X,), (X, B), ()]))), (X, draw(st.sampled_from([(A,), (B,), ()])))]
    return [
        Rule(left, right, draw(st.sampled_from([1, 2])), label=draw(st.sampled_from(labels)))
        for left, right in dict.fromkeys(shapes)
    ]


@st.composite
def graphs(draw):
    """Edges as (symbol, start, end, cost). One path runs through every vertex."""
    last = draw(st.integers(1, 3))
    spans = list(pairwise(range(last + 1)))
    spans += draw(st.lists(st.sampled_from(list(combinations(range(last + 1), 2))), min_size=2, max_size=6))
    return [(draw(st.sampled_from([A, B])), *span, draw(st.sampled_from([0, 0.25, 1]))) for span in spans]


def sentence(*symbols):
    return [(symbol, place, place + 1, 0) for place, symbol in enumerate(symbols)]


def last_of(edges):
    return max((end for _, _, end, _ in edges), default=0)


def add(chart, edges, first_note=0):
    for note, edge in enumerate(edges, first_note):
        chart.add_edge(*edge, note)


def parsed(rules, edges, *, space=None, unify=None, boundary=0.0, budget=1 << 30, **limits):
    table = rules if isinstance(rules, RuleTable) else RuleTable(rules, SYMBOLS)
    chart = Chart(table, S, [boundary] * (last_of(edges) + 1), unify)
    add(chart, edges)
    chart.widen(table.in_use if space is None else space, **limits)
    chart.parse(budget=budget)
    return chart


def shape(node):
    """An edge's number, or a rule's number with the shapes of its children."""
    return node.note if isinstance(node, Edge) else (node.rule, *map(shape, node.children))


def cheap_derivations(chart, **options):
    found = takewhile(lambda pair: pair[0] <= DEAREST, best_derivations(chart.forest, **options))
    return [(cost, shape(derivation)) for cost, derivation in found]


def costs(chart, most=None, **options):
    return [cost for cost, _ in islice(best_derivations(chart.forest, **options), most)]


def brute_force(rules, edges):
    """Every derivation up to DEAREST, as (cost, shape)."""

    @cache
    def derive(symbol, start, end, allowance):
        found = [(edge[3], number) for number, edge in enumerate(edges) if edge[:3] == (symbol, start, end)]
        for number, rule in enumerate(rules):
            if rule.left == symbol and rule.cost <= allowance:
                below = derive_all(rule.right, start, end, allowance - rule.cost)
                found += [(rule.cost + cost, (number, *children)) for cost, children in below]
        return [pair for pair in found if pair[0] <= allowance]

    @cache
    def derive_all(symbols, start, end, allowance):
        if not symbols:
            return [(0, ())] if start == end else []
        return [
            (cost + more, (first, *rest))
            for middle in range(start, end + 1)
            for cost, first in derive(symbols[0], start, middle, allowance)
            for more, rest in derive_all(symbols[1:], middle, end, allowance - cost)
        ]

    return derive(S, 0, last_of(edges), DEAREST)


def fixed_point(rules, edges, total):
    """The probabilities of all derivations, joined by `total`: the grammar's equations, iterated until they hold."""
    last = last_of(edges)
    terms = {}
    for symbol, start, end, cost in edges:
        terms.setdefault((symbol, start, end), []).append((exp(-cost), []))
    for rule in rules:
        for cuts in product(range(last + 1), repeat=len(rule.right) + 1):
            if list(cuts) == sorted(cuts):
                parts = [(symbol, *span) for symbol, span in zip(rule.right, pairwise(cuts), strict=True)]
                terms.setdefault((rule.left, cuts[0], cuts[-1]), []).append((exp(-rule.cost), parts))
    mass, before = {}, None
    while mass != before:
        before = mass
        mass = {
            key: total(weight * prod(before.get(part, 0) for part in parts) for weight, parts in ways)
            for key, ways in terms.items()
        }
    return -log(mass[S, 0, last]) if mass.get((S, 0, last)) else inf


def has_cycle(rules):
    """Whether some symbol derives itself alone."""
    empty = set()
    for _ in rules:
        empty |= {rule.left for rule in rules if set(rule.right) <= empty}
    steps = {
        (rule.left, symbol)
        for rule in rules
        for place, symbol in enumerate(rule.right)
        if {*rule.right[:place], *rule.right[place + 1 :]} <= empty
    }
    for _ in rules:
        steps |= {(a, d) for a, b in steps for c, d in steps if b == c}
    return any(a == b for a, b in steps)


def described(chart):
    """The links of a forest, and the best cost of each item, in terms that do not depend on the order of work."""
    forest = chart.forest

    def name(number):
        item = forest.items[number]
        return None if number < 0 else (item.symbol, item.state, item.start, item.end, item.is_edge)

    links = Counter(
        (name(item.number), item.inside, name(link.left), name(link.right), link.state, link.cost, link.note)
        for item in forest.items
        for link in forest.links_of(item)
    )
    return links, [name(root) for root in forest.roots]


# Languages, trees and weights


@given(grammars())
def test_language_and_trees_are_nltks(rules):
    def symbol(number):
        return number if number in (A, B) else nltk.Nonterminal(number)

    def as_tree(node):
        return node.symbol if isinstance(node, Edge) else nltk.Tree(rules[node.rule].left, map(as_tree, node.children))

    productions = [nltk.Production(symbol(rule.left), list(map(symbol, rule.right))) for rule in rules]
    covering = nltk.Production(nltk.Nonterminal("unreachable"), [A, B])
    parser = nltk.ChartParser(nltk.CFG(symbol(S), [*productions, covering]))
    for words in (words for length in range(4) for words in product((A, B), repeat=length)):
        theirs, ours = parser.chart_parse(words), parsed(rules, sentence(*words)).forest
        assert bool(ours.roots) == any(True for _ in theirs.select(span=(0, len(words)), lhs=symbol(S), nextsym=None))
        if not has_cycle(rules):
            trees = [repr(as_tree(derivation)) for _, derivation in best_derivations(ours)]
            assert sorted(trees) == sorted(map(repr, theirs.parses(symbol(S))))


@given(grammars(), graphs())
def test_derivations_come_once_each_and_cheapest_first(rules, edges):
    found = cheap_derivations(parsed(rules, edges))
    assert Counter(found) == Counter(brute_force(rules, edges))
    assert found == sorted(found, key=lambda pair: pair[0])


@given(grammars(), graphs())
def test_best_and_inside_costs_solve_the_grammars_equations(rules, edges):
    # Dear enough for every series to converge.
    rules = [replace(rule, cost=rule.cost + 1) for rule in rules]
    chart = parsed(rules, edges)
    assert chart.best_parse == pytest.approx(fixed_point(rules, edges, max))
    assert inside_cost(chart.forest) == pytest.approx(fixed_point(rules, edges, sum))
    for cost, derivation in islice(best_derivations(chart.forest), 10):
        assert cost == sum(node.cost for node in walk(derivation))


@given(grammars(), graphs(), st.sampled_from([0, 0.25, 1, 2]))
def test_a_margin_keeps_exactly_the_close_rivals(rules, edges, margin):
    everything = brute_force(rules, edges)
    limit = min((cost for cost, _ in everything), default=0) + margin
    close = Counter(pair for pair in everything if pair[0] <= limit)
    assert Counter(cheap_derivations(parsed(rules, edges), margin=margin)) == close
    assert Counter(cheap_derivations(parsed(rules, edges, margin=margin), margin=margin)) == close


def test_a_unary_cycle_sums_as_a_geometric_series():
    chart = parsed([Rule(S, (X,), -log(0.5)), Rule(X, (S,), -log(0.6)), Rule(S, (A,), -log(0.2))], sentence(A))
    assert exp(-inside_cost(chart.forest)) == pytest.approx(0.2 / (1 - 0.3))
    assert costs(chart, 5) == pytest.approx([-log(0.2 * 0.3**turns) for turns in range(5)])


def test_a_branching_cycle_sums_to_the_root_of_its_quadratic():
    chart = parsed([Rule(S, (S, S), -log(0.3)), Rule(S, (), -log(0.5))], [])
    assert exp(-inside_cost(chart.forest)) == pytest.approx((1 - sqrt(1 - 4 * 0.3 * 0.5)) / (2 * 0.3))


def test_a_free_cycle_is_not_in_the_best_derivation():
    chart = parsed([Rule(S, (X,)), Rule(X, (S,)), Rule(S, (A,), 0.1)], sentence(A))
    found = [shape(derivation) for _, derivation in islice(best_derivations(chart.forest), 2)]
    assert found == [(2, 0), (0, (1, (2, 0)))]
    assert costs(chart, distinct=True) == [0.1]


def test_inside_counts_bracketings_without_underflow():
    chart = parsed([Rule(S, (S, S), 50), Rule(S, (A,), 50)], sentence(*[A] * 21))
    assert inside_cost(chart.forest) == pytest.approx(41 * 50 - log(comb(40, 20) // 21))


def test_a_gap_goes_with_the_word_before_it():
    chart = parsed([Rule(S, (A, B))], [(A, 0, 1, 0), (GAP, 1, 2, 2), (GAP, 2, 3, 3), (B, 3, 4, 0)])
    [(cost, derivation)] = best_derivations(chart.forest)
    first, second = derivation.children
    assert (cost, first.end, [gap.note for gap in first.gaps], second.gaps) == (5, 1, [1, 2], ())


def test_each_word_boundary_is_paid_once():
    chart = parsed([Rule(S, (BOUNDARY, A, BOUNDARY, B, A, BOUNDARY))], sentence(A, B, A), boundary=2.0)
    assert costs(chart) == [6]


def test_the_unifier_forbids_and_charges():
    rules = [Rule(S, (X,), checks=(1,)), *(Rule(X, (A,), features=features) for features in (1, 2, 3))]
    chart = parsed(rules, sentence(A), unify=lambda check, held, found: (CLASH if found == 2 else found, found / 2))
    assert [(cost, derivation.features) for cost, derivation in best_derivations(chart.forest)] == [(0.5, 1), (1.5, 3)]


# Distinct meanings


def best_by_labels(rules, derivations):
    def labels(node):
        if isinstance(node, int):
            return ()
        label, below = rules[node[0]].label, tuple(each for child in node[1:] for each in labels(child))
        return (label, *below, -label) if label else below

    best = {}
    for cost, node in sorted(derivations, key=lambda pair: pair[0]):
        best.setdefault(labels(node), cost)
    return best


@given(grammars(labels=(0, 1, 0, 2)), graphs())
def test_distinct_gives_the_best_of_each_label_sequence(rules, edges):
    found, everything = cheap_derivations(parsed(rules, edges), distinct=True), brute_force(rules, edges)
    assert len(best_by_labels(rules, found)) == len(found)
    assert set(found) <= set(everything)
    assert [cost for cost, _ in found[:1]] == sorted(cost for cost, _ in everything)[:1]
    if not has_cycle(rules):
        assert best_by_labels(rules, found) == best_by_labels(rules, everything)
    assert found == sorted(found, key=lambda pair: pair[0])


def test_distinct_goes_on_through_a_cycle_that_adds_no_label():
    rules = [Rule(S, (A,), 1), Rule(S, (S, X), 1), Rule(X, ()), Rule(X, (), 1, label=1)]
    assert costs(parsed(rules, sentence(A)), 3, distinct=True) == [1, 3, 5]


def test_distinct_holds_across_roots_with_different_features():
    rules = [Rule(S, (A,), 1, features=1, label=1), Rule(S, (A,), 2, features=2, label=1), Rule(S, (A,), 3, label=2)]
    assert costs(parsed(rules, sentence(A)), distinct=True) == [1, 3]


def test_distinct_tells_marks_apart():
    marks = [(1, 0), (1, 0), (2, 0), (2, 1)]
    rules = [Rule(S, (A, B), cost, marks=marks[cost]) for cost in range(4)]
    assert costs(parsed(rules, sentence(A, B)), distinct=True) == [0, 2, 3]


# The search space


def kept(rules, space):
    """For each rule, whether its own last step is in the space."""
    return [space[first + len(rule.right) - 1] for first, rule in zip(RuleTable(rules).first_state, rules, strict=True)]


def space_for(rules, edges):
    return search_space(RuleTable(rules, SYMBOLS), [edge[:3] for edge in edges], last_of(edges))


@given(grammars(), graphs())
def test_the_search_space_loses_no_parse(rules, edges):
    filtered, whole = parsed(rules, edges, space=space_for(rules, edges)), parsed(rules, edges)
    assert Counter(cheap_derivations(filtered)) == Counter(cheap_derivations(whole))
    assert filtered.best_parse == whole.best_parse


def test_the_search_space_drops_an_absent_anchor_and_what_rests_on_it():
    rules = [Rule(S, (A,)), Rule(S, (A, X)), Rule(X, (Y,)), Rule(Y, (B,))]
    assert kept(rules, space_for(rules, sentence(A, A))) == [1, 0, 0, 0]
    assert kept(rules, space_for(rules, sentence(A, B))) == [1, 1, 1, 1]


def test_the_search_space_drops_anchors_in_the_wrong_order():
    rules = [Rule(S, (A, B)), Rule(S, (B, A)), Rule(S, (X, A)), Rule(X, (B,)), Rule(S, (A, A))]
    assert kept(rules, space_for(rules, sentence(A, B))) == [1, 0, 0, 1, 0]


def test_an_anchor_that_may_stand_anywhere_fits_any_order():
    table = RuleTable([Rule(S, (A, B)), Rule(S, (B, A)), Rule(S, (A, A))])
    assert kept(table.rules, search_space(table, [(A, 0, 1), (B, 1, 0)], 1)) == [1, 1, 0]


def test_the_chart_keeps_to_its_search_space():
    rules = [Rule(S, (A,), 1), Rule(S, (A,), 2)]
    assert costs(parsed(rules, sentence(A), space=bytearray([0, 0, 1, 1]))) == [2]


# Resuming


@given(grammars(), graphs(), st.integers(0, 6), st.booleans())
def test_edges_added_after_a_parse_give_the_forest_of_one_run(rules, edges, early, widens):
    table = RuleTable(rules, SYMBOLS)
    chart = Chart(table, S, [0.0] * (last_of(edges) + 1))
    add(chart, edges[:early])
    chart.widen(space_for(rules, edges[:early]) if widens else table.in_use)
    chart.parse()
    add(chart, edges[early:], early)
    if widens:
        chart.widen(table.in_use)
    chart.parse()
    assert described(chart) == described(parsed(rules, edges))
    assert max(described(chart)[0].values()) == 1


@given(grammars(), graphs(), st.sampled_from(["beam", "bound", "margin"]), st.sampled_from([0, 1, 2.5]))
def test_widening_gives_the_forest_of_one_run(rules, edges, limit, width):
    chart = parsed(rules, edges, **{limit: width})
    for limits in ({limit: width + 1}, {}):
        chart.widen(chart.forest.table.in_use, **limits)
        chart.parse()
    assert described(chart) == described(parsed(rules, edges))
    assert max(described(chart)[0].values()) == 1


def test_a_narrow_beam_misses_what_a_wide_one_finds():
    chart = parsed([Rule(S, (A, A)), Rule(S, (B, B))], [(A, 0, 1, 0), (B, 0, 1, 5), (B, 1, 2, 0)], beam=4)
    assert costs(chart) == []
    chart.widen(chart.forest.table.in_use, beam=6)
    chart.parse()
    assert costs(chart) == [5]


@pytest.mark.parametrize(("boundary", "found"), [(0.0, [5]), (0.25, [])])
def test_the_inner_beam_holds_only_where_it_costs_to_end_a_word(boundary, found):
    edges = [(A, 0, 1, 0), (B, 0, 1, 5), (B, 1, 2, 0)]
    chart = parsed([Rule(S, (A, A)), Rule(S, (B, B))], edges, boundary=boundary, beam=6, inner_beam=4)
    assert costs(chart) == found


# The amount of work

BRACKETINGS = [Rule(S, (S, S), 1), Rule(S, (A,), 1)]


@pytest.mark.parametrize("length", [5, 10, 20, 40])
def test_links_grow_as_the_cube_and_items_as_the_square(length):
    forest = parsed(BRACKETINGS, sentence(*[A] * length)).forest
    assert forest.roots
    assert comb(length + 1, 3) <= len(forest.links) <= comb(length + 1, 3) + length**2
    assert len(forest.items) <= (length + 1) ** 2


def test_the_budget_cuts_a_search_short():
    edges = sentence(*[A] * 40)
    short, whole = parsed(BRACKETINGS, edges, budget=500), parsed(BRACKETINGS, edges)
    assert short.cut_short and not short.forest.roots
    assert len(short.forest.links) <= 2 * 500 + len(edges)
    assert whole.forest.roots and not whole.cut_short


def test_the_beam_closes_in_before_the_search_stops():
    edges = sentence(*[A] * 20)
    chart = parsed(BRACKETINGS, edges, beam=300, budget=len(parsed(BRACKETINGS, edges).forest.links) * 2 // 3)
    assert (chart.cut_short, chart.beam, chart.best_parse) == (True, 100, 39)


# Tables and graphs


@given(grammars(), grammars(), graphs())
def test_a_table_with_replaced_rules_parses_like_a_new_one(rules, others, edges):
    table, added = RuleTable(rules, SYMBOLS), [rule for rule in others if rule.left == X]
    before = described(parsed(table, edges))
    replaced = table.replace([X], added)
    assert replaced.rules == rules + added
    assert [replaced.rules[number] for number in replaced.rewriting(X)] == added

    # Brute force never reaches a rule that is this dear, and the others keep their numbers.
    expected = brute_force([replace(rule, cost=inf) if rule.left == X else rule for rule in rules] + added, edges)
    for space in (None, search_space(replaced, [edge[:3] for edge in edges], last_of(edges))):
        assert Counter(cheap_derivations(parsed(replaced, edges, space=space))) == Counter(expected)
    assert described(parsed(table, edges)) == before


def test_replaced_rules_may_bring_new_symbols():
    table = RuleTable([Rule(S, (X,)), Rule(X, (A,))])
    replaced = table.replace([X], [Rule(X, (9,), 2)])
    assert (table.symbols, replaced.symbols) == (A + 1, 10)
    assert (costs(parsed(replaced, sentence(9))), costs(parsed(replaced, sentence(A)))) == ([2], [])


word_lists = st.lists(st.sampled_from(["a", "b", "abc"]), min_size=1, max_size=4).map(tuple)


@given(st.dictionaries(word_lists, st.sampled_from([1, 1.5, 4]), min_size=1, max_size=7))
def test_a_merged_graph_holds_exactly_its_paths(paths):
    graph, routes = merge_paths(list(paths), list(paths.values()))

    def onward(vertex):
        if vertex == graph.last:
            return [((), 0)]
        arcs = [graph.arcs[number] for number in graph.leaving()[vertex]]
        return [((arc.label, *words), arc.cost + cost) for arc in arcs for words, cost in onward(arc.end)]

    assert all(arc.start < arc.end and arc.cost >= 0 for arc in graph.arcs)
    assert list(graph.arcs) == sorted(graph.arcs, key=lambda arc: arc.start)
    assert sorted(onward(0)) == sorted((words, cost - min(paths.values())) for words, cost in paths.items())
    for words, route in zip(paths, routes, strict=True):
        arcs = [graph.arcs[number] for number in route]
        assert tuple(arc.label for arc in arcs) == words
        assert [0, *(arc.end for arc in arcs)] == [*(arc.start for arc in arcs), graph.last]


def test_merged_paths_share_their_beginnings_and_ends():
    graph, _ = merge_paths([["a", "light", "roast", "latte"], ["a", "late", "roast", "latte"]], [1.0, 3.0])
    assert [(arc.label, arc.cost) for arc in graph.arcs] == [
        ("a", 0),
        ("light", 0),
        ("late", 2),
        ("roast", 0),
        ("latte", 0),
    ]
