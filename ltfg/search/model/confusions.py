"""One recognizer's own confusions, as a repair strategy.

A model keeps a list of [said, heard, cost]. `said` is empty for a word that the recognizer adds, and `heard` for
one that it drops.
"""

from collections.abc import Sequence
from dataclasses import replace

from lig.rules import GAP
from ltfg.grammar.compiler.lexicon import Lexicon
from ltfg.search.domains import Domain
from repair.confusions import Confusion, recalling


def apply(domain: Domain, learned: Sequence[tuple[str, str, float]]) -> Domain:
    symbols = symbols_by_word(domain.compiled.lexicon)
    confusions = [
        Confusion(tuple(heard.split()), symbol, max(0.0, float(cost)))
        for said, heard, cost in learned
        for symbol in symbols.get(said, ())
    ]
    return replace(domain, strategies=(*domain.strategies, recalling(confusions)))


def symbols_by_word(lexicon: Lexicon) -> dict[str, list[int]]:
    """Return the lexicon's symbols, by the word as it is spoken."""
    symbols = {"": [GAP]}
    for symbol in lexicon.words:
        if word := lexicon.spoken(symbol):
            symbols.setdefault(word, []).append(symbol)
    return symbols
