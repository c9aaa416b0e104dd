"""What flat labels teach. Two kinds of model, which err in different places, vote on the intent and the labels."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ltfg.learning.class_features import Memory, Sentence
from ltfg.learning.class_labels import BEGIN, INSIDE, OUTSIDE, Labelled, parts_of, slot_of
from ltfg.learning.crf import Floats, Schedule, chain_from_json, fitted_chain
from ltfg.learning.lstm import Example, fitted_network, network_from_json
from ltfg.learning.training_data import Progress
from ltfg.text.tokens import Token, tokenize

_FOR_INTENTS = Schedule(passes=20, rate=0.3, dropout=0.3)
_FOR_WORDS = Schedule(passes=12, rate=0.25, dropout=0.3)
_NETWORK_PASSES, _FEWEST_PASSES = 24, 5
_WORDS_FOR_THE_CHAIN, _WORDS_FOR_THE_NETWORK = 300_000, 1_000_000
"""Over all the passes, so that a large corpus gets fewer. Work is counted, so every machine does the same."""
_NETWORK_VOTE = 0.6
_PLAIN_ONE_IN = 5
"""So many sentences are also learned without their capitals and punctuation, as some recognizers write them."""
_CLINGING = re.compile(r"[^\w\s]+(?!\S)")


class Tagger:
    def __init__(self, learned: Mapping[str, Any]) -> None:
        self.words = chain_from_json(learned["words"], _may_follow)
        self.intents = chain_from_json(learned["intents"], _always)
        self.network = network_from_json(learned["network"], self.words.makeup, len(self.intents.labels))
        self.memory = Memory(_counts(learned["kinds"]), _counts(learned["values"]))
        self.label_priors = [_prior(learned["label priors"][label]) for label in self.words.labels]
        self.intent_priors = {intent: _prior(learned["intent priors"][intent]) for intent in self.intents.labels}
        self._length = max(1, sum(sum(kinds.values()) for kinds in self.memory.words.values()))
        self._marks = dict(learned["marks"])

    def posteriors(self, text: str, tokens: Sequence[Token]) -> tuple[Floats, Floats]:
        """Of the intents; and of the labels at each token, under the likeliest intent."""
        sentence = Sentence(text, tokens, self.memory)
        intents, labels = self.network.posteriors(sentence.of_words_alone())
        intents = _voted(intents, self.intents.posteriors([sentence.of_whole()])[0])
        likeliest = self.intents.labels[int(intents.argmax())]
        return intents, _voted(labels, self.words.posteriors(sentence.of_words(likeliest)))

    def probability(self, word: str) -> float:
        """Its share of the corpus."""
        return sum(self.memory.words.get(word, {}).values()) / self._length

    def keeps_marks(self, text: str, token: Token) -> bool:
        """Whether a value that ends with this token also takes the punctuation after it, as "Jr." does."""
        return bool(next((self._marks[key] for key in _mark_keys(text, token) if key in self._marks), False))


def fitted_tagger(sentences: Sequence[Labelled], progress: Progress) -> dict[str, Any]:
    """What `Tagger` is made from."""
    memory = Memory.of(sentences)
    intents = Counter(sentence.intent for sentence in sentences if sentence.intent) or Counter({"": len(sentences)})
    labels = Counter(label for sentence in sentences for label in sentence.labels)
    # Any value may run on for longer than those that were seen.
    slots = sorted({slot_of(label) for label in labels if label != OUTSIDE})
    names = [OUTSIDE, *(edge + slot for slot in slots for edge in (BEGIN, INSIDE))]

    by_count, with_copies = [intent for intent, _ in intents.most_common()], [*_with_plain_copies(sentences)]
    seen = [(Sentence(each.text, each.tokens, memory, Memory.of([each])), each) for each in with_copies]
    length = sum(len(each.tokens) for each in with_copies)

    def passes(title: str, count: int) -> Iterator[int]:
        return progress.count(title, range(count), count)

    wholes = (([view.of_whole()], [each.intent]) for view, each in seen[: len(sentences)] if each.intent in intents)
    schedule = _FOR_INTENTS
    intent_chain = fitted_chain(wholes, by_count, _intent_parts, _always, schedule, passes("intents", schedule.passes))

    words = ((view.of_words(each.intent), each.labels) for view, each in seen)
    schedule = _FOR_WORDS._replace(passes=_affordable(_FOR_WORDS.passes, _WORDS_FOR_THE_CHAIN, length))
    word_chain = fitted_chain(words, names, parts_of, _may_follow, schedule, passes("classes", schedule.passes))

    label_numbers, intent_numbers = ({name: number for number, name in enumerate(row)} for row in (names, by_count))
    examples = [
        Example(view.of_words_alone(), [label_numbers[x] for x in each.labels], intent_numbers.get(each.intent, -1))
        for view, each in seen
    ]
    count = _affordable(_NETWORK_PASSES, _WORDS_FOR_THE_NETWORK, length)
    network = fitted_network(examples, word_chain.makeup, len(by_count), count, passes("classes in context", count))
    return {
        "intents": intent_chain.as_json(),
        "words": word_chain.as_json(),
        "network": network.as_json(),
        "kinds": memory.words,
        "values": memory.phrases,
        "intent priors": {intent: count / intents.total() for intent, count in intents.items()},
        "label priors": _label_priors(names, labels),
        "marks": _kept_marks(sentences),
    }


def _affordable(passes: int, words: int, length: int) -> int:
    return max(_FEWEST_PASSES, min(passes, words // length))


def _voted(network: Floats, chain: Floats) -> Floats:
    product: Floats = network**_NETWORK_VOTE * chain ** (1 - _NETWORK_VOTE)
    product /= product.sum(axis=-1, keepdims=True)
    return product


def _label_priors(names: Sequence[str], counts: Counter[str]) -> dict[str, float]:
    """What a grammar with the corpus's own proportions pays for a word with each label."""
    parts = sum(count for label, count in counts.items() if not label.startswith(INSIDE))
    priors = {OUTSIDE: max(1, counts[OUTSIDE]) / parts}
    for label in names:
        if label.startswith(BEGIN):
            inside = INSIDE + slot_of(label)
            goes_on = (counts[inside] + 0.5) / (counts[inside] + counts[label] + 1)
            priors |= {label: counts[label] / parts * (1 - goes_on), inside: goes_on}
    return priors


