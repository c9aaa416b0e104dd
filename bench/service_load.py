"""Many clients against `ltfg serve` on loopback, with reloads and malformed requests among them.

python -m bench.service_load [REQUESTS [CLIENTS [KINDS]]]

Utterances have stray words and names of rooms that are all new, as would fill a cache; or only so many KINDS of them.

An answer is wrong unless it has the expected status and, for an utterance, the very bytes of `ltfg parse --json`.
"""

import json
import random
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

import psutil

from ltfg.text.outputs import write_atomically

GRAMMAR = b"""\
intent switch = (turn | switch) {state} [the] {device} [in the {room}]
list state = on | off
list device = lamp
list room = kitchen | hall | living room
"""
LISTS = json.dumps({"device": ["lights", "sprinklers", "coffee maker", "fan"]}).encode()
MALFORMED = [b"", b"{", b'{"nbest": 3}', b'{"text": "\xff"}', b'{"lattice": "g.ltfg"}', b'"a" "b"', b"[" * 9999]
MOST_BYTES = 20_000
SHARES = {"good": 88, "malformed": 7, "too large": 1, "lists": 2, "reload": 1, "broken edit": 1}
MOST_GROWTH = 0.03
"""Of the resident memory, over the second half of a run."""
_LTFG = [sys.executable, "-m", "ltfg"]


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)
    """The server's resident memory after each tenth of the requests."""
    seconds: float = 0.0


def utterance(number: int, novelty: int, chance: random.Random) -> bytes:
    device = chance.choice(["lights", "sprinklers", "coffee maker", "fan", "fan", "van", "spring clips"])
    words = f"{chance.choice(['turn', 'switch'])} {chance.choice(['on', 'off'])} the {device}"
    words += chance.choice(["", "", " in the kitchen", " in the hall"])
    words += f" {''.join(random.Random(novelty).choices('abdeiklmnorstu', k=6))}" * (number % 10 == 0)
    forms: list[dict[str, object]] = [
        {"text": words},
        {"nbest": [{"text": words, "score": -1.0}, {"text": words.replace("the", "a"), "score": -2.0}]},
        {"text": words, "lists": {"room": ["kitchen", "hall", f"room {novelty}"]}},
        {"results": [{"alternatives": [{"transcript": words, "confidence": 0.9}]}]},
    ]
    return json.dumps({"id": number, **chance.choice(forms)}).encode()


@dataclass
class Load:
    folder: Path
    port: int
    server: psutil.Process
    kinds: list[str]
    lines: dict[int, tuple[bytes, bytes]]
    """The good requests by their numbers, each with the line of `ltfg parse`."""
    tally: Tally = field(default_factory=Tally)
    counting: Lock = field(default_factory=Lock)
    editing: Lock = field(default_factory=Lock)

    def client(self, numbers: range) -> None:
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            for number in numbers:
                is_right = self._is_answered(connection, number)
                with self.counting:
                    self.tally.counts[self.kinds[number]] += 1
                    self.tally.failures += [f"{self.kinds[number]} request {number}"] * (not is_right)
                    if self.tally.counts.total() % max(len(self.kinds) // 10, 1) == 0:
                        self.tally.megabytes.append(self.server.memory_info().rss / 1e6)

    def _is_answered(self, connection: HTTPConnection, number: int) -> bool:
        def ask(method: str, path: str, body: bytes = b"") -> tuple[int, bytes]:
            connection.request(method, path, body)
            response = connection.getresponse()
            return response.status, response.read()

        match kind := self.kinds[number]:
            case "good":
                body, line = self.lines[number]
                return ask("POST", "/parse", body) == (200, line)
            case "malformed":
                return ask("POST", "/parse", MALFORMED[number % len(MALFORMED)])[0] == 400
            case "too large":
                return ask("POST", "/parse", b" " * (MOST_BYTES + 1))[0] == 413
            case "lists":
                return ask("PUT", "/lists", LISTS)[0] == 200
        with self.editing:
            added = f"# edit {number}" if kind == "reload" else "intent broken = ("
            write_atomically(self.folder / "g.ltfg", GRAMMAR + added.encode())
            return ask("POST", "/reload")[0] == (200 if kind == "reload" else 409)


def run_load(requests: int, clients: int, novelties: int = sys.maxsize) -> Tally:
    chance = random.Random(0)
    pattern = [kind for kind, share in SHARES.items() for _ in range(share)]
    kinds = [pattern[number % len(pattern)] for number in range(requests)]
    chance.shuffle(kinds)
    bodies = {
        number: utterance(number, number % novelties, chance) for number, kind in enumerate(kinds) if kind == "good"
    }
    with TemporaryDirectory() as scratch:
        folder, common = Path(scratch), ["g.ltfg", "--lists", "lists.json"]
        (folder / "g.ltfg").write_bytes(GRAMMAR)
        (folder / "lists.json").write_bytes(LISTS)
        parsed = subprocess.check_output(
            [*_LTFG, "parse", *common, "--json"], input=b"\n".join(bodies.values()), cwd=folder
        )
        lines = dict(zip(bodies, zip(bodies.values(), parsed.splitlines(), strict=True), strict=True))
        command = [*_LTFG, "serve", *common, "--port", "0", "--max-bytes", str(MOST_BYTES)]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
            try:
                assert server.stdout
                port = int(server.stdout.readline().split()[2].rstrip(b"/").rpartition(b":")[2])
                load, start = Load(folder, port, psutil.Process(server.pid), kinds, lines), time.perf_counter()
                with ThreadPoolExecutor(clients) as pool:
                    list(pool.map(load.client, (range(first, requests, clients) for first in range(clients))))
                load.tally.seconds = time.perf_counter() - start
                return load.tally
            finally:
                server.terminate()


def main(requests: int = 10_000, clients: int = 16, novelties: int = sys.maxsize) -> int:
    tally = run_load(requests, clients, novelties)
    print(f"{requests} requests from {clients} clients in {tally.seconds:.0f} s:", dict(tally.counts.most_common()))
    print(f"wrong answers: {len(tally.failures)}", *tally.failures[:10], sep="\n  ")
    print("resident MB after each tenth:", *(f"{each:.1f}" for each in tally.megabytes))
    half = tally.megabytes[(len(tally.megabytes) - 1) // 2]
    return int(bool(tally.failures) or tally.megabytes[-1] > half * (1 + MOST_GROWTH))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
