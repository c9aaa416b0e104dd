"""What a dialogue remembers from turn to turn, as plain JSON.

It remembers sentences, and no decisions. Whatever a later turn makes of them is parsed again, under that turn's lists,
context, state and exclusions.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, TypedDict

from ltfg.grammar.trees import CAPTURE
from ltfg.search.candidates import Candidate
from ltfg.search.expressions import Leaf
from ltfg.search.interpretation import JOKER, Phrase
from ltfg.search.results import Frame
from ltfg.text.language import Language

Path = tuple[str | int, ...]
"""The names and indexes that lead from a frame's slots to a value."""


class Filler(TypedDict):
    """An innermost value, and its place in the characters of a sentence."""

    slot: str
    value: Any
    start: int
    end: int
    is_name: bool
    """Whether it is an entry of the grammar, and so neither a number, free text nor a hole."""


class Sentence(TypedDict):
    text: str
    intents: list[str]
    fillers: list[Filler]


class Option(TypedDict):
    """One of the things that a prompt offers."""

    label: str
    texts: list[str]
    """The sentence that it stands for; and then what was heard, in case that sentence reads back otherwise."""
    frames: list[Frame] | None
    """None for a value of a missing slot."""


class OpenQuestion(TypedDict):
    kind: Literal["slot", "missing", "intent", "repeat"]
    slot: str | None
    candidates: list[Any]
    frame: int | None
    place: str | None
    prompt: str
    domain: str
    sentence: Sentence
    frames: list[Frame]
    span: list[int] | None
    """Where the open place starts and ends in the sentence."""
    options: list[Option]
    is_yes_or_no: bool
    """Whether the prompt reads out the whole of its one option."""
    doubts_the_rest: bool
    """Whether the sentence must still be confirmed once its open place is filled."""
    was_repeated: bool


def language_of(candidate: Candidate) -> Language:
    return candidate.parse_context.compiled.lexicon.language


def in_a_row(texts: Sequence[str], language: Language) -> str:
    """Return several commands as one utterance."""
    return next((f" {' '.join(words)} " for words in language.phrases("conjunctions")), "; ").join(texts)


def places(phrase: Phrase, slots: Any, above: Path = ()) -> Iterator[tuple[Path, Phrase]]:
    """Yield each phrase that fills a slot, before those inside it, with the path to its value."""
    fillers = [(name, filler) for name, filler in phrase.fillers if filler.leaves and name[0] != CAPTURE]
    names = [name for name, _ in fillers]
    for at, (name, filler) in enumerate(fillers):
        value, index = slots.get(name) if isinstance(slots, dict) else None, names[:at].count(name)
        is_listed = names.count(name) > 1 or (isinstance(value, list) and len(value) == 1)
        path = (*above, name, index) if is_listed else (*above, name)
        yield path, filler
        inner = value[index] if is_listed and isinstance(value, list) and index < len(value) else value
        yield from places(filler, inner, path)


def dotted(path: Path) -> str:
    return ".".join(step for step in path if isinstance(step, str))


class Spoken:
    """Some of a candidate's commands as one text, with the place of each word in it."""

    def __init__(self, candidate: Candidate, numbers: Sequence[int] | None = None) -> None:
        self._candidate = candidate
        self._numbers = range(len(candidate.frames)) if numbers is None else numbers
        texts = [candidate.sentences[number].text() for number in self._numbers]
        self.text = in_a_row(texts, language_of(candidate))
        self._spans: dict[tuple[int, int], tuple[int, int]] = {}
        holes, end = {id(leaf) for _, leaf in candidate.holes}, 0
        for number, text in zip(self._numbers, texts, strict=True):
            at = self.text.index(text, end)
            end = at + len(text)
            for leaf in candidate.sentences[number].leaves:
                found = -1 if leaf.category and id(leaf) not in holes else self.text.find(leaf.meant, at, end)
                start, at = (at, at) if found < 0 else (found, found + len(leaf.meant))
                self._spans[number, id(leaf)] = start, at

    def span(self, number: int, leaves: Sequence[Leaf]) -> list[int]:
        """Return where some words of one command start and end."""
        return [self._spans[number, id(leaves[0])][0], self._spans[number, id(leaves[-1])][1]]

    def sentence(self) -> Sentence:
        candidate, fillers = self._candidate, []
        for number in self._numbers:
            for path, phrase in places(candidate.sentences[number], candidate.frames[number]["slots"]):
                if not any(filler.leaves for _, filler in phrase.fillers):
                    start, end = self.span(number, phrase.leaves)
                    value = None if any(leaf.meant == JOKER for leaf in phrase.leaves) else phrase.value()
                    is_name = isinstance(value, str) and not is_free_text(phrase, candidate)
                    fillers.append(Filler(slot=dotted(path), value=value, start=start, end=end, is_name=is_name))
        return Sentence(text=self.text, intents=[candidate.frames[x]["intent"] for x in self._numbers], fillers=fillers)


def is_free_text(phrase: Phrase, candidate: Candidate) -> bool:
    return any(leaf.edge.symbol == candidate.parse_context.compiled.any_word for leaf in phrase.leaves)
