"""Explanations as data: what they say must be so, in the author's own names and lines."""

import re
from math import exp
from pathlib import Path

import pytest

import ltfg
from ltfg.views.drawing import outline, terminal
from ltfg.views.explanation.assembly import explain, listing

GRAMMAR = """\
intent open = (open | unlock) {NP:object} [please]
intent close = close {NP:object}
tree (NP[number=?n] Det[number=?n] N[number=?n])
tree (Det[number=singular] "a") | (Det "the")
family noun = (N <>:kind)
words noun[number=singular] = door | drawer
words noun[number=plural] = doors
tree (N*[once color] color:color)
list color = red | green
intent call = call {contact}
list contact
intent dim[room=hall] = dim it
intent say = say {message} to everyone
text message
"""
HASSIL = """\
language: en
intents:
  Greet:
    data:
      - sentences: ["say hello"]
  Say:
    data:
      - sentences: ["say {message}"]
  go:
    data:
      - sentences: ["go [very] (north|south) {steps} steps"]
  Dim:
    data:
      - sentences: ["dim it"]
        requires_context: {area: hall}
lists:
  message: {wildcard: true}
  steps: {range: {from: 1, to: 9}}
"""
FORMATS = {
    "g.ltfg": ("\nintent go = go [very] (north | south) now\n", 2),
    "g.yaml": (HASSIL, 11),
    "g.gram": ("#JSGF V1.0;\ngrammar g;\npublic <go> = go very* (north | south) now;\n", 3),
    "g.abnf": ("#ABNF 1.0;\nlanguage en;\nroot $go;\npublic $go = go very<0-3> (north | south) now;\n", 4),
    "g.grxml": (
        '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="go">\n'
        '<rule id="go">go <item repeat="0-2">very</item> <one-of><item>north</item><item>south</item></one-of> now'
        "</rule></grammar>",
        2,
    ),
    "rhino.yml": ('context:\n  expressions:\n    go:\n      - "go (very) [north, south] now"\n', 4),
    "g.cfg": ("\nS -> 'go' 'very' Way 'now'\nWay -> 'north' | 'south'\n", 2),
}


@pytest.fixture(scope="module")
def strict():
    return ltfg.Parser(ltfg.loads(GRAMMAR), repair="none")


@pytest.fixture(scope="module")
def repairing():
    return ltfg.Parser(ltfg.loads(GRAMMAR))


def written(sections):
    return "\n".join(line.plain for line in terminal.sections(sections))


def parser_of(tmp_path, name, **options):
    (tmp_path / name).write_text(FORMATS[name][0])
    return ltfg.Parser(ltfg.load(tmp_path / name), **options)


@pytest.mark.parametrize("heard", ["open the red door", ["open the read door", "open a drawer"], "banana", ""])
def test_the_result_is_the_parsers_own(repairing, heard):
    assert explain(repairing, heard, expect="close").result == repairing.parse(heard)


def test_the_derivation_is_a_path_of_rules_whose_probabilities_make_the_score(strict):
    explained = explain(strict, "open the red door")
    assert [line.type for line in explained.derivation].count("3") == 1
    assert re.findall(r'-> "(\w+)"', " ".join(x.text for x in explained.derivation)) == ["open", "the", "red", "door"]
    product = 1.0
    for line in explained.derivation:
        product *= line.probability
    assert product == pytest.approx(exp(-explained.scores[0].parts["rules"]))
    assert explained.failure is None


def test_a_score_is_all_in_its_named_parts(repairing):
    first, second = explain(repairing, ["open the read door", "open the red drawer"]).scores
    for score in (first, second):
        assert score.parts["other"] == pytest.approx(0, abs=1e-6)
    assert first.total < second.total
    assert max(first.parts["repairs"], second.parts["repairs"]) > 0


def test_a_word_selects_trees_that_are_used_kept_or_dropped():
    grammar = "intent a = turn on\nintent b = turn <way>\nintent c = turn around\nrule way = on"
    turn, _ = explain(ltfg.Parser(ltfg.loads(grammar)), "turn on").selections
    assert [tree.fate for tree in turn.trees] == ["used", "kept", "dropped"]
    assert (turn.trees[2].tree, turn.trees[2].place.line) == ('(S "turn around") -> c()', 3)


