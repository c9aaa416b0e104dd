"""N-grams as categories, ARPA files, and perplexity."""

import json
import random
from itertools import product
from math import log, log10

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.text.kneser_ney import EDGE, Ngrams, count_ngrams

pytestmark = pytest.mark.filterwarnings("error::ltfg.GrammarWarning")

TRIPS = """Anything may stand here.
\\data\\
ngram 1=4
ngram 2=2

\\1-grams:
-99\t<s>\t-0.574031
-0.60206\tto\t-0.69897
-0.30103\t{city}
-0.60206\t</s>

\\2-grams:
-0.09691\t<s> to
-0.045757\tto {city}

\\end\\
"""
CITIES = """\\data\\
ngram 1=3
\\1-grams:
-0.60206 new
-0.60206 <name>
-0.30103 </s>
\\end\\
"""
NESTED = 'start trip\nngram trip = "trips.arpa"\nngram city = "cities.arpa"\nlist name = york | rome @3\n'
ESTIMATED = """
intent go = go {route}
ngram route order 3 = from | to | {city} | via {city:stop}
list city = york | rome | oslo
"""


def backed_off(grams, weights, history, word):
    """The format's own definition."""
    if (*history, word) in grams:
        return grams[*history, word]
    return weights.get(history, 1.0) * backed_off(grams, weights, history[1:], word)


def random_model(seed, vocabulary, order):
    """With back-off weights on both sides of 1, and n-grams whose ends are not listed, as after pruning."""
    draw, events = random.Random(seed), [*vocabulary, "</s>"]
    raw = [draw.uniform(0.1, 1) for _ in events]
    grams, weights = {(word,): each / sum(raw) for word, each in zip(events, raw, strict=True)} | {("<s>",): 1e-99}, {}
    for length in range(1, order):
        for history in [gram for gram in grams if len(gram) == length and gram[-1] != "</s>"]:
            own = {word: draw.uniform(0.001, 0.2) for word in draw.sample(events, draw.randrange(5))}
            shorter = sum(backed_off(grams, weights, history[1:], word) for word in own)
            weights[history] = (1 - sum(own.values())) / (1 - shorter)
            grams |= {(*history, word): share for word, share in own.items()}
    lines = ["\\data\\", *(f"ngram {n}={sum(len(gram) == n for gram in grams)}" for n in range(1, order + 1))]
    for n in range(1, order + 1):
        lines.append(f"\\{n}-grams:")
        for gram in (gram for gram in grams if len(gram) == n):
            lines.append(f"{log10(grams[gram])} {' '.join(gram)} {log10(weights[gram]) if gram in weights else ''}")
    return grams, weights, "\n".join([*lines, "\\end\\"])


@pytest.mark.parametrize(("seed", "order"), [(0, 1), (1, 2), (2, 3), (3, 3), (4, 4)])
def test_a_sentence_has_one_tree_and_the_files_own_probability(seed, order):
    vocabulary = ["in", "to", "into", "go", "up", "now", "we", "it"]
    grams, weights, text = random_model(seed, vocabulary, order)
    parser, draw = ltfg.Parser(ltfg.loads(text)), random.Random(seed)
    for words in [*product(vocabulary, repeat=2), *(draw.choices(vocabulary, k=7) for _ in range(40))]:
        row = ("<s>", *words, "</s>")
        expected = sum(
            log(backed_off(grams, weights, row[max(0, at - order + 1) : at], row[at])) for at in range(1, len(row))
        )
        found = parser.likelihood(" ".join(words))
        assert (found.log_probability, found.tree_log_probability) == pytest.approx((expected, expected))


@pytest.fixture
def nested(tmp_path):
    for name, text in (("trips.arpa", TRIPS), ("cities.arpa", CITIES), ("trips.ltfg", NESTED)):
        (tmp_path / name).write_text(text)
    return tmp_path / "trips.ltfg"


def test_ngrams_nest_and_their_classes_fill_slots(nested):
    parser = ltfg.Parser(ltfg.load(nested), repair="none", accept=0)
    found = parser.likelihood("to new york")
    assert str(found.tree) == "(trip to (city new (name york)))"
    assert found.tree_log_probability == pytest.approx(log(0.8 * 0.9 * 0.25 * (0.25 * 0.25 * 0.25 * 0.5)), abs=1e-4)
    # "new" and "york" may also be two cities.
    assert found.log_probability > found.tree_log_probability + 0.1
    assert parser.parse("to new york").frames == [{"intent": "trip", "slots": {"city": "new york"}}]
    assert (parser.likelihood("to mars").probability, parser.likelihood("to mars").tree) == (0, None)


def test_a_class_is_replaced_with_the_others_untouched(nested):
    def best(text, **lists):
        return ltfg.Parser(ltfg.load(nested)).likelihood(text, lists=lists).tree_log_probability

    before = best("to new rome")
    assert best("to new oslo", name=["oslo"]) == pytest.approx(before - log(0.75))
    nested.with_name("cities.arpa").write_text(CITIES.replace("new", "old"))
    assert best("to old rome") == pytest.approx(before)


