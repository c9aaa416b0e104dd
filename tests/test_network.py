"""Extended context-free grammars: each word's path, the transition network, and the layers."""

from dataclasses import replace
from math import inf, log

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ltfg
from bench.network import flatten
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.parser import parser_of
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.search.input_graph import InputGraph
from ltfg.search.stages import domain_of
from ltfg.views.explanation.layers import layers
from repair.jokers import Evidence, Word

# Equation 1 of the ECFG paper.
TRAVEL = """
class DUMMY, FROM, TO, CITY
rule S = <DUMMY>* (<ORIG> | <DEST>) <DUMMY>*
rule ORIG = <FROM> <DUMMY>* <CITY>
rule DEST = <TO> <DUMMY>* <CITY>
"""
MUNICH = "I want to go to Munich"
WORLD_KNOWLEDGE = {("TO", "to"): 0.7, ("DUMMY", "to"): 0.3, ("CITY", "munich"): 1.0}
WORLD_KNOWLEDGE |= {("DUMMY", word): 1.0 for word in ("i", "want", "go")}


def viterbi(network, transitions, probabilities, words):
    """Equations 5 to 8, in costs: the best path's cost, and the state of each word."""

    def emission(state, word):
        if state.kind == "class":
            return -log(probabilities[state.label, word]) if (state.label, word) in probabilities else inf
        return 0.0 if (state.kind, state.label) == (("word", word) if word else ("end", "END")) else inf

    best = {0: (0.0, [])}
    for word in [*words, None]:
        arrivals = [
            (paid + cost + emission(network.states[following], word), [*path, following])
            for state, (paid, path) in best.items()
            for following, cost in transitions[state].items()
        ]
        best = {path[-1]: (cost, path) for cost, path in sorted(arrivals, reverse=True) if cost < inf}
    cost, path = best.get(len(network.states) - 1, (inf, []))
    return cost, [network.states[state] for state in path[:-1]]


def with_probabilities(text, probabilities):
    def class_words(inputs, compiled):
        for number, arc in enumerate(inputs.graph.arcs):
            for name, symbol in compiled.classes.items():
                if (name, arc.label) in probabilities:
                    cost = -log(probabilities[name, arc.label])
                    yield Word(symbol, arc.start, arc.end, cost, Evidence((number,), "", cost))

    return replace(domain_of(CompiledGrammar(ltfg.loads(text))), class_words=class_words)


def chart_cost(domain, words):
    inputs = InputGraph([Hypothesis(" ".join(words))], domain.compiled, "words")
    return domain.parse_strictly(domain.analyse(inputs, {})).search.chart.best_parse


def test_the_ten_states_of_the_paper():
    network, h, t = flatten(ltfg.loads(TRAVEL)), 1 / 2, 1 / 3
    assert network.equal_probabilities() == [
        [0, t, t, 0, 0, t, 0, 0, 0, 0],
        [0, t, t, 0, 0, t, 0, 0, 0, 0],
        [0, 0, 0, h, h, 0, 0, 0, 0, 0],
        [0, 0, 0, h, h, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, h, h],
        [0, 0, 0, 0, 0, 0, h, h, 0, 0],
        [0, 0, 0, 0, 0, 0, h, h, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, h, h],
        [0, 0, 0, 0, 0, 0, 0, 0, h, h],
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 1],
    ]
    assert " ".join(state.label for state in network.states) == "START DUMMY FROM DUMMY CITY TO DUMMY CITY DUMMY END"
    hierarchy = [",".join(state.path) for state in network.states]
    assert hierarchy == ["S"] * 2 + ["S,ORIG"] * 3 + ["S,DEST"] * 3 + ["S"] * 2


def test_the_munich_sentence_under_the_papers_equal_transitions():
    network = flatten(ltfg.loads(TRAVEL))
    equal = [{to: -log(share) for to, share in enumerate(row) if share} for row in network.equal_probabilities()]
    _, states = viterbi(network, equal, WORLD_KNOWLEDGE, MUNICH.lower().split())
    # With equal transitions a filler is cheaper inside a concept, so DEST begins at the first "to".
    inside = [("S", "DEST", name) for name in ("TO", "DUMMY", "DUMMY", "CITY")]
    assert [(*state.path, state.label) for state in states] == [("S", "DUMMY")] * 2 + inside


def test_the_munich_sentence_has_an_infinitive_where_fillers_are_rare_inside_a_concept():
    domain = with_probabilities(TRAVEL.replace("<DUMMY>* <CITY>", "[<DUMMY>+ @0.2] <CITY>"), WORLD_KNOWLEDGE)
    network = flatten(domain.compiled)
    _, states = viterbi(network, network.transitions, WORLD_KNOWLEDGE, MUNICH.lower().split())
    best = parser_of(domain, repair="none").parse(MUNICH).analyses[0]
    paths = [("S", "DUMMY")] * 4 + [("S", "DEST", "TO"), ("S", "DEST", "CITY")]
    assert [(*state.path, state.label) for state in states] == [word.path for word in best.words] == paths
    assert best.to_dict()["words"][-1] == {"word": "Munich", "path": ["S", "DEST", "CITY"]}


WORDS, CLASSES = ["red", "go", "up"], ["A", "B"]


