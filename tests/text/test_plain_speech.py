"""How ordinary a word is, with the extra `frequencies` and without it."""

import pytest

from ltfg.text import plain_speech
from ltfg.text.language import language
from ltfg.text.plain_speech import PlainSpeech


@pytest.fixture
def counted():
    pytest.importorskip("wordfreq")
    return lambda code: PlainSpeech(language(code)).rarity


@pytest.fixture
def uncounted(monkeypatch):
    monkeypatch.setattr(plain_speech, "find_spec", lambda name: None)
    return lambda code: PlainSpeech(language(code)).rarity


@pytest.mark.parametrize(
    ("code", "common", "rare", "slip"),
    [
        ("de", "straße", "kutsche", "lichd"),
        ("de-AT", "20", "kutsche", "lichd"),
        ("fr", "s'il", "bourreau", "lumiaire"),
        ("it", "l'acqua", "l'allarme", "l'allarmx"),
        ("hr", "je", "svjetlo", "xqzt"),
    ],
)
def test_frequencies_tell_a_common_word_from_a_rare_one(counted, code, common, rare, slip):
    rarity = counted(code)
    assert rarity(common) < rarity(rare) < rarity(slip)


def test_a_number_is_as_common_in_words_as_in_digits(counted):
    assert len({*map(counted("de"), ["zwanzig", "20", "20,5"])}) == 1


def test_a_language_that_wordfreq_lacks_borrows_no_other(counted):
    assert counted("lb")("an") == counted("lb")("luucht")


@pytest.mark.parametrize(
    ("code", "common", "rare", "slip"), [("de", "und", "kutsche", "lichd"), ("it", "luce", "l'allarme", "l'allarmx")]
)
def test_without_frequencies_every_word_of_the_dictionary_is_alike(uncounted, code, common, rare, slip):
    rarity = uncounted(code)
    assert rarity(common) == rarity(rare) < rarity(slip)


def test_english_needs_no_extra(uncounted):
    rarity = uncounted("en")
    assert rarity("the") < rarity("kettle") < rarity("zzq")
