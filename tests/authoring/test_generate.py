"""`ltfg generate`: what is drawn parses back, and follows the grammar's weights."""

import json
import os
import subprocess
import sys
from collections import Counter
from itertools import islice

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.authoring.generation.libraries import read_library
from ltfg.authoring.generation.sentences import sentences
from ltfg.formats.bundled import bundled_grammars
from ltfg.parser import compiled_of

COUNT = int(os.environ.get("LTFG_GENERATED", "100"))

HASSIL = """
language: en
skip_words: [please]
intents:
  Dim:
    data:
      - sentences: ["dim {name} to {0..100:level}"]
        requires_context: {domain: light}
      - sentences: ["dim (here|there)"]
        requires_context: {area: {slot: true}}
        required_keywords: [here]
  Play:
    data:
      - sentences: ["play {song} on {name}"]
        excludes_context: {domain: light}
lists:
  song: {wildcard: true}
  name:
    values:
      - {in: lamp, out: lamp, context: {domain: light}}
      - {in: radio, out: radio, context: {domain: player}}
"""


def drawn(grammar, count=COUNT, **options):
    """Each is checked by a strict parse."""
    parser = ltfg.Parser(ltfg.loads(grammar) if isinstance(grammar, str) else grammar, repair="none", **options)
    found = list(islice(sentences(compiled_of(parser), context=options.get("context")), count))
    for each in found:
        assert each.frames in [analysis.frames for analysis in parser.parse(each.text, context=each.context).analyses]
    return Counter(each.text for each in found)


@pytest.mark.parametrize("name", bundled_grammars())
def test_sentences_of_a_bundled_grammar_parse_back(name):
    assert len(drawn(read_library(name) or ltfg.load(name))) > COUNT / 3


def test_features_agree_even_where_they_are_soft():
    grammar = """
        soft n
        tree (S D[n=?n] N[n=?n]) | (N*[once size] "big")
        rule D[n=one] = this
        rule D[n=many] = these
        rule N[n=one] = cup
        rule N[n=many] = cups
        joker (D ?)
    """
    assert set(drawn(grammar)) == {"this cup", "this big cup", "these cups", "these big cups"}


def test_conditions_hold_and_bring_their_context():
    texts = drawn(HASSIL)
    assert {tuple(text.split()[:2]) for text in texts if text.startswith("dim")} == {("dim", "lamp"), ("dim", "here")}
    assert {text.split()[-1] for text in texts if text.startswith("play")} == {"radio"}


def test_a_context_chooses_among_sentences():
    assert set(drawn("intent a[asked=size] = big\nintent b[asked=name] = Ada", context={"asked": "name"})) == {"Ada"}


def test_a_model_changes_the_weights():
    grammar = ltfg.loads("intent a = up @9 | down")
    assert 240 < drawn(grammar, 300)["up"] < 295
    assert drawn(grammar, 300, model=ltfg.train(grammar, ["down"] * 200))["down"] > 200


def test_recursion_that_would_run_away_ends():
    lengths = [len(text.split()) for text in drawn("rule S = <S> a @999 | <S> b <S> @99 | c", 20)]
    assert 8 < max(lengths) < 100


def test_a_long_sentence_is_no_runaway():
    assert [len(text.split()) for text in drawn("intent a = <b> <b> <b>\nrule b = " + "go " * 20, 2)] == [60]


def test_numbers_free_text_and_lists():
    grammar = "intent a = add {n} {who} {note}\nnumber n = -9999999..9999999 step 0.5\ntext note\nlist who"
    texts = drawn(grammar, lists={"who": ["Ada"]})
    assert {text.split()[1][-1].isdigit() for text in texts} == {True, False}


def test_tags_come_in_rows_that_do_not_clash():
    texts = drawn("tags yes, no, food\nintent yes[is=yes] = yes\nintent no[is=no] = no\nlist food = pie | soup", 200)
    rows = [set(text.split()) for text in texts]
    assert any({"yes", "pie"} <= row for row in rows)
    assert not any({"yes", "no"} <= row or {"pie", "soup"} <= row for row in rows)


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        ("intent a = call {b}\nlist b", "found no sentence"),
        ("rule S = <S> a", "found no sentence"),
        ("intent a = {b}\nrule b = go -> 1 / 0", "cannot work out"),
    ],
)
def test_a_grammar_with_no_sentence(grammar, message):
    with pytest.raises(ltfg.GrammarError, match=message):
        drawn(grammar)


def test_the_lines_are_a_corpus_and_a_seed_fixes_them(tmp_path):
    call = ["generate", "room", "-n", "20", "--json", "--seed"]
    first, other = (CliRunner().invoke(app, [*call, seed]).stdout for seed in ("1", "-1"))
    again = subprocess.run([sys.executable, "-m", "ltfg", *call, "1"], capture_output=True, text=True, check=True)
    assert again.stdout == first != other
    assert [list(json.loads(line)) for line in first.splitlines()] == [["id", "text", "frames"]] * 20
    (corpus := tmp_path / "corpus.jsonl").write_text(first)
    assert CliRunner().invoke(app, ["eval", "room", str(corpus), "--json"]).exit_code == 0
