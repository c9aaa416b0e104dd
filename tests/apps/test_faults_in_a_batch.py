"""Inputs that once ended in a traceback, and what a fault in one utterance does to the others."""

import json
import sys

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app

VOLUME = "intent volume = set volume to {n}\nnumber n = 0..50\n"


@pytest.fixture
def grammar(tmp_path):
    (tmp_path / "volume.ltfg").write_text(VOLUME)
    return tmp_path / "volume.ltfg"


@pytest.mark.parametrize("text", ["5, no, ten", "5, no, 10", "five, no, 10", "5, no, 20, sorry, ten"])
def test_a_number_in_digits_is_corrected(grammar, text):
    result = ltfg.Parser(ltfg.load(grammar)).parse(f"set volume to {text}")
    assert [frame["slots"] for frame in result.frames] == [{"n": 10}]


def test_a_number_that_was_taken_back_is_not_carried_over(grammar):
    result = ltfg.Parser(ltfg.load(grammar)).parse("set volume to 20, no, for")
    assert {"n": 20} not in [frame["slots"] for frame in result.frames]


@pytest.mark.parametrize("quiet", [20, 100, 200, 400, 800])
def test_a_long_quiet_confusion_network_keeps_its_words(quiet):
    noise = [[{"word": "!null", "score": -0.01}, {"word": word, "score": -4.6}] for word in ("uh", "the")]
    words = [[{"word": word, "score": 0}] for word in ("brew", "a", "latte")]
    result = ltfg.Parser(ltfg.load("coffee")).parse({"cnet": noise * (quiet // 2) + words})
    assert result.analyses[0].frames[0]["slots"] == {"coffeeDrink": "latte"}


@pytest.fixture
def corpus(tmp_path, monkeypatch):
    """Three labelled lines, with a parser that fails on the second."""
    parse = ltfg.Parser.parse
    monkeypatch.setattr(ltfg.Parser, "parse", lambda self, line: {}["lost"] if line["id"] == 2 else parse(self, line))
    lines = [
        {"id": n, "text": f"set volume to {n}", "frames": [{"intent": "volume", "slots": {"n": n}}]} for n in (1, 2, 3)
    ]
    (tmp_path / "corpus.jsonl").write_text("\n".join(map(json.dumps, lines)))
    return tmp_path / "corpus.jsonl"


# A worker has the broken parser only if it is a fork.
JOBS = ["1", pytest.param("2", marks=pytest.mark.skipif(sys.platform != "linux", reason="needs fork"))]


@pytest.mark.parametrize("jobs", JOBS)
def test_a_fault_is_an_error_of_its_line_and_later_lines_go_on(grammar, corpus, jobs):
    done = CliRunner().invoke(app, ["parse", str(grammar), str(corpus), "--json", "--jobs", jobs])
    first, second, third = map(json.loads, done.stdout.splitlines())
    assert (done.exit_code, first["decision"], third["decision"]) == (1, "accept", "accept")
    assert list(second) == ["id", "error"]
    assert "corpus.jsonl:2" in second["error"]
    assert "KeyError('lost')" in second["error"]


@pytest.mark.parametrize("jobs", JOBS)
def test_eval_counts_a_fault_as_a_miss(grammar, corpus, jobs):
    done = CliRunner().invoke(app, ["eval", str(grammar), str(corpus), "--json", "--jobs", jobs])
    assert (done.exit_code, json.loads(done.stdout)["n"]) == (1, 3)
    assert "KeyError('lost')" in done.stderr