def test_the_chart_has_the_analysis_its_jokers_and_other_phrases(strict, repairing):
    bars = {bar[:4] for bar in explain(repairing, "open the red dor").chart}
    assert {("open", 0, 4, "used"), ("N", 2, 4, "used"), ("door", 3, 4, "joker")} <= bars
    assert ("NP", 1, 4, "unused") in {bar[:4] for bar in explain(strict, "shut the red door").chart}


def test_a_failure_says_where_it_stopped_and_what_was_expected(strict):
    failure = explain(strict, "open the dor the green drawer").failure
    assert failure.stop.position == 2
    assert set(failure.stop.words) == {"door", "drawer", "doors", "red", "green"}
    assert "N" in failure.stop.categories
    assert failure.stop.near_words[0] == "door"
    assert [(rule.tree.count("• N"), rule.place.line) for rule in failure.stop.rules] == [(1, 3)]
    assert failure.unknown == ["dor"]
    assert ("NP", 3, 6) in [bar[:3] for bar in failure.pieces]


def test_a_failure_at_either_end(strict):
    assert explain(strict, "close the").failure.stop.position == 2
    assert explain(strict, "close the door now").failure.stop.could_end
    assert {"open", "close", "call"} <= set(explain(strict, "now").failure.stop.words)
    assert explain(strict, "say good night").failure.stop.words == ["to"]


def test_an_empty_list_is_named_until_it_is_given(strict):
    assert explain(strict, "call Ada").failure.stop.empty_lists == ["contact"]
    assert explain(strict, "call Ada", lists={"contact": ["Ada"]}).failure is None


@pytest.mark.parametrize(
    ("heard", "clash", "line"),
    [
        ("open a doors", ("number", "is singular against plural", "a doors"), 3),
        ("open a doors banana", ("number", "is singular against plural", "a doors"), 3),
        ("open the red green door", ("color", "may come only once", "red green door"), 8),
        ("dim it", ("room", "is hall against the context's attic", "dim it"), 12),
    ],
)
def test_a_clash_names_its_feature_its_words_and_its_line(strict, heard, clash, line):
    (found,) = explain(strict, heard, context={"room": "attic"}).failure.clashes
    assert (found[:3], found.place.line) == (clash, line)


def test_a_condition_of_hassil_is_a_clash(tmp_path):
    parser = parser_of(tmp_path, "g.yaml", repair="none")
    (clash,) = explain(parser, "dim it", context={"area": "attic"}).failure.clashes
    assert (clash.feature, clash.problem, clash.place.line) == ("area", "must be hall, and it is attic", 14)


def test_why_an_intent_lost(strict, repairing):
    assert explain(strict, "open the door", expect="open").expectation.outcome == "won"
    listed = explain(strict, ["open the door", "close the door"], expect="close").expectation
    assert (listed.outcome, listed.score.text) == ("outscored", "close the door")
    far = explain(repairing, "close the door", expect="open")
    assert far.expectation.outcome == "out-of-reach"
    assert far.expectation.score.total > far.scores[0].total
    none = explain(strict, "close the door", expect="open").expectation
    assert (none.outcome, none.failure.stop.words) == ("no-reading", ["open", "unlock"])
    with pytest.raises(ltfg.LtfgError, match="did you mean 'close'"):
        explain(strict, "close the door", expect="clothes")


def test_an_intent_that_is_forbidden_or_outranked(tmp_path):
    guarded = ltfg.Parser(ltfg.loads("intent wipe = wipe the disk\nguard wipe exact"))
    assert explain(guarded, "wipe the desk", expect="wipe").expectation.outcome == "forbidden"
    assert explain(parser_of(tmp_path, "g.yaml"), "say hello", expect="Say").expectation.outcome == "outranked"


