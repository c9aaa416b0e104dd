"""What each construct of the .ltfg format accepts and means, with no repair."""

import gzip
import json
import unicodedata
from pathlib import Path

import pytest

import ltfg

SAMPLES = Path(__file__).parents[1] / "samples"
STORED = [json.loads(line) for line in (SAMPLES / "corpus-1.jsonl").read_text(encoding="utf-8").splitlines()]


def strict(grammar):
    return ltfg.Parser(ltfg.loads(grammar) if isinstance(grammar, str) else grammar, repair="none", accept=0)


def slots(grammar, text):
    (frame,) = strict(grammar).parse(text).frames
    return frame["slots"]


def intent(grammar, text, **given):
    return next((frame["intent"] for frame in strict(grammar).parse(text, **given).frames), None)


@pytest.fixture(scope="module")
def stored_parser():
    return strict(ltfg.load(SAMPLES / "format-1.ltfg"))


@pytest.mark.parametrize("line", STORED, ids=lambda line: line["id"])
def test_the_stored_samples_keep_their_meaning(stored_parser, line):
    assert stored_parser.parse(line).frames == line["frames"]


@pytest.mark.parametrize(
    ("template", "inside", "outside"),
    [
        ("go (up | down)", ["go up", "Go, DOWN!"], ["go", "go up down"]),
        ("go [far] up", ["go up", "go far up"], ["go far far up"]),
        ("go [far | high]", ["go", "go high"], ["go far high"]),
        ("light[s]", ["light", "lights"], ["s"]),
        ("very* big", ["big", "very very big"], ["very"]),
        ("(very big)+ dog", ["very big very big dog"], ["dog", "very dog"]),
        ("go [far]*", ["go", "go far far"], ["far"]),
        ("(red; [big]; round)", ["round red", "big round red"], ["red", "red round red"]),
        ('"one | two" three', ["one two three"], ["one three"]),
        ('go (up | "")', ["go", "go up"], ["up"]),
        ("twelve eggs", ["12 eggs"], ["13 eggs"]),
        ("12 eggs", ["twelve eggs"], ["eggs"]),
        ("what is it ?", ["what is it"], ["what is"]),
        ("intent list rule", ["intent list rule"], ["list"]),
        ("up # or down", ["up"], ["up or down"]),
        ("up\n\n# between\n  | down", ["up", "down"], ["up down"]),
        ("(up\n| down\n) now", ["up now", "down now"], ["up"]),
    ],
)
def test_templates(template, inside, outside):
    parser = strict(f"intent a = {template}")
    assert [text for text in inside + outside if parser.parse(text).frames] == inside


@pytest.mark.parametrize(
    ("template", "text", "expected"),
    [
        ("go {n}", "go 2", {"n": 2}),
        ("go <n>", "go two", {}),
        ("go {n:steps}", "go two", {"steps": 2}),
        ("{n} and {n}", "one and two", {"n": [1, 2]}),
        ("go {(Up | down):way}", "go up", {"way": "Up"}),
        ("go {([far]):way}", "go", {}),
        ("go {n[kind=a]:steps}", "go two", {"steps": 2}),
        ("go {(up -> 1 | down -> -1):way}", "go down", {"way": -1}),
        ("go {n}s", "go twos", {"n": 2}),
        ("go [{n}] -> (n=9)", "go", {"n": 9}),
        ("go [{n}] -> (n=9)", "go one", {"n": 1}),
        ("go {n} -> (far=n * 10 + 1)", "go two", {"far": 21}),
        ("go {n:a} [{n:b}] -> (sum=a + b)", "go two", {"sum": 2}),
        ("go {n} -> (to={x=n, on=true})", "go one", {"to": {"x": 1, "on": True}}),
        ('go -> (say="a \\"b\\" #c")', "go", {"say": 'a "b" #c'}),
        ("go {pair}", "go one by two", {"pair": {"x": 1, "y": 2}}),
        ("say {words}", "Say Hello, World!", {"words": "Hello, World"}),
    ],
)
def test_meanings(template, text, expected):
    rest = "list n = one -> 1 | two -> 2\nrule pair = {n:x} by {n:y}\ntext words"
    assert slots(f"intent a = {template}\n{rest}", text) == expected


