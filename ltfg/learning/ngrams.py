"""Collects the tokens of each sentence's best tree, for the n-grams that a grammar leaves to training."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from lig.derivation import Derivation, Edge
from lig.kbest import best_derivations
from ltfg.formats.arpa import MOST_NGRAMS
from ltfg.grammar.backoff import BEGIN, END, History
from ltfg.grammar.trees import NGRAM
from ltfg.learning.sentences import MOST_WORK, Parse, parses
from ltfg.learning.training_data import TrainingData
from ltfg.search.model.ngrams import WORD, Rows, listed_tokens
from repair.jokers import evidence

_WORK_FOR_EACH_TOKEN = 300
_MOST_WORK = 4 * MOST_WORK
"""An n-gram has far more to estimate than the rules have, and reads each sentence only once."""


def learn(training: TrainingData) -> dict[str, Rows] | None:
    return estimate(training, training.compiled.grammar.ngrams)


def estimate(training: TrainingData, names: Collection[str]) -> dict[str, Rows] | None:
    """Return the rows of tokens for the named n-grams, which must be untrained in `training.compiled`."""
    if not names:
        return None
    compiled = training.compiled
    heads = {compiled.site(NGRAM + name): name for name in names}
    tokens = {compiled.site(site): token for name in names for token, site in listed_tokens(compiled, name).items()}
    sentences, summary = parses(training, "n-grams", lambda parse: _rows(parse, heads, tokens), _MOST_WORK)
    training.progress.say(f"n-grams: {summary}")
    seen = defaultdict[str, Counter[str]](Counter)
    for rows, weight in sentences:
        for name, row in rows:
            seen[name][row] += round(weight)
    learned = {name: _within_limit(rows, compiled.grammar.ngrams[name][0]) for name, rows in seen.items()}
    for name, kept in learned.items():
        training.progress.say(f"n-gram {name}: from {sum(kept.values())} phrases, of {seen[name].total()} found")
    return learned or None


def _rows(parse: Parse, heads: Mapping[int, str], tokens: Mapping[int, str]) -> tuple[list[tuple[str, str]], int]:
    found: list[tuple[str, list[str]]] = []
    stack: list[tuple[Any, list[str]]] = [(next(iter(best_derivations(parse.forest)))[1], [])]
    while stack:
        node, row = stack.pop()
        if isinstance(node, Derivation):
            left = parse.forest.table.left[node.rule]
            if left in heads:
                found.append((heads[left], row := []))
            elif left in tokens:
                row.append(next(_free_word(parse, node), tokens[left]))
            stack += [(child, row) for child in reversed(node.children)]
    return [(name, " ".join(row)) for name, row in found], _WORK_FOR_EACH_TOKEN * sum(len(row) for _, row in found)


def _free_word(parse: Parse, token: Derivation) -> Iterator[str]:
    for child in token.children:
        if isinstance(child, Edge) and child.symbol == parse.compiled.any_word:
            yield WORD + parse.inputs.graph.arcs[evidence(child).arcs[0]].label


def _within_limit(rows: Counter[str], order: int) -> Rows:
    """Return the commonest rows, as far as their n-grams can be loaded."""
    grams, kept = set[History](), {}
    for row, times in rows.most_common():
        padded = (BEGIN, *row.split(), END)
        grams.update(padded[start : start + size + 1] for start in range(len(padded)) for size in range(order))
        if len(grams) > MOST_NGRAMS:
            break
        kept[row] = times
    return kept
