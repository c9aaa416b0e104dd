"""Time and memory on extreme inputs, through the command line. Each is parsed under a small grammar that fits it, and
under GRAMMAR too if one is given. usage: python -m bench.extremes [-k PART_OF_A_NAME] [GRAMMAR [OPTION ...]]

Each run has 2 GB of address space, and fails past 5 seconds of processor time or on a wrong answer.
"""

import json
import os
import resource
import subprocess
import sys
from itertools import cycle, islice, pairwise, product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

MOST_SECONDS = 5
MOST_BYTES = 2 << 30
_PATIENCE_SECONDS = 20

DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
TOPPINGS = [
    "ham", "olives", "onions", "peppers", "cheese", "basil", "garlic", "bacon", "spinach", "tuna", "corn", "egg",
]  # fmt: skip
COMMON = ["turn", "on", "off", "the", "kitchen", "light", "set", "to", "and", "in"]
FIELDS = ["from", "to", "about", "saying", "signed"]

LIGHTS = "intent switch = turn {state} the {room} light\nlist state = on | off\nlist room = kitchen | hall"
DIAL = f"intent dial = [call] {{digit}}+\nlist digit = {' | '.join(DIGITS)}"
PIZZA = f"intent pizza = ({'; '.join(TOPPINGS)})"
PIZZA_SLOTS = f"intent pizza = with ({'; '.join(f'[{{({each}):{each}}}]' for each in TOPPINGS)})"
LETTER = f"intent send = send {' '.join(f'{each} {{{each}}}' for each in FIELDS)}\ntext {', '.join(FIELDS)}"
NOTE = "intent note = note {a} {b} {c} {d} {e}\ntext a, b, c, d, e"


class Case(NamedTuple):
    grammar: str
    heard: dict[str, Any]
    slots: dict[str, Any] | None = None
    """The right answer under that grammar, if there is one."""


def cases() -> dict[str, Case]:
    chance, command = Random(0), "turn on the kitchen light"
    switched = {"state": "on", "room": "kitchen"}
    number = [chance.choice(DIGITS) for _ in range(30)]
    toppings = chance.sample(TOPPINGS, len(TOPPINGS))
    story = "my dear old aunt who lives by a quiet lake will bring seven fresh cakes next week"
    texts = {each: " ".join(chance.sample(story.split(), 12)) for each in FIELDS}
    letter = "send " + " ".join(f"{each} {text}" for each, text in texts.items())

    def scored(texts: list[str], step: float) -> dict[str, Any]:
        return {"nbest": [{"text": text, "score": -step * rank} for rank, text in enumerate(texts)]}

    def misheard(text: str, count: int = 7) -> dict[str, Any]:
        """The text first, and then with one word changed in each."""
        words, texts = text.split(), [text]
        for place in chance.choices(range(len(words)), k=count - 1):
            texts.append(" ".join([*words[:place], chance.choice(COMMON), *words[place + 1 :]]))
        return scored(texts, 1.5)

    def drawn(words: list[str], count: int) -> str:
        return " ".join(chance.choices(words, k=count))

    def looping(loop: str, length: int, start: str = "") -> str:
        return " ".join([*start.split(), *islice(cycle(loop.split()), length - len(start.split()))])

    def network(words: list[str]) -> dict[str, Any]:
        return {"cnet": [[{"word": word, "score": 0} for word in words]] * 80}

    def side_by_side(paths: int, length: int) -> list[dict[str, Any]]:
        return [
            {"from": start, "to": end, "word": chance.choice(COMMON)}
            for path in range(paths)
            for start, end in pairwise([0, *range(2 + path * length, 1 + (path + 1) * length), 1])
        ]

    def frames(letter: str) -> list[dict[str, float]]:
        return [{letter: -0.4, chance.choice("aeiou"): -1.5, "": -2.5}, *[{"": -0.1, "e": -2.5}] * 9]

    names = chance.sample(["".join(letters) for letters in product(*["bdgklmnprst", "aeiou"] * 2, "lmnrs")], 1000)
    endings = [f"{command} {' '.join(words)}" for words in islice(product(DIGITS, repeat=5), 19_999)]
    return {
        "20,000 hypotheses": Case(LIGHTS, scored([command, *endings], 0.001), switched),
        "20,000 hypotheses, all unlike": Case(LIGHTS, scored([drawn(COMMON, 12) for _ in range(20_000)], 0)),
        "20,000 hypotheses, all alike": Case(LIGHTS, {"nbest": [command] * 20_000}, switched),
        "80 bins of ten digits": Case(DIAL, network(DIGITS)),
        "80 bins of ten common words": Case(LIGHTS, network(COMMON)),
        "80 bins as free text": Case(NOTE, network(["note", *COMMON[1:]])),
        "30 digits": Case(DIAL, {"text": " ".join(["call", *number])}, {"digit": number}),
        "30 digits, seven hypotheses": Case(DIAL, misheard(" ".join(["call", *number])), {"digit": number}),
        "twelve in any order": Case(PIZZA, misheard(" ".join(toppings)), {}),
        "twelve in any order, one misheard": Case(PIZZA, {"text": " ".join(toppings).replace("ham", "am")}, {}),
        "twelve in any order, optional": Case(
            PIZZA_SLOTS, misheard(" ".join(["with", *toppings])), {each: each for each in TOPPINGS}
        ),
        "twelve in any order, none heard": Case(PIZZA, misheard(drawn(COMMON, 12))),
        "five free texts": Case(LETTER, misheard(letter), texts),
        "five free texts in a row": Case(NOTE, misheard(f"note {drawn(story.split(), 60)}")),
        "five free texts of 400 words": Case(NOTE, {"text": f"note {drawn(story.split(), 399)}"}),
        "400 words looping": Case(LIGHTS, {"text": looping(command, 400)}, switched),
        "400 words looping, seven hypotheses": Case(
            LIGHTS, scored([looping(command, 400 - 3 * rank) for rank in range(7)], 0.5), switched
        ),
        "400 words looping, with slips": Case(LIGHTS, misheard(looping(command, 400)), switched),
        "400 words looping after a command": Case(LIGHTS, {"text": looping("thank you", 400, command)}, switched),
        "400 words of one word": Case(LIGHTS, {"text": looping("the", 400)}),
        "450 words looping": Case(LIGHTS, {"text": looping(command, 450)}, switched),
        "400 words with no loop": Case(LIGHTS, {"text": drawn(COMMON, 400)}),
        "50 hypotheses of 400 words": Case(LIGHTS, scored([drawn(COMMON, 400) for _ in range(50)], 0.1)),
        "400 words under 1,000 names": Case(f"{LIGHTS} | {' | '.join(names)}", {"text": drawn(names, 400)[::-1]}),
        "a lattice of 40 long paths": Case(LIGHTS, {"lattice": side_by_side(40, 400)}),
        "a network of 100,000 bins": Case(LIGHTS, {"cnet": [[{"word": "on"}, {"word": "off"}]] * 100_000}),
        "2,000 bins, mostly empty": Case(LIGHTS, {"cnet": [[{"word": "on", "score": -5}, {"word": ""}]] * 2000}),
        "15,000 frames": Case(LIGHTS, {"ctc": [frame for letter in drawn(COMMON, 350) for frame in frames(letter)]}),
        "a word of 9,000 letters": Case(LIGHTS, {"text": "on" * 4500}),
        "a line of 100,000 words": Case(LIGHTS, {"text": drawn(COMMON, 100_000)}),
    }


