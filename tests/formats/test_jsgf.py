"""JSGF: its language, its frames, its errors, and agreement with PocketSphinx's reader."""

import random
import re
import shutil
from pathlib import Path

import pytest

import ltfg
from ltfg.errors import GrammarError, GrammarWarning

SHARED = Path(__file__).resolve().parents[3] / "shared" / "data" / "jsgf"
HEADER = "#JSGF V1.0;\ngrammar g;\n"


def exact(grammar):
    return ltfg.Parser(grammar, repair="none", accept=0)


def frames(rules, sentence):
    return exact(ltfg.loads(HEADER + rules)).parse(sentence).frames


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder / next(iter(files))


@pytest.mark.parametrize(
    ("body", "accepted", "refused"),
    [
        ("open [the] (door | hatch)", "open door/open the hatch", "open/the door"),
        ("very* good+", "good/very very good good", "very/good very"),
        ("light [s]", "light/light s", "lights s"),
        ("go <NULL> on | stop <VOID> | wait [<VOID>] <VOID>*", "go on/wait", "stop"),
        ("/0/ left | /2.5f/ right | /1e-3/ up", "right/up", "left"),
        ("go (/0/ left)| stay", "stay", "go/go left"),
        ("<r> and tea | tea", "tea/tea and tea and tea", "tea and"),
        ("in <r> out | here", "in in here out out", "in here out out"),
        ('"New York" /* or */ | public import // grammar\n', "new york/public import", "new/or"),
        ("([a] {x})* b", "b/a a b", "a"),
        ("打开 灯", "打开灯/打开 灯", "打开"),
    ],
)
def test_the_language(body, accepted, refused):
    parser = exact(ltfg.loads(f"{HEADER}public <r> = {body};"))
    assert [each for each in accepted.split("/") if not parser.parse(each).frames] == []
    assert [each for each in refused.split("/") if parser.parse(each).frames] == []


RULES = """
public <switch> = turn <state> [the] <room> light;
public <dial> = call <digits>;
public <order> = (bring {deliver} | hold {keep}) <drink>;
<state> = (on | up) {1} | off {0} | around;
<room> = kitchen | <side> bedroom;
<side> = front | back;
<digits> = (one {1} | two {2})+;
<drink> = <size> <kind>;
<size> = small {S} | large {L};
<kind> = tea | coffee;
"""


@pytest.mark.parametrize(
    ("sentence", "intent", "slots"),
    [
        ("turn up the back bedroom light", "switch", {"state": "1", "room": "back bedroom"}),
        ("turn around kitchen light", "switch", {"state": "around", "room": "kitchen"}),
        ("call two one two", "dial", {"digits": ["2", "1", "2"]}),
        ("hold large tea", "order", {"value": "keep", "drink": {"size": "L", "kind": "tea"}}),
    ],
)
def test_the_frames(sentence, intent, slots):
    assert frames(RULES, sentence) == [{"intent": intent, "slots": slots}]


def test_the_derived_tree_shows_the_rules():
    tree = exact(ltfg.loads(HEADER + RULES)).parse("turn off back bedroom light").analyses[0].tree
    assert tree.pformat(margin=200) == "(S (switch turn (state off) (room (side back) bedroom) light))"


def test_a_misheard_word_is_repaired():
    result = ltfg.Parser(ltfg.loads(HEADER + RULES), accept=0).parse("turn of the kitten light")
    assert result.frames == [{"intent": "switch", "slots": {"state": "0", "room": "kitchen"}}]


def test_weights_give_the_probabilities():
    rules = "public <r> = /3/ go {a} | /1/ (/1/ go {b} | /1/ stay);"
    analyses = exact(ltfg.loads(HEADER + rules)).parse("go").analyses
    assert [each.probability for each in analyses] == pytest.approx([6 / 7, 1 / 7])


def test_a_tag_keeps_its_escapes_and_script_is_left_out():
    assert frames(r"public <r> = go {a \} b};", "go")[0]["slots"] == {"value": "a } b"}
    with pytest.warns(GrammarWarning, match=r":3:17: script .*this\.\$value = 1"):
        assert frames("public <r> = go {this.$value = 1};", "go")[0]["slots"] == {}


