"""Synonyms and harmless words are learned from labelled lines."""

import pytest

import ltfg

GRAMMAR = ltfg.loads("""\
intent open = open the {thing}
intent close = close the {thing}
intent paint = paint the {thing}
list thing = door | window | gate | hatch
""")
THINGS = ("door", "window", "gate")


def frames(intent, thing):
    return [{"intent": intent, "slots": {"thing": thing}}] if intent else []


def lines(template, intent, things=THINGS):
    return [{"text": template.format(thing), "frames": frames(intent, thing)} for thing in things]


def trained(corpus):
    return ltfg.train(GRAMMAR, [*lines("open the {}", "open"), *corpus])


def learned(corpus):
    return [(each["heard"], each["meant"], each["intents"]) for each in trained(corpus).parts.get("wording", ())]


def test_a_saved_model_reads_a_synonym_and_a_harmless_word_in_new_sentences(tmp_path):
    trained(lines("barricade the {}", "close") + lines("open the {} wide", "open")).save(tmp_path / "m")
    before, after = ltfg.Parser(GRAMMAR), ltfg.Parser(GRAMMAR, model=tmp_path / "m")
    for text, intent, repair in (
        ("barricade the hatch", "close", ("synonym", "barricade", "close")),
        ("open the hatch wide", "open", ("harmless", "wide", "")),
    ):
        result = after.parse(text)
        assert result.frames == frames(intent, "hatch") and result.confidence > before.parse(text).confidence
        assert [(each.strategy, each.heard, each.meant) for each in result.analyses[0].repairs] == [repair]
    assert "harmless" not in [each.strategy for each in after.parse("paint the hatch wide").analyses[0].repairs]


def test_a_word_that_is_harmless_in_many_intents_is_general():
    corpus = [line for verb in ("open", "close", "paint") for line in lines(verb + " the {} pronto", verb, ["door"])]
    assert learned(corpus) == [("pronto", "", [])]


def test_one_sentence_said_often_is_not_enough():
    assert learned(lines("open the {} wide", "open", ["door", "gate"]) * 3) == []


@pytest.mark.parametrize("intent", [None, "paint"])
@pytest.mark.parametrize("template", ["barricade the {}", "close the {} halfway"])
def test_one_line_that_contradicts_is_enough(template, intent):
    assert learned(lines(template, "close"))
    assert learned(lines(template, "close") + lines(template, intent, ["hatch"])) == []


@pytest.mark.parametrize("word", ["never", "seven", "12", "paint", "hatch"])
def test_a_negation_a_number_or_a_telling_word_is_never_learned(word):
    assert learned(lines("close the {} " + word, "close") + lines(word + " the {}", "close")) == []


def test_a_mishearing_is_not_wording():
    assert learned(lines("clothes the {}", "close")) == []
    heard, said = lines("barricade the {}", "close"), lines("close the {}", "close")
    assert learned([line | {"transcript": other["text"]} for line, other in zip(heard, said, strict=True)]) == []
    assert learned([{"nbest": [line["text"]], "frames": line["frames"]} for line in heard]) == []


def test_a_transcript_shows_wording_whatever_was_heard():
    corpus = [line | {"transcript": line["text"], "text": "barry cade"} for line in lines("barricade the {}", "close")]
    assert learned(corpus) == [("barricade", "close", ["close"])]


@pytest.mark.parametrize("part", [3, [{"heard": "x"}], [{"heard": "", "meant": "", "intents": []}]])
def test_a_damaged_part_is_refused(part):
    with pytest.raises(ltfg.LtfgError, match="'wording' of this model is damaged"):
        ltfg.Parser(GRAMMAR, model=ltfg.Model(trained([]).names, {"wording": part}))
