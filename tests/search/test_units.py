"""Characters, syllables and phones under one grammar; new names; and several domains."""

import json

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app

MANDARIN = """
language zh
intent open = 打开{device}
intent buy = 买{goods}
intent sell = 卖{goods}
intent heat = 温度调到{degrees}度
list device = 台灯 | 空调 | 绿灯
list goods = 股票 | 黄金
list degrees = 18 | 25
"""
PHONE = "intent call = call {contact} at home\nintent play = play {song}\nlist contact = Ada | Grace\ntext song"


@pytest.fixture(scope="module")
def mandarin():
    return ltfg.Parser(ltfg.loads(MANDARIN))


@pytest.mark.parametrize(
    ("heard", "slots"),
    [
        *((text, {"device": "台灯"}) for text in ("打开台灯", "打 开 台 灯", "da3 kai1 tai2 deng1", "da kai tai deng")),
        ("Dǎ kāi lǜ dēng.", {"device": "绿灯"}),
        ("da kai kong tiao", {"device": "空调"}),
        ("wen1 du4 tiao2 dao4 er4 shi2 wu3 du4", {"degrees": "25"}),
    ],
)
def test_mandarin_parses_exactly_in_each_unit(mandarin, heard, slots):
    result = mandarin.parse(heard)
    assert (result.frames[0]["slots"], result.analyses[0].repairs) == (slots, [])


def test_tones_tell_words_apart_and_base_syllables_leave_a_tie(mandarin):
    assert [mandarin.parse(f"mai{tone} gu3 piao4").frames[0]["intent"] for tone in (3, 4)] == ["buy", "sell"]
    assert sorted(mandarin.parse("mai gu piao").question.candidates) == ["buy", "sell"]


@pytest.mark.parametrize("heard", ["打开抬登", "da3 kai1 tai4 deng1", "da kai tai den"])
def test_mandarin_is_repaired_by_sound(mandarin, heard):
    best = mandarin.parse(heard).analyses[0]
    assert (best.frames[0]["slots"], best.repairs[0].strategy) == ({"device": "台灯"}, "sound-alike")


def test_a_negation_in_syllables_is_not_dropped(mandarin):
    assert mandarin.parse("bie2 da3 kai1 tai2 deng1").reason == "negation"


@pytest.mark.parametrize(
    ("heard", "is_exact"),
    [
        ("SIL B R UW AH M OW K AH SIL", True),
        ("b r uw1 ah0 m ow1 k ah0", True),
        ("b ɹ u ə m oʊ k ə", True),
        ("b r e w a m o c h a", True),
        ("SIL B L UW AH M OW G AH +NSN+", False),
    ],
)
def test_english_parses_from_phones_and_letters(heard, is_exact):
    best = ltfg.Parser(ltfg.load("coffee")).parse(heard).analyses[0]
    assert (best.frames[0]["slots"], not best.repairs) == ({"coffeeDrink": "mocha"}, is_exact)


def test_a_graph_of_phones_parses_with_and_without_the_first_stage():
    bins = ["B", "R", "UW", "AH", "NG M", "OW", "K G", "AH"]
    heard = {"cnet": [[{"word": phone, "score": -0.7} for phone in phones.split()] for phones in bins]}
    for rescores in (False, True):
        result = ltfg.Parser(ltfg.load("coffee"), rescore_phones=rescores).parse(heard)
        assert result.analyses[0].frames[0]["slots"] == {"coffeeDrink": "mocha"}
        assert result.heard.startswith("B R UW AH M" if rescores else "B R UW AH NG")


def test_an_unknown_unit_is_an_error():
    with pytest.raises(ltfg.InputError, match="did you mean 'phones'"):
        ltfg.Parser(ltfg.load("coffee")).parse({"text": "B R UW", "unit": "phone"})


def test_an_open_slot_returns_the_name_that_was_heard():
    parser = ltfg.Parser(ltfg.loads(PHONE))
    (hole,) = parser.parse("Call Wojciech Smith at home").to_dict()["analyses"][0]["holes"]
    assert hole["new_word"]["spelling"] == "Wojciech Smith"
    assert hole["new_word"]["sounds"].endswith("s m ɪ θ")
    assert parser.parse("call at home").analyses[0].holes[0].new_word is None


def test_a_list_entry_is_known_by_its_own_sounds():
    parser = ltfg.Parser(ltfg.loads(PHONE), repair="none")
    heard = "K AO L N IY V AE T HH OW M"
    assert parser.parse(heard, lists={"contact": [{"in": "Niamhq", "sounds": "n i v"}]}).frames
    assert not parser.parse(heard, lists={"contact": ["Niamhq"]}).frames


def test_phones_in_free_text_come_back_spelled():
    result = ltfg.Parser(ltfg.loads(PHONE)).parse("P L EY Y EH S T ER D EY")
    assert result.analyses[0].frames == [{"intent": "play", "slots": {"song": "yesterday"}}]


def test_one_decision_is_made_among_domains(tmp_path):
    (tmp_path / "phone.ltfg").write_text(PHONE)
    (tmp_path / "lists.json").write_text('{"contact": ["Latte Bar"]}')
    arguments = ["parse", "coffee", "--also", str(tmp_path / "phone.ltfg"), "--lists", str(tmp_path / "lists.json")]
    output = CliRunner().invoke(app, [*arguments, "--json"], input="brew a light rose latte\ncall latte bar at hum\n")
    results = [json.loads(line) for line in output.stdout.splitlines()]
    found = [(result["analyses"][0]["domain"], result["frames"][0]["intent"]) for result in results]
    assert found == [("coffee", "orderDrink"), ("phone", "call")]


def test_a_sentence_of_two_domains_is_asked_about():
    first, second = (ltfg.loads(f"intent {name} = stop it") for name in ("pause", "brake"))
    result = ltfg.Parser(first, also=[second]).parse("stop it")
    assert (result.reason, [each.domain for each in result.analyses]) == ("tie", ["grammar", "grammar-2"])
