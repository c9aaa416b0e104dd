"""SRGS, in XML and in ABNF."""

import pytest

import ltfg
from ltfg.errors import GrammarError, GrammarWarning


def xml(body, attributes='xml:lang="en-US"', rules="", prolog=""):
    top = f'<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" root="r" {attributes}>'
    return f'<?xml version="1.0"?>{prolog}\n{top}\n<rule id="r">{body}</rule>{rules}</grammar>'


def abnf(body, declarations="language en-US;"):
    return f"#ABNF 1.0;\nroot $r; {declarations}\n$r = {body};"


def parse(text, sentence):
    return ltfg.Parser(ltfg.loads(text), repair="none", accept=0).parse(sentence)


ORDER = [
    abnf('$count $drink [please]; $count = two {2} | a couple of {!{2}!}; public $drink = /2/ teas | "iced teas" ()'),
    xml(
        '<example>two teas</example><ruleref uri="#count"/><ruleref uri="#drink"/><item repeat="0-1">please</item>',
        rules="""<rule id="count">
        <one-of><item>two<tag>2</tag></item><item>a couple of<tag>2</tag></item></one-of></rule>
        <rule id="drink" scope="public"><one-of><item weight="2">t&#101;as</item>
        <item><token>iced teas</token><ruleref special="NULL"/></item></one-of></rule>""",
    ),
]


@pytest.mark.parametrize("text", ORDER, ids=["abnf", "xml"])
def test_the_root_and_public_rules_are_intents(text):
    assert parse(text, "2 teas please").frames == [{"intent": "r", "slots": {"count": "2", "drink": "teas"}}]
    assert parse(text, "a couple of iced teas").frames[0]["slots"] == {"count": "2", "drink": "iced teas"}
    assert parse(text, "iced teas").frames == [{"intent": "drink", "slots": {}}]
    assert not parse(text, "two").frames


@pytest.mark.parametrize(
    ("repeat", "counts"),
    [
        ("0", [0]),
        ("5", [5]),
        ("0-1", [0, 1]),
        ("2-9", range(2, 10)),
        ("3-", range(3, 12)),
        ("1-4 /0/", [1]),
        ("1-4 /1.0/", [4]),
        ("2-1000000000", range(2, 12)),
        ("1000000000", []),
    ],
)
def test_repeats(repeat, counts):
    grammar = ltfg.loads(abnf(f"go on<{repeat}>"))
    parser = ltfg.Parser(grammar, repair="none", accept=0)
    assert [count for count in range(12) if parser.parse("go" + " on" * count).frames] == list(counts)
    assert len(grammar.trees) < 250


def test_a_huge_repeat_of_what_can_be_empty_is_not_spelled_out():
    assert parse(abnf("go $x<1000000000>; $x = [on]"), "go on on").frames[0]["slots"] == {"x": ["on", "on"]}


@pytest.mark.parametrize("most", [7, 6, ""])
@pytest.mark.parametrize("count", range(1, 7))
def test_a_repeat_probability_is_that_of_each_further_repeat(count, most):
    text = abnf(f"on<1-{most} /0.8/> {{repeat}} | on<{count}> {{plain}}")
    found = {each.frames[0]["slots"]["value"]: each.probability for each in parse(text, "on " * count).analyses}
    assert found["repeat"] / found["plain"] == pytest.approx(0.8 ** (count - 1) * (1 if count == most else 0.2))


def test_special_rules_and_weights_of_zero():
    text = abnf("$GARBAGE help $NULL | stop $VOID | /0/ never")
    heard = ["help", "oh do please help", "stop", "never"]
    assert [bool(parse(text, each).frames) for each in heard] == [True, True, False, False]


def test_the_declared_language_and_encoding(tmp_path):
    text = xml("trois cafés", 'xml:lang="fr-FR"').replace("?>", ' encoding="ISO-8859-1"?>')
    (tmp_path / "g.grxml").write_bytes(text.encode("latin-1"))
    assert ltfg.Parser(ltfg.load(tmp_path / "g.grxml"), repair="none").parse("3 cafés").frames


