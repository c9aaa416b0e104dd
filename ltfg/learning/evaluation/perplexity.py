"""A grammar's perplexity on a corpus, beside that of a word trigram on the same sentences."""

from collections.abc import Iterable, Sequence
from math import exp, inf
from typing import NamedTuple

from ltfg.text.kneser_ney import EDGE, Ngrams, count_ngrams

FOLDS = 10
_ORDER = 3


class Sentence(NamedTuple):
    words: Sequence[str]
    log_probability: float
    """Under the grammar."""


def perplexities(
    sentences: Sequence[Sentence], grammar_words: Iterable[str], training: Sequence[Sequence[str]] | None
) -> dict[str, float | None]:
    """Return both perplexities. With no `training`, each tenth of the sentences is scored by a trigram of the rest.

    The trigram's vocabulary is closed, so a sentence with a word outside it is left out of both figures.
    """
    corpus = [sentence.words for sentence in sentences]
    known = {*grammar_words, EDGE, *(word for words in (corpus if training is None else training) for word in words)}
    vocabulary, folds = sorted(known), FOLDS if training is None else 1
    parsed = [(number, each) for number, each in enumerate(sentences) if each.log_probability > -inf]
    scored = [(number, each) for number, each in parsed if known.issuperset(each.words)]
    trigram = 0.0
    for fold in range(folds):
        others = [words for number, words in enumerate(corpus) if number % folds != fold]
        model = Ngrams(count_ngrams(others if training is None else training, _ORDER))
        unigrams = model.unigrams(vocabulary)
        trigram += sum(model.log_probability(each.words, unigrams) for at, each in scored if at % folds == fold)
    # The end of each sentence is one more event.
    events, grammar = sum(len(each.words) + 1 for _, each in scored), sum(each.log_probability for _, each in scored)
    return {
        "sentences": len(sentences),
        "not_parsed": len(sentences) - len(parsed),
        "out_of_vocabulary": len(parsed) - len(scored),
        "scored": len(scored),
        "words": events - len(scored),
        "perplexity": round(exp(-grammar / events), 3) if events else None,
        "trigram_perplexity": round(exp(-trigram / events), 3) if events else None,
    }
