"""A recognizer's own confusions, learned from transcripts and used as repair costs."""

import json
from dataclasses import replace
from math import log

import pytest

import ltfg
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.learning import confusions
from ltfg.learning.training_data import TrainingData
from ltfg.search.model.parts import PARTS
from ltfg.search.stages import domain_of

GRAMMAR = """
intent switch = turn {state} the {name}
list state = on | off
list name = lamp | fan | heater | kettle
"""
LAMP = [{"intent": "switch", "slots": {"state": "on", "name": "lamp"}}]


def training(lines):
    return TrainingData(domain_of(CompiledGrammar(ltfg.loads(GRAMMAR))), lines)


def logged(said, heard, times=8):
    return [{"transcript": said, "text": heard}] * times


def parser(lines, **options):
    before = training(lines)
    learned = json.loads(json.dumps(confusions.learn(before) or []))
    return replace(before, domain=PARTS["confusions"](before.domain, learned)).parser(**options)


@pytest.mark.parametrize(
    ("heard", "learned"),
    [
        ("turn on the van", ("lamp", "van", log(10 / 8))),
        ("turn on the lamb up", ("lamp", "lamb up", log(10 / 8))),
        ("turn on lamp", ("the", "", log(10 / 8))),
        ("turn on the lamp now", ("", "now", log(42 / 8))),
    ],
)
def test_what_is_changed_dropped_or_added_is_counted(heard, learned):
    assert confusions.learn(training(logged("Turn on the lamp.", heard))) == [(*learned[:2], round(learned[2], 3))]


def test_a_run_of_errors_is_shared_out_by_sound():
    found = confusions.learn(training(logged("turn on the kettle", "turn on duh cat all")))
    assert [each[:2] for each in found] == [("kettle", "cat all"), ("the", "duh")]


@pytest.mark.parametrize(
    "lines",
    [
        [{"text": "turn on the van"}] * 8,
        logged("turn on the lamp", "turn on the van", times=1),
        logged("turn on the radio", "turn on the rodeo"),
        logged("turn on the lamp", "don't turn on the lamp"),
        [{"transcript": "lamp", "text": "L AE M P"}] * 8,
    ],
    ids=["no transcript", "seen once", "not the grammar's", "a negation", "phones"],
)
def test_some_things_teach_nothing(lines):
    assert confusions.learn(training(lines)) is None


def test_each_hypothesis_counts_by_its_share_in_a_list_or_a_confusion_network():
    listed = {"nbest": [{"text": word, "score": -1.0} for word in ("van", "lamp")]}
    binned = {"cnet": [[{"word": word, "score": log(0.5)} for word in ("van", "lamp")]]}
    for line in (listed, binned):
        assert confusions.learn(training([{"transcript": "lamp", **line}] * 8)) == [("lamp", "van", round(log(2.5), 3))]


def test_a_learned_confusion_beats_a_nearer_sound():
    lines = logged("turn on the lamp", "turn on the van")
    assert parser([], accept=0).parse("turn on the van").frames[0]["slots"]["name"] == "fan"
    result = parser(lines, accept=0).parse("turn on the van")
    assert result.frames == LAMP
    assert [(each.strategy, each.heard, each.meant) for each in result.analyses[0].repairs] == [
        ("confusion", "van", "lamp")
    ]
    assert not parser(lines, accept=0, repair="none").parse("turn on the van").frames


@pytest.mark.parametrize("heard", ["turn on lamp", "turn on the lamp already"])
def test_a_word_that_is_often_dropped_or_added_is_a_confusion(heard):
    best = parser(logged("turn on the lamp", heard), accept=0).parse(heard).analyses[0]
    assert (best.frames, [each.strategy for each in best.repairs]) == (LAMP, ["confusion"])


def test_a_confusion_in_one_hypothesis_of_many_counts_for_little():
    heard = ["turn on the fans", "turn on the fang", "turn on the fen", "turn on the banana"]
    taught = parser(logged("turn on the lamp", "turn on the banana"), accept=0)
    assert taught.parse(heard).frames[0]["slots"]["name"] == "fan"
    assert taught.parse(heard[-1]).frames == LAMP


@pytest.mark.parametrize(
    ("taught", "heard"),
    [
        ("turn on the fan", ["turn on the fan", "turn on a fan"]),
        ("turn off the lamp", ["turn off the lamp", "turned off the lamp"]),
        ("turn on the lamp heater", ["turn on the lamp heater"]),
        ("never turn on the lamp", ["never turn on the lamp"]),
    ],
)
def test_a_clearly_heard_value_or_negation_is_not_overruled(taught, heard):
    result = parser(logged("turn on the lamp", taught, times=50)).parse(heard)
    assert result.frames != LAMP
    assert all(each.strategy != "confusion" for analysis in result.analyses for each in analysis.repairs)


def test_a_model_keeps_its_confusions_through_its_file_and_an_edit(tmp_path):
    lines = logged("turn on the lamp", "turn on the van") + logged("turn on the kettle", "turn on the cattle")
    ltfg.train(ltfg.loads(GRAMMAR), lines).save(tmp_path / "model.json")
    edited = ltfg.Parser(ltfg.loads(GRAMMAR.replace(" | kettle", "")), model=tmp_path / "model.json", accept=0)
    assert edited.parse("turn on the van").frames == LAMP
