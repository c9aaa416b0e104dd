"""The grammar and corpus lines that tests of the command share. Its fixture, `ltfg`, is in `conftest`."""

import json
from pathlib import Path
from typing import NamedTuple

GRAMMAR = """\
intent on = turn on the {name}
intent dim[room=hall] = dim it
intent say = say {message}
list name = lamp | fan
text message
"""


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]


def on(name):
    return [{"intent": "on", "slots": {"name": name}}]


def write_corpus(*rows):
    lines = [json.dumps({"id": str(n), "text": text, "frames": frames}) for n, (text, frames) in enumerate(rows)]
    Path("c.jsonl").write_text("\n".join(lines) + "\n")
