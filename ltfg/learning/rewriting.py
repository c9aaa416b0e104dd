"""Finds the words of a sentence that have no place, and tries the sentence with other words in their stead."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ltfg.errors import LtfgError
from ltfg.parser import Parser, parser_of
from ltfg.search.domains import Domain
from ltfg.search.results import Analysis
from ltfg.text.tokens import tokenize
from repair.distance import distance
from repair.jokers import Words
from repair.order import LEFTOVER, LOOSE
from repair.rewording import FINDERS
from repair.sound_alike import SOUND_ALIKE
from repair.spontaneous import DISFLUENCY, occurrences
from repair.wording import ANY_MEANING

_BY_WORDING = frozenset([*FINDERS, DISFLUENCY.name, *(strategy.name for strategy in LOOSE)])
_MOST_LEFT_OUT = 2
_NEAR_FOR_EACH_PHONE = 0.35
"""In whole confusions."""
_NEVER_IDLE = (
    "opposites",
    "question_words",
    "relative_words",
    "conjunctions",
    "times_and_conditions",
    "before_hours",
    "labels",
)


def words_of(text: str) -> Words:
    return tuple(token.spelling for token in tokenize(text))


def rewritten(text: str, word: str, meant: Words) -> str:
    """Return a sentence with a phrase wherever it has a word."""
    for token in reversed([*tokenize(text)]):
        if token.spelling == word:
            text = f"{text[: token.start]} {' '.join(meant)} {text[token.end :]}"
    return text


def leftovers(analysis: Analysis) -> Words:
    return tuple(dict.fromkeys(words_of(" ".join(analysis.leftover))))


def _parsed(parser: Parser, text: str, line: Mapping[str, Any]) -> list[Analysis]:
    try:
        found = parser.parse(text, lists=line.get("lists"), context=line.get("context")).analyses
    except LtfgError:
        return []
    return [each for each in found if not each.holes]


class WordingReader:
    """Reads sentences by their wording, with no repair of sound. A line gives a sentence its lists and context."""

    def __init__(self, domain: Domain, context: Mapping[str, Any] | None = None) -> None:
        self.compiled, self.language = domain.compiled, domain.compiled.lexicon.language
        self._whole = parser_of(domain, repair=_BY_WORDING - {LEFTOVER.name}, accept=0, context=context)
        self._partial = parser_of(domain, repair=_BY_WORDING, accept=0, context=context)

    def whole(self, text: str, line: Mapping[str, Any]) -> Analysis | None:
        """Return the best analysis that accounts for every word."""
        return next(iter(_parsed(self._whole, text, line)), None)

    def analyses(self, text: str, line: Mapping[str, Any]) -> Iterator[Analysis]:
        """Yield the analyses that may leave words over, the best first."""
        yield from _parsed(self._partial, text, line)
        # The search will not pay to leave a rare word over, so the sentence is also tried without its unknown ones.
        if 0 < len(unknown := self.unknown_words(words_of(text))) <= _MOST_LEFT_OUT:
            for word in unknown:
                text = rewritten(text, word, ())
            yield from (replace(each, leftover=unknown) for each in _parsed(self._whole, text, line))

    def unknown_words(self, words: Words) -> list[str]:
        """Return the words that neither the grammar nor its wording has, numbers apart."""
        vocabulary = self.compiled.vocabulary
        spans = [*occurrences(words, [*vocabulary.cues.courtesies, *vocabulary.cues.filled_pauses])]
        found = (each for find in FINDERS.values() for each in find(words, vocabulary))
        spans += [(each.first, each.end) for each in found if each.meanings == ANY_MEANING]
        known = {at for first, end in spans for at in range(first, end)}
        others = dict.fromkeys(word for at, word in enumerate(words) if at not in known)
        return [word for word in others if not (vocabulary.symbols(word) or self.language.is_number(word))]

    def misheard(self, analysis: Analysis) -> set[str]:
        """Return the words that an analysis takes for others that really do sound near."""
        found = set[str]()
        for repair in (each for each in analysis.repairs if each.strategy == SOUND_ALIKE.name):
            heard, meant = words_of(repair.heard), words_of(repair.meant)
            ours, theirs = (sum((self.compiled.lexicon.pronounce(x)[0] for x in row), ()) for row in (heard, meant))
            if distance(ours, theirs) <= _NEAR_FOR_EACH_PHONE * max(len(ours), len(theirs)):
                found |= set(heard) - set(meant)
        return found

    def is_foreign(self, word: str) -> bool:
        """Tell whether the grammar lacks a word in every form, so that it may be harmless in all intents."""
        return not self.compiled.vocabulary.with_stem(self.language.stem(word))

    def is_telling(self, word: str) -> bool:
        """Tell whether a word must keep its own sense: a negation, a number, a value, or one of a contrast."""
        compiled, language, wording = self.compiled, self.language, self.compiled.vocabulary.wording
        if language.negations_in([word]) or language.is_number(word) or not word.replace("'", "").isalpha():
            return True
        listed = (word in phrase for key in _NEVER_IDLE for phrase in language.phrases(key))
        if word in compiled.usage.contrasts or (word,) in wording.unsupported or any(listed):
            return True
        values = (rule for symbol in compiled.vocabulary.symbols(word) for rule in compiled.values_with(symbol))
        return any(sum(x in compiled.lexicon.words for x in compiled.table.right_of(rule)) == 1 for rule in values)

    def phrases(self, analysis: Analysis) -> list[Words]:
        """Return the words of an analysis outside its slots, alone and in pairs, which a synonym could stand for."""
        idle = self.compiled.vocabulary.wording.function_words
        words = [word for each in analysis.words for word in (("",) if each.labels else words_of(each.word))]
        rows = [*((word,) for word in words), *pairwise(words)]
        return [row for row in dict.fromkeys(rows) if all(row) and idle.isdisjoint(row) and self._may_be_meant(row)]

    def own_words(self, intents: Collection[str]) -> list[Words]:
        """Return the words of these intents that a synonym could stand for, those that fewest meanings share first."""
        usage, light = self.compiled.usage, self.compiled.vocabulary.wording.light_words
        meanings = usage.meanings_of_intents(intents)
        words = [word for word in usage.words if usage.meanings_with(word) & meanings and word not in light]
        words.sort(key=lambda word: ((usage.meanings_with(word) & ~meanings).bit_count(), word))
        return [(word,) for word in words if self._may_be_meant((word,))]

    def _may_be_meant(self, phrase: Words) -> bool:
        return not (self.language.negations_in(phrase) or any(map(self.language.is_number, phrase)))
