"""Differences in writing that make none to the parse, and those that do."""

import unicodedata
from decimal import Decimal

import pytest

import ltfg
from ltfg.text.language import language
from ltfg.text.tokens import tokenize


def read(tag, phrases, text):
    """The phrase that the text is taken for, with no repair."""
    alternatives = " | ".join(f'"{phrase}" -> {place}' for place, phrase in enumerate(phrases))
    grammar = ltfg.loads(f"language {tag}\nintent say = {{phrase}}\nlist phrase = {alternatives}")
    frames = ltfg.Parser(grammar, repair="none", accept=0).parse(text).frames
    return phrases[frames[0]["slots"]["phrase"]] if frames else None


ALIKE = [
    ("de", "Tür", unicodedata.normalize("NFD", "Tür")),
    ("ko", "거실", unicodedata.normalize("NFD", "거실")),
    ("en", "tv 2", "ＴＶ　２"),
    ("en", "office", "oﬃce"),
    ("ja", "ガレージ", "ｶﾞﾚｰｼﾞ"),
    ("de", "Nachtlicht", "Nacht\u00adlicht"),
    ("tr", "ışık", "IŞIK"),
    ("tr", "iki", "İKİ"),
    ("tr", "iki", "İki".lower()),
    ("el", "φως", "ΦΩΣ"),
    ("el", "φως", "φωσ"),
    ("el", "κουζίνα", "ΚΟΥΖΙΝΑ"),
    ("de", "Straße", "STRASSE"),
    ("de", "straße", "STRAẞE"),
    ("fr", "télévision", "television"),
    ("fr", "sœur", "soeur"),
    ("pl", "łazienka", "lazienka"),
    ("vi", "đèn", "den"),
    ("ru", "ещё", "еще"),
    ("he", "אוֹר", "אור"),
    ("fr", "l'eau", "l’eau"),
    ("fr", "l'eau", "l' eau"),
    ("en", "ada's room", "adas room"),
    ("en", "wi-fi", "wi fi"),
    ("en", "wi-fi", "wifi"),
    ("en", "tv", "T.V."),
    ("en", "tv", "t v"),
    ("de", "Nachtlicht", "Nacht-Licht"),
    ("zh", "打开台灯", "打开 台灯。"),
    ("en", "50 percent", "50%"),
    ("en", "20 degrees", "20°"),
    ("en", "20 °C", "20℃"),
    ("en", "r and b", "R&B"),
    ("de", "40 Prozent", "40 %"),
    ("fr", "30 pour cent", "30\u202f%"),
    ("es", "tú y yo", "tú & yo"),
    ("nl", "20 graden", "20°"),
    ("it", "5 per cento", "5％"),
    ("ar", "50%", "٥٠٪"),
    ("en", "1200", "1,200"),
    ("de", "1200", "1.200"),
    ("fr", "1200", "1\u00a0200"),
    ("fr", "1200000", "1\u202f200\u202f000"),
    ("de", "20,5", "20.5"),
    ("hi", "25", "२५"),
    ("th", "25", "๒๕"),
    ("kw", "1200", "1,200"),
    ("en", "twenty-one", "21"),
    ("de", "einundzwanzig", "21"),
]


@pytest.mark.parametrize(("tag", "one", "other"), ALIKE)
def test_either_way_of_writing_matches_the_other(tag, one, other):
    assert read(tag, [one], other) == one
    assert read(tag, [other], one) == other


@pytest.mark.parametrize(
    ("tag", "phrases"),
    [
        ("vi", ["bật", "bắt", "bát", "bat"]),
        ("vi", ["đi", "di"]),
        ("th", ["ข้าว", "ข่าว", "ขาว"]),
        ("hi", ["कम", "काम", "कमी"]),
        ("ja", ["かき", "かぎ"]),
        ("de", ["schon", "schön"]),
        ("de", ["Maße", "Masse"]),
        ("tr", ["kır", "kir"]),
        ("en", ["were", "we're"]),
        ("en", ["nightlight", "night light"]),
        ("en", ["12", "1 2"]),
        ("en", ["5", "-5"]),
        ("de", ["1.200", "1,200"]),
    ],
)
def test_the_written_form_wins(tag, phrases):
    assert [read(tag, phrases, phrase) for phrase in phrases] == phrases


@pytest.mark.parametrize(
    ("tag", "phrase", "text"),
    [("th", "ข้าว", "ขาว"), ("hi", "काम", "कम"), ("en", "1200", "1.200"), ("de", "1200", "1,200")],
)
def test_a_difference_that_is_not_folded(tag, phrase, text):
    assert read(tag, [phrase], text) is None


@pytest.mark.parametrize(
    ("tag", "text", "values"),
    [
        ("en", "1,200.5", ["1200.5"]),
        ("de", "1.200,5", ["1200.5"]),
        ("de", "1,200", ["1.2"]),
        ("DE-ch", "1’200 1.200", ["1200", "1.2"]),
        ("es", "1,200", ["1.2"]),
        ("es-MX", "1,200", ["1200"]),
        ("zh-CN", "1,200 ２０．５ －５", ["1200", "20.5", "-5"]),
        ("fr", "-1\u202f200,5", ["-1200.5"]),
        ("fr", "1\u00a020 1\u00a02000", ["1", "20", "1", "2000"]),
        ("ar", "١٬٢٠٠ ٢٠٫٥", ["1200", "20.5"]),
        ("en", "10-20", ["10", "20"]),
    ],
)
def test_the_value_of_digits(tag, text, values):
    assert [language(tag).numeric_value(token.spelling) for token in tokenize(text)] == list(map(Decimal, values))


@pytest.mark.parametrize("text", ["set twenty one", "set twenty-one", "set 21"])
def test_a_grammar_may_spell_out_its_own_numbers(text):
    grammar = ltfg.loads("""
        intent set = set {level}
        rule level = {tens} {unit} -> tens + unit
        list tens = twenty -> 20 | thirty -> 30
        list unit = one -> 1 | two -> 2
    """)
    assert ltfg.Parser(grammar, repair="none").parse(text).frames == [{"intent": "set", "slots": {"level": 21}}]


def test_free_text_is_given_back_as_written():
    parser = ltfg.Parser(ltfg.loads("language fr\nintent note = note {message}\ntext message"), repair="none")
    message = "L’Œuf à 1.200,50 €"
    assert parser.parse(f"note {message}").frames[0]["slots"] == {"message": message}
