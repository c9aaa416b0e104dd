"""How five small grammars with no wording file take sentences that were worded with no sight of them."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ltfg
from ltfg.learning.evaluation.scores import Scores, labelled_frames

_FOLDER = Path(__file__).parents[1] / "corpora" / "wording"
_NAMES = ("bank", "car", "planner", "haus", "maison")
_LINES = {"all": slice(None), "odd": slice(0, None, 2), "even": slice(1, None, 2)}
_SETTINGS: dict[str, dict[str, Any]] = {"`--repair none`": {"repair": []}, "default": {}, "`--accept 0`": {"accept": 0}}
_FIGURES = ("correct", "wrong", "false_accept")


def row(name: str, lines: str) -> str:
    grammar = ltfg.load(_FOLDER / f"{name}.ltfg")
    utterances = list(ltfg.read(_FOLDER / f"{name}.jsonl"))[_LINES[lines]]
    commands = sum(bool(utterance["frames"]) for utterance in utterances)
    cells = [f"`{name}`", f"{commands} + {len(utterances) - commands}"]
    for setting in _SETTINGS.values():
        parser, scores = ltfg.Parser(grammar, **setting), Scores()
        for utterance in utterances:
            result = parser.parse(utterance)
            scores.add(labelled_frames(utterance["frames"]), result.frames, result.confidence)
        figures = scores.figures()
        cells.append(" / ".join(f"{figures[figure]:.1f}" for figure in _FIGURES))
    return f"| {' | '.join(cells)} |"


def main(arguments: Sequence[str] | None = None) -> None:
    command = argparse.ArgumentParser("python -m bench.wording", description=__doc__)
    command.add_argument("--grammars", nargs="+", choices=_NAMES, default=_NAMES)
    command.add_argument("--lines", choices=_LINES, default="all", help="counted from 1")
    options = command.parse_args(arguments)
    print("Percent", " / ".join(_FIGURES), end="\n\n")
    print("| grammar | commands + others |", " | ".join(_SETTINGS), "|")
    print("| --- | ---: |" + " ---: |" * len(_SETTINGS))
    for name in options.grammars:
        print(row(name, options.lines), flush=True)


if __name__ == "__main__":
    main()
