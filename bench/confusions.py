"""What learned confusions gain. Each half of a corpus is parsed with those of the other half, and with none.

usage: python -m bench.confusions GRAMMAR CORPUS [LISTS]
"""

import sys
from collections import Counter
from dataclasses import replace

import ltfg
from ltfg.learning import confusions
from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.training_data import Line, TrainingData, checked_line
from ltfg.parser import first_domain
from ltfg.recognizers.utterances import read_utterances
from ltfg.search.model.parts import PARTS
from ltfg.text.json_values import read_json

_OUTCOMES = ("correct", "wrong", "false accepts", "first analysis right")


def outcomes(parser: ltfg.Parser, line: Line) -> list[str]:
    result, wanted = parser.parse(line), meaning(line["frames"])
    if not wanted:
        return ["others", *["false accepts"] * bool(result.frames)]
    found = ["commands", *["correct" if meaning(result.frames) == wanted else "wrong"] * bool(result.frames)]
    return found + ["first analysis right" for best in result.analyses[:1] if meaning(best.frames) == wanted]


def main(name: str, corpus: str, lists: str | None = None) -> None:
    domain = first_domain(ltfg.Parser(ltfg.load(name), lists=read_json(lists) if lists else None))
    lines = [checked_line(utterance) for utterance in read_utterances(corpus)]
    counts = {"none": Counter[str](), "learned": Counter[str]()}
    for half in (0, 1):
        before = TrainingData(domain, lines[half::2])
        after = replace(before, domain=PARTS["confusions"](domain, confusions.learn(before) or []))
        for title, training in (("none", before), ("learned", after)):
            parser = training.parser()
            counts[title].update(outcome for line in lines[1 - half :: 2] for outcome in outcomes(parser, line))
    print(f"{counts['none']['commands']} commands and {counts['none']['others']} other lines\n")
    print("| confusions |", " | ".join(_OUTCOMES), "|")
    print("| --- |", " | ".join("---:" for _ in _OUTCOMES), "|")
    for title, count in counts.items():
        print(f"| {title} |", " | ".join(str(count[outcome]) for outcome in _OUTCOMES), "|")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
