"""What a dialogue state costs, and what it changes. usage: python -m bench.dialogue GRAMMAR CORPUS [LISTS]

The states are made from the labels, and come from no real dialogue.
"""

import random
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable

import ltfg
from ltfg.grammar.lists import read_lists
from ltfg.learning.evaluation.comparison import meaning

_ACTIVE = 5


def main(grammar: str, corpus: str, lists: str | None = None) -> None:
    loaded, draw = ltfg.load(grammar), random.Random(0)
    parser, intents = ltfg.Parser(loaded, lists=read_lists(lists)), sorted(loaded.intents())
    print(f"the first state of a parser: {_milliseconds(lambda: parser._states):.0f} ms")
    times = []
    for _ in range(200):
        names = draw.sample(intents, draw.randint(1, len(intents)))
        times.append(_milliseconds(lambda: [each.masks for each in parser._states.of(names, None) if each]))  # noqa: B023
    print(f"a new expression and its mask: median {statistics.median(times):.2f} ms, slowest {max(times):.2f} ms")

    lines = [line for line in ltfg.read(corpus) if len(line["frames"]) == 1]
    for line in lines:
        parser.parse(line)  # so that no row pays for the pronunciations
    counts: dict[str, Counter[str]] = {}
    for line in lines:
        own = line["frames"][0]["intent"]
        others = [name for name in intents if name != own]
        few = draw.sample(others, min(_ACTIVE - 1, len(others)))
        states: dict[str, dict[str, list[str]]] = {
            "no state": {},
            f"active among {_ACTIVE}": {"active": [own, *few]},
            "expected": {"expected": [own]},
            "others expected": {"expected": others},
            "all others active": {"active": others},
        }
        for title, state in states.items():
            started, count = time.process_time(), counts.setdefault(title, Counter())
            frames = parser.parse({**line, **state}).frames
            count["microseconds"] += round(1e6 * (time.process_time() - started))
            count["correct" if meaning(frames) == meaning(line["frames"]) else "wrong" if frames else "missed"] += 1
    for title, count in counts.items():
        shares = ", ".join(f"{name} {100 * count[name] / len(lines):.1f}%" for name in ("correct", "wrong"))
        print(f"{title}: {shares} of {len(lines)}, {count['microseconds'] / 1000 / len(lines):.1f} ms each")


def _milliseconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return 1000 * (time.process_time() - started)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
