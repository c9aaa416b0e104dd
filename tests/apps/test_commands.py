"""`ltfg parse` and `ltfg eval`, as a user calls them."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest
from command_line import GRAMMAR, on, write_corpus

ROOT = Path(__file__).resolve().parents[2]
SCORER = ROOT.parent / "shared" / "bench" / "score.py"


def test_repeated_texts_are_one_utterance(ltfg):
    run = ltfg("parse g.ltfg --json --repair none --accept 0", "-t", "turn on the", "-t", "turn on the fan")
    (row,) = run.rows
    assert (run.status, row["id"], row["decision"], row["frames"]) == (0, "1", "accept", on("fan"))
    assert row["analyses"][0]["text"] == "turn on the fan"


def test_a_rejection_is_no_failure(ltfg):
    run = ltfg("parse g.ltfg --json --repair none", stdin=b"good morning\n...\n")
    assert run.status == 0
    assert [(row["reason"], row["frames"], row["analyses"]) for row in run.rows] == [
        ("no-parse", [], []),
        ("no-speech", [], []),
    ]


def test_files_and_standard_input_come_in_order_and_may_be_gzipped(ltfg):
    Path("first").write_bytes(gzip.compress(b"turn on the lamp\n"))
    run = ltfg("parse g.ltfg first - --json", stdin=gzip.compress(b'{"id": 9, "text": "turn on the fan"}\n'))
    assert [(row["id"], row["frames"]) for row in run.rows] == [("1", on("lamp")), (9, on("fan"))]


def test_bad_lines_do_not_stop_the_rest(ltfg):
    lines = b'{"id": "a", "text": 5}\n{"id": "b", "text": "tu\n{"id": "c", "text": "turn on the fan"}\n'
    run = ltfg("parse g.ltfg --json", stdin=lines)
    first, second, third = run.rows
    assert (run.status, first["id"], second["id"], third["frames"]) == (1, "a", "b", on("fan"))
    assert first.keys() == second.keys() == {"id", "error"}
    assert "<stdin>:1:" in run.err
    assert "<stdin>:2:" in run.err


def test_a_lines_lists_win_over_the_option_for_that_line_only(ltfg):
    Path("lists.json").write_text('{"name": [{"in": "kettle", "out": 1}]}')
    plain = {"text": "turn on the kettle"}
    lines = "\n".join(map(json.dumps, [plain | {"lists": {"name": ["Kettle"]}}, plain]))
    run = ltfg("parse g.ltfg --json --lists lists.json", stdin=lines.encode())
    assert [row["frames"] for row in run.rows] == [on("Kettle"), on(1)]


@pytest.mark.parametrize(
    ("options", "decision"),
    [
        ("", "accept"),
        ("--context room=hall", "accept"),
        ("--context room=attic", "reject"),
        ("--context room=hall --context room=attic", "accept"),
    ],
)
def test_context(ltfg, options, decision):
    assert ltfg(f"parse g.ltfg --json --repair none {options}", "-t", "dim it").rows[0]["decision"] == decision


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("parse", "GRAMMAR"),
        ("parse cofee -t x", "did you mean 'coffee'?"),
        ("parse g.ltfg absent.txt", "absent.txt: no such file"),
        ("parse g.ltfg .", "this is a folder"),
        ("parse g.ltfg -t x --repair skipp", "did you mean 'skip'?"),
        ("parse g.ltfg -t x --accept 70", "from 0 to 1"),
        ("parse g.ltfg -t x --context hall", "KEY=VALUE"),
        ("parse g.ltfg -t x --lists absent.json", "absent.json: cannot be read"),
        ("parse g.ltfg -t x --lists g.ltfg", "g.ltfg:1:1: not valid JSON"),
        ("eval g.ltfg -", "nothing to score"),
        ("eval g.ltfg g.ltfg", "a line needs 'frames'"),
    ],
)
def test_a_bad_call(ltfg, call, message):
    run = ltfg(call)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_a_bad_grammar(ltfg):
    Path("bad.ltfg").write_text("intent a = (b\n")
    message = "ltfg: bad.ltfg:1:12: this '(' is never closed: expected ')'\n    intent a = (b\n               ^\n"
    assert ltfg("parse bad.ltfg -t b") == (2, "", message)


def test_a_person_sees_the_repair(ltfg):
    out = ltfg("parse coffee --accept 0", "-t", "brew a light rose latte").out
    assert "[rose]" in out
    assert "[roast]" in out
    assert 'roast="light roast"' in out


def test_users_words_are_neither_markup_nor_terminal_codes(ltfg):
    line = json.dumps({"id": "\x1b[2J", "text": "say a [bold]b[/] :smile: \x1b]0;c\x07 d"})
    run = ltfg("parse g.ltfg", stdin=f'{line}\n{{"\x1b[2J'.encode())
    assert "[bold]b[/] :smile:" in run.out
    assert "not valid JSON" in run.err
    assert not {"\x1b", "\x07"} & set(run.out + run.err)


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_closed_pipe_ends_the_run_quietly(tmp_path, options):
    (tmp_path / "g.ltfg").write_text(GRAMMAR)
    command = [sys.executable, "-m", "ltfg", "parse", tmp_path / "g.ltfg", "--repair", "none", *options]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, cwd=ROOT) as process:
        process.stdout.close()
        process.stdin.write(b"dim it\n" * 10)
        process.stdin.close()
        assert process.stderr.read() == b""
    assert process.returncode == 1


MIXED = [
    ("turn on the lamp", on("LAMP")),
    ("turn on the fan", on("lamp")),
    ("good morning", on("fan")),
    ("dim it", [{"intent": "dim"}]),
    ("dim it", []),
    ("good night", []),
]


def test_the_figures(ltfg):
    write_corpus(*MIXED)
    (figures,) = ltfg("eval g.ltfg c.jsonl --json --repair none --accept 0").rows
    assert 0 <= figures.pop("ece") <= 100
    scores = {
        "n": 6,
        "correct": 50,
        "wrong": 25,
        "missed": 25,
        "false_accept": 50,
        "exact": 50,
        "f1": 50,
        "slot_f1": 40,
        "intent": 66.67,
    }
    assert figures.items() >= scores.items()
    others = {name for name in figures.keys() - scores.keys() if not name.startswith("slot_")}
    assert others == {"confirm", "confirm_commands", "thresholds", "strategies", "confusions"}


def test_eval_lists_its_errors(ltfg):
    write_corpus(*MIXED[:2])
    run = ltfg("eval g.ltfg c.jsonl --repair none")
    assert run.status == 0
    assert 'wanted  on(name="lamp")' in run.out
    assert "turn on the lamp" not in run.out


def test_a_labelled_line_that_cannot_be_parsed_is_a_miss(ltfg):
    write_corpus(MIXED[0], (None, on("fan")))
    run = ltfg("eval g.ltfg c.jsonl --json")
    assert (run.status, run.rows[0]["n"], run.rows[0]["missed"]) == (1, 2, 50)


@pytest.mark.skipif(not SCORER.is_file(), reason="the reference scorer is absent")
@pytest.mark.parametrize("grammar", ["g.ltfg", "coffee"])
def test_eval_agrees_with_the_reference_scorer(ltfg, grammar):
    write_corpus(*MIXED, ("turn on the fan", on(["fan", "lamp"])), ("turn on the van", on("fan")))
    if grammar == "coffee":
        lines = (ROOT / "corpora" / "coffee.jsonl").read_text(encoding="utf-8").splitlines()
        Path("c.jsonl").write_text("\n".join(lines[:20]), encoding="utf-8")
    Path("results.jsonl").write_text(ltfg(f"parse {grammar} c.jsonl --json").out)
    scored = subprocess.run([sys.executable, "-B", SCORER, "c.jsonl", "results.jsonl"], capture_output=True, check=True)
    assert ltfg(f"eval {grammar} c.jsonl --json").rows[0].items() >= json.loads(scored.stdout).items()


def test_ctrl_c_during_the_first_imports_leaves_no_traceback():
    script = """if True:
        import runpy, sys
        def interrupt(event, arguments):
            if event == "import" and arguments[0] == "typer":
                raise KeyboardInterrupt
        sys.addaudithook(interrupt)
        runpy.run_module("ltfg", run_name="__main__")
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")


