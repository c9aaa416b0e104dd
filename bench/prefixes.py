"""Partial results on every word-by-word prefix of a corpus's first hypotheses: what is withdrawn, and the time.

A showing is a slot with its value, from the prefix at which it first appears. It is withdrawn if a longer prefix lacks
it, and wrong if the line's label does. The exit status is 1 if any prefix is accepted, even by a forced choice.

usage: python -m bench.prefixes GRAMMAR CORPUS [LISTS]
"""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterable
from statistics import median, quantiles

import ltfg
from ltfg.grammar.lists import read_lists
from ltfg.grammar.meaning import comparable
from ltfg.recognizers.readers.recognition import read_recognition


def _slots(frames: Iterable[ltfg.Frame]) -> set[object]:
    return {(slot, comparable(value)) for frame in frames for slot, value in frame["slots"].items()}


def main(grammar: str, corpus: str, lists: str | None = None) -> None:
    parser = ltfg.Parser(ltfg.load(grammar), lists=read_lists(lists), accept=0)
    counts, times = Counter[str](), list[float]()
    for line in ltfg.read(corpus):
        heard = read_recognition(line)
        if not isinstance(heard, list):
            raise SystemExit(f"{line.place}: expected an N-best list")
        words, shown = heard[0].text.split(), []
        for count in range(1, len(words) + 1):
            started = time.process_time()
            result = parser.parse(" ".join(words[:count]), partial=True)
            times.append(1000 * (time.process_time() - started))
            assert result.partial is not None
            counts["accepted"] += result.decision == "accept"
            counts["ended"] += count == len(words) and not result.partial.goes_on
            counts["ended too early"] += count < len(words) and not result.partial.goes_on
            shown.append(_slots(result.partial.frames))
        early = set[object]().union(*shown[:-1])
        withdrawn = {slot for at, slots in enumerate(shown) for later in shown[at:] for slot in slots - later}
        counts["utterances"] += 1
        counts["slots shown early"] += len(early)
        counts["withdrawn"] += len(withdrawn)
        counts["withdrawn for good"] += len(early - shown[-1]) if shown else 0
        counts["wrong"] += len(early - _slots(line["frames"])) if "frames" in line else 0
    if len(times) < 2:
        raise SystemExit("the corpus has too few words")
    figures = {"prefixes": len(times), "median ms": median(times), "95th percentile ms": quantiles(times, n=20)[-1]}
    print(json.dumps({**counts, **{name: round(value, 1) for name, value in figures.items()}}, indent=1))
    raise SystemExit(bool(counts["accepted"]))


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
