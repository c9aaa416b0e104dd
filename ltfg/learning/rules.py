"""Trains rule probabilities by inside-outside, smoothed towards the author's weights."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from math import exp, inf, log
from statistics import fmean

from lig.forest import Forest
from lig.inside import CompactForest, compact
from lig.outside import expectation
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.names import rule_name
from ltfg.learning.sentences import parses
from ltfg.learning.training_data import TrainingData
from ltfg.search.model.rules import choices

_PRIOR_FOR_EACH_RULE = 0.5
"""The author's weights for a symbol count as this many uses for each of its rules."""
_MOST_ROUNDS = 20
_FEWEST_ROUNDS = 4
_MOST_LINKS_WEIGHED = 5_000_000
_LEAST_GAIN = 1e-4
_LARGE_FOREST = 2000
_BEAM = 10.0
_WORK_FOR_EACH_LINK = 10
_PASSES_OVER_A_CYCLE = 10


def learn(training: TrainingData) -> dict[str, float] | None:
    return estimate(training, training.compiled, training.compiled.table.rules_for)


def estimate(training: TrainingData, authors: CompiledGrammar, symbols: Iterable[int]) -> dict[str, float] | None:
    """Return the probabilities of these symbols' rules, by name. `authors` is the grammar before any training."""
    table = training.compiled.table
    sentences, summary = parses(training, "rules", lambda parse: _compacted(parse.forest, len(table.left)))
    training.progress.say(f"rules: {summary}")
    used = {way[2] for (forest, _), _ in sentences for ways in forest.ways for way in ways}
    groups = [group for group in choices(authors, symbols) if not used.isdisjoint(group)]
    if not groups:
        return None
    prior = {rule: exp(-authors.table.cost[rule]) for group in groups for rule in group}
    strength = {rule: _PRIOR_FOR_EACH_RULE * len(group) * prior[rule] for group in groups for rule in group}
    size, lines = sum(size for (_, size), _ in sentences), sum(weight for _, weight in sentences)
    rounds = min(_MOST_ROUNDS, max(_FEWEST_ROUNDS, _MOST_LINKS_WEIGHED // size))
    probabilities, before = dict(prior), -inf
    for number in count():
        costs = {rule: -log(probability) for rule, probability in probabilities.items()}
        likelihood, counts = _expected(sentences, [costs.get(*each) for each in enumerate(table.cost)])
        # With the prior's term, which begins at 0, this is what each round is sure to raise.
        likelihood += sum(strength[rule] * log(probabilities[rule] / prior[rule]) for rule in prior)
        training.progress.say(f"rules, round {number}: smoothed log likelihood {likelihood / lines:.4f} a line")
        if number == rounds or likelihood - before < _LEAST_GAIN * lines:
            break
        before = likelihood
        for group in groups:
            scale = sum(prior[rule] for rule in group) / sum(counts[rule] + strength[rule] for rule in group)
            probabilities.update({rule: scale * (counts[rule] + strength[rule]) for rule in group})
    named = defaultdict[str, list[float]](list)
    for rule, probability in probabilities.items():
        named[rule_name(authors, rule)].append(probability)
    return {name: float(f"{fmean(found):.7g}") for name, found in named.items()}


def _compacted(forest: Forest, rules: int) -> tuple[tuple[CompactForest, int], int]:
    kept = compact(forest, _BEAM if len(forest.links) > _LARGE_FOREST else inf)
    size = sum(map(len, kept.ways)) * (_PASSES_OVER_A_CYCLE if kept.is_cyclic else 1)
    if len(costs := forest.table.cost) > rules:
        # The rules of a line's own lists are not trained, and only add their costs.
        kept.ways[:] = [
            tuple((*way[:2], -1, way[3] + costs[way[2]], -1) if way[2] >= rules else way for way in ways)
            for ways in kept.ways
        ]
    return (kept, size), _WORK_FOR_EACH_LINK * size


def _expected(
    sentences: Sequence[tuple[tuple[CompactForest, int], float]], costs: Sequence[float]
) -> tuple[float, dict[int, float]]:
    """Return the log likelihood, and the expected uses of each rule."""
    likelihood, counts = 0.0, defaultdict[int, float](float)
    for (forest, _), weight in sentences:
        cost, rules, _notes = expectation(forest, costs)
        likelihood -= weight * cost
        for rule, uses in rules.items():
            counts[rule] += weight * uses
    return likelihood, counts