def test_either_form_refers_to_the_other(tmp_path):
    (tmp_path / "my rules").mkdir()
    (tmp_path / "main.gram").write_text(abnf("to $<city.grxml>~<application/srgs+xml>", "base <my%20rules/>;"))
    (tmp_path / "my rules/city.grxml").write_text(xml('<ruleref uri="names.gram#name"/>'))
    (tmp_path / "my rules/names.gram").write_text(abnf("x; public $name = oslo; $hidden = y"))
    assert ltfg.Parser(ltfg.load(tmp_path / "main.gram")).parse("to oslo").frames[0]["slots"] == {"r": "oslo"}
    (tmp_path / "my rules/city.grxml").write_text(xml('<ruleref uri="names.gram#hidden"/>'))
    with pytest.raises(GrammarError, match=r"city\.grxml:3:14: the rule 'hidden' is not public"):
        ltfg.load(tmp_path / "main.gram")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (abnf("go {out = 1}"), "3:9: script .*: out = 1"),
        (abnf("go {stop}", "tag-format <semantics/1.0>;"), "3:9: script .*: stop"),
        (xml("go<tag>out.n = rules.n;</tag>"), "3:16: script"),
        (abnf("go", "{var n};"), "2:10: script"),
        (abnf("go", "lexicon <words.pls>;"), "2:10: a lexicon"),
        (abnf("go!fr"), "3:8: .* in fr are read as en-US"),
        (abnf("go {a} {b}"), "3:1: several tags"),
        (abnf('go "#"'), "3:9: punctuation"),
        (xml('<item repeats="2">go</item>'), "3:14: the attribute 'repeats' .*did you mean 'repeat'"),
        (xml('go<v:x xmlns:v="urn:vendor">on</v:x>'), "3:16: <x> of urn:vendor"),
    ],
)
def test_a_warning_has_its_place(text, message):
    with pytest.warns(GrammarWarning, match=message):
        assert parse(text, "go").frames


def test_tags_that_are_declared_literal_are_kept():
    text = abnf("go {out=1;}", "tag-format <semantics/1.0-literals>;")
    assert parse(text, "go").frames[0]["slots"] == {"value": "out=1;"}


DOCTYPE = '<!DOCTYPE grammar SYSTEM "grammar.dtd">'


def test_a_doctype_is_passed_over():
    assert parse(xml("go", prolog=DOCTYPE), "go").frames


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xml("&e;", prolog='<!DOCTYPE grammar [<!ENTITY e "go">]>'), r"1:\d+: XML entities are refused"),
        (xml("go &e;"), "3:17: XML entities"),
        (xml("go &e;", prolog=DOCTYPE), "3:17: XML entities"),
        (xml('<item repeat="1&e;">go</item>', prolog=DOCTYPE), "3:14: XML entities"),
        (xml('<ruleref uri="https://grammars.invalid/g"/>'), "3:14: .* is not fetched"),
        (abnf("$<builtin:grammar/digits>"), "3:6: .* is not fetched"),
        (abnf("$<g.gram>", "base <https://grammars.invalid/>;"), "3:6: .* is not fetched"),
        (abnf("$<absent.gram>"), "3:6: cannot find"),
        (abnf("$cty; $city = a"), "3:6: .*did you mean 'city'"),
        (abnf("a<3-2>"), "3:7: expected the smaller"),
        (abnf("a<many>"), "3:7: expected a repeat"),
        (abnf("a<1- /1/>"), "3:7: .*never ends"),
        (abnf("a*"), "3:7: expected"),
        (abnf("1", "mode dtmf;"), "2:15: only the mode 'voice'"),
        (abnf("a", "root $r;"), "2:10: this is already declared"),
        ("#ABNF 1.0;\n$r = a;", "1:1: there is no root"),
        (xml("<item>go"), r"3:\d+: .*expected </item>"),
        (xml("<oneof/>"), "3:14: .*did you mean 'one-of'"),
        (xml("<one-of>go</one-of>"), "3:22: words cannot stand"),
        (xml(""), "3:1: this rule is empty"),
        ("<html/>", "1:1: expected the <grammar>"),
    ],
)
def test_an_error_has_its_place(text, message):
    with pytest.raises(GrammarError, match=message):
        ltfg.loads(text)
