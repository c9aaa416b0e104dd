"""`ltfg check`: every kind of problem, at its place, in every format."""

import json
import re

import pytest
from typer.testing import CliRunner

from ltfg.apps.commands import app
from ltfg.authoring.checks.survey import problems
from ltfg.formats.bundled import bundled_grammars


def marked(tmp_path, text, lists=None):
    """Each `«code»` must be a problem at that place, and there must be no other."""
    expected, lines = [], []
    for number, line in enumerate(text.split("\n"), 1):
        while mark := re.search("«(.*?)»", line):
            expected.append((number, mark.start() + 1, mark[1]))
            line = line[: mark.start()] + line[mark.end() :]
        lines.append(line)
    (file := tmp_path / "grammar").write_text("\n".join(lines), encoding="utf-8")
    found = problems(file, lists)
    assert sorted((each.place.line, each.place.column, each.code) for each in found) == sorted(expected)
    assert all(each.hint and "#" not in each.message + each.hint for each in found)
    return found


@pytest.mark.parametrize(
    ("text", "severity", "said"),
    [
        ("intent a = go {«undefined»rooms}", "error", "'rooms'"),
        ("intent a = go\nrule b = «unreachable»stop", "warning", "'b'"),
        ("intent a = go <b>\nrule b = «unproductive»<b> on", "error", "'b'"),
        ('intent a = go | «empty»""', "error", "empty"),
        ("intent a = «empty»[go]", "warning", "no words"),
        ("intent a = call {«unsupplied-list»who}\nlist who", "warning", "'who'"),
        ("intent a = «never-agrees»go {b[n=one]}\nrule b[n=two] = on", "error", "two and one"),
        ("tree «never-agrees»(S A[n=?n] B[n=?n])\nrule A[n=1] = go\nrule B[n=2] = on", "error", "1 and 2"),
        ('intent a[n=1] = go\ntree «never-agrees»(S*[n=2] "now")', "error", "'n'"),
        ("intent a = go <b[n=1]>\nrule b[n=1] = on\nrule b[n=2] = «never-agrees»back", "warning", "n=2"),
        ("intent a = «shared-sentence»go {b}\nintent c = go home\nlist b = home | away", "warning", '"go home"'),
        ("intent a = «shared-sentence»play next\nintent c = play {b}\ntext b", "warning", '"play next"'),
        ("intent a = «shared-sentence»add 7\nintent c = add {b}\nnumber b = 0..9999 digits", "warning", '"add 7"'),
        ("intent a = go (up | down)\n | go (back | «no-pronunciation»zorblax)", "warning", "zorblax"),
        ("intent a = use {b}\nlist b = desk lamp | «sounds-alike»deck lamp", "warning", '"desk lamp"'),
        ("intent a = use {b}\nlist b = lamp -> 1 | «sounds-alike»lamp -> 2", "warning", "both 2 and 1"),
        ("intent a = pack it\nintent b = «sounds-alike»back it", "warning", '"pack it"'),
        ("tags food\nlist food = pea | «sounds-alike»bee", "warning", '"pea"'),
        ("«no-start»rule a = go", "error", "no sentence can start"),
    ],
)
def test_a_problem_has_its_place(tmp_path, text, severity, said):
    (found,) = marked(tmp_path, text)
    assert found.severity == severity
    assert said in found.message


@pytest.mark.parametrize(
    "text",
    [
        "soft n\nintent a = go {b[n=one]}\nrule b[n=two] = on",
        'intent a[n=1] = go\nintent b[n=2] = stop\ntree (S*[n=2] "now")',
        "intent a[asked=name] = yes\nintent b[asked=size] = yes",
        'intent a = zorblax\npronounce "zorblax" = "z ɔ b"',
        "intent a = use {b}\nlist b = desk lamp -> 1 | deck lamp -> 1",
        "intent a = use the light[s]",
        "intent a = {n} [minute | minutes]\nintent b = the {m}\nnumber n = 0..99\nnumber m = 1..99 ordinal",
        "rule my.colour = red | green",
    ],
)
def test_what_is_no_problem(tmp_path, text):
    marked(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "intent a = turn {b}\nlist b = on«separator», off",
        "intent a = turn {b}\nlist b = left | on«separator»,off, back",
        'intent a = turn {b}\nlist b = "on"«separator», "off"',
        "intent a = turn {b}\nlist b = on «separator»/ off",
        "intent a = turn {b}\nlist b = 1«separator», 2",
        "intent a = turn {b}\nlist b =\n  on\n  «separator»off",
        "intent a = turn {b}\nrule b = on«separator», off",
        "intent a = turn (on«separator», off) [now«separator», please]",
        "intent a = open <N>\nfamily noun = (N <>)\nwords noun = door«separator», window",
    ],
)
def test_only_a_bar_separates(tmp_path, text):
    assert all("are separated by |" in each.hint for each in marked(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        'intent a = go to {b}\nlist b = "Paris, Texas" | 1,200 | up/down\n  | home',
        "intent a = [well,] yes, please [, thanks]",
        "intent a = <b>\nrule b = yes, please | no, thanks",
    ],
)
def test_punctuation_is_no_separator(tmp_path, text):
    assert marked(tmp_path, text) == []


