"""Fit the decision's default weights, and write ltfg/decisions/confidence.json.

usage: python -m bench.fit_confidence DATA [SPOKEN...]

DATA has the folders coffee, home, hassil, wording and dstc2; the other corpora are the bundled ones. SPOKEN are
recordings of `wording/dev.jsonl`. An N-best list is used whole, and some again as a single string. Some commands come
again with their target taken out of the lists, when they mean nothing. Each corpus's figures are printed under a model
that was fitted without its grammar, and under one fitted on all; for `wording/dev.jsonl`, also cross-validated.
"""

import json
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import ltfg
from bench.fitting_corpora import TOP, Corpus, corpora, worded_corpora
from ltfg.decisions.confidence import confidence
from ltfg.decisions.decision import DEFAULT_ACCEPT
from ltfg.learning.decision import Outcome, fit, outcome
from ltfg.recognizers.utterances import read_utterances
from ltfg.text.json_values import read_json

SINGLE_EVERY = 2
UNLISTED_EVERY = 4
OTHER_TALK = 200
FOLDS = 5
MADE_TO_MISS, RIGHT, RIGHT_SINGLE, REAL_MISS = 0.75, 5.0, 10.0, 4.0
HELD_BACK = 3.0
PULL = 0.5
PULL_TO_PRIOR = 400.0
PRIOR = {
    # What may be lost is too rare in any corpus to be weighed by it, so each is held near enough to raise a question.
    **dict.fromkeys(("negation", "time-or-condition", "statement", "opposite", "label", "amount"), -9.0),
    **dict.fromkeys(("lost-ending", "leftover"), -7.0),
    **dict.fromkeys(("other-number", "repeated-number"), -5.0),
    **dict.fromkeys(("unlisted-name", "dropped-value"), -3.8),
    # Only one of the grammars has free text, and the weights must hold for others too.
    "free text, if reworded": -4.5,
    "free text, if words were changed": -2.5,
    "cost of the wording": -0.8,
}


class Example(NamedTuple):
    number: int
    variant: str
    outcome: Outcome


def examples(corpus: Corpus) -> list[Example]:
    warnings.simplefilter("ignore")
    lists: Any = read_json(corpus.lists) if corpus.lists else None
    parser, found = ltfg.Parser(ltfg.load(corpus.grammar), lists=lists), []
    for number, utterance in enumerate(read_utterances(corpus.file)):
        if corpus.is_other_talk and number == OTHER_TALK:
            break
        line = {**utterance.fields, **({"frames": []} if corpus.is_other_talk else {})}
        for variant, changed in _variants(line, number, lists):
            found += [Example(number, variant, each) for each in [outcome(parser, changed)] if each]
    return found


def _variants(line: dict[str, Any], number: int, lists: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "", line
    if line.get("nbest", [])[1:] and "ctc" not in line and number % SINGLE_EVERY == 0:
        yield "first hypothesis", line | {"nbest": line["nbest"][:1]}
    slots = line["frames"][0]["slots"] if len(line["frames"]) == 1 else {}
    name = next(
        (name for name in lists or () if name in slots and slots[name] != line.get("context", {}).get(name)), None
    )
    if name and number % UNLISTED_EVERY == 1:
        others = [x for x in lists[name] if (x.get("out", x["in"]) if isinstance(x, dict) else x) != slots[name]]
        yield "unlisted", line | {"lists": {name: others}, "frames": []}


def _weighted(corpus: Corpus, example: Example) -> Outcome:
    """Give a line its count. These were chosen on the development corpora, so that 0.8 is a safe threshold there."""
    if any(weight * example.outcome.measures[name] < -HELD_BACK for name, weight in PRIOR.items()):
        # A held weight asks about these, right or wrong. If they counted, the others would be raised to undo it.
        weight = 0.0
    elif example.variant == "unlisted" or corpus.file.parent.name == "near-misses":
        weight = MADE_TO_MISS
    elif example.outcome.is_right:
        weight = RIGHT_SINGLE if example.variant else RIGHT
    else:
        weight = REAL_MISS if corpus.is_worded or corpus.file.parent.name == "home" else 1.0
    return example.outcome._replace(weight=weight)


def _pull(name: str) -> float:
    return PULL_TO_PRIOR if name in PRIOR else PULL


def _accepted(own: Sequence[Example], weights: Sequence[Mapping[str, float]]) -> str:
    """Count under each example's fold's weights."""
    taken = [
        x.outcome for x in own if confidence(x.outcome.measures, weights[x.number % len(weights)]) >= DEFAULT_ACCEPT
    ]
    right = sum(each.is_right for each in taken)
    return f"{right} and {len(taken) - right}"


def report(found: Mapping[Corpus, Sequence[Example]]) -> dict[str, float]:
    """Print how many right and wrong analyses are accepted, and return the weights fitted on everything."""

    def fitted(left_out: str = "", fold: int = -1) -> dict[str, float]:
        kept = [(corpus, each) for corpus, own in found.items() if corpus.group != left_out for each in own]
        return fit(
            [_weighted(corpus, x) for corpus, x in kept if not (corpus.is_worded and x.number % FOLDS == fold)],
            PRIOR,
            _pull,
        )

    whole, folds = fitted(), [fitted(fold=fold) for fold in range(FOLDS)]
    without = {group: fitted(group) for group in {corpus.group for corpus in found}}
    print("| grammar | corpus | right and wrong analyses | accepted | fitted without the grammar | cross-validated |")
    for corpus, every in found.items():
        for variant in dict.fromkeys(each.variant for each in every):
            own = [each for each in every if each.variant == variant]
            right = sum(each.outcome.is_right for each in own)
            name = f"{corpus.file.parent.name}/{corpus.file.name} {variant}"
            figures = [
                _accepted(own, [whole]),
                _accepted(own, [without[corpus.group]]),
                _accepted(own, folds) * corpus.is_worded,
            ]
            print("", Path(corpus.grammar).name, name, f"{right} and {len(own) - right}", *figures, "", sep=" | ")
    return whole


def main(data: str, *spoken: str) -> None:
    chosen = [*corpora(Path(data)), *worded_corpora(Path(data), [*map(Path, spoken)])]
    with ProcessPoolExecutor() as pool:
        weights = report(dict(zip(chosen, pool.map(examples, chosen), strict=True)))
    (TOP / "ltfg/decisions/confidence.json").write_text(json.dumps({"format": 2, "weights": weights}, indent=2) + "\n")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
