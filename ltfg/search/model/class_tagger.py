"""Tags words with classes. A CRF and an LSTM, which err in different places, vote on the intent and the labels."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ltfg.search.model.class_features import SentenceFeatures, ValueCounts
from ltfg.search.model.class_labels import INSIDE, slot_of
from ltfg.search.model.crf import Floats, crf_from_json
from ltfg.search.model.lstm import lstm_from_json
from ltfg.text.tokens import Token

_LSTM_VOTE = 0.6
_CLINGING = re.compile(r"[^\w\s]+(?!\S)")


class Tagger:
    def __init__(self, learned: Mapping[str, Any]) -> None:
        self.words = crf_from_json(learned["words"], may_follow)
        self.intents = crf_from_json(learned["intents"], always)
        self.lstm = lstm_from_json(learned["network"], self.words.label_parts, len(self.intents.labels))
        self.value_counts = ValueCounts(_counts(learned["kinds"]), _counts(learned["values"]))
        self.label_priors = [_prior(learned["label priors"][label]) for label in self.words.labels]
        self.intent_priors = {intent: _prior(learned["intent priors"][intent]) for intent in self.intents.labels}
        self._length = max(1, sum(sum(kinds.values()) for kinds in self.value_counts.words.values()))
        self._marks = dict(learned["marks"])

    def posteriors(self, text: str, tokens: Sequence[Token]) -> tuple[Floats, Floats]:
        """Return the posteriors of the intents, and of the labels at each token under the likeliest intent."""
        sentence = SentenceFeatures(text, tokens, self.value_counts)
        intents, labels = self.lstm.posteriors(sentence.of_words_alone())
        intents = _geometric_mean(intents, self.intents.posteriors([sentence.of_whole()])[0])
        likeliest = self.intents.labels[int(intents.argmax())]
        return intents, _geometric_mean(labels, self.words.posteriors(sentence.of_words(likeliest)))

    def probability(self, word: str) -> float:
        """Return the word's share of the corpus."""
        return sum(self.value_counts.words.get(word, {}).values()) / self._length

    def keeps_marks(self, text: str, token: Token) -> bool:
        """Whether a value that ends with this token also takes the punctuation after it, as "Jr." does."""
        return bool(next((self._marks[key] for key in mark_keys(text, token) if key in self._marks), False))


def _geometric_mean(lstm: Floats, crf: Floats) -> Floats:
    product: Floats = lstm**_LSTM_VOTE * crf ** (1 - _LSTM_VOTE)
    product /= product.sum(axis=-1, keepdims=True)
    return product


def mark_keys(text: str, token: Token) -> list[str]:
    """Return the keys for the punctuation after a token, the more specific first."""
    marks = _CLINGING.match(text, token.end)
    if marks is None:
        return []
    place = "within" if text[marks.end() :].strip() else "last"
    return [f"{token.spelling}{marks[0]} {place}", f"{token.spelling}{marks[0]}", f"{marks[0]} {place}"]


def may_follow(first: str, second: str) -> bool:
    return not second.startswith(INSIDE) or slot_of(first) == slot_of(second)


def always(_first: str, _second: str) -> bool:
    return True


def _counts(stored: Mapping[str, Mapping[str, int]]) -> dict[str, dict[str, int]]:
    return {key: {kind: int(count) for kind, count in counts.items()} for key, counts in stored.items()}


def _prior(stored: float) -> float:
    if not 0 < stored <= 1:
        raise ValueError("a prior is no probability")
    return stored
