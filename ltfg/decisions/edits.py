"""What an analysis overrules in the recognizer's output, and how firmly the recognizer said it."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple, TypeVar

from lig.graph import Arc
from lig.rules import GAP
from ltfg.search.candidates import Candidate, joined
from repair.distance import distance
from repair.jokers import WORDING, Phones, Words
from repair.rewording import HARMLESS, WAKE_WORD
from repair.spontaneous import DISFLUENCY, occurrences

_T = TypeVar("_T")
_VETTED = (HARMLESS.name, WAKE_WORD.name, DISFLUENCY.name)
"""What these pass over is on a list, so a "you" or a "don't" in it is no sign of anything."""


class Edit(NamedTuple):
    """Heard words, and the grammar's words that stand in their place. Either may be none."""

    arcs: list[int]
    labels: list[str]
    heard: Phones
    symbols: list[int]
    said: Phones
    distance: float
    agreement: float
    """The share of the vote whose hypotheses have all these words."""
    is_hole: bool


class EditSummary:
    def __init__(self, candidate: Candidate) -> None:
        self.candidate = candidate
        self.inputs, self.compiled = candidate.parse_context.inputs, candidate.parse_context.compiled
        self.hypotheses = [(tuple([word for word, _, _ in path.tokens]), path.share) for path in self.inputs.paths]

    @cached_property
    def edits(self) -> list[Edit]:
        groups: list[list[int]] = []
        steps = self.candidate.steps
        for place, (_, note) in enumerate(steps):
            if note.replaces or note.is_unknown:
                is_same_word = groups and note.arcs and note.arcs[:1] == steps[groups[-1][-1]].evidence.arcs[-1:]
                groups[-1:] = [[*groups[-1], place]] if is_same_word else [*groups[-1:], [place]]
        return [self._edit(group) for group in groups]

    @cached_property
    def kept(self) -> Words:
        """The words of the sentence, with those that a strategy for spontaneous speech has accounted for."""
        words, arcs = self.compiled.lexicon.words, self.inputs.graph.arcs
        kept = list[str]()
        for edge, note in self.candidate.steps:
            if note.kind == WORDING and note.strategy not in _VETTED:
                kept += [words[edge.symbol]] if edge.symbol in words and note.arcs else []
            elif not note.is_unknown:
                kept += [words.get(edge.symbol, "")] if note.replaces else [arcs[arc].label for arc in note.arcs]
        return tuple(kept)

    @cached_property
    def negated(self) -> float:
        """The share of the vote that has more negations than the sentence."""
        count = self.inputs.lexicon.language.negations_in
        in_words = self.inputs.unit.words_in
        kept = count(in_words(self.kept))
        return sum(share for words, share in self.hypotheses if count(in_words(words)) > kept)

    @cached_property
    def asked(self) -> float:
        """The share of the vote that is a question, when the sentence is none."""
        phrases = self.inputs.lexicon.language.phrases("question_words")
        in_words = self.inputs.unit.words_in
        if occurrences(in_words(self.kept), phrases):
            return 0.0
        return sum(share for words, share in self.hypotheses if _is_question(in_words(words), phrases))

    @cached_property
    def reported(self) -> float:
        """The share of the vote that begins with a personal pronoun, when the sentence does not."""
        is_subject = self.inputs.lexicon.language.is_subject
        if any(map(is_subject, self.kept[:2])):
            return 0.0
        return sum(share for words, share in self.hypotheses if is_subject(words[0]))

    @cached_property
    def outvoted(self) -> dict[str, float]:
        """The words of the first hypothesis that the one parsed lacks, each with its share of the vote."""
        parsed = {token.spelling for token in self.candidate.path.tokens}
        missing = [word for word in self.hypotheses[0][0] if word not in parsed]
        return {word: sum(share for words, share in self.hypotheses if word in words) for word in missing}

    def said_to(self, words: Words) -> Phones:
        """Return the sounds to hold against a hypothesis. Leave out a false start unless this hypothesis has it too."""
        arcs = self.inputs.graph.arcs
        return joined(
            said
            for said, (edge, note) in zip(self.candidate.said, self.candidate.steps, strict=True)
            if edge.symbol != GAP
            or not note.strategy
            or note.kind == WORDING
            or occurrences(words, [_labels(note.arcs, arcs)])
        )

    def _edit(self, places: Sequence[int]) -> Edit:
        steps = [self.candidate.steps[place] for place in places]
        arcs = list(dict.fromkeys(arc for _, note in steps for arc in note.arcs))
        labels = [self.inputs.graph.arcs[arc].label for arc in arcs]
        heard, said = self.inputs.phones(arcs), joined(self.candidate.said[place] for place in places)
        agreement = sum(share for words, share in self.hypotheses if all(label in words for label in labels))
        symbols, is_hole = [edge.symbol for edge, _ in steps], steps[0].evidence.is_unknown
        return Edit(arcs, labels, heard, symbols, said, distance(said, heard), agreement, is_hole)


def _labels(numbers: Sequence[int], arcs: Sequence[Arc]) -> Words:
    return tuple(arcs[number].label for number in numbers)


def shared_start(ours: Sequence[_T], theirs: Sequence[_T]) -> tuple[_T, ...]:
    return tuple(each for each, _ in takewhile(lambda pair: pair[0] == pair[1], zip(ours, theirs, strict=False)))


def _is_question(words: Words, phrases: Collection[Words]) -> bool:
    """In the middle of a command, such a word is more likely a mishearing."""
    return any(first == 0 or end == len(words) for first, end in occurrences(words, phrases))