def test_an_intent_of_another_domain():
    parser = ltfg.Parser(ltfg.loads("intent go = go up"), also=[ltfg.loads("intent grow = grow up")], repair="none")
    assert explain(parser, "go up", expect="grow").expectation.failure.stop.words == ["grow"]


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_is_explained_in_its_own_lines(tmp_path, name):
    parser = parser_of(tmp_path, name, repair="none")
    explained = explain(parser, "go very banana")
    assert {"north", "south"} <= set(explained.failure.stop.words)
    places = {(Path(rule.place.file).name, rule.place.line) for rule in explained.failure.stop.rules}
    assert places == {(name, FORMATS[name][1])}
    parsed = explain(parser, "go very north 3 steps" if name == "g.yaml" else "go very north now")
    assert parsed.derivation
    assert "#" not in written(
        [*outline.sections(explained), *outline.sections(parsed), *outline.listed(listing(parser))]
    )


def test_the_score_of_tags_is_by_tag():
    grammar = "tags go, stop\nintent go = to {city}\nintent stop = stop\nlist city = york | rome"
    explained = explain(ltfg.Parser(ltfg.loads(grammar)), "well to york then stop", expect="go")
    parts = explained.scores[0].parts
    assert parts["go(city)"] < 0
    assert parts["stop()"] < 0
    assert {("go", 1, 3, "used"), ("stop", 4, 5, "used")} <= {bar[:4] for bar in explained.chart}
    assert (explained.failure, explained.expectation.outcome) == (None, "won")


def test_a_model_of_classes_is_explained_and_listed():
    models = Path(__file__).parents[1] / "samples" / "models"
    parser = ltfg.Parser(ltfg.load(models / "classes.ltfg"), model=models / "classes-1.model.gz")
    assert "any word as name" in written(outline.sections(explain(parser, "call ada")))
    assert "any word as name" in written(outline.listed(listing(parser)))


def test_a_lattice_is_drawn_whole_and_read_along_one_path(strict, tmp_path):
    (tmp_path / "l.txt").write_text("0 1 open open\n1 2 the the\n2 3 dog dog 0.1\n2 3 door door 1.5\n3\n")
    explained = explain(strict, next(iter(ltfg.read(tmp_path / "l.txt"))))
    assert {(arc.word, arc.is_read) for arc in explained.graph if arc.probability < 0.99} == {
        ("dog", False),
        ("door", True),
    }
    assert explained.words == ["open", "the", "door"]


def test_the_listed_rules_of_each_symbol_are_a_distribution():
    listed, totals = listing(ltfg.Parser(ltfg.loads(GRAMMAR), lists={"contact": ["Ada", "Bo"]})), {}
    for rule in listed.rules:
        left = re.sub(r"(?<=\])\[[^][]*\]$", "", rule.text.split(" -> ")[0])
        totals[left] = totals.get(left, 0) + rule.probability
    del totals["utterance"]
    assert totals == pytest.approx(dict.fromkeys(totals, 1.0))
    assert {"t[noun]", "t[noun~2]", "t[contact]"} <= totals.keys()
    assert listed.layers[-1] == ["close", "open"]


JSGF = "#JSGF V1.0;\ngrammar g;\n<b> = very;\npublic <a> = go {};"
ABNF = "#ABNF 1.0;\nlanguage en;\npublic $a = go {};"


@pytest.mark.parametrize(
    ("grammar", "shown"),
    [
        (JSGF.format("very*"), '("very")*'),
        (JSGF.format("<b>*"), "(b:b)*"),
        (JSGF.format("(far | near)*"), '("far" | "near")*'),
        (JSGF.format("([very] far)+"), '(["very"] "far")+'),
        (JSGF.format("<a>*"), "(a:a)*"),
        (ABNF.format("far <5>"), '("far")<5>'),
        (ABNF.format("(far | near) <0-9>"), '("far" | "near")<0-9>'),
        (ABNF.format("far <2->"), '(("far")<2> ("far")*)'),
        (ABNF.format("(far <2>) <0-3>"), '(("far")<2>)<0-3>'),
        (ABNF.format("$GARBAGE"), "(any word)*"),
        ("intent a = go (far | near)*", '("far" | "near")*'),
        ("intent a = go [far | near+]", '["far" | ("near")+]'),
    ],
)
def test_a_repeat_is_written_as_what_it_repeats(grammar, shown):
    texts = [rule.text for rule in listing(ltfg.Parser(ltfg.loads(grammar))).rules]
    assert f't[a] -> "go" t[{shown}]  => a()' in [text.replace("t[S]", "t[a]") for text in texts]
