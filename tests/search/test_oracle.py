"""Compiled grammars in the chart, against the brute-force tree combiner."""

import json
from collections import defaultdict
from math import exp

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tree_combiner import derived_trees

import ltfg
from lig.chart import Chart
from lig.derivation import Edge, walk
from lig.inside import inside_cost
from lig.kbest import best_derivations
from lig.space import search_space
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL
from ltfg.grammar.features import Feature
from ltfg.grammar.meaning import NO_MEANING, Constant, Meaning, SlotValue
from ltfg.grammar.trees import Anchor, Boundary, ElementaryTree, Grammar, Node, Side, Site
from ltfg.search.interpretation import Interpreter

MOST_WORDS = 4

drawn = settings(max_examples=2 * settings().max_examples)

categories = st.sampled_from(["X", "S"])
anchors = st.sampled_from([Anchor("up"), Anchor("down")])
slots = st.sampled_from(["", "", "p", "q"])
meanings = st.sampled_from(
    [
        *[NO_MEANING] * 4,
        Meaning("go"),
        Meaning("stop", (("p", Constant(1)),)),
        Meaning(slots=(("p", Constant(2)),)),
        Meaning(slots=(("q", SlotValue("p")),)),
        Meaning(value=Constant(3)),
        Meaning(value=SlotValue("p")),
    ]
)


def choices_of(name):
    values = [Feature(name, frozenset(letters)) for letters in ("a", "b", "ab", "bc", "")]
    return st.sampled_from([(), *[(Feature(name, variable=f"?{name}"),)] * 3, *((each,) for each in values), ()])


features = st.tuples(choices_of("f"), st.just(()) | choices_of("g")).map(lambda pair: pair[0] + pair[1])


@st.composite
def nodes(draw, category, depth, most_sites, slot=""):
    """One child leads to an anchor, and the others are sites."""
    has_inner = depth and draw(st.booleans())
    spine = draw(nodes(draw(categories), depth - 1, min(most_sites, 1), draw(slots)) if has_inner else anchors)
    children = draw(st.lists(st.builds(Site, categories, slots, features), max_size=most_sites))
    children.insert(draw(st.integers(0, len(children))), spine)
    spaced = [part for child in children for part in (Boundary(), child)][1:]
    return Node(category, tuple(spaced), slot, draw(features))


@st.composite
def trees(draw, category, most_sites, sides=(None,)):
    root, side = draw(nodes(category or draw(categories), 2, most_sites)), draw(st.sampled_from(sides))
    is_special = draw(st.booleans())
    weight = draw(st.sampled_from([1.0, 3.0]))
    return ElementaryTree(root, draw(meanings), weight, side, bool(side) and is_special, not side and is_special)


@st.composite
def grammars(draw):
    initial = [draw(trees("S", 0)), draw(trees("X", 0)), draw(trees("S", 2)), *draw(st.lists(trees("", 1), max_size=1))]
    auxiliary = draw(st.lists(trees("", draw(st.integers(0, 1)), tuple(Side)), min_size=1, max_size=3))
    soft = draw(st.sampled_from([{}, {"f": 1.5}, {"f": 1.5, "g": 0.5}]))
    return Grammar((*initial, *auxiliary), soft=soft)


def forest_of(compiled, length):
    """Of every sentence with this many words."""
    words = [(symbol, place, place + 1) for symbol in compiled.lexicon.words for place in range(length)]
    chart = Chart(compiled.table, GOAL, [0.0] * (length + 1), compiled.features.unify)
    for word in words:
        chart.add_edge(*word, 0.0)
    chart.widen(search_space(compiled.table, words, length))
    chart.parse()
    return chart.forest


def spelled(meaning):
    return json.dumps(meaning, sort_keys=True)


def assert_agreement(grammar, most_words=MOST_WORDS):
    compiled, built = CompiledGrammar(grammar), derived_trees(grammar, most_words)
    expected, found = defaultdict(list), defaultdict(list)
    for each in built:
        expected[each.words, each.children, spelled(each.value())].append(each.probability)
    for length in range(1, most_words + 1):
        forest = forest_of(compiled, length)
        for cost, derivation in best_derivations(forest):
            phrase = Interpreter(compiled).sentences(derivation)[0]
            edges = [node for node in walk(derivation) if isinstance(node, Edge)]
            words = tuple(compiled.lexicon.words[edge.symbol] for edge in edges)
            found[words, tuple(phrase.children), spelled(phrase.value())].append(exp(-cost))
        total = sum(each.probability for each in built if len(each.words) == length)
        assert exp(-inside_cost(forest)) == pytest.approx(total)
    assert found.keys() == expected.keys()
    for key, probabilities in expected.items():
        assert sorted(found[key]) == pytest.approx(sorted(probabilities)), key


@drawn
@given(grammars())
def test_the_chart_agrees_on_language_trees_meanings_and_weights(grammar):
    assert_agreement(grammar)


@pytest.mark.parametrize("soft", ["", "soft n @2"])
@pytest.mark.parametrize(
    "sentence",
    [
        '(S W[n=?v] (P "and") W[n=?v])',
        '(S W[n=?v] (P "and" W[n=?v]))',
        '(S (P W[n=?v] "and") (P[n=x] (Q W[n=?v])))',
        '(S W[n=?v] (P[n=?v] "and"))',
        '(S (P[n=?v] "and" W[n=?v]) W[n=?v])',
        '(S T[n=x] "and") | (T[n=?v] (P "and" W[n=?v]))',
    ],
)
def test_the_chart_agrees_on_variables_at_any_depth(sentence, soft):
    words = '(W[n=x] "one") | (W[n=y] "two") | (W[n=x|y] "some") | (W "any") | (P*[n=y] "both")'
    assert_agreement(ltfg.loads(f"{soft}\ntree {sentence} | {words}"), most_words=5)


def test_the_combiner_on_an_example_worked_by_hand():
    grammar = ltfg.loads("""
        tree (S "take" N:object) -> take()
        tree (N "box":kind) @3 | (N "cup":kind) | (N*[once color] "red":color)
    """)
    found = {" ".join(each.words): (each.probability, each.slot_values()) for each in derived_trees(grammar, 9)}
    assert found == {
        "take box": (3 / 8, {"object": {"kind": "box"}}),
        "take cup": (1 / 8, {"object": {"kind": "cup"}}),
        "take red box": (3 / 16, {"object": {"color": "red", "kind": "box"}}),
        "take red cup": (1 / 16, {"object": {"color": "red", "kind": "cup"}}),
    }


@pytest.mark.parametrize(
    "source",
    [
        # A tree's own meaning is added after furcation, so it matters which node a guest stands on.
        'tree (S X) | (X "go") -> (p=1) | (S* "up") -> (p=2) | (X* "up") -> (p=2)',
        # The same words, on either side of a site.
        'tree (S X:p) | (X "go" Y) | (X Y "go") | (Y "up")',
    ],
)
def test_distinct_derivations_leave_out_no_meaning(source):
    grammar = ltfg.loads(source)
    compiled = CompiledGrammar(grammar)
    derivations = best_derivations(forest_of(compiled, 2), distinct=True)
    found = {spelled(Interpreter(compiled).sentences(derivation)[0].value()) for _, derivation in derivations}
    assert found == {spelled(each.value()) for each in derived_trees(grammar, 2) if len(each.words) == 2}
    assert len(found) == 2