def test_an_arpa_file_is_a_grammar_and_a_token_that_nothing_defines_is_left_out(nested):
    with pytest.warns(ltfg.GrammarWarning, match=r"trips.arpa:9:1: nothing defines \{city\}"):
        parser = ltfg.Parser(ltfg.load(nested.with_name("trips.arpa")))
    assert parser.likelihood("to").probability == pytest.approx(0.8 * 0.2 * 0.25, rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("ngram 2=2", "ngram 2=3", 4, "promises 3 2-grams, and there are 2"),
        ("ngram 2=2", "ngram 3=2", 4, "expected ngram 2=COUNT"),
        ("ngram 2=2", "ngram 2=2000000", 4, "at most 50,000"),
        ("-0.30103", "0.3", 9, "0 or less"),
        ("-0.30103", "nan", 9, "not 'nan'"),
        ("-0.69897", "-0,69", 8, "a back-off weight"),
        ("<s> to", "<s> too", 13, "did you mean 'to'"),
        ("<s> to", "to", 13, "2 tokens"),
        ("<s> to", "to {city}", 14, "listed twice"),
        ("\\2-grams:", "\\3-grams:", 12, "expected .2-grams:"),
        ("\\end\\", "", 14, "cut off"),
        ("</s>", "stop", 3, "no sentence can end"),
        ("\\data\\", "", 1, "no ARPA file"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(old, new, line, message):
    with pytest.raises(ltfg.GrammarError, match=message) as caught:
        ltfg.loads(TRIPS.replace(old, new))
    assert caught.value.place.line == line


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('ngram S = "absent.arpa"', "cannot be read"),
        ("ngram S order 0 = a", "an order from 1 to 5"),
        ("ngram S order 2", "needs tokens"),
        ("ngram S order 2 = <city>", "nothing defines 'city'"),
        ("ngram S order 2 = a\nngram S order 2 = b", "an n-gram already"),
    ],
)
def test_a_wrong_statement_is_refused(text, message):
    with pytest.raises(ltfg.GrammarError, match=message):
        ltfg.loads(text)


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_trained_ngram_is_kneser_ney(order):
    vocabulary, draw = ["up", "down", "left", "stop"], random.Random(order)
    rows = [draw.choices(vocabulary[:3], [5, 2, 1], k=draw.randint(1, 5)) for _ in range(25)]
    grammar = ltfg.loads(f"ngram S order {order} = {' | '.join(vocabulary)}")
    parser = ltfg.Parser(grammar, model=ltfg.train(grammar, map(" ".join, rows)))
    model = Ngrams(count_ngrams(rows, order))
    base = model.unigrams([*vocabulary, EDGE])
    for words in product(vocabulary, repeat=3):
        row = (*model.start, *words, EDGE)
        steps = [model.probability(row[at : at + order - 1], x, base[x]) for at, x in enumerate((*words, EDGE))]
        assert parser.likelihood(" ".join(words)).log_probability == pytest.approx(sum(map(log, steps)))


def test_an_open_ngram_learns_its_words_and_shares_them_among_a_class():
    grammar = ltfg.loads("ngram S order 2 open = {city}\nlist city = york | rome")
    parser = ltfg.Parser(grammar, model=ltfg.train(grammar, ["fly to york", "please fly to york"] * 5), accept=0)
    likely, unlikely, unheard = map(parser.likelihood, ("fly to rome", "rome to fly", "sail to rome"))
    assert likely.probability > 100 * unlikely.probability > 0
    assert likely.probability > 100 * unheard.probability > 0
    assert parser.parse("fly to rome").frames == [{"intent": "S", "slots": {"city": "rome"}}]


def run(*arguments):
    result = CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(("name", "phrase", "part"), [("city", "oslo", "rules"), ("route", "to rome", "ngrams")])
def test_one_class_is_retrained_with_the_others_untouched(tmp_path, monkeypatch, name, phrase, part):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "go.ltfg").write_text(ESTIMATED)
    (tmp_path / "all.txt").write_text("go from york to rome\ngo from rome via york\n" * 5)
    (tmp_path / "own.txt").write_text(f"{phrase}\n" * 9)
    run("train", "go.ltfg", "all.txt", "-o", "old.json")
    run("train", "go.ltfg", "own.txt", "--model", "old.json", "--only", name, "-o", "new.json")
    old, new = (ltfg.load_model(file) for file in ("old.json", "new.json"))
    assert [each for each in old.parts if old.parts[each] != new.parts[each]] == [part]
    parsers = [ltfg.Parser(ltfg.load("go.ltfg"), model=model) for model in (old, new)]
    before, after = (parser.likelihood("go to oslo").probability for parser in parsers)
    assert after > 3 * before


def test_perplexity_counts_the_end_of_a_sentence_and_the_sentences_that_do_not_parse(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "go.ltfg").write_text("intent go = (a | b | c | d) (a | b)")
    (tmp_path / "test.txt").write_text("a b\nc a\nz\n")
    (tmp_path / "train.txt").write_text("a b\nc a\n" * 50)
    folded, trained = (
        json.loads(run("perplexity", "go.ltfg", "test.txt", "--json", *more))
        for more in ((), ("--trigram", "train.txt"))
    )
    assert (folded["perplexity"], folded["not_parsed"], folded["scored"], folded["words"]) == (2.0, 1, 2, 4)
    assert folded["trigram_perplexity"] > 3
    assert trained["trigram_perplexity"] == pytest.approx(2 ** (1 / 3), abs=0.05)
    assert trained["trigram_trained_on"] == "100 sentences of train.txt"
