"""From a derivation that was drawn to its words, its frames and the context that it needs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise
from random import Random
from typing import NamedTuple

from lig.derivation import Derivation, Edge
from lig.rules import CLASH
from ltfg.authoring.generation.agreement import Agreement, lacking
from ltfg.authoring.generation.derivations import DerivationSampler, strict_agreement
from ltfg.errors import GrammarError, Place
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import context_features
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import Anchor
from ltfg.search.candidates import frame_of, with_slots_of_tags
from ltfg.search.interpretation import Interpreter, Phrase
from ltfg.search.items import itemized
from ltfg.search.results import Frame
from ltfg.search.tags.meanings import Meaning, clash, keys_of
from ltfg.search.typography import WrittenWord
from ltfg.text.tokens import tokenize

_TRIES = 1000
_FUSSY_TRIES = 30
_ANOTHER_TAG = 0.3
_MOST_TAGS = 3


class Sentence(NamedTuple):
    text: str
    frames: list[Frame]
    context: Mapping[str, Value]
    """What a parser must be told, if it is to give those frames."""
    derivations: tuple[Derivation, ...]
    """One for each tag, or else one."""


def sentences(
    compiled: CompiledGrammar, seed: int = 0, context: Mapping[str, Value] | None = None
) -> Iterator[Sentence]:
    """Sample sentences without end, by the rules' costs, which may be a model's. Raises if there are none."""
    drawing, grammar = DerivationSampler(strict_agreement(compiled), Random(str(seed))), compiled.grammar
    speaker = SentenceBuilder(drawing.agreement, context or {})
    starts = compiled.tags or [compiled.site(grammar.start)]
    rules = [rule for symbol in starts for rule in drawing.rules(symbol) if speaker.may_begin(rule)]
    proven = set[int]()

    def one() -> Sentence:
        while rules:
            rule = drawing.choose(rules)
            if found := speaker.sentence(drawing, rule, _TRIES):
                proven.add(rule)
                return found
            if rule not in proven:
                rules.remove(rule)
        message = "found no sentence to generate; a list may be empty, or ltfg check may tell why"
        raise speaker.error or GrammarError(message, Place(grammar.trees[0].place.file) if grammar.trees else None)

    while True:
        row = one()
        while grammar.tags and len(row.derivations) < _MOST_TAGS and drawing.random.random() < _ANOTHER_TAG:
            row = speaker.in_a_row(row, one())
        yield row


class SentenceBuilder:
    def __init__(self, agreement: Agreement, context: Mapping[str, Value], strict_tries: int = _FUSSY_TRIES) -> None:
        """For the first `strict_tries`, sentences that the grammar takes but nobody would write are passed over."""
        self._fussy_tries, self._start = strict_tries, agreement.compiled.grammar.start
        self.agreement, self.compiled, self.context = agreement, agreement.compiled, context
        self.error: GrammarError | None = None
        """The last arithmetic that could not be worked out."""
        self._given = context_features(context)

    def may_begin(self, rule: int) -> bool:
        return any(self.context_for(structure, None) is not None for structure in self.agreement.results[rule])

    def sentence(self, drawing: DerivationSampler, rule: int, tries: int) -> Sentence | None:
        for number, derivation in enumerate(drawing.parses(rule, tries)):
            if self.context_for(derivation.features, None) is None or not (phrase := self.phrase(derivation)):
                continue
            text = phrase.text()
            heard = {token.spelling for token in tokenize(text)}
            context = self.context_for(derivation.features, heard)
            if heard and context is not None and (number >= self._fussy_tries or not self._is_odd(phrase)):
                # Only tags, and slots from a context that has grown, make the meaning differ from the phrase's.
                is_plain = not self.compiled.grammar.tags and context == self.context
                frames = self._frames_of([phrase]) if is_plain else self._frames((derivation,), context)
                return Sentence(text, frames, context, (derivation,))
        return None

    def phrase(self, derivation: Derivation) -> Phrase | None:
        try:
            return Interpreter(self.compiled, _written, self.context).phrase(derivation)
        except GrammarError as error:
            self.error = error
            return None

    def in_a_row(self, row: Sentence, tag: Sentence) -> Sentence:
        """Add a tag to a row, if it adds meaning. A word between them keeps their words from making other tags."""
        start, new = self._start, self._meaning(tag.derivations[0])
        if keys_of(row.frames, start) & keys_of(tag.frames, start) or any(
            clash(self._meaning(each), new, self.compiled) for each in row.derivations
        ):
            return row
        conjunctions = self.compiled.lexicon.language.phrases("conjunctions")
        text = " ".join([row.text, *(conjunctions[0] if conjunctions else ()), tag.text])
        derivations = row.derivations + tag.derivations
        return Sentence(text, self._frames(derivations, row.context), row.context, derivations)

    def _meaning(self, tag: Derivation) -> Meaning:
        (frame,) = self._frames((tag,), self.context)
        name = frame["intent"]
        name = self.compiled.tags[self.compiled.table.left[tag.rule]] if name == self._start else name
        return Meaning(frame, name, name, self.agreement.features.structures.values[tag.features])

    def _frames(self, derivations: Sequence[Derivation], context: Mapping[str, Value]) -> list[Frame]:
        phrases = list(map(Interpreter(self.compiled, _written, context).phrase, derivations))
        if self.compiled.grammar.tags:
            phrases = with_slots_of_tags(phrases, Derivation(0, 0, 0.0, tuple(derivations)), self.compiled)
        return self._frames_of(phrases)

    def _frames_of(self, phrases: list[Phrase]) -> list[Frame]:
        grammar = self.compiled.grammar
        return [frame_of(phrase, grammar, []) for phrase in itemized(phrases, grammar.shape.items)]

    def context_for(self, structure: int, heard: set[str] | None) -> dict[str, Value] | None:
        """Return the caller's context with what a condition still needs, or None if the features cannot stand."""
        context, features = dict(self.context), self.agreement.features
        if not self.compiled.grammar.conventions.passes_features_up:
            given = features.structure({key: values for key, values in self._given.items() if key in features.names})
            joined, cost = features.unify(self.compiled.context_check, given, structure)
            return None if joined == CLASH or cost else context
        conditions, brought = self.agreement.conditions(structure)
        for condition in conditions:
            for key, values in lacking(condition, brought).items():
                context.setdefault(key, min(values) if values else self._some_value(key))
            if not condition.holds(brought, context_features(context), condition.keywords if heard is None else heard):
                return None
        return context

    def _some_value(self, key: str) -> str:
        """The first entry of the list of that name, where there is one."""
        for tree in islice(self.compiled.initial(key) if key in self.compiled.lists else (), 1):
            return " ".join(leaf.word for leaf in tree.frontier() if isinstance(leaf, Anchor)) or key
        return key

    def _is_odd(self, phrase: Phrase) -> bool:
        """Whether nobody would write the phrase, as with a skip word after free text, which is as well a part of it."""
        skipped = tuple(f"{words} " for words in self.compiled.grammar.skip_words)
        ends = [at for at, leaf in enumerate(phrase.leaves, 1) if leaf.edge.symbol == self.compiled.any_word]
        rests = ("".join(f"{leaf.meant} " for leaf in phrase.leaves[end:]) for end in ends)
        return any(rest.startswith(skipped) for rest in rests) or self._has_ordinal_digits(phrase)

    def _has_ordinal_digits(self, phrase: Phrase) -> bool:
        """Whether digits have an ordinal's ending. A grammar takes any ending, and nobody writes "2th"."""
        numerals = self.compiled.numerals
        if not any(leaf.edge.symbol in numerals for leaf in phrase.leaves):
            return False
        from ltfg.grammar.numbers import ordinal_endings  # late, as it needs unicode_rbnf

        endings = ordinal_endings(self.compiled.grammar.language)
        return any(one.edge.symbol in numerals and other.meant in endings for one, other in pairwise(phrase.leaves))


def _written(edge: Edge) -> WrittenWord:
    return WrittenWord(str(edge.note), " ")
