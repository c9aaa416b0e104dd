"""`ltfg induce`, and the grammars that it drafts."""

import json
import sys
from pathlib import Path

import pytest
from labelled_lines import corpus, line

import ltfg
from ltfg.apps.commands import main


@pytest.fixture
def induce(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder that holds `c.jsonl`, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    Path("c.jsonl").write_text("".join(json.dumps(each) + "\n" for each in corpus()))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ltfg", "induce", *arguments])
        with pytest.raises(SystemExit) as caught:
            main()
        return caught.value.code, *capsys.readouterr()

    return run


def round_trip(lines, text):
    grammar = ltfg.loads(ltfg.induce(lines))
    return ltfg.Parser(grammar, model=ltfg.train(grammar, lines), accept=0).parse(text).frames


def test_a_draft_shows_the_intents_and_slots_with_examples():
    draft = ltfg.induce(corpus())
    assert ltfg.loads(draft).intents() == {"play", "move#play", "mute", "call"}
    assert '# "Put on something by ' in draft
    assert "# kitchen, hall, living room, attic\nrule from.room = <B-from.room> [" in draft
    assert max(map(len, draft.splitlines())) <= 120


def test_odd_names_come_back_exactly():
    slots = ["my slot", "my/slot", "my_slot", 'say "x"\\', "1st", "part", "filler", "S", "größe", "O", "#"]
    lines = [line(f"set key{n} to [value{n}|{slot}]", f'do #{n % 2} "it"') for n, slot in enumerate(slots)]
    grammar = ltfg.loads(ltfg.induce(lines))
    parser = ltfg.Parser(grammar, model=ltfg.train(grammar, lines * 3), accept=0)
    assert [parser.parse(each["text"]).frames for each in lines] == [each["frames"] for each in lines]


def test_lines_without_frames_get_one_intent():
    lines = [line(f"buy some [{thing}|item]") for thing in ("milk", "tea", "rye bread", "jam")]
    assert round_trip(lines, "buy some tea") == [{"intent": "utterance", "slots": {"item": "tea"}}]


def test_a_corpus_may_have_intents_and_no_slots():
    lines = [line("good morning", "hello"), line("see you", "bye")] * 3
    assert round_trip(lines, "see you") == [{"intent": "bye", "slots": {}}]


def test_a_plain_label_that_is_in_no_frame_is_filler():
    lines = [
        {
            "text": f"go to {city}",
            "labels": ["DUMMY", "TO", *["CITY"] * len(city.split())],
            "frames": [{"intent": "go", "slots": {"CITY": city}}],
        }
        for city in ("Ulm", "New York", "Bonn", "Kiel")
    ]
    assert round_trip(lines, "go to New York") == lines[1]["frames"]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"text": "a b"}, "no 'labels'"),
        ({"text": "a b", "labels": ["O"]}, "1 labels for 2 words"),
        ({"text": "a", "labels": ["B-x\ny"]}, "cannot have the name"),
        ({"text": "a", "labels": ["B-@x"]}, "cannot have the name"),
    ],
)
def test_a_bad_line_is_named_in_python(bad, message):
    with pytest.raises(ltfg.InputError, match=f"line 2: .*{message}"):
        ltfg.induce([line("hello"), bad])


def test_the_draft_goes_to_standard_output_or_to_the_file_named(induce):
    assert induce("c.jsonl") == (0, ltfg.induce(corpus()), "")
    assert induce("c.jsonl", "-o", "g.ltfg") == (0, "", "wrote g.ltfg\n")
    assert induce("c.jsonl", "-o", "g.ltfg") == (0, "", "replaced g.ltfg\n")
    assert Path("g.ltfg").read_text() == ltfg.induce(corpus())


def test_the_command_goes_on_past_bad_lines(induce):
    Path("bad.jsonl").write_text('{"text": "a b", "labels": ["O"]}\n{"text": \n')
    status, out, err = induce("bad.jsonl", "c.jsonl")
    assert (status, out) == (1, ltfg.induce(corpus()))
    assert "bad.jsonl:1" in err
    assert "bad.jsonl:2" in err


def test_the_command_writes_neither_over_its_corpus_nor_an_empty_draft(induce):
    before = Path("c.jsonl").read_text()
    assert induce("c.jsonl", "-o", "c.jsonl")[0] == 2
    assert Path("c.jsonl").read_text() == before
    Path("plain.txt").write_text("no labels here\n")
    assert induce("plain.txt", "-o", "g.ltfg")[0] == 2
    assert not Path("g.ltfg").exists()
