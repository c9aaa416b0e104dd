"""Trained n-grams, which a model keeps as rows of tokens and which become trees of the grammar."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ltfg.grammar.backoff import BEGIN, END, BackOff, lower
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.names import rule_name
from ltfg.grammar.trees import NGRAM, NOWHERE, Child, Site, words
from ltfg.search.domains import Domain
from ltfg.text.kneser_ney import EDGE, Ngrams, count_ngrams

WORD, _CHOICE = "=", "+"
"""They begin a token that is a word of the corpus, and one that the grammar lists."""
Rows = Mapping[str, int]
"""How often each row of tokens was seen, with spaces between its tokens."""


def apply(domain: Domain, learned: Mapping[str, Rows]) -> Domain:
    compiled = domain.compiled
    for name in sorted(learned.keys() & compiled.grammar.ngrams.keys()):
        order, listed = compiled.grammar.ngrams[name][0], listed_tokens(compiled, name)
        rows = [row.split() for row, times in learned[name].items() for _ in range(times)]
        tokens: dict[str, Sequence[Child]] = {token: [Site(category)] for token, category in listed.items()}
        if _is_open(compiled, name):
            tokens |= {token: words(token[1:]) for row in rows for token in row if token.startswith(WORD)}
        # A token that the grammar has lost since is passed over.
        rows = [[token for token in row if token in tokens] for row in rows]
        head = NGRAM + name
        trees = lower(backoff_model(rows, order, list(tokens)), head, f"{head}/trained ", tokens, NOWHERE).trees
        # Its trees are replaced as those of a list are.
        compiled = compiled.with_lists({head: trees}, {})
    return replace(domain, compiled=compiled)


def listed_tokens(compiled: CompiledGrammar, name: str) -> dict[str, str]:
    """Return the category of each token that the grammar lists. Tokens are named by what they hold."""
    return {
        _CHOICE + rule_name(compiled, rule).partition(" ")[0].lstrip("(#"): category
        for category in compiled.grammar.ngrams[name][1]
        for rule in compiled.table.rewriting(compiled.site(category))
    }


def _is_open(compiled: CompiledGrammar, name: str) -> bool:
    sites = map(compiled.site, compiled.grammar.ngrams[name][1])
    rules = (compiled.table.rules[rule] for site in sites for rule in compiled.table.rewriting(site))
    return any(rule.right == (compiled.any_word,) for rule in rules)


def backoff_model(rows: Sequence[Sequence[str]], order: int, tokens: Sequence[str]) -> BackOff:
    """Return the Kneser-Ney model of the rows in back-off form, with the interpolated probability for each n-gram."""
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
