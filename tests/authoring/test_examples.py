"""`ltfg test` and `ltfg init`, and the format of a grammar's tests."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ltfg as package
from ltfg.authoring.examples.editing import Turn, with_example
from ltfg.authoring.examples.example import Accepted, is_same
from ltfg.authoring.examples.files import read_stored
from ltfg.authoring.examples.notation import written_expectation, written_hypothesis
from ltfg.authoring.examples.reading import read_suite
from ltfg.recognizers.recognitions import Hypothesis

SAMPLES = Path(__file__).parents[1] / "samples"
HOME = """\
intent switch = turn {state} the {device} | {device} {state}
intent call = call {contact}
intent answer[asked=confirmation] = yes
list state = on | off
list device = lamp | fan
list contact
"""
LAMP = '> turn on the lamp\n= switch(state="on", device="lamp")\n'


@pytest.fixture
def run(ltfg):
    """Tests `home.ltfg` with this text."""

    def run(text, *flags, grammar=HOME):
        Path("home.ltfg").write_text(grammar, encoding="utf-8")
        Path("home.tests").write_bytes(text if isinstance(text, bytes) else text.encode())
        return ltfg("test home.ltfg", *flags)

    run.command = ltfg
    return run


def test_the_sample_of_format_1_passes(run):
    assert run((SAMPLES / "format-1.tests").read_bytes())[::2] == (0, "")
    assert run.command("test home.ltfg --json").rows[0]["passed"] == 11


@pytest.mark.parametrize(
    ("heard", "wanted", "said"),
    [
        ("fan on", 'switch(state="on", device="lamp")', 'device is "fan", not "lamp"'),
        ("fan on", 'switch(state="on", device="Fan")', 'device is "fan", not "Fan"'),
        ("fan on", 'switch(state="on")', 'device="fan" is not wanted'),
        ("fan on", 'switch(state="on", device="fan", at=1)', "at=1 is missing"),
        ("fan on", "call()", "the intent is switch, not call"),
        ("fan on", 'switch(state="on", device="fan"); answer()', "frame 2: answer() is missing"),
        ("fan on", "reject", 'found   switch(device="fan", state="on")'),
        ("call Bo\nlists contact=[{in=Bo, out={n=1}}]", "call(contact={n=true})", "contact.n is 1, not true"),
        ("fan upside\nrepair none", "answer()", "unused  upside"),
        ("fan upside\nrepair none", "reject negation", "found   reject no-parse"),
        ("turn on the lamb", "reject", 'repair  sound-alike: "lamb" -> "lamp"'),
        ("fan on", "", "wanted  not written yet"),
        ("fan on\nlists contacts=[Bo]", "reject", "no list 'contacts'; did you mean 'contact'?"),
    ],
)
def test_a_failure_says_where_and_how(run, heard, wanted, said):
    status, out, _ = run(f"{LAMP}> {heard}\n= {wanted}\n")
    assert status == 1
    assert out.startswith("home.tests:3: > ")
    assert said in out
    assert "1 passed, 1 failed" in out


def test_json_has_the_failures_and_the_uncovered_rules(run):
    (row,) = run(LAMP + '> yes\n= call(contact="Bo")', "--json").rows
    assert [row[name] for name in ("passed", "failed", "updated", "rules", "covered")] == [1, 1, 0, 6, 4]
    assert [(each["line"], each["found"]) for each in row["failures"]] == [(3, "answer()")]
    assert row["uncovered"][0] == {
        "file": "home.ltfg", "line": 1, "column": 45, "name": "switch", "text": "{device} {state}",
    }  # fmt: skip


def test_uncovered_rules_fail_only_with_strict(run):
    status, out, _ = run(LAMP)
    assert status == 0
    assert "home.ltfg:2:15: call: call {contact}\n" in out
    assert "3 of 6 rules covered" in out
    assert run(LAMP, "--strict").status == 1


def test_an_included_file_counts_unless_it_is_bundled(run):
    Path("more.ltfg").write_text("intent stop = stop")
    grammar = 'include "more.ltfg"\ninclude "times"\nintent wake = wake me at {en.time}'
    (row,) = run("> stop\n= stop()", "--json", grammar=grammar).rows
    assert (row["rules"], [each["name"] for each in row["uncovered"]]) == (2, ["wake"])


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("g.yaml", 'language: en\nintents:\n  go:\n    data:\n      - sentences: ["go up",\n          "go down"]', 6),
        ("g.json", '{"language": "en", "intents": {"go": {"data": [{"sentences": ["go up",\n"go down"]}]}}}', 2),
        ("g.yml", "context:\n  expressions:\n    go:\n      - go up\n      - go down", 5),
        ("g.jsgf", "#JSGF V1.0;\ngrammar g;\npublic <go> = go up;\npublic <come> = go down;", 4),
    ],
)
def test_other_formats_are_covered_at_their_own_lines(run, name, text, line):
    Path(name).write_text(text)
    Path("g.tests").write_text("> go up\n= go()")
    for _ in ("read", "cached"):
        status, out, _ = run.command(f"test {name} --json")
        (rule,) = json.loads(out)["uncovered"]
        assert (status, rule["file"], rule["line"]) == (0, name, line)
        assert "go down" in rule["text"]


JSGF = "#JSGF V1.0;\ngrammar g;\npublic <go> = go | "
ABNF = "#ABNF 1.0;\nlanguage en;\npublic $go = go | "
XML = '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en"><rule id="go" scope="public">'


@pytest.mark.parametrize(
    ("grammar", "quoted"),
    [
        (JSGF.replace("go |", "/1/ go |") + "/3/ ham | /0/ egg | /1/ cheese; // no", ["/3/ ham", "/1/ cheese"]),
        (JSGF + '[red] onion | (a | b) c {x;y} | "|)" d;', ["[red] onion", "(a | b) c {x;y}", '"|)" d']),
        (JSGF + "ham | (egg | cheese)\n  | tea;", ["ham", "egg", "cheese", "tea"]),
        (ABNF + "/3/ ham | /.5/ [red] onion <1-2>;", ["/3/ ham", "/.5/ [red] onion <1-2>"]),
        (XML + '<one-of><item weight="3">ham</item><item>go</item></one-of></rule></grammar>', ["ham"]),
        ("go -> 'go' [0.5] | 'ham' [0.3] | 'egg' [0.2]", ["'ham' [0.3]", "'egg' [0.2]"]),
        ("intent go = go | (a; b) @3 | {c}\nlist c = on | off", ["(a; b) @3", "{c}", "on | off"]),
    ],
)
def test_an_uncovered_rule_is_quoted_as_written(run, grammar, quoted):
    (row,) = run("> go\n= go()", "--json", grammar=grammar).rows
    assert [each["text"] for each in row["uncovered"]] == quoted


def test_flags_win_over_the_file_and_an_example_over_both(run):
    Path("lists.json").write_text('{"contact": ["Cy"]}')
    text = """lists contact=[Bo]
        context asked=name
        repair all
        > call Cy
        = call(contact="Cy")
        > yes
        = answer()
        > turn on on the lamp
        = reject
        > turn on on the lamp
        repair all
        = switch(state="on", device="lamp")
    """
    assert run(text, "--lists", "lists.json", "--context", "asked=confirmation", "--repair", "none").status == 0
    assert run(text, "--json").rows[0]["failed"] == 3


def test_other_domains_and_guards_are_heeded(run):
    Path("guards.toml").write_text("[switch]\nrepair = false")
    text = '> brew a latte\n= orderDrink(coffeeDrink="latte")\n> turn on the lamb\n= reject never-repaired'
    assert run(text, "--also", "coffee", "--guards", "guards.toml").status == 0
    assert run(text, "--json").rows[0]["failed"] == 2


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_update_changes_nothing_but_the_wrong_expectations(run, encoding, end):
    text = "# Café\n\n  > fan on\n  =  {}  # why\n\n\n> lamp on\n= switch(state=on,device=lamp)\n> yes\n{}# last\n"
    before, after = text.format("call()", ""), text.format('switch(device="fan", state="on")', "= answer()\n")
    status, out, _ = run(before.replace("\n", end).encode(encoding), "--update")
    assert (status, "1 passed, 2 updated" in out) == (0, True)
    assert Path("home.tests").read_bytes() == after.replace("\n", end).encode(encoding)
    assert run.command("test home.ltfg").status == 0


def test_update_leaves_an_example_that_cannot_run(run):
    assert run("devise> lamp\n= 1\n> yes", "--update").status == 1
    assert Path("home.tests").read_text() == "devise> lamp\n= 1\n> yes\n= answer()"


def test_update_never_writes_over_a_newer_file(tmp_path):
    (path := tmp_path / "a.tests").write_text("> a")
    stored = read_stored(path)
    path.write_text("> b")
    with pytest.raises(package.LtfgError, match="was changed"):
        stored.replace("> c")
    assert path.read_text() == "> b"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("turn on the lamp", "1:1: expected '>'"),
        ("= reject", "1:1: '=' belongs to an example"),
        ("> a\n= rejekt", "2:3: expected a frame"),
        ('> a\n= go(to="b)', "2:9: this quote is never closed"),
        ("> a\n= go(to=living room)", "2:16: expected ','"),
        ("> a\n= reject\nrepair none", "3:1: the example above ended"),
        ("repair skp", "1:8: no repair strategy is called 'skp'; did you mean 'skip'?"),
        ("ltfg tests 2", "1:12: this ltfg reads tests of format 1"),
    ],
)
def test_an_unreadable_file_is_reported_at_its_place_and_kept(run, text, said):
    status, _, err = run(text, "--update")
    assert (status, Path("home.tests").read_text()) == (1, text)
    assert f"home.tests:{said}" in err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("g.ltfg", "g.tests: no such file"),
        ("cofee", "did you mean 'coffee'?"),
        ("home.tests", "the grammar comes first"),
        ("home.ltfg corpus.jsonl", "ltfg eval"),
        ("home.ltfg - --update", "needs a file"),
        ("home.ltfg empty.tests", "there is no example"),
        ("home.ltfg --repair skp", "did you mean 'skip'?"),
        ("numbers home.tests", "no sentence can start"),
    ],
)
def test_a_bad_call_has_status_2(run, words, said):
    run(LAMP)
    Path("empty.tests").write_text("# nothing yet")
    status, _, err = run.command(f"test {words}")
    assert status == 2
    assert said in err


def test_examples_come_from_standard_input(run):
    run(LAMP)
    assert "<stdin>:1: > yes" in run.command("test home.ltfg -", stdin=b"> yes\n= reject").out


def test_words_stay_text_in_the_terminal(run):
    out = run('> "\\u001b[2J [bold]fan"\n= answer()').out
    assert "\x1b" not in out
    assert "[bold]fan" in out


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda values: st.lists(values, max_size=3) | st.dictionaries(st.text(), values, max_size=3),
    max_leaves=5,
)


@given(st.text(), st.none() | st.floats(-1e9, 0), st.text(), st.dictionaries(st.text(), VALUES, max_size=2))
def test_what_is_written_reads_back(text, score, intent, slots):
    heard, frames = Hypothesis(text, score), [{"intent": intent, "slots": slots}]
    (example,) = read_suite(f"> {written_hypothesis(heard)}\n= {written_expectation(Accepted(frames))}", "t").examples
    assert example.hypotheses == (heard,)
    assert is_same(example.expected.frames, frames)


def test_a_saved_example_passes_and_is_saved_once(run):
    heard = [Hypothesis("turn on the lamb", -1.0), Hypothesis("turn on the lamp", -1.5)]
    result = package.Parser(package.loads(HOME)).parse([(each.text, each.score) for each in heard])
    text = with_example(LAMP, [Turn(heard, result, {"asked": "name"})])
    assert with_example(text, [Turn(heard, result, {"asked": "name"})]) == text
    assert run(text, "--json").rows[0]["passed"] == 2


@pytest.mark.parametrize(("where", "grammar"), [("", "grammar.ltfg"), ("a/b", "a/b"), ("new/my.ltfg", "new/my.ltfg")])
def test_init_writes_a_grammar_whose_tests_pass_and_cover_it(run, where, grammar):
    assert run.command(f"init {where}").status == 0
    assert run.command(f"test {grammar} --strict").status == 0


@pytest.mark.parametrize("name", ["grammar.ltfg", "grammar.tests"])
def test_init_never_overwrites(run, name):
    Path(name).write_text("mine")
    status, _, err = run.command("init")
    assert (status, "is there already" in err) == (2, True)
    assert [(path.name, path.read_text()) for path in Path().glob("grammar.*")] == [(name, "mine")]


def test_the_sample_of_conversations_passes(run):
    assert run((SAMPLES / "format-1-turns.tests").read_bytes())[::2] == (0, "")
    assert run.command("test home.ltfg --json").rows[0]["passed"] == 5


def test_update_writes_what_each_turn_gives(run):
    assert run("> turn on the lamp\n+ turn it off\n", "--update").status == 0
    assert Path("home.tests").read_text() == LAMP + '+ turn it off\n= switch(state="off", device="lamp")\n'


def test_a_turn_that_fails_is_shown_with_its_line(run):
    status, shown, _ = run(LAMP + '+ turn it off\n= switch(state="off", device="fan")\n')
    assert status == 1
    assert "home.tests:3: + turn it off" in shown


@pytest.mark.parametrize(
    ("text", "said"),
    [("+ yes\n", "1:1: '+' goes on with a conversation"), ("state> on\n+ yes\n", "2:1: '+' cannot follow")],
)
def test_a_turn_needs_a_sentence_before_it(run, text, said):
    status, _, errors = run(text)
    assert status == 1
    assert said in errors
