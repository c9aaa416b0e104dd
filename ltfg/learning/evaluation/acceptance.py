"""Word and sentence acceptance: how often the first analysis gives a word its label, and a sentence all of them.

`B-x` and `I-x` are compared with the word's slot, or with its class where it fills no slot that the labels name. A
plain `x` may be either. `O` is right for a word with neither.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ltfg.grammar.meaning import comparable
from ltfg.learning.evaluation.alignment import alignment
from ltfg.learning.evaluation.scores import percent
from ltfg.search.model.class_labels import BEGIN, INSIDE, OUTSIDE
from ltfg.search.results import Analysis, PlacedWord

_PREFIXES = (BEGIN, INSIDE)


class _Found(NamedTuple):
    """What an analysis says of one word, as BIO labels."""

    slots: tuple[str, ...]
    category: str


_Word = tuple[str, _Found | None]


class Acceptance:
    def __init__(self) -> None:
        # Only the whole corpus tells which classes its labels name, so the verdicts wait for the end.
        self._names: set[str] = set()
        self._words = Counter[_Word]()
        self._sentences = Counter[frozenset[_Word] | None]()
        """By the words whose verdict may yet change, which are few; None for a sentence that is wrong already."""

    def add(self, text: str, labels: Sequence[str], analysis: Analysis | None) -> None:
        """Count a sentence, which has a label for each word. A word that the recognizer lost is not accepted."""
        found: dict[int | None, _Found] = {}
        if analysis:
            own = list(_found(analysis))
            said, heard = (str(comparable(each)).split() for each in (text, analysis.heard))
            found = {ours: own[theirs] for ours, theirs in alignment(said, heard) if theirs is not None}
        if not labels:
            return
        words = [(label, found.get(place)) for place, label in enumerate(labels)]
        self._words.update(words)
        self._names |= {_name(label) for label in labels} - {OUTSIDE}
        undecided = frozenset(word for word in words if self._may_change(word))
        is_wrong = not all(self._accepts(word) for word in words if word not in undecided)
        self._sentences[None if is_wrong else undecided] += 1

    def _may_change(self, word: _Word) -> bool:
        label, found = word
        if found is None:
            return False
        if label == OUTSIDE:
            return self._accepts(word)
        names = {*map(_name, found.slots), ".".join(map(_name, found.slots))} if found.slots else set()
        return label.startswith(_PREFIXES) and not names <= self._names

    def _accepts(self, word: _Word) -> bool:
        label, found = word
        if found is None:
            return False
        if label == OUTSIDE:
            return not found.slots and _name(found.category) not in self._names
        if not label.startswith(_PREFIXES):
            return label in map(_name, (found.category, *found.slots))
        # A nested slot goes by its own name, by that of a slot around it, or by them all with dots between.
        dotted = [found.slots[-1][:2] + ".".join(map(_name, found.slots))] if found.slots else []
        named = [each for each in (*dotted, *found.slots) if _name(each) in self._names]
        return label in (named or [found.category])

    def figures(self) -> dict[str, float]:
        words, sentences = Counter[bool](), Counter[bool]()
        for word, count in self._words.items():
            words[self._accepts(word)] += count
        for undecided, count in self._sentences.items():
            sentences[undecided is not None and all(map(self._accepts, undecided))] += count
        shares = {"word_acceptance": words, "sentence_acceptance": sentences}
        return {name: percent(counts[True], counts.total()) for name, counts in shares.items() if counts}


def _name(label: str) -> str:
    return label[2:] if label.startswith(_PREFIXES) else label


def _found(analysis: Analysis) -> Iterator[_Found]:
    """Yield the labels of each run of characters between spaces. A run of several tokens goes by its first."""
    heard = [word for word in analysis.words if word.span[0] < word.span[1]]
    before: PlacedWord | None = None
    for match in re.finditer(r"\S+", analysis.heard):
        following = next((word for word in heard if word.span[1] > match.start()), None)
        word = following if following and following.span[0] < match.end() else None
        if word is None:
            # A dash or a stray word in the middle of a slot belongs to it.
            inside = tuple(label for label in following.labels if label[0] == "I") if following and before else ()
            yield _Found(inside, "")
            continue
        begun = {label for other in analysis.words for label in other.labels if _is_lost_start(other, word)}
        slots = [f"B{label[1:]}" if f"B{label[1:]}" in begun else label for label in word.labels]
        slots = [f"I{label[1:]}" for label in slots] if word is before else slots
        yield _Found(tuple(slots), ("I-" if before and before.path == word.path else "B-") + word.path[-1])
        before = word


def _is_lost_start(other: PlacedWord, word: PlacedWord) -> bool:
    """Where a slot's first word was restored unheard, the slot begins with the next."""
    return other.span[0] == other.span[1] == word.span[0]
