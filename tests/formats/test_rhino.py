"""Picovoice Rhino contexts."""

import pytest

import ltfg

CONTEXT = """\
context:
  expressions:
    water:
      - "(@polite) [water, give a drink to] (the, all the) $plant:which (for $pv.TwoDigitInteger:minutes minutes)"
    valve:
      - turn valve $pv.Alphanumeric:name $state:state
      - "open the $pv.SingleDigitOrdinal:place valve [fully, to $pv.Percent:level]"
    bed:
      - show row $pv.Alphabetic:row bed $pv.SingleDigitInteger:bed on the $pv.TwoDigitOrdinal:day
  slots:
    plant:
      - ferns
      - lemon tree
    state: [on, off]
  macros:
    polite:
      - please
      - "[could, would] you"
"""
PARSER = ltfg.Parser(ltfg.loads(CONTEXT), repair="none")


@pytest.mark.parametrize(
    ("text", "intent", "slots"),
    [
        ("water ferns", "water", {"which": "ferns"}),
        ("could you give a drink to the lemon tree", "water", {"which": "lemon tree"}),
        ("please water all the ferns for twenty five minutes", "water", {"which": "ferns", "minutes": 25}),
        ("turn valve B off", "valve", {"name": "b", "state": "off"}),
        ("turn valve seven on", "valve", {"name": "7", "state": "on"}),
        ("open the 2nd valve to 40%", "valve", {"place": 2, "level": 40}),
        ("open the ninth valve to one hundred percent", "valve", {"place": 9, "level": 100}),
        ("show row c bed 4 on the twenty first", "bed", {"row": "c", "bed": 4, "day": 21}),
    ],
)
def test_a_sentence_has_its_frame(text, intent, slots):
    assert PARSER.parse(text).frames == [{"intent": intent, "slots": slots}]


@pytest.mark.parametrize("text", ["the ferns", "water ferns for 100 minutes", "open the tenth valve fully"])
def test_other_sentences_are_refused(text):
    assert PARSER.parse(text).frames == []


def test_a_caller_replaces_a_slot():
    assert PARSER.parse("water the roses", lists={"plant": ["roses"]}).frames[0]["slots"] == {"which": "roses"}
    assert PARSER.parse("water the ferns", lists={"plant": ["roses"]}).frames == []


def test_it_is_repaired():
    result = ltfg.Parser(ltfg.loads(CONTEXT), accept=0).parse("water the lemon three")
    assert result.frames[0]["slots"] == {"which": "lemon tree"}


def test_a_language_can_be_named():
    text = "language: de\ncontext:\n  expressions:\n    pick:\n      - nimm $pv.TwoDigitInteger:n\n"
    assert ltfg.Parser(ltfg.loads(text)).parse("nimm zwölf").frames[0]["slots"] == {"n": 12}


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("$plant:", "$plants:", ":4:60: no slot is called 'plants'; did you mean 'plant'"),
        ("@polite", "@polit", ":4:11: no macro is called 'polit'"),
        ("pv.Percent", "pv.Percentage", ":7:.*did you mean 'pv.Percent'"),
        ("would] you", "would you", ":18:10: this '.' is never closed"),
        ("$state:state", "$state", ":6:.*expected a :name"),
        ("- ferns", "- (green) ferns", ":12:9: expected plain words"),
        ("- please", "- [please, kindly]", ":17:9: expected text"),
        ("[on, off]", "on", ":14:5: expected a list"),
        ("    bed:", "    valve:", ":8:5: 'valve' is given twice"),
    ],
)
def test_a_mistake_has_its_place(right, wrong, complaint):
    with pytest.raises(ltfg.GrammarError, match=complaint):
        ltfg.loads(CONTEXT.replace(right, wrong))


def test_an_unknown_section_is_a_warning():
    with pytest.warns(ltfg.GrammarWarning, match=":19:3: 'extras' is no part"):
        ltfg.loads(CONTEXT + "  extras: 1\n")
