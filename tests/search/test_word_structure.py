"""The layered grammar of word structure: its probabilities, its guesses, the first stage and the cache."""

import re
import sqlite3
from contextlib import closing
from itertools import product
from math import exp, inf, log

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ltfg.recognizers.recognitions import Lattice, LatticeArc
from ltfg.search.words import Guess, WordStructure, training, word_structure
from ltfg.search.words.entries import DictionaryFile, Entry
from ltfg.search.words.heard import heard_as
from ltfg.search.words.spelling import align
from ltfg.search.words.syllables import kinds_of, syllabify
from ltfg.search.words.training import train
from ltfg.text.kneser_ney import EDGE, Ngrams, count_ngrams
from ltfg.text.language import language

TINY = [
    Entry(*line.split(" ", 1))
    for line in ("ta t ˈa", "tat t ˈa t", "at ˈa t", "ata a t ˈa", "tata t ˈa t a", "sta s t ˈa", "stats s t ˈa t s")
]
NAMES = {"david", "david's", "davids", "brown", "brown's", "browns", "browned", "knight"}


@pytest.fixture(scope="module")
def entries():
    return list(DictionaryFile.of(language("en").dictionary).entries())


@pytest.fixture(scope="module")
def english(entries):
    return WordStructure(train([*entries[::16], *(entry for entry in entries if entry.spelling in NAMES)]))


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setenv("LTFG_CACHE", str(tmp_path / "cache"))
    with closing(sqlite3.connect(tmp_path / "lexicon.db")) as database, database:
        database.execute("CREATE TABLE word_phonemes (word, phonemes)")
        database.executemany("INSERT INTO word_phonemes VALUES (?, ?)", TINY)
    return DictionaryFile(tmp_path / "lexicon.db", [])


def sausage(*places):
    """Each place is labels with bars between, and lasts a second."""
    arcs = (
        LatticeArc(start, start + 1, label, 0.0, (start, start + 1))
        for start, labels in enumerate(places)
        for label in labels.split("|")
    )
    return Lattice(len(places), tuple(arcs))


def test_a_syllable_takes_the_longest_usual_onset():
    entry = Entry("constructed", "k ə n s t ɹ ˈʌ k t ɪ d")
    syllables = syllabify(entry.sounds, {"k", "t", "t ɹ", "s t ɹ"})
    assert ["".join((*onset, nucleus, *coda)) for onset, nucleus, coda in syllables] == ["kən", "stɹʌk", "tɪd"]
    assert [str(kind) for kind in kinds_of(entry)] == ["prefix", "ˈroot", "suffix"]


def test_stress_marked_on_a_consonant_goes_to_its_vowel_and_outlasts_rewrites(source):
    assert Entry("tata", "t a ˈt a").stresses == ["", "ˈ"]
    rewritten = dict(source._replace(rewrites=[(re.compile("s t"), "ʃ")]).entries())
    assert rewritten["stats"] == "ʃ ˈa t s"


@pytest.mark.parametrize("history", [("#", "#"), ("#", "t"), ("t", "a"), ("s", "s")])
def test_ngram_probabilities_sum_to_one(history):
    ngrams = Ngrams(count_ngrams([entry.sounds for entry in TINY], 3))
    assert sum(ngrams.probability(history, token, 1 / 4) for token in ("t", "a", "s", EDGE)) == pytest.approx(1)


def test_the_rules_of_each_symbol_are_a_distribution(english):
    totals = {}
    for rule in english.grammar.rules:
        name = english.grammar.names[rule.left]
        totals[name] = totals.get(name, 0.0) + exp(-rule.cost)
    del totals["speech"]  # whose checks share the probability out
    assert totals == pytest.approx(dict.fromkeys(totals, 1.0))
    written = {tuple(english.grammar.names[x] for x in (rule.left, *rule.right)) for rule in english.grammar.rules}
    assert ("onset", "/s/", "/t/", "/ɹ/") in written


@pytest.mark.slow
def test_all_words_together_have_probability_one():
    structure = WordStructure(train(TINY * 200))
    words = (sounds for length in range(6) for sounds in product("tas", repeat=length))
    assert 0.99 < sum(exp(-structure.word_cost(sounds, inf)) for sounds in words) <= 1


def test_the_chart_charges_what_the_ngram_says():
    structure = WordStructure(train(TINY * 200))
    context = structure.grammar.context
    history, cost = context.ngrams.start, 0.0
    for token in ("onset:t", "ˈroot:a", "coda:", "onset:t", "suffix:a", "coda:", EDGE):
        cost -= log(context.probability(history, token))
        history = (*history[1:], token)
    # Its other trees add next to nothing.
    assert structure.word_cost("tata", inf) == pytest.approx(cost, abs=0.01)


