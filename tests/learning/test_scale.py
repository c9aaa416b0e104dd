"""Threads, processes, a cluster, and memory that does not grow."""

import gzip
import json
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count, islice
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.apps.commands.batch import outcomes, parsed, shared_outcomes
from ltfg.learning.evaluation.confusions import _MOST_COUNTED, _Tally
from ltfg.learning.scale.ordering import in_order
from ltfg.learning.scale.processes import CAN_FORK, Processes
from ltfg.text.language import language
from ltfg.text.outputs import write_atomically

ROOT = Path(__file__).resolve().parents[2]
GRAMMAR = """
intent play[room=hall|attic] = play {title[kind=film]}
intent watch = play {title}
intent stop = stop
list title = Dune | Heat
"""
SLF = "VERSION=1.0\nN=4 L=3\nI=0\nI=1\nI=2\nI=3\nJ=0 S=0 E=1 W=brew\nJ=1 S=1 E=2 W=a\nJ=2 S=2 E=3 W=latte\n"
needs_fork = pytest.mark.skipif(not CAN_FORK, reason="needs fork, and signals")


def varied(number):
    title = f"Blorp{'aeiou'[number % 5]}{'bdklmnst'[number % 8]}"
    lists = {"title": [{"in": title, "context": {"kind": ["film", number]}}, "Heat"]}
    line = {"nbest": [f"play {title}", "play heed"], "context": {"room": ["hall", number]}, "lists": lists}
    return line | ({"active": "watch | stop"} if number % 2 else {})


@pytest.fixture
def corpus(tmp_path):
    """With every kind of line that is awkward to send."""
    lines = (ROOT / "corpora" / "coffee.jsonl").read_text().splitlines()[:12]
    (tmp_path / "one.slf").write_text(SLF)
    lines[2:2] = ["{broken", '{"nbest": 3, "frames": []}', '{"text": "a", "active": "x", "frames": []}']
    lines += [json.dumps({"lattice": name, "frames": []}) for name in ("one.slf", "none.slf")]
    lines += ['{"text": "brew a mocha", "frames": [], "x": ' + "[" * 600 + "]" * 600 + "}"]
    (tmp_path / "c.jsonl").write_text("\n".join(lines))
    return str(tmp_path / "c.jsonl")


def run(*arguments):
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    return done.exit_code, done.stdout, done.stderr


def test_threads_share_a_parser():
    lines = [varied(number) for number in range(16)]
    lines += [json.loads(line) for line in (ROOT / "corpora" / "coffee.jsonl").read_text().splitlines()[:8]]

    def make():
        return ltfg.Parser(ltfg.loads(GRAMMAR), also=[ltfg.load("coffee")])

    wanted = list(map(make().parse, lines))
    language.cache_clear()  # so that the threads race to open the dictionary too
    parser, interval = make(), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(16) as threads:
            assert list(threads.map(parser.parse, lines * 2)) == wanted * 2
    finally:
        sys.setswitchinterval(interval)


def test_contexts_and_lists_leave_nothing_behind():
    parser = ltfg.Parser(ltfg.loads(GRAMMAR), repair="none")
    features, sizes = parser._domains[""].compiled.features, []
    for number in range(30):
        assert parser.parse(varied(number)).analyses
        assert parser.parse("play Dune", context={"room": ["attic", number]}).analyses
        sizes.append((len(features.structures.values), features.unify.cache_info().currsize))
    assert sizes[5] == sizes[-1]


def test_a_spawned_process_gets_the_whole_parser(tmp_path):
    lines = [{"text": "play Dune", "frames": [{"intent": "watch", "slots": {"title": "Dune"}}]}] * 30
    ltfg.train(ltfg.loads(GRAMMAR), lines).save(tmp_path / "model")
    options = {
        "lists": {"title": ["Jaws"]},
        "accept": 0.3,
        "repair": "sound-alike",
        "active": "play | watch, orderDrink",
    }
    grammar = ltfg.loads(GRAMMAR + "guard stop exact")
    parser = ltfg.Parser(grammar, model=tmp_path / "model", also=[ltfg.load("coffee")], **options)
    (tmp_path / "model").unlink()
    heard = ["play jaws", "play jars", "stop", "brew a light rose latte"]
    with Processes(partial(parsed, parser), 1, start="spawn") as workers:
        assert [result for _, result in in_order(workers, heard)] == list(map(parser.parse, heard))
    assert parser.parse("play jaws").frames == [{"intent": "watch", "slots": {"title": "Jaws"}}]
    assert pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(parser)))).parse("stop").reason == "inactive"


@pytest.mark.parametrize("command", ["parse", "eval"])
def test_jobs_change_nothing(command, corpus):
    alone = run(command, "coffee", corpus)
    assert alone[0] == 1
    assert run(command, "coffee", corpus, "--jobs", "3") == alone


def test_little_is_read_ahead_of_an_endless_input():
    numbers = count()
    with Processes(str, 2, batch=4) as workers:
        results = in_order(workers, numbers)
        assert [text for _, text in islice(results, 500)] == list(map(str, range(500)))
        results.close()
    assert next(numbers) < 500 + 4 * (workers.window + 6)


