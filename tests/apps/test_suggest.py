"""`ltfg suggest`."""

import json
import tomllib
from pathlib import Path

import pytest

from ltfg import Parser, load
from ltfg.authoring.suggestions import Suggestion

GRAMMAR = """\
intent open = open the {thing}
intent close = close the {thing}
intent paint = paint the {thing} {colour}
list thing = door | window | gate
list colour = red | green
"""
LOG = [
    *("open the door", "open the door wide", "open the gate wide", "open the window wide"),
    *("lacquer the door red", "lacquer the gate green", "barricade the door", "barricade the gate"),
    *("open the refrigerator", "close the refrigerator", "never open the door", "never open the gate"),
    *["who won the football match yesterday"] * 5,
]


@pytest.fixture
def suggest(ltfg):
    def run(texts, *options):
        Path("doors.ltfg").write_text(GRAMMAR)
        Path("log.jsonl").write_text("".join(json.dumps({"text": text}) + "\n" for text in texts))
        return ltfg("suggest doors.ltfg log.jsonl", *options)

    return run


def by_word(run):
    return {each["word"]: each for each in json.loads(run.out)["suggestions"]}


def test_each_word_gets_the_line_that_its_evidence_suggests(suggest):
    found = by_word(suggest(LOG, "--json"))
    assert [(word, each["count"], tomllib.loads(each["toml"])) for word, each in found.items()] == [
        ("wide", 3, {"intents": {"open": {"harmless": ["wide"]}}}),
        ("barricade", 2, {"unsupported": ["barricade"]}),
        ("lacquer", 2, {"synonyms": {"paint": ["lacquer"]}}),
        ("refrigerator", 2, {"unsupported": ["refrigerator"]}),
    ]
    assert set(found["barricade"]["rivals"]) == {"open", "close"}
    assert found["wide"]["examples"][0] == {"heard": "open the door wide", "read_as": "open the door"}


def test_the_lines_mend_the_sentences_once_they_are_in_the_wording_file(suggest):
    found = by_word(suggest(LOG, "--json"))
    Path("doors.wording.toml").write_text("\n".join(["format = 1", found["wide"]["toml"], found["lacquer"]["toml"]]))
    assert Parser(load("doors.ltfg")).parse("lacquer the window red").decision == "accept"
    assert [*by_word(suggest(LOG, "--json"))] == ["barricade", "refrigerator"]


def test_the_list_can_be_cut(suggest):
    assert [*by_word(suggest(LOG, "--json", "-n", 1))] == ["wide"]
    assert "No such word is in 4 or more" in suggest(LOG, "--min-count", 4).out


def test_users_text_stays_text(suggest):
    run = suggest(["open the door \x1b\x07 [wide]", "open the gate\nwide"])
    assert run.status == 0 and "[wide]" in run.out and 'harmless = ["wide"]' in run.out
    assert all(row.isprintable() and not row.startswith("wide") for row in run.out.split("\n"))


@pytest.mark.parametrize("word", ['a"b', "a\\", "a\x7f\x1b\n", "größer", "\U000e0001"])
def test_the_line_is_toml_for_any_word(word):
    line = Suggestion(word, 1, "synonym", 1, 1, (), [word, "b.c"], word).toml()
    assert tomllib.loads(line) == {"intents": {f"{word} | b.c": {"synonyms": {word: [word]}}}}


def test_an_empty_log_and_a_grammar_of_tags_are_refused(suggest, ltfg):
    assert suggest([]).status == 2
    assert "takes any words" in ltfg("suggest restaurant log.jsonl").err
