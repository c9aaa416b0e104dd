"""Lattices and frames in the chart, and the algorithms under them."""

import itertools
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ltfg
from lig.determinize import determinized
from lig.graph import Arc, Graph
from lig.paths import best_routes, normalized, pruned
from repair import costs
from repair.frames import Trellis
from repair.vote import graph_vote, vote

HOME = """
intent switch = turn {state} the {device}
intent timer = wait {minutes} minutes
list state = on | off
list device = kettle | sprinklers | desk lamp
list minutes = five | nine | fifteen | fifty
"""
KETTLE = {"intent": "switch", "slots": {"state": "on", "device": "kettle"}}


@pytest.fixture(scope="module")
def parser():
    return ltfg.Parser(ltfg.loads(HOME))


def cnet(text):
    """Bins have spaces between them, and their words bars, the likeliest first. `_` is no word."""
    bins = [[word.replace("_", "!null") for word in words.split("|")] for words in text.split()]
    return {"cnet": [[{"word": word, "score": -4.0 * rank} for rank, word in enumerate(words)] for words in bins]}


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


def test_a_graph_of_separate_paths_votes_as_their_list_does():
    said, heard = (1000, 1001, 1002), [((1000, 1002), 0.3), ((1003, 1001, 1002, 1002), 1.2)]
    assert graph_vote(said, [(0, 1, phones, cost) for phones, cost in heard]) == pytest.approx(vote(said, heard))


def test_a_path_that_is_in_no_short_list_parses_strictly():
    strict = ltfg.Parser(ltfg.loads(HOME), repair="none", accept=0)
    result = strict.parse(cnet("_|a|b tern|torn|turn an|in|on a|thee|the _|c|d cattle|metal|kettle"))
    assert (result.frames, result.analyses[0].heard) == ([KETTLE], "turn on the kettle")


@pytest.mark.parametrize(
    ("heard", "strategy"),
    [
        ("turn on the|a cattle|cattles", "sound-alike"),
        ("turn on|in kettle", "bottom-up"),
        ("turn on um|_ the uh|er kettle", "disfluency"),
        ("turn off no|now on the kettle", "correction"),
    ],
)
def test_repairs_work_on_a_graph(parser, heard, strategy):
    best = parser.parse(cnet(heard)).analyses[0]
    assert best.frames == [KETTLE]
    assert strategy in [repair.strategy for repair in best.repairs]


def test_guards_and_ties_work_on_a_graph(parser):
    assert parser.parse(cnet("don't|won't turn on the|a kettle")).reason == "negation"
    tied = cnet("wait fifteen|fifty minutes")
    tied["cnet"][1][1]["score"] = -0.1
    assert sorted(parser.parse(tied).question.candidates) == ["fifteen", "fifty"]
    assert parser.parse(cnet("turn|torn on the|a kettle|cattle")).frames == [KETTLE]


def test_a_graph_of_no_words_is_silence(parser):
    assert parser.parse(cnet("_ _")).reason == "no-speech"


def test_a_graph_with_more_paths_than_can_be_listed_gets_an_answer(parser):
    bins = [[{"word": word, "score": -2.3} for word in "abcdefghi"] + [{"word": "!null", "score": -2.3}]] * 30
    assert parser.parse({"cnet": bins, "unit": "words"}).decision == "reject"


def test_a_slot_says_when_it_was_spoken(parser):
    words = [
        {"word": word, "start": at, "end": at + 0.5} for at, word in enumerate(["turn", "on", "the", "desk", "lump"])
    ]
    arcs = [{"from": at, "to": at + 1, **word} for at, word in enumerate(words)]
    for heard in ({"lattice": arcs}, [{"text": "Turn on the desk lump.", "words": words}, "turn on the desk lamp"]):
        assert parser.parse(heard).to_dict()["analyses"][0]["slot_times"] == [{"state": [1, 1.5], "device": [3, 4.5]}]
    assert "slot_times" not in parser.parse("turn on the kettle").to_dict()["analyses"][0]


def test_a_keyword_graph_parses_across_overlaps_and_gaps(parser):
    spotted = [("turn", 0, 0.42), ("on", 0.4, 0.6), ("nine", 0.3, 0.7), ("the", 0.9, 1.0), ("kettle", 1.3, 1.8)]
    heard = {"keywords": [{"word": word, "start": start, "end": end} for word, start, end in spotted]}
    assert parser.parse(heard).analyses[0].frames == [KETTLE]


def frames(text, doubts=()):
    """Each letter and then a blank. A doubt is a place and the letter that comes second there."""
    found = [frame for letter in text for frame in ({letter: 0.0}, {"": 0.0})]
    for place, letter in doubts:
        found[2 * place][letter] = -1.0
    return found


def test_frames_decode_to_a_tree_with_no_repair():
    strict = ltfg.Parser(ltfg.loads(HOME), repair="none", accept=0)
    best = strict.parse({"ctc": frames("turn on thecattle", [(11, "k"), (12, "e")])}).analyses[0]
    assert best.frames == [KETTLE]
    assert best.tree.leaves() == ["turn", "on", "the", "kettle"]
    assert {repair.strategy for repair in best.repairs} == {"frames"}


@pytest.mark.parametrize(("doubts", "minutes"), [([(7, "v")], "five"), ([(5, "n")], "nine")])
def test_the_frames_choose_where_the_best_letters_cannot(parser, doubts, minutes):
    assert (
        parser.parse({"ctc": frames("wait fine minutes", doubts)}).analyses[0].frames[0]["slots"]["minutes"] == minutes
    )


@given(
    st.lists(st.lists(st.floats(-0.5, 0), min_size=3, max_size=3), min_size=1, max_size=4), st.text("ab", max_size=2)
)
def test_the_trellis_finds_the_best_alignment(rows, text):
    table = [dict(zip(("", "a", "b"), row, strict=True)) for row in rows]
    aligned = [
        sum(max(frame.values()) - frame[letter] for frame, letter in zip(table, path, strict=True))
        for path in itertools.product(("", "a", "b"), repeat=len(table))
        if "".join(letter for letter, _ in itertools.groupby(path)) == text
    ]
    cost = Trellis(table).cost(text)
    assert cost == pytest.approx(min(aligned), abs=1e-9) if aligned else cost >= costs.OMITTED_LETTER
