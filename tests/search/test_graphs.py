"""Lattices and frames in the chart."""

import pytest

import ltfg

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


def test_a_path_that_is_in_no_short_list_parses_strictly():
    strict = ltfg.Parser(ltfg.loads(HOME), repair="none", accept=0)
    result = strict.parse(cnet("_|a|b tern|torn|turn an|in|on a|thee|the _|c|d cattle|metal|kettle"))
    assert (result.frames, result.analyses[0].heard) == ([KETTLE], "turn on the kettle")


@pytest.mark.parametrize(
    ("heard", "strategy"),
    [
        ("turn on the|a cattle|cattles", "sound-alike"),
        ("turn on|in kettle", "harmless"),
        ("turn on um|_ the uh|er kettle", "disfluency"),
        ("turn off no|now on the kettle", "correction"),
    ],
)
def test_repairs_work_on_a_graph(parser, heard, strategy):
    best = parser.parse(cnet(heard)).analyses[0]
    assert best.frames == [KETTLE]
    assert strategy in [repair.strategy for repair in best.repairs]


def test_a_missing_word_is_supplied_on_a_graph_by_sound_too():
    best = ltfg.Parser(ltfg.loads(HOME), repair="bottom-up").parse(cnet("turn on|in kettle")).analyses[0]
    assert (best.frames, [repair.strategy for repair in best.repairs]) == ([KETTLE], ["bottom-up"])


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
