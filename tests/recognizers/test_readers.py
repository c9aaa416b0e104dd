"""Every format gives the same words, times and frames, however its file was saved."""

import doctest
import gzip
import json
import math
import re
import shutil
import subprocess
import sys

import pytest
from recognitions import SAMPLES, hypotheses, summary, texts

import ltfg

FILES = sorted(path.name for path in SAMPLES.iterdir() if path.name != "words.txt")
UNTIMED = {"kaldi-nbest.txt", "openfst.txt", "table.csv", "table.tsv", "webspeech.json"}
LTFG = [sys.executable, "-m", "ltfg"]


@pytest.mark.parametrize("name", FILES)
def test_a_sample_gives_its_words_and_their_times(name):
    (utterance,) = ltfg.read(SAMPLES / name)
    best, *rest = hypotheses(utterance)
    assert best.text == "brew a café"
    assert [each.text for each in rest[:1]] == ([] if "whisper" in name else ["brew a coffee"])
    times = [(word, round(start, 3), round(end, 3)) for word, start, end in best.words]
    assert times == ([] if name in UNTIMED else [("brew", 0.1, 0.4), ("a", 0.4, 0.5), ("café", 0.5, 0.9)])


@pytest.mark.parametrize(
    ("name", "lead"),
    [
        ("vosk.json", 1.25),
        ("aws.json", math.log(3)),
        ("azure.json", 0),
        ("deepgram.json", math.log(9 / 4)),
        ("watson.json", math.log(0.7 / 0.25)),
        ("webspeech.json", math.log(9 / 4)),
        ("htk.slf", 1),
        ("pocketsphinx.slf", math.log(3) + 20 / 4),
        ("kaldi.lat", 1),
        ("openfst.txt", 1),
        ("srilm.mesh", math.log(3)),
        ("table.tsv", 1),
    ],
)
def test_scores_are_natural_logarithms_of_belief(name, lead):
    best, second, *_ = hypotheses(next(ltfg.read(SAMPLES / name)))
    assert best.score - second.score == pytest.approx(lead)


SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf and blank lines": lambda text: ("\n" + text).replace("\n", "\r\n\r\n").encode(),
    "gzip with no last newline": lambda text: gzip.compress(text.rstrip().encode()),
}


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_a_sample_reads_the_same_however_it_is_saved_and_named(tmp_path, name, saved):
    shutil.copy(SAMPLES / "words.txt", tmp_path)
    (tmp_path / "input").write_bytes(SAVED[saved]((SAMPLES / name).read_text(encoding="utf-8")))
    assert list(map(hypotheses, ltfg.read(tmp_path / "input"))) == list(map(hypotheses, ltfg.read(SAMPLES / name)))


@pytest.mark.parametrize("name", FILES)
def test_a_file_cut_off_anywhere_gives_only_utterances_and_placed_errors(tmp_path, name):
    whole = (SAMPLES / name).read_text(encoding="utf-8")
    for length in range(1, len(whole), 3):
        (tmp_path / name).write_text(whole[:length], encoding="utf-8")
        for utterance in ltfg.read(tmp_path / name, words=SAMPLES / "words.txt"):
            assert utterance.error.place.line if utterance.error else hypotheses(utterance)


