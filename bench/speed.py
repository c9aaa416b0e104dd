"""Time and memory with every repair, as a forced choice. usage: python -m bench.speed GRAMMAR CORPUS"""

import resource
import statistics
import sys
import time

import lig.chart
import ltfg
from ltfg.inputs.utterances import read_utterances


def main(grammar: str, corpus: str) -> None:
    parser, times = ltfg.Parser(ltfg.load(grammar), accept=0), []
    for utterance in read_utterances(corpus):
        started = time.perf_counter()
        parser.parse(utterance.fields)
        times.append(1000 * (time.perf_counter() - started))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{len(times)} utterances, kernels {'not ' * lig.chart.__file__.endswith('.py')}compiled")
    print(
        f"mean {statistics.mean(times):.1f} ms, median {statistics.median(times):.1f} ms, slowest {max(times):.0f} ms"
    )
    print(f"peak memory {peak:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
