"""The features for a word's class and a sentence's intent: the words around, their shapes, and known values."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from ltfg.search.model.class_labels import BEGIN, INSIDE, OUTSIDE, Labelled, kind_of, slot_of
from ltfg.text.tokens import Token

Counts = Mapping[str, Mapping[str, int]]

_LONGEST_VALUE = 8
_REACH_LEFT, _REACH_RIGHT = 8, 4
_UNKNOWN = "<?>"
_PAD = 3


class ValueCounts:
    """How often each word stood in each kind of value or outside them all, and how often each phrase was a value."""

    def __init__(self, words: Counts, phrases: Counts) -> None:
        self.words, self.phrases = words, phrases

    @classmethod
    def of(cls, sentences: Iterable[Labelled]) -> "ValueCounts":
        words, phrases = defaultdict[str, Counter[str]](Counter), defaultdict[str, Counter[str]](Counter)
        for sentence in sentences:
            values: list[tuple[str, list[str]]] = []
            for token, label in zip(sentence.tokens, sentence.labels, strict=True):
                kind = kind_of(slot_of(label))
                words[token.spelling][kind] += 1
                values += [(kind, [])] if label.startswith(BEGIN) else []
                if label != OUTSIDE:
                    values[-1][1].append(token.spelling)
            for kind, value in values:
                phrases[" ".join(value)][kind] += 1
        return cls(words, phrases)


_NOTHING = ValueCounts({}, {})


class SentenceFeatures:
    """In training, `own` is what the sentence itself added to the counts. Without that, it looks as a new one will."""

    def __init__(
        self, text: str, tokens: Sequence[Token], value_counts: ValueCounts, own: ValueCounts = _NOTHING
    ) -> None:
        self.words = words = [token.spelling for token in tokens]
        self.shapes = [_shape(text[token.start : token.end]) for token in tokens]
        ends, starts = [0, *(token.end for token in tokens)], [*(token.start for token in tokens), len(text)]
        self.marks = [re.sub(r"\s+", " ", text[end:start])[:3] for end, start in zip(ends, starts, strict=True)]
        self.kinds = [_kinds(word, value_counts.words, own.words) for word in words]
        self.matches: list[list[str]] = [[] for _ in words]
        for start in range(len(words)):
            for end in range(start + 1, min(len(words), start + _LONGEST_VALUE) + 1):
                for kind in _kinds(" ".join(words[start:end]), value_counts.phrases, own.phrases)[:3]:
                    for place in range(start, end):
                        edge = BEGIN if place == start else INSIDE
                        self.matches[place].append(f"{edge}{kind} {min(3, end - start)} {place == end - 1}")
        self.outline = [
            word if kinds[:1] == [""] else f"<{kinds[0]}>" if kinds else _UNKNOWN
            for word, kinds in zip(words, self.kinds, strict=True)
        ]
        """The sentence with the usual kind of each value's word in its place."""

    def of_words(self, intent: str) -> list[list[str]]:
        words, outline, shapes = map(_padded, (self.words, self.outline, self.shapes))
        found = (
            [*self._alone(at), *self._with_intent(at, intent), *self._far(at), *_near(words, outline, shapes, at)]
            for at in range(len(self.words))
        )
        return [[*dict.fromkeys(names)] for names in found]

    def of_whole(self) -> list[str]:
        words, outline = ["<s>", *self.words, "</s>"], ["<s>", *self.outline, "</s>"]
        found = [
            "bias",
            *(f"w {word}" for word in self.words + self.outline),
            *(f"p {word[:4]}" for word in self.words),
        ]
        found += [f"b {first} {second}" for row in (words, outline) for first, second in pairwise(row)]
        # What is asked for mostly comes before the first value.
        opening = next((at for at, word in enumerate(self.outline) if at > 1 and word != self.words[at]), len(words))
        found += [f"o {word}" for word in self.words[:opening]] + [f"e {word}" for word in self.words[:4]]
        return [*dict.fromkeys(found)]

    def of_words_alone(self) -> list[list[str]]:
        """Return each word's features without its context, which the LSTM finds by itself."""
        return [
            [*dict.fromkeys([f"w {word}", f"o {self.outline[place]}", f"h {self.shapes[place]}", *self._alone(place)])]
            for place, word in enumerate(self.words)
        ]

    def _with_intent(self, place: int, intent: str) -> Iterator[str]:
        yield from ("bias", f"i {intent}", f"iw {intent} {self.words[place]}", f"io {intent} {self.outline[place]}")
        yield f"il {intent} {self.words[place - 1] if place else ''}"

    def _alone(self, place: int) -> Iterator[str]:
        word, kinds = self.words[place], self.kinds[place]
        yield from (f"p {word[:3]}", f"s {word[-3:]}", f"s2 {word[-2:]}", f"n {self.shapes[place]} {min(9, len(word))}")
        yield from (f"k {kind}" for kind in kinds[:4])
        yield from (f"v {match}" for match in self.matches[place] or [""])
        yield from (f"m{side} {self.marks[place + side]}" for side in (0, 1) if self.marks[place + side] != " ")

    def _far(self, place: int) -> Iterator[str]:
        left, right = self.outline[:place], self.outline[place + 1 :]
        yield from (f"L {word}" for word in left[-_REACH_LEFT:])
        yield from (f"R {word}" for word in right[:_REACH_RIGHT])
        cues = ["<s>", "<s>", *(word for word in left if not word.startswith("<"))]
        yield from (f"c {cues[-1]}", f"cc {cues[-2]} {cues[-1]}", f"co {cues[-1]} {self.outline[place]}")
        yield f"cr {next((word for word in right if not word.startswith('<')), '')}"


def _near(words: Sequence[str], outline: Sequence[str], shapes: Sequence[str], place: int) -> Iterator[str]:
    at = place + _PAD
    yield from (f"w{step} {words[at + step]}" for step in range(-2, 3))
    yield from (f"o{step} {outline[at + step]}" for step in range(-3, 3))
    yield from (f"ww{step} {words[at + step]} {words[at + step + 1]}" for step in range(-2, 2))
    yield from (f"oo{step} {outline[at + step]} {outline[at + step + 1]}" for step in range(-2, 2))
    yield from (f"h {shapes[at]}", f"hl {shapes[at - 1]} {shapes[at]}", f"hr {shapes[at]} {shapes[at + 1]}")


def _padded(row: Sequence[str]) -> list[str]:
    return [*["<s>"] * _PAD, *row, *["</s>"] * _PAD]


def _kinds(key: str, counts: Counts, own: Counts) -> list[str]:
    """Return the kinds of value that a word or phrase was seen in, the commonest first."""
    if key not in counts:
        return []
    taken = own.get(key, {})
    left = sorted((taken.get(kind, 0) - count, kind) for kind, count in counts[key].items())
    return [kind for negated, kind in left if negated < 0]


def _shape(written: str) -> str:
    if written[:1].isdigit():
        return "9" * min(5, len(written))
    return "AA" if written.isupper() else "Aa" if written[:1].isupper() else "a" if written[:1].isalpha() else "$"
