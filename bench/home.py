"""Write the work that `bench.speed` times. usage: python -m bench.home FOLDER LINES [DATA]

Without DATA the grammar is `hass:en`. Three lines in four are then drawn from it and misspelt at random, which stands
in for a recognizer only as work, and says nothing of accuracy. The rest is Whisper's output for talk from outside it.
"""

import json
import shutil
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing
from importlib.resources import files
from itertools import chain, cycle, islice
from pathlib import Path
from random import Random
from typing import Any

import ltfg
from bench.processes import CHECKOUT
from ltfg.authoring.generation.sentences import sentences
from ltfg.parser import compiled_of

NAME_COUNTS = (50, 500, 5000)
_AREAS = ["Kitchen", "Living Room", "Bedroom", "Garage", "Office", "Hall", "Porch", "Attic", "Nursery", "Garden"]
_POSITIONS = ["", "", "Left", "Right", "Front", "Back", "Corner", "Main", "North", "South", "Upper", "Lower", "Small"]
_DEVICES = {
    "light": ["Lamp", "Light", "Ceiling Light", "Spotlight", "Lantern", "Sconce"],
    "switch": ["Plug", "Outlet", "Heater", "Charger", "Kettle"],
    "cover": ["Blinds", "Curtain", "Shutter", "Window"],
    "media_player": ["Speaker", "TV", "Radio"],
    "fan": ["Fan"],
    "lock": ["Door", "Gate"],
    "climate": ["Thermostat"],
    "vacuum": ["Vacuum"],
}
_ALIKE = ("aeiou", "bpd", "tdk", "mn", "sz", "fv", "lr")


def main(folder: str, lines: str, data: str | None = None) -> None:
    out, random = Path(folder), Random(0)
    grammar = Path(data, "hassil/en.json.gz") if data else Path(str(files("home_assistant_intents")), "data/en.json")
    shutil.copy(grammar, out / f"grammar{''.join(grammar.suffixes)}")
    made_up = _names(random)
    corpus: Iterator[dict[str, Any]]
    if data:
        lists = json.loads(Path(data, "home/lists.json").read_bytes())
        corpus = map(json.loads, Path(data, "home/whisper-tiny.jsonl").read_bytes().splitlines())
    else:
        lists = {"name": list(islice(made_up, NAME_COUNTS[0])), "area": _AREAS, "floor": ["Upstairs", "Downstairs"]}
        corpus = _corpus(grammar, lists, random)
    (out / "corpus.jsonl").write_text("".join(json.dumps(line) + "\n" for line in islice(corpus, int(lines))))
    (out / "lists.json").write_text(json.dumps(lists))
    names: dict[str, Any] = {}
    for entry in chain(lists["name"], made_up):
        names.setdefault(entry["in"].lower(), entry)
        if len(names) in NAME_COUNTS:
            (out / f"lists-{len(names)}.json").write_text(json.dumps(lists | {"name": list(names.values())}))
        if len(names) == NAME_COUNTS[-1]:
            break


def _names(random: Random) -> Iterator[dict[str, Any]]:
    """Most begin with a word of their own, as an owner's or a maker's name does. The dictionary is rich in those."""
    with closing(sqlite3.connect(str(files("gruut_lang_en") / "lexicon.db"))) as dictionary:
        query = "SELECT DISTINCT word FROM word_phonemes WHERE length(word) BETWEEN 4 AND 8 ORDER BY word"
        words = [word.title() for (word,) in dictionary.execute(query) if word.isalpha()]
    seen = set()
    while True:
        domain = random.choice([domain for domain, devices in _DEVICES.items() for _ in devices])
        own, area, position = random.choice(words), random.choice(_AREAS), random.choice(_POSITIONS)
        start = random.choice([own, f"{own}'s", f"{own} {position}", f"{area} {position}"])
        name = " ".join([*start.split(), random.choice(_DEVICES[domain])])
        if name not in seen:
            seen.add(name)
            yield {"in": name, "out": name, "context": {"domain": domain}}


def _corpus(grammar: Path, lists: dict[str, Any], random: Random) -> Iterator[dict[str, Any]]:
    compiled = compiled_of(ltfg.Parser(ltfg.load(grammar), lists=lists))
    others = cycle(map(json.loads, (CHECKOUT / "corpora/car.jsonl").read_bytes().splitlines()))
    for number, sentence in enumerate(sentences(compiled)):
        best = sentence.text if random.random() < 0.6 else _misheard(sentence.text, random)
        texts = [best, *(_misheard(random.choice([best, sentence.text]), random) for _ in range(6))]
        nbest = [{"text": text, "score": -3 - 0.4 * rank} for rank, text in enumerate(texts)]
        yield {"nbest": nbest, "context": dict(sentence.context)}
        if number % 3 == 2:
            yield {"nbest": next(others)["nbest"]}


def _misheard(text: str, random: Random) -> str:
    changes = [(at, other) for at, letter in enumerate(text) for alike in _ALIKE if letter in alike for other in alike]
    at, other = random.choice(changes) if changes else (0, "a")
    return text[:at] + other + text[at + 1 :]


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