def _confine() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (_PATIENCE_SECONDS, _PATIENCE_SECONDS))


def measure(arguments: list[str], slots: dict[str, Any] | None) -> tuple[bool, str]:
    """Whether it kept within bounds and gave no other answer than the right one; and a row that says how it went."""
    command = [sys.executable, "-m", "ltfg", "parse", *arguments, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, preexec_fn=_confine) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    seconds, peak = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    answer = json.loads(output) if output else {}
    outcome = "refused" if "error" in answer else answer.get("decision", f"ended with status {status}")
    is_right = slots is None or [frame["slots"] for frame in best_frames(answer)] == [slots]
    remarks = [answer.get("reason"), "cut short" * answer.get("cut_short", False), "WRONG" * (not is_right)]
    row = f"{seconds:4.1f} s {peak:4.0f} MB  {', '.join(filter(None, [outcome, *remarks]))}"
    return bool(answer) and is_right and seconds <= MOST_SECONDS, row


def best_frames(answer: dict[str, Any]) -> list[Any]:
    return list(answer["analyses"][0]["frames"]) if answer.get("analyses") else []


def main(arguments: list[str]) -> int:
    part, other = (arguments[1], arguments[2:]) if arguments[:1] == ["-k"] else ("", arguments)
    all_passed = True
    with TemporaryDirectory() as folder:
        grammar, corpus = Path(folder, "own.ltfg"), Path(folder, "heard.jsonl")
        for name, case in cases().items():
            grammar.write_text(case.grammar)
            corpus.write_text(json.dumps(case.heard))
            grammars = [("own", [str(grammar)], case.slots), *([("given", other, None)] if other else [])]
            for (which, named, slots), options in product(grammars, [[], ["--accept", "0"]]) if part in name else ():
                has_passed, row = measure([*named, str(corpus), *options], slots)
                print(f"{name:36} {which:5} {' '.join(options):10} {row}{'' if has_passed else '  FAILED'}", flush=True)
                all_passed &= has_passed
    return 0 if all_passed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