def test_the_turns_of_conversations_may_be_interleaved(ltfg):
    Path("h.ltfg").write_text("intent switch = turn {state} the {name}\nlist state = on | off\nlist name = lamp | fan")
    turns = [(1, "turn on the lamp"), ("1", "turn on the fan"), (1, 5), (1, "turn it off"), ("1", "turn it off")]
    lines = [json.dumps({"conversation": name, "text": text}) for name, text in [*turns, (None, "turn it off")]]
    run = ltfg("parse h.ltfg --conversation --json", stdin="\n".join(lines).encode())
    names = [[frame["slots"]["name"] for frame in row["frames"]] if "frames" in row else None for row in run.rows]
    assert (run.status, names) == (1, [["lamp"], ["fan"], None, ["lamp"], ["fan"], []])


def test_plain_lines_are_one_conversation_and_a_question_is_shown_as_its_sentence(ltfg):
    asked, answered = ltfg("parse g.ltfg --conversation --json", stdin=b"turn on the\nthe fan\n").rows
    assert (asked["decision"], answered["frames"]) == ("confirm", on("fan"))
    assert asked["question"]["prompt"]
    assert asked["question"]["prompt"] in ltfg("parse g.ltfg", "-t", "turn on the")[1]


def test_a_conversation_is_parsed_in_one_process(ltfg):
    status, _, errors = ltfg("parse g.ltfg --conversation --jobs 2", stdin=b"turn on the fan\n")
    assert status
    assert "each turn needs the one before it" in errors
