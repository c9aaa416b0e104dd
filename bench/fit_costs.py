"""Fit the costs that the vote uses. usage: python -m bench.fit_costs GRAMMAR CORPUS...

Each utterance is searched once. Its rival meanings are then scored again and again while one cost at a time moves,
towards the highest likelihood of the right meaning. Each cost is held near where it began, as the corpora are small.
"""

import sys
from collections.abc import Iterator
from math import log
from typing import NamedTuple

import ltfg
from ltfg.compiler.compiled import CompiledGrammar
from ltfg.evaluation.scores import Scores
from ltfg.inputs.hypotheses import read_hypotheses
from ltfg.inputs.utterances import read_utterances
from ltfg.parsing.candidates import joined
from ltfg.parsing.hearing import Hearing
from ltfg.parsing.ranking import Ranking
from ltfg.parsing.search import FORCED, Search
from repair import STRATEGIES, costs, phones
from repair.jokers import Phones
from repair.vote import pooled, vote

FITTED = """PHONE VOTE_SHARPNESS CONSONANT VOICING PLACE PLACE_STEP NEAR_MANNER FAR_MANNER VOWEL VOWEL_DISTANCE SCHWA
VOWEL_FOR_GLIDE VOWEL_FOR_CONSONANT OMISSION WEAK_OMISSION INTRUSION WEAK_INTRUSION""".split()  # noqa: SIM905
STEPS = (1.4, 1.2, 1.1)
PULL_TO_START = 3.0
WORST_LOSS = 5.0
"""An utterance that is hopeless should not steer the fit."""


class Rival(NamedTuple):
    said: Phones
    other_costs: float
    is_right: bool


class Contest(NamedTuple):
    voters: list[tuple[Phones, float]]
    rivals: list[Rival]


def contests(compiled: CompiledGrammar, corpus: str) -> Iterator[Contest]:
    for utterance in read_utterances(corpus):
        hearing = Hearing(read_hypotheses(utterance.fields), compiled.compiler.lexicon, with_sounds=True)
        search, rivals = Search(compiled, hearing, STRATEGIES, {}), []
        search.repair(FORCED._replace(margin=FORCED.beam))
        ranking = Ranking(search.chart.forest, hearing, compiled, {})
        for candidate in ranking.meanings(ranking.candidates(FORCED.beam)):
            said, is_right = joined(candidate.said), Scores().add(utterance.fields["frames"], candidate.frames, 0)
            if not candidate.holes:
                rivals.append(Rival(said, candidate.cost - vote(said, hearing.voters), is_right))
        if any(rival.is_right for rival in rivals):
            yield Contest(hearing.voters, rivals)


def loss(data: list[Contest]) -> float:
    phones.apply_costs()
    total = 0.0
    for voters, rivals in data:
        scored = [(rival.other_costs + vote(rival.said, voters), rival.is_right) for rival in rivals]
        right = pooled([cost for cost, is_right in scored if is_right])
        total += pooled([right - pooled([cost for cost, _ in scored]), WORST_LOSS])
    return total


def main(grammar: str, *corpora: str) -> None:
    compiled = CompiledGrammar(ltfg.load(grammar))
    data = [contest for corpus in corpora for contest in contests(compiled, corpus)]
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
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
