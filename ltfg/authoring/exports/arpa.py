"""A back-off trigram, estimated from sentences of the grammar with Kneser-Ney smoothing."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from math import log10

from ltfg.authoring.exports.sampling import Words, covering, drawn
from ltfg.authoring.exports.speaking import SpokenGrammar
from ltfg.authoring.exports.word_rules import ANY, Export
from ltfg.formats.arpa import MOST_NGRAMS
from ltfg.grammar.backoff import BEGIN, END, BackOff
from ltfg.search.model.ngrams import backoff_model

_ORDER = 3
_SENTENCES = 30_000
_NEVER = "-99"


def write(versions: Iterable[SpokenGrammar]) -> Export:
    rules, warnings, _ = next(iter(versions))
    model, pruned = _estimated([*covering(rules), *islice(drawn(rules), _SENTENCES)])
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


def _estimated(sentences: Sequence[Words]) -> tuple[BackOff, int]:
    """Return the model, and the number of n-grams that were pruned from it."""
    full = backoff_model(sentences, _ORDER, sorted({word for sentence in sentences for word in sentence}))
    model = BackOff({(): {BEGIN: 0.0} | full.followers[()]}, {})
    padded = [(BEGIN, *sentence, END) for sentence in sentences]
    counts = Counter(row[at : at + n] for n in range(2, _ORDER + 1) for row in padded for at in range(len(row) - n + 1))
    # Among equals the shorter come first, so the parts of an n-gram are kept if it is.
    kept = counts.most_common(max(0, MOST_NGRAMS - len(model.followers[()])))
    for gram, _ in kept:
        model.followers.setdefault(gram[:-1], {})[gram[-1]] = full.followers[gram[:-1]][gram[-1]]
    for history in filter(None, model.followers):
        own = model.followers[history]
        lower = sum(full.probability(history[1:], word) for word in own)
        model.weights[history] = max(1 - sum(own.values()), 1e-12) / max(1 - lower, 1e-12)
    return model, len(counts) - len(kept)
