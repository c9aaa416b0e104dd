"""Fuzz the readers with atheris (pip install atheris), one after the other, each for SECONDS of CPU time.
The first input that ends in each kind of failure is written to FOLDER.
usage: python -m bench.fuzz FOLDER SECONDS [TARGET ...]"""

import os
import resource
import signal
import sys
import time
import traceback
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(
    include=["ltfg.formats", "ltfg.recognizers.readers", "ltfg.recognizers", "ltfg.authoring.examples"]
):
    from bench.fuzz_targets import TARGETS, damaged, furnish

_PATIENCE_SECONDS = 3
_MOST_BYTES = 2 << 30
_FOUND = 3
"""The exit status of a target that found something."""


class Hang(BaseException):
    """No handler in the code under test catches this."""


def _give_up(*_: object) -> None:
    raise Hang


def _mutated(data: bytes, most: int, seed: int) -> bytes:
    chance = Random(seed)
    return bytes(atheris.Mutate(data, most) if chance.random() < 0.25 else damaged(data, chance)[:most])


def fuzz(name: str, seconds: float, folder: Path, findings: Path) -> None:
    """libFuzzer never returns, so this ends its process."""
    target, seen, runs = TARGETS[name], set[str](), 0
    furnish(folder)
    (corpus := folder / "corpus").mkdir()
    with atheris.instrument_imports(include=["ltfg.formats", "ltfg.recognizers.readers"]):
        for number, sample in enumerate(target.samples()):
            (corpus / str(number)).write_bytes(sample)
            target.run(sample, folder)  # a reader is imported when it is first needed
    end = time.process_time() + seconds

    def run(data: bytes) -> None:
        nonlocal runs
        runs += 1
        signal.setitimer(signal.ITIMER_PROF, _PATIENCE_SECONDS)
        try:
            target.run(data, folder)
        except (Exception, Hang) as error:
            last = traceback.extract_tb(error.__traceback__)[-2 if isinstance(error, Hang) else -1]
            kind = f"{name}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            if kind not in seen:
                seen.add(kind)
                (findings / kind).write_bytes(data)
                print(f"{findings / kind}: {error!s:.100}", flush=True)
        signal.setitimer(signal.ITIMER_PROF, 0)
        if time.process_time() > end:
            print(f"{name}: {runs:,} inputs, {len(seen)} kinds of failure", flush=True)
            os._exit(_FOUND * bool(seen))

    signal.signal(signal.SIGPROF, _give_up)
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    longest = 2 * max(map(len, target.samples())) + 6000
    options = [f"-max_len={longest}", "-len_control=0", "-verbosity=0", f"-artifact_prefix={findings}/{name}-"]
    atheris.Setup([sys.argv[0], str(corpus), *options], run, custom_mutator=_mutated)
    atheris.Fuzz()


def main(findings: str, seconds: str, *names: str) -> int:
    if unknown := set(names) - TARGETS.keys():
        raise SystemExit(f"there is no target '{min(unknown)}'; there are {', '.join(TARGETS)}")
    Path(findings).mkdir(parents=True, exist_ok=True)
    statuses = []
    for name in names or TARGETS:
        with TemporaryDirectory() as folder:
            if not (child := os.fork()):
                fuzz(name, float(seconds), Path(folder), Path(findings))
            statuses.append(os.waitpid(child, 0)[1])
    return int(any(statuses))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    sys.exit(main(*sys.argv[1:]))
