"""Speed is guarded by the size of the chart, which is the same on every machine.

A count may grow by a quarter. Where a change is meant to move one further, put the new count here.
"""

from itertools import islice
from pathlib import Path

import pytest

import ltfg
from bench.forests import GRAMMARS, SENTENCES
from ltfg.search import chart_search as search

CORPORA = Path(__file__).resolve().parents[2] / "corpora"
SLACK = 1.25


@pytest.fixture
def sizes(monkeypatch):
    """The items and the links of all the charts that some parses make."""
    charts, make = [], search.Chart
    monkeypatch.setattr(search, "Chart", lambda *arguments: charts.append(make(*arguments)) or charts[-1])

    def of(parser, utterances):
        charts.clear()
        for heard in utterances:
            parser.parse(heard)
        assert charts and not any(chart.cut_short for chart in charts)
        return sum(len(chart.forest.items) for chart in charts), sum(len(chart.forest.links) for chart in charts)

    return of


def assert_within(found, known):
    assert all(count <= SLACK * usual for count, usual in zip(found, known, strict=True)), found


def recorded(corpus):
    return [utterance.fields for utterance in islice(ltfg.read(CORPORA / corpus), 0, None, 5)]


@pytest.mark.parametrize(
    ("grammar", "corpus", "repair", "known"),
    [
        ("coffee", "coffee.jsonl", "none", (914, 915)),
        ("coffee", "coffee.jsonl", "all", (12_479, 14_363)),
        ("room", "room.jsonl", "all", (68_596, 78_774)),
        (CORPORA / "car.ltfg", "car.jsonl", "all", (13_520, 15_790)),
    ],
)
def test_recorded_speech(sizes, grammar, corpus, repair, known):
    assert_within(sizes(ltfg.Parser(ltfg.load(grammar), repair=repair), recorded(corpus)), known)


@pytest.mark.parametrize(("repair", "known"), [("none", (249, 260)), ("all", (39_262, 46_233))])
def test_a_large_grammar_on_commands_and_on_other_talk(sizes, repair, known):
    pytest.importorskip("home_assistant_intents")
    lists = {"name": [{"in": "desk lamp", "context": {"domain": "light"}}], "area": ["kitchen", "hall"]}
    commands = [["turn of the desk lamb", "turn off the desk lamb"], "set the kitchen lights to 40%", "set a time her"]
    parser = ltfg.Parser(ltfg.load("hass:en"), lists=lists, repair=repair)
    assert_within(sizes(parser, [*commands, *recorded("car.jsonl")[::3]]), known)


@pytest.mark.parametrize(("name", "known"), [("attachment", (424, 788)), ("S -> S S", (3440, 14_061))])
def test_an_ambiguous_forest_has_quadratic_items_and_cubic_links(sizes, name, known):
    parser = ltfg.Parser(ltfg.loads(GRAMMARS[name]), repair="none")
    half, whole = (sizes(parser, [" ".join(words)]) for words in SENTENCES[name][1:3])
    growth = len(SENTENCES[name][2]) / len(SENTENCES[name][1])
    assert_within(whole, (half[0] * growth**2, half[1] * growth**3))
    assert_within(whole, known)


def test_a_long_list_of_names(sizes):
    grammar = ltfg.loads("intent on = turn on [the] {name}\nlist name = lamp")
    syllables = [consonant + vowel for consonant in "bdgkrsz" for vowel in "iou"]
    names = [f"{first}{second}sh speaker" for first in syllables for second in syllables]
    parser = ltfg.Parser(grammar, lists={"name": ["desk lamp", *names]})
    assert_within(sizes(parser, ["turn on the desk lamb"]), (113, 129))
