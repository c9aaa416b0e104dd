"""Which meaning wins, and whether it is acted on."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import ltfg
from bench.strategies import percent_correct
from ltfg.search import chart_search as search

TOP = Path(__file__).parents[2]
COFFEE = ltfg.load("coffee")
PARSER = ltfg.Parser(COFFEE)


def drink(result):
    return result.analyses[0].frames[0]["slots"].get("coffeeDrink")


def test_scores_decide_between_two_exact_hypotheses_whatever_their_offset():
    for offset in (0, -500, 500):
        assert drink(PARSER.parse([("brew a latte", offset - 6), ("brew a mocha", offset)])) == "mocha"


def test_without_scores_the_order_decides():
    assert drink(PARSER.parse(["brew a latte", "brew a mocha"])) == "latte"
    assert drink(PARSER.parse(["brew a mocha", "brew a latte"])) == "mocha"


def test_an_exact_last_hypothesis_does_not_outvote_the_rest():
    heard = [f"brew a {word}" for word in ("moca", "mocker", "moka", "moker", "mucka", "mocca", "latte")]
    assert drink(PARSER.parse(heard)) == "mocha"
    assert drink(ltfg.Parser(COFFEE, repair="none").parse(heard)) == "latte"


def test_weights_give_the_posterior_of_homophones():
    grammar = ltfg.loads("intent rare = good night\nintent common = good night @3")
    result = ltfg.Parser(grammar).parse("good night")
    assert [(each.frames[0]["intent"], round(each.probability, 6)) for each in result.analyses] == [
        ("common", 0.75),
        ("rare", 0.25),
    ]
    assert result.confidence == result.analyses[0].probability
    assert ltfg.Parser(grammar, accept=0.8).parse("good night").reason == "low-confidence"


def test_analyses_are_distinct_meanings_best_first():
    analyses = PARSER.parse(["get me a ice coffee", "give me an iced coffee", "give me a house coffee"]).analyses
    assert (
        len({json.dumps([each.frames, [hole.slot for hole in each.holes]], sort_keys=True) for each in analyses})
        == len(analyses)
        > 1
    )
    assert [each.probability for each in analyses] == sorted((each.probability for each in analyses), reverse=True)


@pytest.mark.parametrize(
    ("heard", "decision", "reason"),
    [
        ("", "reject", "no-speech"),
        ("what is the weather like in the mountains", "reject", "question"),
        ("the weather in the mountains is lovely", "reject", "no-parse"),
        ("do not make me a large dark roast latte with soy milk", "reject", "negation"),
        ("make me a latte without sugar", "reject", "negation"),
        ("brew a small large latte", "confirm", "dropped-words"),
        ("can I get a large double shot dark roast cappuccino with soy milk small", "confirm", "dropped-words"),
    ],
)
def test_what_is_not_acted_on(heard, decision, reason):
    result = PARSER.parse(heard)
    assert (result.decision, result.reason, result.frames) == (decision, reason, [])


def test_a_forced_choice_takes_the_best_analysis_with_no_hole():
    assert PARSER.parse("can I get a pizza").analyses[0].holes
    result = ltfg.Parser(COFFEE, accept=0).parse("can I get a pizza")
    assert (result.decision, result.analyses[0].holes) == ("accept", [])


def test_a_search_that_was_cut_short_says_so_and_accepts_nothing(monkeypatch):
    monkeypatch.setattr(search, "BUDGET", 60)
    result = PARSER.parse(["can I get a large dark roast latte", "can I get a small dark rose latte"])
    assert (result.cut_short, result.reason, result.frames) == (True, "cut-short", [])


def test_an_exact_first_hypothesis_is_repaired_only_if_another_disputes_it(monkeypatch):
    widths, repair = [], search.ChartSearch.repair
    monkeypatch.setattr(search.ChartSearch, "repair", lambda self, *given: widths.append(given) or repair(self, *given))
    parser = ltfg.Parser(ltfg.loads("intent lock = lock the back door\nintent unlock = unlock the back door"))
    assert parser.parse([("unlock the back door", -1), ("unlock the bag door", -1)]).decision == "accept"
    assert not widths
    assert parser.parse([("unlock the back door", -1), ("um lock the back door", -1)]).reason == "tie"
    assert widths


@pytest.mark.parametrize("heard", ["Dial 21!", "dial twenty-one", "DIAL twenty one"])
@pytest.mark.parametrize("written", ["21", "twenty one"])
def test_digits_and_number_words_are_the_same(heard, written):
    parser = ltfg.Parser(ltfg.loads(f"intent dial = dial {written}\nintent other = dial 2 1 0"), repair="none")
    assert parser.parse(heard).frames == [{"intent": "dial", "slots": {}}]


def test_the_longest_utterance_parses_and_a_longer_one_is_refused():
    parser = ltfg.Parser(ltfg.loads("intent say = say {words}\ntext words"), repair="none")
    assert parser.parse("say" + " la" * 399).frames[0]["slots"]["words"].count("la") == 399
    with pytest.raises(ltfg.InputError, match="400 words"):
        parser.parse("say" + " la" * 400)


def test_results_do_not_depend_on_the_hash_seed(tmp_path):
    lines = (TOP / "corpora/coffee.jsonl").read_text().splitlines()[:12]
    (tmp_path / "coffee").with_suffix(".jsonl").write_text("\n".join(lines))
    (tmp_path / "room.jsonl").write_text('["turn the lamp", "hoping the zebra", "open these door"]\n"open the"')
    for grammar in ("coffee", "room"):
        command = [sys.executable, "-m", "ltfg", "parse", grammar, str(tmp_path / f"{grammar}.jsonl"), "--json"]
        outputs = {subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "012"}
        assert len(outputs) == 1
        assert b"repairs" in outputs.pop()


def test_repair_gains_on_the_bundled_corpus():
    strict, repaired = (ltfg.Parser(COFFEE, repair=repair, accept=0) for repair in ("none", "all"))
    assert percent_correct(strict, TOP / "corpora/coffee.jsonl") < 75
    assert percent_correct(repaired, TOP / "corpora/coffee.jsonl") >= 97


@pytest.mark.parametrize(("name", "floor"), [("whisper-tiny", 96.0), ("whisper-base", 97.4)])
def test_real_speech_stays_above_its_floor(name, floor):
    corpus = TOP.parent / "shared/data/coffee" / f"{name}.jsonl"
    if not corpus.exists():
        pytest.skip("the Picovoice recordings are not beside the checkout")
    assert percent_correct(ltfg.Parser(COFFEE, accept=0), corpus) >= floor