def templates(*categories):
    def grow(inner):
        weighted = st.builds("{} @{}".format, inner, st.integers(1, 5))
        return st.one_of(
            st.builds("{} {}".format, inner, inner),
            st.builds("({} | {})".format, weighted, weighted),
            st.builds(str.format, st.sampled_from(["[{}]", "({})*", "({})+"]), inner),
            st.builds("({}; {})".format, inner, inner),
        )

    return st.recursive(
        st.sampled_from([*WORDS, *(f"<{name}>" for name in [*CLASSES, *categories])]), grow, max_leaves=4
    )


@given(
    st.tuples(templates("X", "Y"), templates("Y"), templates()),
    st.sets(st.sampled_from(['(X* "up")', "(*X A) @2", '(X? "go" B)', '(?Y "red")'])),
    st.dictionaries(st.tuples(st.sampled_from(CLASSES), st.sampled_from(WORDS)), st.floats(0.01, 1), min_size=3),
    st.lists(st.lists(st.sampled_from(WORDS), min_size=1, max_size=5), min_size=4, max_size=8),
)
def test_viterbi_over_the_network_equals_the_chart(rules, auxiliary, probabilities, sentences):
    text = "class A, B\nrule S = <X> <Y> | {}\nrule X = {}\nrule Y = {}\n".format(*rules)
    domain = with_probabilities(text + "".join(f"tree {tree}\n" for tree in sorted(auxiliary)), probabilities)
    network = flatten(domain.compiled)
    for words in sentences:
        cost, _ = viterbi(network, network.transitions, probabilities, words)
        assert cost == pytest.approx(chart_cost(domain, words))


def test_words_text_and_digits_are_states_and_dead_ends_are_not():
    grammar = ltfg.loads("intent a = say {m} | dial {n} | call {who}\ntext m\nnumber n = 1..5 digits\nlist who")
    states = flatten(grammar).states
    assert [state.kind for state in states] == ["start", "word", "text", "word", "number", "end"]
    assert (states[1].label, states[2].path) == ("say", ("S", "m"))


@pytest.mark.parametrize(("rules", "cycle"), [("x <a> | y", "a > a"), ("[<b>] x\nrule b = y <a> z", "a > b > a")])
def test_recursion_is_an_error_with_a_place(rules, cycle):
    with pytest.raises(ltfg.GrammarError, match=f"recursive .{cycle}") as raised:
        flatten(ltfg.loads(f"intent go = <a>\nrule a = {rules}"))
    assert raised.value.place.line > 1


def test_a_network_that_would_be_too_large_is_an_error():
    doubling = "".join(f"rule r{level} = <r{level + 1}> <r{level + 1}>\n" for level in range(40))
    with pytest.raises(ltfg.GrammarError, match=r"too large .* 500 states"):
        flatten(ltfg.loads(f"intent go = <r0>\n{doubling}rule r40 = x"), most_states=500)


def test_a_repaired_word_has_its_path_its_slots_and_what_was_heard():
    grammar = ltfg.loads("intent on = turn on the {thing}\nrule thing = {kind} lamp\nlist kind = desk | floor")
    best = ltfg.Parser(grammar, accept=0).parse("Turn on desk lamb").analyses[0]
    assert [(word.word, word.path[1:], word.labels, best.heard[slice(*word.span)]) for word in best.words[2:]] == [
        ("the", (), (), ""),
        ("desk", ("thing", "kind"), ("B-thing", "B-kind"), "desk"),
        ("lamp", ("thing",), ("I-thing",), "lamb"),
    ]
    assert "words" not in best.to_dict()


def test_each_of_several_commands_has_paths_from_the_start():
    best = ltfg.Parser(ltfg.loads("intent a = stop\nintent b = go"), accept=0).parse("stop and go").analyses[0]
    assert [(word.word, word.path) for word in best.words] == [("stop", ("S",)), ("go", ("S",))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (TRAVEL, [["CITY", "DUMMY", "FROM", "TO"], ["DEST", "ORIG"], ["S"]]),
        (
            "intent go = go [to ({a} | <b>)+]\nintent halt = halt\nlist a\nrule b = x <a>",
            [["a", "halt"], ["b"], ["go"]],
        ),
        ("intent go = <a>\nrule a = <b> | <c>\nrule b = x [<a>]\nrule c = y <c> | z", [["c"], ["a", "b"], ["go"]]),
        ("intent color = {color}\nlist color = red", [["color"]]),
        ('tree (S "take" (NP N)) -> take()\ntree (N "cup") | (*N "on" NP)\ntree (NP "it")', [["N", "NP"], ["take"]]),
    ],
)
def test_a_category_lies_above_its_parts_and_recursive_ones_share_a_layer(text, expected):
    assert layers(ltfg.loads(text)) == expected


def test_a_long_chain_in_another_format_is_layered(tmp_path):
    chain = "".join(f"<r{level}> = x <r{level + 1}>*;\n" for level in range(1100))
    (tmp_path / "g.gram").write_text(f"#JSGF V1.0;\ngrammar g;\npublic <go> = <r0>;\n{chain}<r1100> = y;")
    assert layers(ltfg.load(tmp_path / "g.gram")) == [*([f"r{level}"] for level in range(1100, -1, -1)), ["go"]]
