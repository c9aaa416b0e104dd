"""A back-off trigram, estimated from sentences of the grammar with Witten-Bell smoothing."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, islice
from math import log10

from ltfg.authoring.exports.sampling import Words, covering, drawn
from ltfg.authoring.exports.speaking import SpokenGrammar
from ltfg.authoring.exports.word_rules import ANY, Export
from ltfg.formats.arpa import MOST_NGRAMS
from ltfg.grammar.backoff import BEGIN, END, BackOff, History

_ORDER = 3
_SENTENCES = 30_000
_NEVER = "-99"


def write(versions: Iterable[SpokenGrammar]) -> Export:
    rules, warnings, _ = next(iter(versions))
    model, pruned = _estimated(chain(covering(rules), islice(drawn(rules), _SENTENCES)))
    warnings.append("a trigram allows any row of the grammar's words, and only prefers its sentences")
    if pruned:
        warnings.append(f"the {pruned:,} rarest n-grams are left out, to keep to {MOST_NGRAMS:,}")
    if ANY in model.followers[()]:
        warnings.append(f"a word of free text is {ANY}, which a recognizer cannot spell")
    sections: list[list[str]] = [[] for _ in range(_ORDER)]
    for history, followers in sorted(model.followers.items()):
        for word, probability in sorted(followers.items()):
            fields = [f"{log10(probability):.6f}" if probability else _NEVER, " ".join(gram := (*history, word))]
            fields += [f"{log10(model.weights[gram]):.6f}"] if gram in model.weights else []
            sections[len(history)].append("\t".join(fields))
    orders = list(enumerate(filter(None, sections), 1))
    lines = ["\\data\\", *(f"ngram {order}={len(section)}" for order, section in orders)]
    for order, section in orders:
        lines += ["", f"\\{order}-grams:", *section]
    return Export("\n".join([*lines, "", "\\end\\", ""]), warnings)


def _estimated(sentences: Iterable[Words]) -> tuple[BackOff, int]:
    """With the number of n-grams that were pruned."""
    counts = Counter[Words]()
    for sentence in sentences:
        padded = (BEGIN, *sentence, END)
        counts.update(zip(padded[1:]))
        for order in range(2, _ORDER + 1):
            counts.update(zip(*(padded[skip:] for skip in range(order)), strict=False))
    seen = defaultdict[History, dict[str, int]](dict)
    for gram in sorted(counts, key=len):
        seen[gram[:-1]][gram[-1]] = counts[gram]
    # In this order the parts of an n-gram come before it, so they are kept if it is.
    ranked = sorted((gram for gram in counts if gram[1:]), key=lambda gram: (-counts[gram], len(gram)))
    kept = set(ranked[: max(0, MOST_NGRAMS - len(seen[()]) - 1)])
    total = sum(seen[()].values())
    model = BackOff({(): {BEGIN: 0.0} | {word: count / total for word, count in seen.pop(()).items()}}, {})
    for history, followers in seen.items():
        if lower := {word: model.probability(history[1:], word) for word in followers if (*history, word) in kept}:
            kinds, total = len(followers), sum(followers.values())
            own = {word: (followers[word] + kinds * share) / (total + kinds) for word, share in lower.items()}
            model.followers[history] = own
            model.weights[history] = max(1 - sum(own.values()), 1e-12) / max(1 - sum(lower.values()), 1e-12)
    return model, len(ranked) - len(kept)
