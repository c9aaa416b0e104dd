"""Fit the costs that the vote uses. usage: python -m bench.fit_costs DATA

Each utterance is searched once. Its rival meanings are then scored again and again while one cost at a time moves,
towards the highest likelihood of the right meaning. Each cost is held near where it began, as the corpora are small.
"""

import sys
from collections.abc import Iterator
from math import log
from pathlib import Path
from typing import NamedTuple

import ltfg
from bench.fitting_corpora import Corpus, corpora
from ltfg.learning.evaluation.scores import Scores
from ltfg.parser import verdict_of
from ltfg.recognizers.utterances import read_utterances
from ltfg.search.candidates import joined
from ltfg.text.json_values import read_json
from repair import costs, phones
from repair.jokers import Phones
from repair.vote import soft_min, vote

FITTED = """PHONE VOTE_SHARPNESS CONSONANT VOICING PLACE PLACE_STEP NEAR_MANNER FAR_MANNER SONORANT_MANNER NASALS VOWEL
VOWEL_DISTANCE SCHWA RHOTIC_VOWEL VOWEL_FOR_GLIDE VOWEL_FOR_CONSONANT OMISSION WEAK_OMISSION FAINT_OMISSION INTRUSION
WEAK_INTRUSION""".split()  # noqa: SIM905
STEPS = (1.4, 1.2, 1.1)
PULL_TO_START = 3.0
WORST_LOSS = 5.0
"""An utterance that is hopeless should not steer the fit."""


class Rival(NamedTuple):
    said: Phones
    other_costs: float
    is_right: bool


class RankingExample(NamedTuple):
    voters: list[tuple[Phones, float]]
    rivals: list[Rival]


def examples(corpus: Corpus) -> Iterator[RankingExample]:
    parser = ltfg.Parser(ltfg.load(corpus.grammar), accept=0, lists=read_json(corpus.lists) if corpus.lists else None)
    for utterance in read_utterances(corpus.file):
        wanted = utterance.fields["frames"]
        assessment = verdict_of(parser, utterance.fields["nbest"]).assessment if wanted else None
        if assessment:
            voters, rivals = assessment.parse_context.vote.voters, []
            for candidate in assessment.candidates:
                said, is_right = joined(candidate.said), Scores().add(wanted, candidate.frames, 0)
                if not candidate.holes:
                    rivals.append(Rival(said, candidate.cost - vote(said, voters), is_right))
            if len(rivals) > 1 and any(rival.is_right for rival in rivals):
                yield RankingExample(voters, rivals)


def loss(data: list[RankingExample]) -> float:
    phones.apply_costs()
    total = 0.0
    for voters, rivals in data:
        scored = [(rival.other_costs + vote(rival.said, voters), rival.is_right) for rival in rivals]
        right = soft_min([cost for cost, is_right in scored if is_right])
        total += soft_min([right - soft_min([cost for cost, _ in scored]), WORST_LOSS])
    return total


def main(folder: str) -> None:
    spoken = [each for each in corpora(Path(folder)) if not each.is_other_talk and each.file.name != "clean.jsonl"]
    data = [example for corpus in spoken for example in examples(corpus)]
    start = {name: getattr(costs, name) for name in FITTED}

    def objective() -> float:
        return loss(data) + PULL_TO_START * sum(log(getattr(costs, name) / start[name]) ** 2 for name in FITTED)

    best = objective()
    print(f"{len(data)} utterances have the right meaning among their rivals; loss {best:.1f}")
    for step in STEPS:
        for name in FITTED:
            value = getattr(costs, name)
            for trial in (value * step, value / step):
                setattr(costs, name, trial)
                if (found := objective()) < best:
                    best = found
                    break
                setattr(costs, name, value)
        print(f"loss {best:.1f}:", ", ".join(f"{name} = {getattr(costs, name):.2f}" for name in FITTED), flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(sys.argv[1])