def test_imports(tmp_path):
    files = {
        "com/acme/main.gram": """grammar com.acme.main; import <com.acme.a.*>; import <com.b.thing>;
            public <r> = <a.thing> <b.thing> <own> <com.acme.c.far>; <own> = mine; public <back> = again;""",
        "com/acme/a.gram": "grammar com.acme.a; public <thing> = cup | <com.acme.main.back>; public <own> = theirs;",
        "com/b.gram": "grammar com.b; public <thing> = pot;",
        "com/acme/c.gram": "grammar com.acme.c; public <far> = <own>; <own> = away;",
    }
    parser = exact(ltfg.load(write(tmp_path, files)))
    assert parser.parse("cup pot mine away").frames[0]["slots"] == {
        "thing": ["cup", "pot"],
        "own": "mine",
        "far": "away",
    }
    assert parser.parse("again pot mine away").frames
    assert not any(parser.parse(each).frames for each in ("pot cup mine away", "cup pot theirs away", "cup"))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("public <r> = <rooms>;\n<room> = a;", r"3:14: no rule is called 'rooms'; did you mean 'room'"),
        ("public <r> = a\n<b> = c;", r"4:5: .*lack its ';'"),
        ("public <r> = a", r"3:15: expected .*';'"),
        ("public <r> = a | ;", r"3:18: expected"),
        ("public <r> = /-1/ a | /1/ b;", r"3:14: expected a number"),
        ("public <r> = a;\n<r> = b;", r"4:1: .*already defined"),
        ("<r> = a;", "2:1: no rule is public"),
        ("<NULL> = a;", "3:1: a rule cannot be called"),
        ("import <nowhere.*>;", "3:8: cannot find the grammar"),
        ("import <a.hidden>;", "3:8: the rule 'hidden' is not public"),
        ("import <a.*>; import <b.*>;\npublic <r> = <x>;", "4:14: more than one .* <a.x> or <b.x>"),
        pytest.param("public <r> = " + "[a " * 9000 + "]" * 9000 + ";", "3:206: .*nested too deeply", id="deep"),
    ],
)
def test_an_error_has_its_place(tmp_path, rules, message):
    files = {"a.gram": "grammar a; public <x> = a; <hidden> = b;", "b.gram": "grammar b; public <x> = b;"}
    with pytest.raises(GrammarError, match=message):
        ltfg.load(write(tmp_path, {"g.gram": HEADER + rules, **files}))


def test_the_header_gives_the_encoding_and_the_language(tmp_path):
    path = tmp_path / "g.gram"
    path.write_bytes("#JSGF V1.0 ISO8859-1 de_DE;\ngrammar g; public <r> = <n> Türen; <n> = zwei;".encode("latin-1"))
    assert exact(ltfg.load(path)).parse("2 türen").frames == [{"intent": "r", "slots": {"n": "zwei"}}]
    path.write_text("#JSGF V1.0 runes;\ngrammar g; public <r> = a;")
    with pytest.raises(GrammarError, match="encoding 'runes'"):
        ltfg.load(path)


def walks(fsg_file, chance, count):
    """Sentences from the automaton that PocketSphinx made, so that our reader has no say in them."""
    lines = [line.split() for line in fsg_file.read_text().splitlines()]
    start, final = (next(line[1] for line in lines if line[:1] == [key]) for key in ("START_STATE", "FINAL_STATE"))
    arcs = [line[1:] for line in lines if line[:1] == ["TRANSITION"]]
    for _ in range(count):
        state, words = start, []
        while state != final and len(words) < 12 and (onward := [arc for arc in arcs if arc[0] == state]):
            # Empty arcs are closed under succession, so most of them lead straight to the end.
            weights = [0.05 if arc[1] == final else 1 for arc in onward]
            _, state, _, *word = chance.choices(onward, weights)[0]
            words += word
        yield words


def mutated(words, vocabulary, chance):
    at, word = chance.randrange(len(words) + 1), chance.choice(vocabulary)
    before, after = words[:at], words[at:]
    return chance.choice([before + after[1:], [*before, word, *after], [*before, word, *after[1:]], after + before])


@pytest.mark.parametrize("name", ["cards", "goforward", "polite", "test"])
def test_pocketsphinx_accepts_and_refuses_the_same_sentences(name, tmp_path, record_property):
    pocketsphinx = pytest.importorskip("pocketsphinx")
    if not SHARED.is_dir():
        pytest.skip("the shared JSGF files are absent")
    original = SHARED / f"{name}.gram"
    assert ltfg.load(original)
    shutil.copytree(SHARED, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    tmp_path.chmod(0o700)
    text, chance = original.read_text(), random.Random(0)
    for rule in re.findall(r"public <(\w+)>", text):
        jsgf = pocketsphinx.Jsgf(str(original))
        theirs = jsgf.build_fsg(jsgf.get_rule(f"{name}.{rule}"), pocketsphinx.LogMath(), 1.0)
        theirs.writefile(str(tmp_path / "rule.fsg"))
        # With one public rule left, no other can take its place among the analyses.
        (tmp_path / "one.gram").write_text(re.sub(rf"public (?!<{rule}>)", "", text))
        ours = exact(ltfg.load(tmp_path / "one.gram"))
        generated = [list(each) for each in dict.fromkeys(map(tuple, walks(tmp_path / "rule.fsg", chance, 3000)))][:150]
        vocabulary = [*sorted({word for words in generated for word in words}), "zebra"]
        changed = [mutated(words, vocabulary, chance) for words in chance.choices(generated, k=300)]
        verdicts = {" ".join(words): theirs.accept(" ".join(words)) for words in generated + changed if words}
        assert set(verdicts.values()) == {True, False}
        assert [each for each, verdict in verdicts.items() if bool(ours.parse(each).frames) != verdict] == [], rule
        record_property(rule, f"{sum(verdicts.values())} accepted of {len(verdicts)}")