def in_every_format(nbest):
    """From (text, probability) pairs."""
    spoken = [{"transcript": text, "confidence": share} for text, share in nbest]
    items = [[{"content": word, "confidence": str(p ** (1 / len(t.split())))} for word in t.split()] for t, p in nbest]
    costs = [(text, -math.log(share)) for text, share in nbest]
    arcs = [
        (100 * rank + index if index else 0, 100 * rank + index + 1, word, 0.0 if index else cost)
        for rank, (text, cost) in enumerate(costs, 1)
        for index, word in enumerate(text.split())
    ]
    ends = [100 * rank + len(text.split()) for rank, (text, _) in enumerate(costs, 1)]
    links = arcs + [(end, 9999, "!NULL", 0.0) for end in ends]
    values = {
        "own": {"nbest": [{"text": text, "score": -cost} for text, cost in costs]},
        "arcs": {"lattice": [{"from": s, "to": e, "word": word, "score": -cost} for s, e, word, cost in links]},
        "vosk": {"alternatives": [{"text": text, "confidence": 200 - cost} for text, cost in costs]},
        "google": {"results": [{"alternatives": spoken[:1] + [{"transcript": text} for text, _ in nbest[1:]]}]},
        "aws": {"results": {"segments": [{"alternatives": [{"items": each} for each in items]}]}},
        "azure": {"RecognitionStatus": "Success", "NBest": [{"Lexical": t, "Confidence": p} for t, p in nbest]},
        "deepgram": {"results": {"channels": [{"alternatives": spoken}]}},
        "watson": {"results": [{"final": True, "alternatives": spoken}]},
        "webspeech": [spoken],
    }
    lines = {
        "csv": ["id,text,score", *(f"u,{text},{-cost}" for text, cost in costs)],
        "openfst": [*(f"{s} {e} {word} {cost}" for s, e, word, cost in arcs), *map(str, ends)],
        "kaldi": ["u", *(f"{s} {e} {word} {cost},0," for s, e, word, cost in arcs), *map(str, ends)],
        "kaldi-text": [f"u-{rank} {text}" for rank, (text, _) in enumerate(nbest, 1)],
        "slf": ["VERSION=1.0", *(f"J={j} S={s} E={e} W={w} l={-c}" for j, (s, e, w, c) in enumerate(links))],
    }
    return {name: json.dumps(value) for name, value in values.items()} | {
        n: "\n".join(each) for n, each in lines.items()
    }


FORMATS = in_every_format([("brew a light rose latte", 0.5), ("brew a late roast latte", 0.3), ("blew a light", 0.1)])


@pytest.fixture(scope="module")
def parser():
    return ltfg.Parser(ltfg.load("coffee"), accept=0)


@pytest.mark.parametrize("name", FORMATS)
def test_an_n_best_list_gives_the_same_frames_in_every_format(tmp_path, parser, name):
    (tmp_path / "input").write_text(FORMATS[name])
    (utterance,) = ltfg.read(tmp_path / "input")
    assert texts(utterance) == texts(FORMATS[name]) == texts(FORMATS["own"])
    expected = {"intent": "orderDrink", "slots": {"roast": "light roast", "coffeeDrink": "latte"}}
    assert parser.parse(utterance).frames == [expected]


def test_users_add_readers(tmp_path, monkeypatch):
    def read_log(lines):
        return ({"id": line.split("|")[0], "text": line.split("|")[1]} for line in lines)

    added = [
        ltfg.Reader("acme", lambda value: "said" in value, lambda value: value["said"]),
        ltfg.TextReader("log", lambda head: "|" in head[0], read_log),
    ]
    monkeypatch.setattr("ltfg.recognizers.readers.table.READERS", added + ltfg.READERS)
    assert texts({"said": ["brew", ["a latte", "a lot"]]}) == ["brew a latte", "brew a lot"]
    (tmp_path / "input").write_text("a|go\nb|stop\n")
    assert summary(ltfg.read(tmp_path / "input")) == [("a", "go"), ("b", "stop")]


def test_the_manual_names_every_format_and_its_examples_run():
    page = (SAMPLES.parents[2] / "docs" / "inputs.md").read_text(encoding="utf-8")
    assert all(f"| `{reader.name}`" in page for reader in ltfg.READERS)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    before = list(ltfg.READERS)
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(examples, {}, "inputs", None, 0)
    )
    ltfg.READERS[:] = before
    assert attempted
    assert not failed


def run(*arguments, given=b""):
    done = subprocess.run(
        [*LTFG, "parse", "coffee", "--json", *arguments], input=given, capture_output=True, timeout=99
    )
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()], done.stderr.decode()


def test_the_command_splits_segments():
    status, results, _ = run(SAMPLES / "google.json", "--split")
    assert (status, [each["id"] for each in results]) == (0, ["1.1", "1.2"])


def test_the_command_takes_a_format_and_a_symbol_table():
    status, results, _ = run("--format", "kaldi-text", "--words", SAMPLES / "words.txt", given=b"u 1 2 4\n")
    assert (status, results[0]["id"], results[0]["analyses"][0]["heard"]) == (0, "u", "brew a coffee")


def test_an_unknown_format_is_a_bad_call():
    status, _, message = run("--format", "vosq", given=b"go\n")
    assert status == 2
    assert "did you mean 'vosk'" in message
