"""Ranges of numbers: CLDR's spelling read backwards, and the `number` statement."""

import operator
from decimal import Decimal
from functools import cache
from itertools import product

import pytest
from unicode_rbnf import FormatPurpose, RbnfEngine
from unicode_rbnf.engine import RbnfError

import ltfg
from ltfg.grammar.meaning import Constant, SlotValue
from ltfg.grammar.numbers import number_words
from ltfg.grammar.templates import Choice, Lowering, Slot
from ltfg.grammar.trees import NOWHERE, NumberRange
from ltfg.text.numerals import spelling_engine

LANGUAGES = [name.replace("_", "-") for name in RbnfEngine.get_supported_languages()]
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def worked_out(expression, slots):
    if isinstance(expression, Constant):
        return expression.value
    if isinstance(expression, SlotValue):
        return slots[expression.name]
    return OPERATORS[expression.operator](worked_out(expression.left, slots), worked_out(expression.right, slots))


@cache
def sentences(template):
    """Each text of a template, with its value."""
    if isinstance(template, str):
        return {(template, None)}
    if isinstance(template, Slot):
        return sentences(template.item)
    found = set()
    for option in template.options if isinstance(template, Choice) else ():
        pieces = option.template if isinstance(option.template, tuple) else (option.template,)
        for row in product(*map(sentences, pieces)):
            slots = {
                piece.name: value for piece, (_, value) in zip(pieces, row, strict=True) if isinstance(piece, Slot)
            }
            value = worked_out(option.meaning.value, slots) if option.meaning else row[0][1]
            found.add(("".join(text for text, _ in row), value))
    return found


def spellings(number, language, purpose=FormatPurpose.CARDINAL):
    try:
        return sorted(set(spelling_engine(language).format_number(number, purpose).text_by_ruleset.values()))
    except RbnfError:
        return []


def values(parser, text):
    return [analysis.frames[0]["slots"]["n"] for analysis in parser.parse(text).analyses]


def parser_of(numbers, language="en"):
    return ltfg.Parser(ltfg.loads(f"intent say = {{n}}\nnumber n = {numbers}\nlanguage {language}"), repair="none")


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_template_has_each_spelling_of_its_range_and_no_other_number(language):
    for numbers in NumberRange(-3, 22, 1, ("0.5",)), NumberRange(37, 1300, 97), NumberRange(1000, 2750, 250):
        found = sentences(number_words(numbers, language))
        assert all(Decimal(str(value)) in numbers for _, value in found)
        wholes = range(numbers.low, numbers.high + 1, numbers.step)
        # unicode-rbnf drops the fraction of a negative number.
        for number in [*wholes, *(whole + 0.5 for whole in wholes if numbers.fractions and whole >= 0)]:
            assert {(text, number) for text in spellings(number, language)} <= found


@pytest.mark.parametrize("language", LANGUAGES)
def test_spelled_numbers_parse_back(language):
    parser = parser_of("-100..1000000", language)
    # The rules for Zulu spell many of the larger numbers alike.
    for number in (0, 21, -17, 101, *((21_000, 654_321) * (language != "zu"))):
        for text in spellings(number, language)[:2]:
            assert values(parser, text)[:1] == [number], text


@pytest.mark.parametrize(
    ("low", "high", "step"), [(0, 0, 1), (7, 2113, 1), (99, 101, 1), (5, 30_000, 7), (-250, -3, 10)]
)
def test_a_range_has_exactly_its_numbers(low, high, step):
    found = sentences(number_words(NumberRange(low, high, step), "en"))
    assert {value for _, value in found} == set(range(low, high + 1, step))


@pytest.mark.parametrize("step", [1, 5, 100])
def test_a_large_range_is_not_listed(step):
    lowering = Lowering()
    lowering.define("n", number_words(NumberRange(0, 1_000_000, step), "en"), NOWHERE)
    assert len(lowering.trees) < 300


@pytest.mark.parametrize("language", ["en", "de", "fr", "es", "it", "nl", "ru", "zh"])
def test_ordinals(language):
    found = sentences(number_words(NumberRange(1, 130), language, ordinal=True))
    assert all((text, n) in found for n in range(1, 131) for text in spellings(n, language, FormatPurpose.ORDINAL))


@pytest.mark.parametrize(
    ("numbers", "language", "text", "value"),
    [
        ("0..1000", "en", "one hundred and five", 105),
        ("0..100", "en", "100", 100),
        ("0..100", "en", "101", None),
        ("0..100 step 5", "en", "twelve", None),
        ("-20..20 step 0.5", "en", "minus two point five", -2.5),
        ("-20..20 step 0.5", "en", "minus zero point five", -0.5),
        ("-20..20 step 0.5", "en", "-19.5", -19.5),
        ("-20..20 step 0.5", "en", "twenty", 20),
        ("-20..20 step 0.5", "en", "20.5", None),
        ("-1..1 step 0.25", "en", "minus zero point seven five", -0.75),
        ("-5..5 decimal", "en", "three point one four", 3.14),
        ("-5..5 decimal", "en", "minus four point nine", -4.9),
        ("-5..5 decimal", "en", "minus five point one", None),
        ("1..9 | 20..29", "en", "twenty one", 21),
        ("1..9 digits", "en", "nine", None),
        ("1..31 ordinal", "en", "23rd", 23),
        ("1..31 ordinal", "de", "3.", 3),
        ("0..100 step 0.5", "de-DE", "einundzwanzig Komma fünf", 21.5),
        ("0..100", "de", "dreissig", 30),
        ("0..100", "nb", "tjueen", 21),
        ("0..100", "pt-BR", "dezesseis", 16),
        ("0..100", "sr-Latn", "pet", 5),
        ("0..100000", "zh-TW", "一萬", 10_000),
        ("0..100 step 0.5", "ja", "二十五", 25),
    ],
)
def test_the_statement(numbers, language, text, value):
    assert values(parser_of(numbers, language), text)[:1] == [value] * (value is not None)


def test_a_small_number_is_a_whole_word_that_can_be_repaired():
    grammar = ltfg.loads("language de\nintent set = stelle auf {n}\nnumber n = 0..100")
    assert ltfg.Parser(grammar, accept=0).parse("stelle auf siebenundvierzik").frames[0]["slots"] == {"n": 47}


def test_a_language_without_rules_has_digits_and_a_warning():
    assert number_words(NumberRange(0, 9), "xx") is None
    with pytest.warns(ltfg.GrammarWarning, match="2:12: .*only digits"):
        assert values(parser_of("0..9", "xx"), "7") == [7]


@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ("9..1", "goes upwards"),
        ("0..1.5", "whole number"),
        ("0..9 step 0", "whole step"),
        ("0..9 step 0.3", "divides 1"),
        ("0..9 step 2 decimal", "no step"),
        ("-1..9 ordinal", "not negative"),
    ],
)
def test_a_bad_range_is_an_error(numbers, message):
    with pytest.raises(ltfg.GrammarError, match=f":2:.*{message}"):
        parser_of(numbers)
