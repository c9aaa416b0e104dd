"""Word classes, learned from flat labels and parsed under a grammar."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from labelled_lines import corpus, line

import ltfg
from ltfg.learning import lstm
from ltfg.search.model.class_labels import labelled

DRAFT = ltfg.induce(corpus())
TRAVEL = """
class DUMMY, FROM, TO, CITY
intent travel = <DUMMY>* (<ORIG> | <DEST>) <DUMMY>*
rule ORIG = <FROM> <DUMMY>* {CITY:origin}
rule DEST = <TO> <DUMMY>* {CITY:destination}
"""


@pytest.fixture(scope="module")
def model():
    return ltfg.train(ltfg.loads(DRAFT), corpus())


@pytest.fixture(scope="module")
def parser(model):
    return ltfg.Parser(ltfg.loads(DRAFT), model=model, accept=0)


def frames(grammar, model, heard, **options):
    return ltfg.Parser(ltfg.loads(grammar), model=model, accept=0, **options).parse(heard).frames


@pytest.mark.parametrize(
    ("marked", "intent"),
    [
        ("Play [Miles Davis|artist] in the [attic|to.room] please", "play"),
        ("Move the music from the [living room|from.room] to the [hall|to.room]", "move#play"),
        ("Mute [hall|to.room] [living room|to.room] now", "mute"),
        ("Call [Zebulon|person] at [4:30|time] today", "call"),
        ("Put on something by [Dr. John|artist]", "play"),
        ("Play [Sammy Davis Jr.|artist] in the [hall|to.room] please", "play"),
        ("put on something by [nina simone|artist]", "play"),
    ],
)
def test_a_sentence_gets_its_intent_and_its_values_as_written(parser, marked, intent):
    expected = line(marked, intent)
    assert parser.parse(expected["text"]).frames == expected["frames"]


def test_a_sentences_own_full_stop_is_no_part_of_a_value(parser):
    assert parser.parse("Put on something by Adele.").frames[0]["slots"] == {"artist": "Adele"}


def test_the_confidence_falls_on_a_sentence_unlike_any_seen(parser):
    known, strange = parser.parse("Call Anna now"), parser.parse("blue hall whether Davis")
    assert known.confidence > strange.confidence
    assert len(strange.analyses) > 1


def test_a_list_of_hypotheses_and_a_lattice_are_parsed(parser):
    expected = line("Play [Adele|artist] in the [kitchen|to.room] please", "play")["frames"]
    nbest = [("Play Adele in the kitchin please", 0.0), ("Play Adele in the kitchen please", 0.0)]
    assert parser.parse(nbest).frames == expected
    steps = [(0, 1, "Play Adele"), (1, 2, "in the"), (1, 2, "inner", -4.0), (2, 3, "kitchen"), (2, 3, "kitten", -3.0)]
    arcs = tuple(ltfg.LatticeArc(*step) for step in [*steps, (3, 4, "please")])
    assert parser.parse(ltfg.Lattice(4, arcs)).frames == expected


def test_an_edit_of_the_grammar_changes_the_analysis(model):
    renamed = DRAFT.replace("| {person}", "| {person:callee}")
    assert frames(renamed, model, "Call Anna now") == [{"intent": "call", "slots": {"callee": "Anna"}}]
    timeless = DRAFT.replace("| {time}", "| <time>")
    assert frames(timeless, model, "Call Anna at 2:30 today")[0]["slots"] == {"person": "Anna"}


def test_words_that_the_author_adds_win_over_the_filler(model):
    edited = DRAFT + 'intent call = ring up {person}\nrule person = my dentist -> "Ivo"\n'
    assert frames(edited, model, "ring up Anna") == [{"intent": "call", "slots": {"person": "Anna"}}]
    assert frames(edited, model, "Call my dentist now") == [{"intent": "call", "slots": {"person": "Ivo"}}]


def test_a_model_outlives_added_and_removed_classes_and_intents(model):
    kept = [row for row in DRAFT.splitlines() if "time" not in row and not row.startswith("intent mute")]
    edited = "\n".join([*kept, "class colour", "intent paint = paint it {colour}"])
    assert frames(edited, model, "Call Anna now") == [{"intent": "call", "slots": {"person": "Anna"}}]
    assert frames(edited, model, "paint it mauve") == [{"intent": "paint", "slots": {"colour": "mauve"}}]
    assert frames(edited, model, "Mute hall attic now")[0]["intent"] != "mute"


def test_a_callers_list_works_beside_the_classes(model):
    grammar = DRAFT + "list person = Ottoline\n"
    found = frames(grammar, model, "Call the boss now", lists={"person": [{"in": "the boss", "out": "Anna"}]})
    assert found == [{"intent": "call", "slots": {"person": "Anna"}}]


def test_classes_may_be_named_after_slots_or_their_last_parts():
    grammar = "class other, artist, room\nintent play = <other>+ {(<artist>+):who} [<other>+ {room:where} <other>*]"
    model = ltfg.train(ltfg.loads(grammar), [each for each in corpus() if each["frames"][0]["intent"] == "play"])
    found = frames(grammar, model, "Play Joan Baez in the hall please")
    assert found == [{"intent": "play", "slots": {"who": "Joan Baez", "where": "hall"}}]


def test_plain_labels_tell_the_two_uses_of_a_word_apart():
    lines = [
        {"text": f"I want to {verb} {word} {city}", "labels": [*["DUMMY"] * 4, word.upper(), "CITY"]}
        for verb in ("go", "fly")
        for word in ("to", "from")
        for city in ("Bonn", "Ulm", "Kiel")
    ]
    model = ltfg.train(ltfg.loads(TRAVEL), lines)
    assert frames(TRAVEL, model, "I want to go to Munich")[0]["slots"] == {"destination": "Munich"}
    assert frames(TRAVEL, model, "I want to go from Munich")[0]["slots"] == {"origin": "Munich"}


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("O B-x I-x B-x", "O B-x I-x I-x B-x"),
        ("O I-x I-x I-y", "O B-x I-x I-x B-y"),
        ("S-x B-x E-x U-y", "B-x B-x I-x I-x B-y"),
        ("x x O x", "B-x I-x I-x O B-x"),
    ],
)
def test_labels_of_words_become_labels_of_tokens(labels, expected):
    assert labelled({"text": "at 9:30 pm sharp", "labels": labels.split()}).labels == expected.split()


def test_a_damaged_model_is_refused(model, tmp_path):
    model.save(tmp_path / "m")
    whole = json.loads((tmp_path / "m").read_text())
    whole["parts"]["classes"]["words"]["weights"]["bias"] = [9999, 1]
    (tmp_path / "m").write_text(json.dumps(whole))
    with pytest.raises(ltfg.ModelError, match="damaged"):
        ltfg.Parser(ltfg.loads(DRAFT), model=tmp_path / "m")


@pytest.mark.slow
def test_the_same_lines_give_the_same_bytes_under_any_hash_seed(tmp_path):
    script = (
        "import json, sys, ltfg; lines = json.load(sys.stdin);"
        "ltfg.train(ltfg.loads(ltfg.induce(lines)), lines).save(sys.argv[1])"
    )
    for seed in "12":
        command, environment = [sys.executable, "-c", script, tmp_path / seed], os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run(command, input=json.dumps(corpus()[::7]).encode(), env=environment, check=True)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_the_networks_gradients_are_the_slopes_of_its_loss(monkeypatch):
    monkeypatch.setattr(lstm, "_UNIT_DROPOUT", 0.0)
    random = np.random.RandomState(0)
    shapes = lstm.weight_shapes(features=3, width=4, hidden=5, parts=3, intents=2)
    weights = {name: random.uniform(-1, 1, shape).astype(np.float32) for name, shape in shapes.items()}
    network = lstm.Lstm({"a": 0, "b": 1, "c": 2}, weights, np.eye(3, dtype=np.float32))
    sentences = [("abc", [0, 2, 1], 1), ("ca", [1, 1], 0)]

    def loss():
        found = [(network.posteriors([[word] for word in words]), *right) for words, *right in sentences]
        return -sum(np.log([a[intent], *b[range(len(b)), labels]]).sum() for (a, b), labels, intent in found)

    batch = lstm.Batch(np.array([0, 1, 2, 2, 0]), np.array([0, 2, 4, 1, 3]), np.array([3, 2]))
    gradients = lstm.gradients(network, batch, np.array([[0, 1], [2, 1], [1, -1]]), np.array([1, 0]), random)
    for name, table in weights.items():
        step = (0.001 * random.standard_normal(table.shape)).astype(np.float32)
        table += step
        above = loss()
        table -= 2 * step
        below = loss()
        table += step
        assert (above - below) / 2 == pytest.approx((gradients[name] * step).sum(), rel=0.02, abs=1e-5), name
