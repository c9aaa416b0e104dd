"""What an analysis overrules in the recognizer's output, and how firmly the recognizer said it."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import takewhile
from math import exp
from typing import NamedTuple, TypeVar

from lig.graph import Arc
from lig.rules import GAP
from ltfg.search.candidates import Candidate, joined
from ltfg.text.plain_speech import plain_speech
from ltfg.text.tokens import tokenize
from repair.distance import distance
from repair.jokers import WORDING, Evidence, Phones, Words
from repair.order import LEFTOVER, REDUNDANT
from repair.rewording import HARMLESS, SYNONYM, WAKE_WORD
from repair.spontaneous import DISFLUENCY, HALLUCINATION, occurrences

CLEARLY_HEARD = 0.5
"""The share of the vote from which the recognizer is believed over the grammar."""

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
    def leftovers(self) -> list[Edit]:
        """An edit for each word that has no account, as if it had been skipped."""
        places = [at for at, (_, note) in enumerate(self.candidate.steps) if note.strategy == LEFTOVER.name]
        return [
            edit._replace(said=(), distance=distance((), edit.heard)) for at in places for edit in [self._edit([at])]
        ]

    @cached_property
    def overruled(self) -> list[Edit]:
        """The edits that change or pass over words that were heard."""
        return [edit for edit in (*self.edits, *self.leftovers) if edit.arcs and not edit.is_hole]

    @cached_property
    def heard_well(self) -> float:
        """From 0 to 1, how little is wrong apart from the largest edit."""
        distances = [edit.distance for edit in self.edits]
        return exp(-2 * (sum(distances) - max(distances, default=0.0)))

    @cached_property
    def surprisals(self) -> list[float]:
        """Those of the words of its hypothesis, in talk at large."""
        words = [token.spelling for token in self.candidate.path.tokens]
        return plain_speech(self.inputs.lexicon.language).surprisals(words)

    @cached_property
    def sentence(self) -> Words:
        """The words that the speaker is taken to have said."""
        words, arcs, found = self.compiled.lexicon.words, self.inputs.graph.arcs, list[tuple[object, str]]()
        for edge, note in self.candidate.steps:
            found += (
                [(id(edge), words.get(edge.symbol, ""))] if note.replaces else [(x, arcs[x].label) for x in note.arcs]
            )
        return tuple(word for _, word in dict.fromkeys(found))

    @cached_property
    def is_bare(self) -> bool:
        """Whether the sentence has only values and light words, as a name on its own has."""
        phrase, light = self.candidate.phrase, self.compiled.vocabulary.wording.light_words
        in_values = {id(leaf) for _, filler in phrase.fillers for leaf in filler.leaves}
        return all(id(leaf) in in_values or not leaf.arcs() or leaf.meant.lower() in light for leaf in phrase.leaves)

    def opened_by(self, phrases: Collection[Words]) -> float:
        """Return the share of the vote that opens with one of these phrases, where the sentence has no use for it."""
        steps = [(x, note) for x, note in self.candidate.steps if note.strategy != HALLUCINATION.name and note.arcs]
        arcs, words = self.inputs.graph.arcs, self.compiled.lexicon.words
        own = {words.get(x.symbol) if note.replaces else arcs[note.arcs[0]].label for x, note in steps}
        openings = (
            (heard[0], share) for heard, share in self.hypotheses if heard[:1] in phrases or heard[:2] in phrases
        )
        return sum(share for word, share in openings if word not in own)

    def meant(self, edit: Edit) -> list[str]:
        words = self.compiled.lexicon.words
        return [words[symbol] for symbol in edit.symbols if symbol in words]

    def gives_a_value(self, edit: Edit) -> bool:
        """Tell whether it puts in a word of some slot's value."""
        return not self._in_values.isdisjoint(edit.symbols)

    @cached_property
    def _in_values(self) -> set[int]:
        leaves = (leaf for _, filler in self.candidate.phrase.fillers for leaf in filler.leaves)
        return {
            leaf.edge.symbol
            for leaf in leaves
            if leaf.meant.lower() not in self.compiled.vocabulary.wording.function_words
            or leaf.edge.symbol in self.compiled.value_words
        }

    def word_after(self, edit: Edit) -> str:
        path = self.candidate.path
        following = path.tokens[path.arcs.index(edit.arcs[-1]) + 1 :][:1] if edit.arcs[-1] in path.arcs else []
        return following[0].spelling if following else ""

    @cached_property
    def unsupported(self) -> list[str]:
        """The clearly heard words that it overrules, though the author knows them to mean something else."""
        known = self.compiled.vocabulary.wording.unsupported
        edits = [edit for edit in (*self.edits, *self.leftovers) if edit.agreement >= CLEARLY_HEARD]
        words = [word for edit in edits for word in edit.labels if word not in self.kept]
        return [word for first, end in occurrences(words, known) for word in words[first:end]]

    @cached_property
    def postponed(self) -> float:
        """The share of the vote that has more times, delays and conditions than the sentence has or accounts for."""
        language = self.inputs.lexicon.language
        phrases, before_hours = language.phrases("times_and_conditions"), language.phrases("before_hours")
        slots = [
            token.spelling for frame in self.candidate.frames for name in frame["slots"] for token in tokenize(name)
        ]
        # A sentence that has a time of its own has a use for "at 9".
        before_hours = () if occurrences(slots, language.phrases("slots_for_times")) else before_hours

        def count(words: Words) -> int:
            hours = (words[end] for first, end in occurrences(words, before_hours) if first and end < len(words))
            return len(occurrences(words, phrases)) + sum(language.is_number(word) for word in hours if word)

        arcs, notes = self.inputs.graph.arcs, (note for _, note in self.candidate.steps)
        # A synonym accounts for the words that were heard, as "at" for "to" does in "volume at 4".
        heard = [
            x
            for note in notes
            if not note.replaces and note.strategy != LEFTOVER.name
            for x in note.arcs
            if not self._is_dropped_preposition(note)
        ]
        kept = max(count(self.kept), count(_labels([*dict.fromkeys(heard)], arcs)))
        return sum(share for words, share in self.hypotheses if count(words) > kept)

    def _is_dropped_preposition(self, note: Evidence) -> bool:
        words = _labels(note.arcs, self.inputs.graph.arcs)
        return note.strategy in (HARMLESS.name, REDUNDANT.name) and words in self.inputs.lexicon.language.phrases(
            "before_hours"
        )

    @cached_property
    def kept(self) -> Words:
        """The words of the sentence, with those that a strategy for spontaneous speech has accounted for."""
        words, arcs = self.compiled.lexicon.words, self.inputs.graph.arcs
        kept = list[str]()
        for edge, note in self.candidate.steps:
            if note.kind == WORDING and (note.strategy not in _VETTED or self._is_dropped_preposition(note)):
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
        # A synonym has a use for the words that it reads: "what's the news" may be "tell me the news".
        read = [arc for _, note in self.candidate.steps if note.strategy == SYNONYM.name for arc in note.arcs]
        if occurrences(in_words(self.kept), phrases) or occurrences(_labels(read, self.inputs.graph.arcs), phrases):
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