def test_held_out_words_are_likelier_than_under_a_phone_bigram(entries, english):
    bigram, cost = Ngrams(count_ngrams([entry.sounds for entry in entries[::16]], 2)), 0.0
    words = [entry.sounds for entry in entries[8::800]]
    for word in words:
        pairs = zip((EDGE, *word), (*word, EDGE), strict=True)
        cost -= sum(log(bigram.probability((before,), token, 1 / 40)) for before, token in pairs)
    assert sum(map(english.word_cost, words)) < cost


def test_a_phoneme_is_nearly_always_heard_as_itself():
    ways = dict(heard_as("p", ["a", "b", "p", "s", "t", "u"]))
    assert ways["p",] < 0.01 < ways["b",] and () in ways and ("a",) not in ways


@pytest.mark.parametrize("phones", ["z ɔ ɹ b l æ t", "p ɹ i j ɑ ŋ k ə", "ʃ ə v ɔ n", "t ɑ k ə h ɑ ʃ i", "oʊ"])
def test_a_pronounceable_stretch_comes_back_as_heard(english, phones):
    assert english.guess(phones.split()).sounds == tuple(phones.split())


@pytest.mark.parametrize(
    ("phones", "spelling"),
    [("n aɪ t", "knight"), ("d ˈeɪ v ɪ d b ɹ ˈaʊ n", "david brown"), ("f l ɪ m p ɪ ŋ", "flimping")],
)
def test_spellings_come_from_the_dictionary_or_else_from_letters(english, phones, spelling):
    assert english.guess(phones.split()).spelling == spelling


def test_arpabets_one_label_serves_for_two_vowels(english):
    assert english.guess(["b", "ʌ", "b", "ʌ", "l"]).sounds == ("b", "ʌ", "b", "ə", "l")


def test_nothing_heard_is_an_empty_guess(english):
    assert english.guess([]) == english.guess(["", "ˈ"]) == Guess((), "", 0.0)


@settings(max_examples=30, deadline=None)
@given(st.lists(st.sampled_from(["t", "ŋ", "h", "s", "ɑ", "ə", "aɪ", "y", "ʁ", "g", "中", "/", "?"]), min_size=1))
def test_any_phones_give_phonemes_of_the_language(english, phones):
    sounds, spelling, cost = english.guess(phones)
    assert sounds and set(sounds) <= set(english.grammar.phonemes)
    assert spelling and 0 < cost < inf


def test_letters_are_aligned_with_their_phonemes(entries):
    words = [("shipping", ("ʃ", "ɪ", "p", "ɪ", "ŋ")), *((entry.spelling, entry.sounds) for entry in entries[::100])]
    assert align(words)[0] == ["sh", "i", "pp", "i", "ng"]


def test_the_first_stage_prunes_what_no_word_sounds_like_and_keeps_times(english):
    rescored = english.rescore(sausage("SIL", "S", "T|NG", "R", "IH|ZH", "NG", "SIL"))
    assert [(arc.text, arc.times) for arc in rescored.arcs] == [
        (label, (start, start + 1)) for start, label in enumerate(["SIL", "S", "T", "R", "IH", "NG", "SIL"])
    ]


def test_the_first_stage_keeps_rivals_and_weighs_the_recognizers_scores(english):
    def scores(lattice):
        return {arc.text: arc.score for arc in english.rescore(lattice).arcs if arc.source == 0}

    even = sausage("b|p", "æ", "t")
    uneven = Lattice(3, (even.arcs[0]._replace(score=-1.0), *even.arcs[1:]))
    before, after = scores(even), scores(uneven)
    assert sum(map(exp, before.values())) == pytest.approx(1)
    assert after["b"] - after["p"] == pytest.approx(before["b"] - before["p"] - 1, abs=0.1)


@settings(max_examples=30, deadline=None)
@given(st.lists(st.sampled_from(["", "SIL", "+NSN+|", "T", "NG|AA", "S T|", "AH|K|SIL", "中"]), max_size=12))
def test_the_first_stage_leaves_a_connected_part_of_any_graph(english, places):
    lattice = sausage(*places)
    rescored = english.rescore(lattice)
    assert {arc.source for arc in rescored.arcs} == set(range(lattice.last))
    assert {arc._replace(score=0.0) for arc in rescored.arcs} <= set(lattice.arcs)


def test_counts_are_read_back_and_not_trained_again(source, monkeypatch):
    counts = training.trained_once(source)
    monkeypatch.delattr(training, "train")
    assert training.trained_once(source) == counts


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: data.replace(b"tat", b"tit"), lambda _: b"\xff"]
)
def test_a_broken_cache_is_made_anew(source, tmp_path, damage):
    counts = training.trained_once(source)
    (file,) = (tmp_path / "cache" / "words").iterdir()
    whole = file.read_bytes()
    file.write_bytes(damage(whole))
    assert training.trained_once(source) == counts
    assert file.read_bytes() == whole


def test_a_cache_that_cannot_be_written_is_no_error(source, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert training.trained_once(source) == train(TINY)


def test_a_language_with_no_dictionary_has_no_word_structure():
    assert word_structure(language("th")) is None
    assert word_structure(language("zh")) is None