@pytest.mark.parametrize(
    ("grammar", "best"), [("intent a = go @3\nintent b = go", "a"), ("intent a = go\nintent b = go @3", "b")]
)
def test_a_weight_settles_an_ambiguity(grammar, best):
    assert intent(grammar, "go") == best


@pytest.mark.parametrize(
    ("root", "inside"),
    [("S*", ["x go", "x x go"]), ("S?", ["x go"]), ("*S", ["go x", "go x x"]), ("?S", ["go x"])],
)
def test_furcation_marks(root, inside):
    parser = strict(f'tree (S "go") | ({root} "x")')
    assert [text for text in ["x go", "x x go", "go x", "go x x"] if parser.parse(text).frames] == inside


def test_furcation_adds_no_level(stored_parser):
    tree = stored_parser.parse("fetch the red cup").analyses[0].tree
    assert tree.pformat(margin=200) == "(Command fetch (NP (Det the) (N (A (color red)) cup)))"


def test_a_meaning_reads_a_slot_that_furcation_brings():
    grammar = 'tree (S "go") -> go(twice=n * 2) | (*S n:n)\nlist n = two -> 2'
    assert slots(grammar, "go two") == {"twice": 4}


def test_a_soft_clash_is_reported(stored_parser):
    assert [clash.feature for clash in stored_parser.parse("fetch a cups").analyses[0].clashes] == ["number"]
    assert stored_parser.parse("fetch these cups").analyses[0].clashes == []


def test_a_variable_makes_nodes_agree():
    parser = strict("tree (S A[n=?n] B[n=?n])\nrule A[n=1] = this\nrule B[n=1|3] = cup\nrule B[n=2] = cups")
    assert parser.parse("this cup").frames
    assert not parser.parse("this cups").frames


def test_a_context_chooses_between_intents():
    grammar = 'intent a[room=hall] = go\nintent b[room="living room"|attic] = go'
    rooms = ["hall", "living room", "attic", "cellar"]
    assert [intent(grammar, "go", context={"room": room}) for room in rooms] == ["a", "b", "b", None]


def test_a_given_list_replaces_the_grammars_own():
    grammar, lists = "intent a = call {who}\nlist who = Ada", {"who": ["Bob (work)"]}
    assert strict(grammar).parse("call bob work", lists=lists).frames[0]["intent"] == "a"
    assert intent(grammar, "call ada", lists=lists) is None


def test_a_sentence_with_no_intent_is_named_after_its_category():
    assert intent("start Greeting\nrule Greeting = hello", "hello") == "Greeting"


def test_includes_start_from_their_file_and_may_form_a_cycle(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "top.ltfg").write_text('include "parts/words.ltfg"\nintent a = go {way}')
    (tmp_path / "parts" / "words.ltfg").write_text('include "../top.ltfg"\nlist way = up')
    assert slots(ltfg.load(tmp_path / "top.ltfg"), "go up") == {"way": "up"}


def test_a_bundled_grammar_can_be_included():
    assert intent('include "coffee"\nintent stop = stop', "brew a latte") == "orderDrink"


def test_a_folder_is_one_grammar(tmp_path):
    (tmp_path / "a.ltfg").write_text("intent a = go {way}")
    (tmp_path / "b.ltfg.gz").write_bytes(gzip.compress(b"list way = up"))
    assert slots(ltfg.load(tmp_path), "go up") == {"way": "up"}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(" ", "\u00a0").encode(),
        lambda text: unicodedata.normalize("NFD", text).encode(),
    ],
    ids=["mark", "windows", "no-break spaces", "decomposed"],
)
def test_how_a_file_was_saved_makes_no_difference(tmp_path, save):
    (tmp_path / "g.ltfg").write_bytes(save("intent a = go {pièce}\nlist pièce = hall\n  | café\n"))
    assert slots(ltfg.load(tmp_path / "g.ltfg"), "go café") == {"pièce": "café"}