def _with_plain_copies(sentences: Sequence[Labelled]) -> Iterator[Labelled]:
    yield from sentences
    for sentence in sentences[::_PLAIN_ONE_IN]:
        text = " ".join(token.spelling for token in sentence.tokens)
        if text != sentence.text and len(tokens := tokenize(text)) == len(sentence.tokens):
            yield sentence._replace(text=text, tokens=tokens)


def _kept_marks(sentences: Sequence[Labelled]) -> dict[str, bool]:
    """One word does not speak for others: "Jr." says nothing of the full stop that ends a sentence."""
    votes = defaultdict[str, Counter[str]](Counter)
    for sentence in sentences:
        for value in sentence.values if sentence.spellings else ():
            last = [token for token in sentence.tokens if token.start < value.end][-1]
            is_kept = " ".join(sentence.text[value.start : value.end].casefold().split()) in sentence.spellings
            for key in _mark_keys(sentence.text, last):
                votes[key][last.spelling] += 1 if is_kept else -1
    return {
        key: sum(1 if vote > 0 else -1 for vote in words.values()) > 0
        for key, words in votes.items()
        if len(words) > 1 or key.startswith(tuple(words))
    }


def _mark_keys(text: str, token: Token) -> list[str]:
    """The more telling first."""
    marks = _CLINGING.match(text, token.end)
    if marks is None:
        return []
    place = "within" if text[marks.end() :].strip() else "last"
    return [f"{token.spelling}{marks[0]} {place}", f"{token.spelling}{marks[0]}", f"{marks[0]} {place}"]


def _intent_parts(intent: str) -> list[str]:
    """One named `a#b` or `a+b` has something of both."""
    return [*dict.fromkeys([intent, *re.split(r"[#+]", intent)]), f"only {intent}"]


def _may_follow(first: str, second: str) -> bool:
    return not second.startswith(INSIDE) or slot_of(first) == slot_of(second)


def _always(_first: str, _second: str) -> bool:
    return True


def _counts(stored: Mapping[str, Mapping[str, int]]) -> dict[str, dict[str, int]]:
    return {key: {kind: int(count) for kind, count in counts.items()} for key, counts in stored.items()}


def _prior(stored: float) -> float:
    if not 0 < stored <= 1:
        raise ValueError("a prior is no probability")
    return stored
