"""How long grammars take to load, cold and cached. usage: python -m bench.loading [GRAMMAR...]

By default all of Home Assistant's. Each load is a new process, timed from `import ltfg` to a parser that is ready.
"""

import os
import subprocess
import sys
import tempfile

import home_assistant_intents

PROGRAM = """
import resource, sys, time
started = time.perf_counter()
import ltfg
parser = ltfg.Parser(ltfg.load(sys.argv[1]))
loaded = time.perf_counter()
lists = {"name": [f"lamp {chr(97 + n // 10)}{chr(97 + n % 10)}" for n in range(100)]}
rounds = [time.perf_counter()]
for _ in range(5 * sys.argv[1].startswith("hass:")):
    parser.parse("", lists=lists)
    rounds.append(time.perf_counter())
swap = min((end - start for start, end in zip(rounds, rounds[1:])), default=0)
print(loaded - started, 1000 * swap, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def measure(grammar: str, cache: str) -> list[float]:
    output = subprocess.check_output([sys.executable, "-c", PROGRAM, grammar], env=os.environ | {"LTFG_CACHE": cache})
    return [float(figure) for figure in output.split()]


def main(*grammars: str) -> None:
    rows = {}
    for grammar in grammars or [f"hass:{language}" for language in home_assistant_intents.get_languages()]:
        with tempfile.TemporaryDirectory() as cache:
            (cold, _, memory), (cached, swap, _) = measure(grammar, cache), measure(grammar, cache)
        rows[grammar] = (cold, cached, swap, memory)
    for column, title in enumerate(("cold, s", "cached, s", "100 other names, ms", "peak memory, MB")):
        ranked = sorted((row[column], grammar) for grammar, row in rows.items())
        print(f"{title}: median {ranked[len(ranked) // 2][0]:.2f}, worst {ranked[-1][0]:.2f} ({ranked[-1][1]})")


if __name__ == "__main__":
    main(*sys.argv[1:])
