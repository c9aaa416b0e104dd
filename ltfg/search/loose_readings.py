"""Every way to read the words of one hypothesis, and what may be taken as said beside them, for `repair.order`."""

from collections.abc import Iterable, Iterator, Set
from itertools import islice, pairwise
from math import inf

from lig.derivation import Edge
from lig.rules import GAP
from ltfg.search.candidates import ParseContext
from ltfg.search.steps import Step
from ltfg.search.transcriptions import Path
from ltfg.text.plain_speech import plain_speech
from repair import LexicalAnalysis, costs
from repair.distance import distance
from repair.jokers import WORDING, Evidence, evidence
from repair.order import IMPLIED, LEFTOVER, MOST_PHRASES, ORDER, PARTIAL_NAME, REDUNDANT, Reading, Supply
from repair.rewording import FINDERS, HARMLESS, rewordings
from repair.sound_alike import SOUND_ALIKE
from repair.spontaneous import DISFLUENCY, occurrences
from repair.wording import ANY_MEANING, Words

_MOST_NAMES = 200
"""A word that is in more of a list's entries says too little of which was meant."""
_COMMONEST = 5.5
"""The rarity, in nats, up to which a word is no part of a name: "with" does not stand for "with the works"."""
_MOST_IMPLIED_INTENTS = 4
_MOST_IMPLIED_ANYWHERE = 24
"""If more words than this may be implied, they may only open the sentence."""
_NEAR_A_KNOWN_WORD = 0.55
"""In whole confusions: "of" for "off"."""
_NEAR_FOR_EACH_PHONE = 0.3


