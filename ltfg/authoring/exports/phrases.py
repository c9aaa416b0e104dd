"""A sentence to a line, for recognizers that take a list of phrases."""

from collections.abc import Iterable
from math import prod

from ltfg.authoring.exports.sampling import Words, covering
from ltfg.authoring.exports.speaking import SpokenGrammar
from ltfg.authoring.exports.word_rules import ROOT, Export, WordRules

_MOST_SENTENCES = 5000


def write(versions: Iterable[SpokenGrammar]) -> Export:
    rules, warnings, _ = next(iter(versions)).without_free_text()
    if (sentences := _all_sentences(rules)) is None:
        sentences = list(covering(rules))
        warnings.append(
            f"the grammar has over {_MOST_SENTENCES:,} sentences, or ways to build them;"
            f" these {len(sentences):,} use each of its words and alternatives"
        )
    return Export("".join(" ".join(words) + "\n" for words in sentences if words), warnings)


def _all_sentences(rules: WordRules) -> list[Words] | None:
    """List all the sentences, the likeliest first, or return None if there are too many."""
    sizes: dict[int, int] = {}
    for category, *others in rules.components():
        if rules.is_recursive([category, *others]):
            return None
        sizes[category] = sum(prod(sizes[child] for child in each.categories()) for each in rules.options[category])
        if sizes[category] > _MOST_SENTENCES:
            return None
    phrases: dict[int, dict[Words, float]] = {}
    for category in sizes:
        found = phrases[category] = {}
        for weight, symbols in rules.options[category]:
            rows: list[tuple[Words, float]] = [((), weight)]
            for symbol in symbols:
                parts: dict[Words, float] = phrases[symbol] if isinstance(symbol, int) else {(symbol,): 1.0}
                rows = [(row + part, share * parts[part]) for row, share in rows for part in parts]
            for row, share in rows:
                found[row] = found.get(row, 0.0) + share
    return sorted(phrases[ROOT], key=lambda words: -phrases[ROOT][words])
