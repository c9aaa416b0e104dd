"""The processor time of each `Parser.parse`, as JSON lines.

usage: python -m bench.latency GRAMMAR LISTS CORPUS REPAIR
"""

import json
import sys
import time

import ltfg
from ltfg.grammar.lists import read_lists


def main(grammar: str, lists: str, corpus: str, repair: str) -> None:
    parser = ltfg.Parser(ltfg.load(grammar), lists=read_lists(lists), repair=repair)
    for utterance in ltfg.read(corpus):
        started = time.process_time()
        parser.parse(utterance.fields)
        print(json.dumps({"ms": 1000 * (time.process_time() - started)}))


if __name__ == "__main__":
    if len(sys.argv) != 5:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
