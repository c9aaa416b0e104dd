"""Extreme inputs end in the right answer, or say that they were cut short. bench/extremes.py times them, and more."""

import pickle
import sys

import pytest

import ltfg
from bench.extremes import COMMON, DIAL, LIGHTS, cases
from ltfg.parser import first_domain, parser_of, parses_of, setup_of
from ltfg.search import chart_search as search
from ltfg.search import voting

CASES = cases()
COMMAND = "turn on the kitchen light "


def searched(parser, heard):
    (parse,) = parses_of(parser_of(first_domain(parser), repair=setup_of(parser).strategies, accept=0), heard)
    return parse


@pytest.mark.parametrize(
    ("name", "most_links"),
    [
        ("20,000 hypotheses", 1000),
        ("30 digits", 1000),
        ("30 digits, seven hypotheses", 30_000),
        ("twelve in any order", 15_000),
        ("five free texts", 40_000),
        ("400 words looping", 5000),
        ("400 words looping, seven hypotheses", 20_000),
        ("400 words looping after a command", 5000),
        ("450 words looping", 5000),
    ],
)
def test_the_right_answer_within_few_links(name, most_links):
    grammar, heard, slots = CASES[name]
    parser = ltfg.Parser(ltfg.loads(grammar))
    result = parser.parse(heard)
    assert [frame["slots"] for frame in result.analyses[0].frames] == [slots]
    assert result.decision != "reject" and not result.cut_short
    assert len(searched(parser, heard).search.chart.forest.links) <= most_links


def test_a_network_of_equal_words_is_never_accepted(monkeypatch):
    monkeypatch.setattr(search, "BUDGET", 20_000)
    monkeypatch.setattr(voting, "RANKING_BUDGET", 10_000_000)
    grammar, heard, _ = CASES["80 bins of ten digits"]
    parser = ltfg.Parser(ltfg.loads(grammar), accept=1e-9)
    result = parser.parse(heard)
    assert (result.cut_short, result.frames) == (True, [])
    assert len(searched(parser, heard).search.chart.forest.links) <= 41_000


def test_a_line_of_100_000_words_is_refused():
    with pytest.raises(ltfg.InputError, match="400 words"):
        ltfg.Parser(ltfg.loads(LIGHTS)).parse(CASES["a line of 100,000 words"].heard)


def test_the_repair_of_a_loop_spans_all_of_it():
    heard = (COMMAND * 90).strip()
    (repair,) = ltfg.Parser(ltfg.loads(LIGHTS)).parse(heard).analyses[0].repairs
    assert (repair.strategy, repair.span) == ("hallucination", (len(COMMAND), len(heard)))


def test_a_loop_that_is_read_as_words_is_not_accepted_with_rounds_missing():
    heard = "call" + " one" * 150
    assert len(ltfg.Parser(ltfg.loads(DIAL), repair="none").parse(heard).frames[0]["slots"]["digit"]) == 150
    result = ltfg.Parser(ltfg.loads(DIAL)).parse(heard)
    assert (result.decision, result.reason) == ("confirm", "cut-short")


def test_a_ranking_that_was_cut_short_gives_its_best_and_accepts_only_if_forced(monkeypatch):
    parser, heard = ltfg.Parser(ltfg.loads(LIGHTS)), "turn on the kitchin light"
    whole = parser.parse(heard)
    monkeypatch.setattr(voting, "RANKING_BUDGET", 100)
    short = parser.parse(heard)
    assert (whole.decision, short.decision, short.reason, short.cut_short) == ("accept", "confirm", "cut-short", True)
    assert [analysis.frames for analysis in short.analyses] == [whole.frames]
    forced = ltfg.Parser(ltfg.loads(LIGHTS), accept=0).parse(heard)
    assert (forced.frames, forced.cut_short) == (whole.frames, True)


def test_the_sound_lookup_counts_against_the_budget(monkeypatch):
    names = CASES["400 words under 1,000 names"].grammar.split(" | ")[:200]
    parser, heard = ltfg.Parser(ltfg.loads(" | ".join(names)), repair="sound-alike"), "turn on the " + "gabo" * 9
    chart = searched(parser, heard).search.chart
    monkeypatch.setattr(search, "BUDGET", len(chart.forest.links))
    assert not chart.cut_short and parser.parse(heard).cut_short


def test_long_hypotheses_are_searched_only_as_far_as_their_words_allow():
    heard = [" ".join([str(rank), *(COMMON[at * at % 97 % 10] for at in range(99))]) for rank in range(50)]
    (parse,) = parses_of(ltfg.Parser(ltfg.loads(LIGHTS), repair="none"), heard)
    assert [path.rank for path in parse.inputs.paths] == list(range(20))


def test_a_rival_that_was_left_out_with_the_best_score_stops_an_accept():
    parser, texts = ltfg.Parser(ltfg.loads(LIGHTS)), [COMMAND, *(f"{COMMAND} {count}" for count in range(60))]
    assert parser.parse([(text, 0) for text in [*texts, "turn off the kitchen light"]]).reason == "cut-short"
    assert not parser.parse([(COMMAND, 0)] * 30_000).cut_short


def test_the_hypotheses_that_are_kept_share_the_whole_vote():
    heard = [(f"don't {COMMAND} {'a' * (rank % 40)} {'b' * (rank // 40)}", -rank / 1000) for rank in range(1000)]
    (parse,) = parses_of(ltfg.Parser(ltfg.loads(LIGHTS)), heard)
    assert sum(path.share for path in parse.inputs.paths) == pytest.approx(1)


def test_a_deep_tree_is_read_drawn_and_pickled_and_the_recursion_limit_stays():
    parser = ltfg.Parser(ltfg.loads("intent go = <s>\nrule s = a [<t>] [b]\nrule t = <u>\nrule u = <s>"), repair="none")
    before = sys.getrecursionlimit()
    result = pickle.loads(pickle.dumps(parser.parse("a " * 200)))
    assert result.decision == "accept" and result._repr_html_()
    assert result.analyses[0].tree.label() and sys.getrecursionlimit() == before
    short = parser.parse("a a b b")
    assert pickle.loads(pickle.dumps(short)) == short