def test_errors_of_the_input_and_of_the_work_come_in_their_turn():
    def broken():
        yield from "12"
        raise OSError("unplugged")

    with Processes(int, 2, batch=1) as workers:
        for items, error in ((broken(), OSError), ("12x", ValueError)):
            results = in_order(workers, items)
            assert list(islice(results, 2)) == [("1", 1), ("2", 2)]
            with pytest.raises(error):
                next(results)


@needs_fork
@pytest.mark.parametrize("jobs", [1, 3])
def test_input_that_ends_every_worker_is_an_error(jobs, recwarn):
    with Processes(os._exit, jobs) as workers, pytest.raises(ltfg.LtfgError, match="worker processes died"):
        list(in_order(workers, [1]))


class Live:
    """`ltfg parse` on a pipe that stays open."""

    def __init__(self, *options):
        command = [sys.executable, "-m", "ltfg", "parse", "coffee", "--json", "--repair", "none", *options]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self.process = subprocess.Popen(
            command,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **pipes,
        )
        self.ask()
        self.workers = psutil.Process(self.process.pid).children()

    def send(self):
        print("brew a latte", file=self.process.stdin, flush=True)

    def ask(self):
        self.send()
        assert json.loads(self.process.stdout.readline())["decision"] == "accept"

    def end(self):
        """Standard error ends only when the workers have."""
        with self.process:
            return self.process.wait(60), self.process.stderr.read()


@needs_fork
def test_a_killed_worker_loses_nothing_and_ctrl_c_is_quiet():
    live = Live("--jobs", "2")
    live.workers[0].kill()
    for _ in range(4):
        live.ask()
    os.killpg(live.process.pid, signal.SIGINT)
    assert live.end() == (130, "ltfg: warning: a worker process died, and 1 of 2 go on\n")


@needs_fork
def test_a_closed_pipe_is_quiet():
    live = Live("--jobs", "2")
    live.process.stdout.close()
    live.send()
    assert live.end() == (1, "")


@needs_fork
def test_workers_end_with_their_parent():
    live = Live("--jobs", "2")
    live.process.kill()
    assert live.end() == (-signal.SIGKILL, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("command", [["parse", "coffee", "-t", "brew a latte"], ["generate", "coffee", "-n", "1"]])
def test_a_full_disk_is_told_in_a_line(command):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([sys.executable, "-m", "ltfg", *command], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "ltfg: the output cannot be written: No space left on device\n")


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_write_that_is_cut_off_leaves_the_old_file(tmp_path, monkeypatch, fault):
    def fail(_):
        raise fault

    (tmp_path / "file").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((KeyboardInterrupt, ltfg.LtfgError)):
        write_atomically(tmp_path / "file", b"new")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("file", "old")]


def test_eval_shows_a_sample_of_many_errors(tmp_path, monkeypatch):
    monkeypatch.setattr(sys.modules["ltfg.apps.commands.evaluate"], "_MOST_MISTAKES", 2)
    (tmp_path / "c.gz").write_bytes(gzip.compress(b'{"text": "brew a latte", "frames": []}\n' * 5))
    _, out, _ = run("eval", "coffee", str(tmp_path / "c.gz"))
    assert "5 not right; these are the first 2" in out
    assert out.count("wanted") == 2 + 1  # and a table's heading


def test_common_confusions_outlast_rare_ones():
    tally = _Tally()
    for number in range(3 * _MOST_COUNTED):
        tally.add({"heard": "rose" if number % 100 == 0 else number})
    assert len(tally._rows) <= _MOST_COUNTED
    assert tally.commonest()[0] == {"heard": "rose", "n": 3 * _MOST_COUNTED // 100}


@pytest.mark.filterwarnings("ignore:.*no workers yet")
def test_a_cluster_that_loses_a_worker_midway_gives_the_same(corpus, monkeypatch, request):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("ltfg.learning.scale.cluster._LEAST_WINDOW", 1)
    parser = ltfg.Parser(ltfg.load("coffee"), repair="none")
    utterances = list(ltfg.read(corpus)) * 10
    wanted = [repr(result) for _, result in outcomes(parser, utterances)]
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=0, processes=False, silence_logs=50, **settings) as cluster:
        address = cluster.scheduler_address
        options = [
            "--host=127.0.0.1",
            "--dashboard-address=127.0.0.1:0",
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
        ]
        lost = subprocess.Popen([sys.executable, "-m", "distributed.cli.dask_worker", address, *options])
        request.addfinalizer(lost.kill)
        with shared_outcomes(parser, utterances, scheduler=address) as results:
            found = list(islice(results, 20))
            # It has the only copy of the parser, and of the results that wait.
            lost.kill()
            lost.wait()
            cluster.scale(1)
            assert [repr(result) for _, result in [*found, *results]] == wanted
        options = "eval", "coffee", corpus, "--json", "--repair", "none"
        assert run(*options, "--scheduler", address)[:2] == run(*options)[:2]


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--scheduler", "nonsense://"], "no Dask scheduler"), (["--scheduler", "x", "--jobs", "2"], "not both")],
)
def test_a_bad_scheduler_is_told(options, message):
    with pytest.raises(ltfg.LtfgError, match=message):
        run("parse", "coffee", "-t", "a", *options)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ltfg.LtfgError, match=r'pip install "\.\[dask\]"'):
        run("parse", "coffee", "-t", "a", "--scheduler", "x")
