"""Trains the class tagger from `labels`: how likely each word is in each class, and how likely each intent is."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from ltfg.learning.crf import Schedule, train_crf
from ltfg.learning.lstm import Example, train_lstm
from ltfg.learning.training_data import Progress, TrainingData
from ltfg.search.model.class_edges import classes_by_label
from ltfg.search.model.class_features import SentenceFeatures, ValueCounts
from ltfg.search.model.class_labels import BEGIN, INSIDE, OUTSIDE, Labelled, labelled, parts_of, slot_of
from ltfg.search.model.class_tagger import always, mark_keys, may_follow
from ltfg.text.tokens import tokenize

_FOR_INTENTS = Schedule(passes=20, rate=0.3, dropout=0.3)
_FOR_WORDS = Schedule(passes=12, rate=0.25, dropout=0.3)
_LSTM_PASSES, _FEWEST_PASSES = 24, 5
_WORDS_FOR_THE_CRF, _WORDS_FOR_THE_LSTM = 300_000, 1_000_000
"""Over all the passes, so that a large corpus gets fewer. Work is counted, so every machine does the same."""
_PLAIN_ONE_IN = 5
"""So many sentences are also learned without their capitals and punctuation, as some recognizers write them."""


def learn(training: TrainingData) -> dict[str, Any] | None:
    sentences = [sentence for line in training.lines if "labels" in line and (sentence := labelled(line)).tokens]
    if not sentences or not training.compiled.classes:
        return None
    tagger = _train_tagger(sentences, training.progress)
    labels = tagger["words"]["labels"]
    report = f"classes: {len(labels)} labels, from {len(sentences)} lines"
    if unnamed := classes_by_label(labels, training.compiled).unnamed:
        report += f"; {len(unnamed)} name no class and count as filler, such as {', '.join(unnamed[:3])}"
    training.progress.say(report)
    return tagger


def _train_tagger(sentences: Sequence[Labelled], progress: Progress) -> dict[str, Any]:
    """Return the data that `Tagger` is made from."""
    value_counts = ValueCounts.of(sentences)
    intents = Counter(sentence.intent for sentence in sentences if sentence.intent) or Counter({"": len(sentences)})
    labels = Counter(label for sentence in sentences for label in sentence.labels)
    # Any value may run on for longer than those that were seen.
    slots = sorted({slot_of(label) for label in labels if label != OUTSIDE})
    names = [OUTSIDE, *(edge + slot for slot in slots for edge in (BEGIN, INSIDE))]

    by_count, with_copies = [intent for intent, _ in intents.most_common()], [*_with_plain_copies(sentences)]
    seen = [
        (SentenceFeatures(each.text, each.tokens, value_counts, ValueCounts.of([each])), each) for each in with_copies
    ]
    length = sum(len(each.tokens) for each in with_copies)

    def passes(title: str, count: int) -> Iterator[int]:
        return progress.count(title, range(count), count)

    wholes = (([view.of_whole()], [each.intent]) for view, each in seen[: len(sentences)] if each.intent in intents)
    schedule = _FOR_INTENTS
    intent_crf = train_crf(wholes, by_count, _intent_parts, always, schedule, passes("intents", schedule.passes))

    words = ((view.of_words(each.intent), each.labels) for view, each in seen)
    schedule = _FOR_WORDS._replace(passes=_affordable(_FOR_WORDS.passes, _WORDS_FOR_THE_CRF, length))
    word_crf = train_crf(words, names, parts_of, may_follow, schedule, passes("classes", schedule.passes))

    label_numbers, intent_numbers = ({name: number for number, name in enumerate(row)} for row in (names, by_count))
    examples = [
        Example(view.of_words_alone(), [label_numbers[x] for x in each.labels], intent_numbers.get(each.intent, -1))
        for view, each in seen
    ]
    count = _affordable(_LSTM_PASSES, _WORDS_FOR_THE_LSTM, length)
    lstm = train_lstm(examples, word_crf.label_parts, len(by_count), count, passes("classes in context", count))
    return {
        "intents": intent_crf.as_json(),
        "words": word_crf.as_json(),
        "network": lstm.as_json(),
        "kinds": value_counts.words,
        "values": value_counts.phrases,
        "intent priors": {intent: count / intents.total() for intent, count in intents.items()},
        "label priors": _label_priors(names, labels),
        "marks": _kept_marks(sentences),
    }


def _affordable(passes: int, words: int, length: int) -> int:
    return max(_FEWEST_PASSES, min(passes, words // length))


def _label_priors(names: Sequence[str], counts: Counter[str]) -> dict[str, float]:
    """Return the probability of a word with each label, under a grammar with the corpus's own proportions."""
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
    """Return whether values keep each mark. One word is no proof: "Jr." says nothing of a sentence's full stop."""
    votes = defaultdict[str, Counter[str]](Counter)
    for sentence in sentences:
        for value in sentence.values if sentence.spellings else ():
            last = [token for token in sentence.tokens if token.start < value.end][-1]
            is_kept = " ".join(sentence.text[value.start : value.end].casefold().split()) in sentence.spellings
            for key in mark_keys(sentence.text, last):
                votes[key][last.spelling] += 1 if is_kept else -1
    return {
        key: sum(1 if vote > 0 else -1 for vote in words.values()) > 0
        for key, words in votes.items()
        if len(words) > 1 or key.startswith(tuple(words))
    }


def _intent_parts(intent: str) -> list[str]:
    """Return the parts of an intent. One named `a#b` or `a+b` shares weights with both."""
    return [*dict.fromkeys([intent, *re.split(r"[#+]", intent)]), f"only {intent}"]
