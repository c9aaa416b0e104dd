"""The n-grams that a grammar leaves to training: Kneser-Ney, over the tokens of each sentence's best tree."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from lig.derivation import Derivation, Edge
from lig.kbest import best_derivations
from ltfg.formats.arpa import MOST_NGRAMS
from ltfg.grammar.backoff import BEGIN, END, BackOff, History, lower
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.names import rule_name
from ltfg.grammar.templates import words
from ltfg.grammar.trees import NGRAM, NOWHERE, Child, Site
from ltfg.learning.sentences import MOST_WORK, Parse, parses
from ltfg.learning.training_data import TrainingData
from ltfg.text.kneser_ney import EDGE, Ngrams, count_ngrams
from repair.jokers import evidence

_WORD, _CHOICE = "=", "+"
"""They begin a token that is a word of the corpus, and one that the grammar lists."""
_WORK_FOR_EACH_TOKEN = 300
_MOST_WORK = 4 * MOST_WORK
"""An n-gram has far more to estimate than the rules have, and reads each sentence only once."""

Rows = Mapping[str, int]
"""How often each row of tokens was seen, with spaces between its tokens."""


def learn(training: TrainingData) -> dict[str, Rows] | None:
    return estimate(training, training.compiled.grammar.ngrams)


def estimate(training: TrainingData, names: Collection[str]) -> dict[str, Rows] | None:
    """These n-grams must be untrained in the lesson's grammar."""
    if not names:
        return None
    compiled = training.compiled
    heads = {compiled.site(NGRAM + name): name for name in names}
    tokens = {compiled.site(site): token for name in names for token, site in _listed(compiled, name).items()}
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


def apply(compiled: CompiledGrammar, learned: Mapping[str, Rows]) -> CompiledGrammar:
    for name in sorted(learned.keys() & compiled.grammar.ngrams.keys()):
        order, listed = compiled.grammar.ngrams[name][0], _listed(compiled, name)
        rows = [row.split() for row, times in learned[name].items() for _ in range(times)]
        tokens: dict[str, Sequence[Child]] = {token: [Site(category)] for token, category in listed.items()}
        if _is_open(compiled, name):
            tokens |= {token: words(token[1:]) for row in rows for token in row if token.startswith(_WORD)}
        # A token that the grammar has lost since is passed over.
        rows = [[token for token in row if token in tokens] for row in rows]
        head = NGRAM + name
        trees = lower(_smoothed(rows, order, list(tokens)), head, f"{head}/trained ", tokens, NOWHERE).trees
        # Its trees are replaced as those of a list are.
        compiled = compiled.with_lists({head: trees}, {})
    return compiled


def _listed(compiled: CompiledGrammar, name: str) -> dict[str, str]:
    """The category of each token that the grammar lists. Tokens are named by what they hold."""
    return {
        _CHOICE + rule_name(compiled, rule).partition(" ")[0].lstrip("(#"): category
        for category in compiled.grammar.ngrams[name][1]
        for rule in compiled.table.rewriting(compiled.site(category))
    }


def _is_open(compiled: CompiledGrammar, name: str) -> bool:
    sites = map(compiled.site, compiled.grammar.ngrams[name][1])
    rules = (compiled.table.rules[rule] for site in sites for rule in compiled.table.rewriting(site))
    return any(rule.right == (compiled.any_word,) for rule in rules)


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
            yield _WORD + parse.inputs.graph.arcs[evidence(child).arcs[0]].label


def _within_limit(rows: Counter[str], order: int) -> Rows:
    """The commonest rows, as far as their n-grams can be loaded."""
    grams, kept = set[History](), {}
    for row, times in rows.most_common():
        padded = (BEGIN, *row.split(), END)
        grams.update(padded[start : start + size + 1] for start in range(len(padded)) for size in range(order))
        if len(grams) > MOST_NGRAMS:
            break
        kept[row] = times
    return kept


def _smoothed(rows: Sequence[Sequence[str]], order: int, tokens: Sequence[str]) -> BackOff:
    """An interpolated model is a back-off model whose listed n-grams have their interpolated probabilities."""
    model = Ngrams(count_ngrams(rows, max(order, 2)))
    unigrams = model.unigrams([*tokens, EDGE], by_frequency=order == 1)
    smoothed = BackOff({(): {END if token == EDGE else token: share for token, share in unigrams.items()}}, {})
    for key, followers in model.followers.items() if order > 1 else ():
        padded = tuple(key.split(" "))
        # An ARPA history has one <s>, however much padding it stands for.
        if padded[0] == EDGE and len(padded) < order - 1:
            continue
        history = (BEGIN,) * (padded[0] == EDGE) + tuple(token for token in padded if token != EDGE)
        shares = {token: model.probability(padded, token, unigrams[token]) for token in followers}
        smoothed.followers[history] = {END if token == EDGE else token: share for token, share in shares.items()}
        shorter = padded[len(padded) - len(history) + 1 :]
        smoothed.weights[history] = model.left_over(padded) / model.left_over(shorter)
    return smoothed