class LooseReadings:
    """`strategies` are the names of those that are switched on."""

    def __init__(
        self, parse_context: ParseContext, analysis: LexicalAnalysis, path: Path, strategies: Set[str]
    ) -> None:
        self.parse_context, self.compiled, self.strategies = parse_context, parse_context.compiled, strategies
        self.analysis, self.wording, self.arcs = analysis, analysis.vocabulary.wording, tuple(path.arcs)
        self.words, self._spans = tuple(token.spelling for token in path.tokens), analysis.graph.arcs
        self._inner_places: dict[tuple[int, Words, int], int] = {}
        self.readings = [*self._as_written(), *self._reworded()]
        whole = [each for each in self.readings if not (each.is_free_text or each.start[1] or each.end[1])]
        self.known = {at for each in whole for at in range(each.start[0], each.end[0])}
        """The words that have some account."""
        self.readings += self._redundant() if REDUNDANT.name in strategies else ()
        self.is_wide = False

    def least_cost(self) -> float:
        """Return the cost of reading every word in the cheapest way, whatever the grammar expects."""
        paid = {(0, 0): 0.0}
        for each in sorted(self.readings, key=lambda each: each.start):
            if not each.is_free_text:
                paid[each.end] = min(paid.get(each.end, inf), paid.get(each.start, inf) + each.penalty)
        return paid.get((len(self.words), 0), inf)

    def phrase_starts(self) -> list[int]:
        """Return the first word of each phrase that moves as a whole."""
        if ORDER.name not in self.strategies:
            return [0]
        read = [each for each in self.readings if each.edge.symbol != GAP and not each.is_free_text]
        heads = {at for each in read for at in range(each.start[0], max(each.end[0], each.start[0] + 1))}
        heads -= {at for at, word in enumerate(self.words) if word in self.wording.function_words}
        is_number, last = self.compiled.lexicon.language.is_number, max(heads, default=0)
        # A number stays with its unit, or "30 seconds and 5 minutes" could be read as 30 minutes.
        starts = [0, *(at + 1 for at in sorted(heads - {last}) if not (is_number(self.words[at]) and at + 1 in heads))]
        while len(starts) > MOST_PHRASES:
            ends = [*starts[2:], len(self.words)]
            del starts[1 + min(range(len(ends)), key=lambda at: (ends[at] - starts[at], -at))]
        return starts

    def supplies(self) -> list[Supply]:
        symbols = self.analysis.vocabulary.symbols
        light = self.wording.light_words if HARMLESS.name in self.strategies else {}
        if light and any(map(self.wording.is_number, self.words)):
            light = {**dict.fromkeys(sorted(self.wording.before_numbers), costs.UNSAID * costs.PREPOSITION), **light}
        found = [Supply(x, HARMLESS.name, cost) for word, cost in light.items() for x in symbols(word)]
        found += self._rest_of_names() if PARTIAL_NAME.name in self.strategies else ()
        return [*found, *self._implied()] if self.is_wide and IMPLIED.name in self.strategies else found

    def widen(self) -> None:
        """Allow what is guessed as well: words left over, words that sound alike, and an opening that was not said."""
        self.is_wide = True
        self.readings += self._leftovers() if LEFTOVER.name in self.strategies else ()
        self.readings += self._sound_alikes() if SOUND_ALIKE.name in self.strategies else ()

    def borrow(self, steps: Iterable[Step]) -> None:
        """Allow the sound-alikes of another search, where they stand for whole words of this hypothesis."""
        places, sounds = {arc: at for at, arc in enumerate(self.arcs)}, self.analysis.vocabulary.sounds
        alike = {(x.symbol, x.start, x.end): note for x, note in steps if note.strategy == SOUND_ALIKE.name}
        for (symbol, start, end), note in alike.items():
            first = places.get(note.arcs[0], len(self.arcs)) if note.arcs and sounds[symbol] else len(self.arcs)
            if first < len(self.arcs) and self.arcs[first : (after := first + len(note.arcs))] == note.arcs:
                reading = self._reading(first, after, symbol, note)
                if (reading.edge.start, reading.edge.end) == (start, end):
                    apart = distance(sounds[symbol][0], self.parse_context.inputs.phones(note.arcs))
                    self.readings.append(reading._replace(penalty=note.penalty + costs.PHONE * apart))

    def _sound_alikes(self) -> Iterator[Reading]:
        """Read a word with no account, alone or with a neighbour, as one that sounds near; any other, if very near."""
        for first in range(len(self.words)):
            for end in range(first + 1, min(first + 2, len(self.words)) + 1):
                is_known, heard = (
                    self.known.issuperset(range(first, end)),
                    self.parse_context.inputs.phones(self.arcs[first:end]),
                )
                if is_known and end > first + 1:
                    continue
                note = Evidence(self.arcs[first:end], SOUND_ALIKE.name, costs.SOUND_ALIKE, replaces=True)
                most = _NEAR_A_KNOWN_WORD if is_known else _NEAR_FOR_EACH_PHONE * len(heard)
                for symbol, apart in self.compiled.lexicon.sound_alikes(heard, most):
                    reading = self._reading(first, end, symbol, note)
                    yield reading._replace(penalty=note.penalty + costs.PHONE * apart)

    def _reading(self, first: int, end: int, symbol: int, note: Evidence, meanings: int = ANY_MEANING) -> Reading:
        edge = Edge(symbol, self._spans[self.arcs[first]].start, self._spans[self.arcs[end - 1]].end, 0, 0.0, note)
        return Reading((first, 0), (end, 0), edge, note.penalty, 0, meanings)

    def _gap(self, first: int, end: int, strategy: str, penalty: float, meanings: int = ANY_MEANING) -> Reading:
        return self._reading(first, end, GAP, Evidence(self.arcs[first:end], strategy, penalty, kind=WORDING), meanings)

    def _as_written(self) -> Iterator[Reading]:
        places = {arc: at for at, arc in enumerate(self.arcs)}
        for is_free_text, words in ((False, self.parse_context.words), (True, self.parse_context.open_words)):
            for symbol, start, end, _, note, label in words:
                first = places.get(note.arcs[0], len(self.arcs))
                if self.arcs[first : (after := first + len(note.arcs))] == note.arcs:
                    opening = (first, 0 if start == self._spans[note.arcs[0]].start else start)
                    closing = (after, 0) if end == self._spans[note.arcs[-1]].end else (after - 1, end)
                    edge = Edge(symbol, start, end, 0, 0.0, note)
                    yield Reading(opening, closing, edge, note.penalty, label, ANY_MEANING, is_free_text)

    def _reworded(self) -> Iterator[Reading]:
        vocabulary = self.analysis.vocabulary
        pauses = (*vocabulary.cues.filled_pauses, *vocabulary.cues.courtesies)
        for first, end in occurrences(self.words, pauses) if DISFLUENCY.name in self.strategies else ():
            yield self._gap(first, end, DISFLUENCY.name, costs.FILLED_PAUSE)
        for strategy in filter(self.strategies.__contains__, FINDERS):
            for first, end, meant, cost, meanings in rewordings(self.analysis, strategy, self.words):
                note = Evidence(self.arcs[first:end], strategy, cost, kind=WORDING)
                # The words of a phrase are chained by places of their own, so that none is read without the others.
                inner = (
                    self._inner_places.setdefault((end, meant, at), len(self._inner_places))
                    for at in range(1, len(meant))
                )
                places = [(first, 0), *((first, self.analysis.graph.last + 1 + number) for number in inner), (end, 0)]
                for word, (opening, closing) in zip(meant or ("",), pairwise(places), strict=True):
                    for symbol in vocabulary.symbols(word) if meant else (GAP,):
                        yield self._reading(first, end, symbol, note, meanings)._replace(start=opening, end=closing)
                    note = note._replace(arcs=note.arcs[-1:], penalty=0.0)

    def _redundant(self) -> list[Reading]:
        """Return a gap for each word that some meanings have elsewhere. One with an opposite there must have both."""
        language, usage, found = self.compiled.lexicon.language, self.compiled.usage, dict[tuple[int, int], int]()
        for start, end, edge, _, _, meanings, _ in self.readings:
            word = self.compiled.lexicon.words.get(edge.symbol)
            if word and not (start[1] or end[1] or language.negations_in([word])):
                for each in (word, *language.opposites_of(word)):
                    meanings &= usage.meanings_with(each)
                found[start[0], end[0]] = found.get((start[0], end[0]), 0) | meanings
        return [
            self._gap(*span, REDUNDANT.name, costs.REDUNDANT, meanings) for span, meanings in found.items() if meanings
        ]

    def _leftovers(self) -> list[Reading]:
        prices = (leftover_price(self.parse_context, *each) for each in zip(self.arcs, self.words, strict=True))
        return [self._gap(at, at + 1, LEFTOVER.name, price) for at, price in enumerate(prices)]

    def telling_symbols(self) -> set[int]:
        """Return the grammar's words that were heard, or stood for, apart from the light ones and numbers."""
        words, is_number = self.compiled.lexicon.words, self.compiled.lexicon.language.is_number
        whole = (each.edge.symbol for each in self.readings if not (each.start[1] or each.end[1]))
        heard = {symbol: words[symbol] for symbol in whole if symbol in words}
        rarity = plain_speech(self.compiled.lexicon.language).rarity
        heard = {symbol: word for symbol, word in heard.items() if rarity(word) > _COMMONEST}
        return {x for x, word in heard.items() if not (word in self.wording.light_words or is_number(word))}

    def _rest_of_names(self) -> list[Supply]:
        words, is_number = self.compiled.lexicon.words, self.compiled.lexicon.language.is_number
        others = set[int]()
        for symbol in self.telling_symbols():
            names = list(islice(self.compiled.values_with(symbol), _MOST_NAMES + 1))
            for name in names if len(names) <= _MOST_NAMES else ():
                others.update(x for x in self.compiled.table.right_of(name) if x in words and x != symbol)
        spared = (symbol for symbol in sorted(others) if not is_number(words[symbol]))
        return [Supply(symbol, PARTIAL_NAME.name, costs.PARTIAL_NAME / 2) for symbol in spared]

    def _implied(self) -> Iterator[Supply]:
        """Yield the other words of the few intents that the words which were heard point to."""
        usage, lexicon = self.compiled.usage, self.compiled.lexicon
        intents_at: dict[int, set[str]] = {}
        for start, _, edge, *_ in self.readings:
            word, note = lexicon.words.get(edge.symbol, ""), evidence(edge)
            # A word that the grammar has as it was heard is not taken for another.
            is_other = note.strategy and self.words[start[0]] in usage.words
            if word in usage.words and word not in self.wording.light_words and not (note.replaces or is_other):
                intents_at.setdefault(start[0], set()).update(usage.intents[number] for number in usage.words[word])
        intents = set(usage.intents).intersection(*intents_at.values())
        intents = intents or {intent for others in intents_at.values() if len(others) < 3 for intent in others}
        if len(intents) > _MOST_IMPLIED_INTENTS or not (intents_at or len(intents) == 1):
            return
        meanings, language = usage.meanings_of_intents(intents), lexicon.language
        words = [word for word in usage.words if usage.meanings_with(word) & meanings]
        opens = len(words) > _MOST_IMPLIED_ANYWHERE
        for word in words:
            # Either of two opposites would do as well, unless the intents have only the one.
            rivals = [other for other in language.opposites_of(word) if other in words or word in usage.contrasts]
            if not (rivals or language.negations_in([word])):
                symbols = self.analysis.vocabulary.symbols(word)
                yield from (Supply(symbol, IMPLIED.name, costs.IMPLIED_WORD, meanings, opens) for symbol in symbols)


def leftover_price(parse_context: ParseContext, arc: int, word: str) -> float:
    inputs, speech = parse_context.inputs, plain_speech(parse_context.compiled.lexicon.language)
    doubt = 1 - inputs.agreement([word]) if speech.is_a_word(word) else 1.0
    return costs.LEFTOVER + speech.rarity(word) + costs.DOUBTED_PHONE * doubt * len(inputs.phones([arc]))