FORMATS = {
    "native": """intent a = «shared-sentence»use {b} | <«undefined»c> | <d>
intent e = use desk | «invalid»(oops
intent f = use desk
list b = desk | «sounds-alike»deck | «no-pronunciation»zorblax
rule d = «unproductive»<d> on""",
    "jsgf": """#JSGF V1.0;
grammar g;
public <a> = «shared-sentence»use <b> | «undefined»<c> | <d>;
public <e> = ( oops «invalid»;
public <f> = use desk;
public «empty»<h> = [please];
<b> = desk
  | «sounds-alike»deck | «no-pronunciation»zorblax;
«unproductive»<d> = <d> on;
«unreachable»<g> = stop;""",
    "abnf": """#ABNF 1.0;
language en;
public $a = «shared-sentence»use $b | «undefined»$c;
public $e = ( oops «invalid»;
public $f = use desk;
$b = desk | «sounds-alike»deck;""",
    "xml": """<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en">
<rule id="a" scope="public"><ruleref uri="#b"/>«undefined»<ruleref uri="#c"/></rule>
<rule id="b"><one-of><item>desk</item>
<item>«sounds-alike»deck</item></one-of></rule></grammar>""",
    "nltk": "S -> N | «undefined»M\nN -> 'desk' | '«sounds-alike»deck'\nU -> «unreachable»'stop'",
    "rhino": """context:
  expressions:
    a: [«shared-sentence»use $b:b, go «undefined»$c:c, call «unsupplied-list»$d:d]
    f: [use desk]
  slots:
    b: [desk, «sounds-alike»deck]
    d: []""",
    "hassil": """{"language": "en", "intents": {
"A": {"data": [{"sentences": ["«shared-sentence»use {b}", "go «undefined»<c>", "call «unsupplied-list»{d}"]},
  {"sentences": ["«never-agrees»open {b}"], "requires_context": {"domain": "cover"}},
  {"sentences": ["«never-agrees»shut {b}"], "excludes_context": {"domain": "light"}}]},
"F": {"data": [{"sentences": ["use desk"]}]}},
"lists": {"b": {"values": [{"in": "desk", "out": 1, "context": {"domain": "light"}},
  {"in": "«sounds-alike»deck", "out": 2, "context": {"domain": "light"}}]}}}""",
}


@pytest.mark.parametrize("name", FORMATS)
def test_all_problems_at_once(tmp_path, name):
    marked(tmp_path, FORMATS[name])


@pytest.mark.parametrize(
    "broken",
    [
        "«invalid»A: {sentences: [<r>]}",
        "«invalid»A: {data: {sentences: [<r>]}}",
        "«invalid»A: [<r>]",
        "«invalid»A: {data: [[<r>]]}",
    ],
)
@pytest.mark.parametrize("other", ["", "B: {data: [{sentences: [go «undefined»<x>]}]}"])
def test_a_broken_intent_of_hassil_hides_no_other_problem_and_causes_none(tmp_path, broken, other):
    marked(tmp_path, f"language: en\nexpansion_rules: {{r: stop}}\nintents:\n  {broken}\n  {other}")


def test_an_intent_with_no_data_is_named(tmp_path):
    (found,) = marked(tmp_path, "language: en\nintents:\n  «invalid»A: {sentences: [go]}")
    assert found.message == "the intent 'A' has no 'data'"


def test_broken_skip_words_hide_no_other_problem(tmp_path):
    marked(tmp_path, "language: en\n«invalid»skip_words: 1\nintents: {B: {data: [{sentences: [go «undefined»<x>]}]}}")


def test_what_is_no_list_in_rhino_hides_no_other_problem(tmp_path):
    text = """context:
  expressions:
    «invalid»a: stop
    b: [use $c:c, go «undefined»$d:d]
  slots:
    «invalid»c: desk"""
    marked(tmp_path, text)


def test_a_letter_that_the_dictionary_leaves_out_makes_no_word_unknown(tmp_path):
    marked(tmp_path, "language de\nintent a = schließe die große Straße | Fußboden HEIẞ | «no-pronunciation»Lichd")


def test_one_shared_entry_among_many_is_found():
    lists = {name: [f"{name} {number}" for number in range(300)] + ["the hall"] for name in ("room", "scene")}
    text = "intent a = show {room}\nintent b = show {scene}\nlist room\nlist scene"
    assert any('"show the hall"' in each.message for each in problems("g.ltfg", lists, text=text))


def test_many_features_are_no_false_alarm():
    modifiers = "".join(f'tree (S*[once f{number}] "very")\n' for number in range(16))
    assert problems("g.ltfg", text="intent a = good\n" + modifiers, thorough=False) == []


@pytest.mark.parametrize("name", bundled_grammars())
def test_a_bundled_grammar_has_no_error(name):
    assert [each for each in problems(name, thorough=False) if each.severity == "error"] == []


def test_the_command_points_into_the_lists(tmp_path):
    (grammar := tmp_path / "g.ltfg").write_text("intent a = use {b}\n | watch {b[kind=screen]}\nlist b")
    entries = [{"in": name, "context": {"kind": "lamp"}} for name in ("Desk Lamp", "Deck Lamp\x1b")]
    (lists := tmp_path / "lists.json").write_text(json.dumps({"b": entries}, indent=1))
    call = ["check", str(grammar), "--lists", str(lists)]
    result = CliRunner().invoke(app, call)
    assert result.exit_code == 0
    assert f'{lists}:10:11: warning: "Deck Lamp\\u001b" sounds like "Desk Lamp" (line 4)' in result.stdout
    assert f"{grammar}:2:4: warning: with these lists" in result.stdout

    lists.write_text('{"bb": [],\n "b": ["desk", "..."]}')
    result = CliRunner().invoke(app, [*call, "--json"])
    found = [(line["line"], line["column"], line["code"]) for line in map(json.loads, result.stdout.splitlines())]
    assert (result.exit_code, found) == (1, [(1, 3, "bad-list"), (2, 17, "bad-list")])


@pytest.mark.parametrize(("category", "library"), [("en.duration", "durations"), ("en.ordinal", "numbers")])
def test_a_bundled_category_is_to_be_included(tmp_path, category, library):
    (found,) = marked(tmp_path, f"intent a = wait {{«undefined»{category}}}")
    assert found.hint == f'add include "{library}"'
