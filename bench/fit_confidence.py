"""Fit the confidence model, and write ltfg/decisions/confidence.json. usage: python -m bench.fit_confidence DATA

DATA has the folders coffee, home, hassil and dstc2; the other corpora are the bundled ones. Every N-best list is used
whole, and a share of them again as a single string. The figures printed for a grammar are from a model that was fitted
without it.
"""

import json
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import ltfg
from bench.fitting_corpora import TOP, Corpus, corpora
from ltfg.decisions.confidence import REASSURING
from ltfg.decisions.decision import DEFAULT_ACCEPT
from ltfg.decisions.guards import veto
from ltfg.learning.calibration import logistic_regression
from ltfg.learning.evaluation.scores import Scores
from ltfg.parser import verdict_of
from ltfg.recognizers.utterances import read_utterances
from ltfg.text.json_values import read_json

SINGLE_EVERY = 4
RIDGE = 1.0
ROUNDS = 50_000

Array = NDArray[np.float64]


class Example(NamedTuple):
    measures: dict[str, float]
    is_right: bool


def examples(corpus: Corpus) -> list[Example]:
    """Those that the model has a say in: not a hole, not a guard's veto, and not a sentence as written."""
    warnings.simplefilter("ignore")
    lists = read_json(corpus.lists) if corpus.lists else None
    parser, found = ltfg.Parser(ltfg.load(corpus.grammar), lists=lists), []
    for number, utterance in enumerate(islice(read_utterances(corpus.file), 200 if corpus.is_other_talk else None)):
        heard: Any = utterance.fields.get("nbest") or [utterance.fields["text"]]
        for hypotheses in [heard, heard[:1]] if len(heard) > 1 and number % SINGLE_EVERY == 0 else [heard]:
            assessment = verdict_of(parser, hypotheses).assessment
            if assessment and not assessment.is_as_written() and not veto(assessment.summary):
                best, wanted = assessment.candidates[0], [] if corpus.is_other_talk else utterance.fields["frames"]
                if not best.holes:
                    found.append(Example(assessment.measures(), Scores().add(wanted, best.frames, 0.0)))
    return found


def matrix(data: list[Example]) -> tuple[Array, Array]:
    return np.array([[1.0, *each.measures.values()] for each in data]), np.array([each.is_right + 0.0 for each in data])


def fit(data: list[Example]) -> Array:
    """Return the bias and the weights, each of which is held to its own side of 0."""
    inputs, targets = matrix(data)
    means = inputs.mean(axis=0) * (np.arange(inputs.shape[1]) > 0)
    signs = np.array([0.0, *(1.0 if name in REASSURING else -1.0 for name in data[0].measures)])
    weights = logistic_regression(inputs - means, targets, np.zeros_like(signs), RIDGE * abs(signs), signs, ROUNDS)
    weights[0] -= means @ weights
    return weights


def main(data: str) -> None:
    chosen = corpora(Path(data))
    with ProcessPoolExecutor() as pool:
        found = dict(zip(chosen, pool.map(examples, chosen), strict=True))
    for corpus, own in found.items():
        weights = fit([each for other, theirs in found.items() if other.group != corpus.group for each in theirs])
        inputs, targets = matrix(own)
        is_accepted = 1 / (1 + np.exp(-inputs @ weights)) >= DEFAULT_ACCEPT
        right, wrong = (f"{int(side[is_accepted].sum())} of {int(side.sum())}" for side in (targets, 1 - targets))
        print(f"{corpus.group}, {corpus.file.name}: accepts {right} right analyses, and {wrong} wrong ones")
    everything = [each for own in found.values() for each in own]
    bias, *others = (round(float(weight), 4) for weight in fit(everything))
    model = {"format": 1, "bias": bias, "weights": dict(zip(everything[0].measures, others, strict=True))}
    (TOP / "ltfg/decisions/confidence.json").write_text(json.dumps(model, indent=2) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(sys.argv[1])
