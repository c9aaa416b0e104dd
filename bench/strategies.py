"""What each repair strategy is worth: accuracy as they are added in order, and as each one alone is left out.

The order flatters the first strategies, which get the credit for all that later ones could also repair.
"""

import argparse
import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import ltfg
from ltfg.learning.evaluation.scores import Scores, labelled_frames
from repair import STRATEGIES
from repair.spontaneous import SPONTANEOUS

_FIGURES = ("correct", "wrong", "false_accept")


def figures(parser: ltfg.Parser, corpus: str | Path) -> dict[str, float]:
    scores = Scores()
    for utterance in ltfg.read(corpus):
        result = parser.parse(utterance)
        scores.add(labelled_frames(utterance.get("frames")), result.frames, result.confidence)
    return scores.figures()


def percent_correct(parser: ltfg.Parser, corpus: str | Path) -> float:
    return figures(parser, corpus)["correct"]


def selections() -> Iterator[tuple[str, list[str]]]:
    """The title of each row, and the names of the strategies that it runs."""
    names = [strategy.name for strategy in STRATEGIES]
    yield "none", []
    for count in range(1, len(names) - len(SPONTANEOUS) + 1):
        yield f"+ `{names[count - 1]}`", names[:count]
    yield "all", names
    for left_out in names:
        yield f"all but `{left_out}`", [name for name in names if name != left_out]


def main(arguments: Sequence[str] | None = None) -> None:
    command = argparse.ArgumentParser("python -m bench.strategies", description=__doc__)
    command.add_argument("grammar")
    command.add_argument("corpora", nargs="+", type=Path)
    command.add_argument("--lists", type=Path)
    command.add_argument("--accept", type=float, default=0, help="by default 0, a forced choice")
    options = command.parse_args(arguments)
    grammar = ltfg.load(options.grammar)
    lists = json.loads(options.lists.read_bytes()) if options.lists else None
    print("Percent", " / ".join(_FIGURES), end="\n\n")
    print("| repairs |", " | ".join(corpus.name for corpus in options.corpora), "|")
    print("| --- |", " | ".join("---:" for _ in options.corpora), "|")
    for title, names in selections():
        parser = ltfg.Parser(grammar, repair=names, accept=options.accept, lists=lists)
        found = [figures(parser, corpus) for corpus in options.corpora]
        cells = [" / ".join(f"{each[name]:.1f}" for name in _FIGURES) for each in found]
        print(f"| {title} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
