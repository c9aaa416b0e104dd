"""`ltfg train`, the weights that rank whole sentences, and the model's file."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import ltfg

SAMPLES = Path(__file__).parents[1] / "samples"
GRAMMAR = """
intent play = play {title}
intent watch = play {title}
intent stop = stop
list title = Dune | Heat | Up
"""


def line(text, device, intent, **slots):
    return {"text": text, "context": {"device": device}, "frames": [{"intent": intent, "slots": slots}]}


LINES = [
    line(f"play {title}", device, intent, title=title)
    for title in ("Dune", "Heat")
    for device, intent in (("speaker", "play"), ("screen", "watch"))
] * 15


def run(*arguments, seed="0"):
    environment = os.environ | {"PYTHONHASHSEED": seed}
    command = [sys.executable, "-m", "ltfg", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=False)


@pytest.fixture(scope="module")
def model():
    return ltfg.train(ltfg.loads(GRAMMAR), LINES)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "media.ltfg").write_text(GRAMMAR)
    (tmp_path / "logs.jsonl").write_text("".join(json.dumps(each) + "\n" for each in LINES * 4))
    return tmp_path / "media.ltfg", tmp_path / "logs.jsonl"


def intents(parser):
    results = [parser.parse("play Up", context={"device": device}) for device in ("speaker", "screen")]
    return [frame["intent"] for result in results for frame in result.frames]


def test_frames_teach_the_ranking(model):
    assert intents(ltfg.Parser(ltfg.loads(GRAMMAR))) == []
    assert intents(ltfg.Parser(ltfg.loads(GRAMMAR), model=model)) == ["play", "watch"]


@pytest.mark.parametrize("name", ["media.model", "media.model.gz"])
def test_a_saved_model_is_the_same(model, tmp_path, name):
    model.save(tmp_path / name)
    assert ltfg.load_model(tmp_path / name) == model
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_model_outlives_an_edit(model):
    edited = ltfg.loads("intent pause = (pause | wait) [a bit]\n" + GRAMMAR.replace("| Up", "| Up | Jaws"))
    parser = ltfg.Parser(edited, model=model)
    assert intents(parser) == ["play", "watch"]
    assert parser.parse("wait a bit").frames == [{"intent": "pause", "slots": {}}]


def test_a_model_for_another_grammar_is_refused(model):
    with pytest.raises(ltfg.ModelError, match="another grammar"):
        ltfg.Parser(ltfg.load("coffee"), model=model)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:200], "cut off"),
        (lambda text: text.replace('"ltfg model":1', '"ltfg model":2'), "format 2; upgrade"),
        (lambda text: text.replace('"plain"', '"plane"'), "'ranking' of this model is damaged"),
        (lambda text: text.replace('"ranking"', '"magic"'), "does not know"),
    ],
)
def test_a_bad_model_is_a_clear_error(model, tmp_path, change, message):
    file = tmp_path / "bad.model"
    model.save(file)
    file.write_text(change(file.read_text()))
    with pytest.raises(ltfg.ModelError, match=f"bad.model: .*{message}"):
        ltfg.Parser(ltfg.loads(GRAMMAR), model=file)


def test_the_command_reports_and_gives_one_model_whatever_the_jobs(files, tmp_path):
    first = run("train", *files, "-o", tmp_path / "a.model", "--jobs", 1)
    run("train", *files, "-o", tmp_path / "b.model", "--jobs", 2, seed="1")
    assert (tmp_path / "a.model").read_bytes() == (tmp_path / "b.model").read_bytes()
    assert "before training" in first.stdout
    assert "after training, as a forced choice: exact 100.0" in first.stdout
    assert json.loads(run("eval", *files, "--model", tmp_path / "a.model", "--json").stdout)["correct"] == 100


def test_a_bad_line_is_reported_and_the_rest_are_learned_from(files, tmp_path):
    with files[1].open("a") as corpus:
        corpus.write('{"text": "play Up", "frames": "play"}\n')
    done = run("train", *files, "-o", tmp_path / "a.model")
    assert (done.returncode, "logs.jsonl:241" in done.stderr) == (1, True)
    assert "ranking" in repr(ltfg.load_model(tmp_path / "a.model"))


@pytest.mark.parametrize(
    ("given", "said", "unsaid"),
    [
        (line("halt", "tv", "Stop"), "frames in 1 of 1 lines: 'Stop' (did you mean 'stop'?)", "no line has"),
        (line("stop", "tv", "eject"), "'eject' (it has 'stop')", "no line parses"),
        (line("stop", "tv", "stop"), "a rival", "lacks"),
        ({"text": "halt", "labels": ["O"]}, "the grammar has none", "no line has"),
        ("halt", "no line parses as it stands; no line has 'frames' or 'labels'", "lacks"),
        ("stop", "use no choice", "no line parses"),
    ],
)
def test_why_nothing_was_learned(given, said, unsaid):
    with pytest.raises(ltfg.InputError, match="nothing could be learned") as caught:
        ltfg.train(ltfg.loads("intent stop = stop"), [given])
    assert said in str(caught.value)
    assert unsaid not in str(caught.value)


def test_an_unknown_intent_is_named_though_the_rest_is_learned(files, tmp_path):
    files[1].write_text("".join(json.dumps(each) + "\n" for each in [*LINES[:4], line("stop", "tv", "eject")]))
    done = run("train", *files, "-o", tmp_path / "a.model")
    assert done.returncode == 0
    assert "warning: the grammar lacks the intent of the frames in 1 of 5 lines: 'eject'" in done.stdout


def test_the_output_is_checked_before_the_work(files, tmp_path):
    assert "no such folder" in run("train", *files, "-o", tmp_path / "none" / "a.model").stderr
    assert "written over" in run("train", *files, "-o", files[1]).stderr


@pytest.mark.parametrize(
    ("name", "heard", "context", "frames"),
    [
        ("sentences", "play Up", {"device": "screen"}, [{"intent": "watch", "slots": {"title": "Up"}}]),
        ("tags", "yes", {"prompt": "side"}, [{"intent": "go", "slots": {"side": "east"}}]),
        ("classes", "ring up Quentin", {}, [{"intent": "call", "slots": {"name": "Quentin"}}]),
    ],
)
def test_models_of_format_1_still_open(name, heard, context, frames):
    grammar = ltfg.load(SAMPLES / "models" / f"{name}.ltfg")
    parser = ltfg.Parser(grammar, model=SAMPLES / "models" / f"{name}-1.model.gz")
    assert parser.parse(heard, context=context).frames == frames
    assert ltfg.Parser(grammar).parse(heard, context=context).frames != frames
