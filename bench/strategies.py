"""Accuracy as each repair strategy is added. usage: python -m bench.strategies GRAMMAR CORPUS..."""

import sys
from pathlib import Path

import ltfg
from ltfg.learning.evaluation.scores import Scores, labelled_frames
from ltfg.recognizers.utterances import read_utterances
from repair import STRATEGIES
from repair.spontaneous import SPONTANEOUS


def percent_correct(parser: ltfg.Parser, corpus: str | Path) -> float:
    scores = Scores()
    for utterance in read_utterances(corpus):
        result = parser.parse(utterance.fields)
        scores.add(labelled_frames(utterance.fields.get("frames")), result.frames, result.confidence)
    return scores.figures()["correct"]


def main(name: str, *corpora: str) -> None:
    grammar = ltfg.load(name)
    print("| repairs |", " | ".join(Path(corpus).name for corpus in corpora), "|")
    print("| --- |", " | ".join("---:" for _ in corpora), "|")
    for count in (*range(len(STRATEGIES) - len(SPONTANEOUS) + 1), len(STRATEGIES)):
        parser = ltfg.Parser(grammar, repair=STRATEGIES[:count], accept=0)
        figures = [f"{percent_correct(parser, corpus):.1f}" for corpus in corpora]
        title = "all" if count == len(STRATEGIES) else f"+ `{STRATEGIES[count - 1].name}`" if count else "none"
        print(f"| {title} |", " | ".join(figures), "|", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
