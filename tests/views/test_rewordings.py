"""How reworded and reordered sentences are shown."""

import pytest

import ltfg
from ltfg.views.drawing.summary import analysis_rows
from ltfg.views.explanation.assembly import explain

GRAMMAR = "intent switch = turn {state} the {room} lights\nlist state = on | off\nlist room = kitchen | hall"


@pytest.fixture(scope="module")
def parser():
    return ltfg.Parser(ltfg.loads(GRAMMAR), accept=0)


def test_each_kind_of_repair_has_its_label_and_leftovers_are_named(parser):
    rows = analysis_rows(parser.parse("turn on the kitten lights now").analyses[0])
    assert [label for label, _ in rows] == ["heard", "meant", "repair", "reword", "frame"]
    assert ("unused", "banana") in analysis_rows(parser.parse("turn on the hall lights banana").analyses[0])


def test_a_reordered_sentence_is_shown_whole(parser):
    explained = explain(parser, "hall lights on")
    rows = analysis_rows(explained.result.analyses[0])
    assert rows[:2] == [("heard", "hall lights on"), ("meant", "turn on the hall lights")]
    assert [bar.label for bar in explained.chart if bar[3] == "joker"] == ["reordered"]
