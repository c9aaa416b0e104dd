"""What to add to a wording file, from the words of unlabelled logs that found no place.

Only a line near the grammar is evidence: one with a telling word of the grammar, and few words that have no place.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ltfg.learning.evaluation.comparison import meaning
from ltfg.learning.rewriting import WordingReader, leftovers, rewritten, words_of
from ltfg.parser import Parser, first_domain, setup_of
from ltfg.search.results import Analysis, Result
from repair.jokers import Words
from repair.order import IMPLIED, PARTIAL_NAME, REDUNDANT
from repair.skip import SKIP
from repair.sound_alike import SOUND_ALIKE
from repair.spontaneous import occurrences

Kind = Literal["harmless", "synonym", "unsupported"]

_MOST_UNPLACED = 2
_MOST_EXAMPLES = 3
_MOST_TRIED = 6
_MOST_TARGETS = 20
_MOST_RIVALS = 3
_FEWEST_INTENTS = 3
"""A word that is left over in so many intents is offered for all."""
_GUESSES = frozenset(strategy.name for strategy in (IMPLIED, PARTIAL_NAME, REDUNDANT))


class Example(NamedTuple):
    heard: str
    read_as: str | None = None
    """The sentence of the grammar that it is with the suggestion."""


@dataclass(frozen=True, slots=True)
class Suggestion:
    word: str
    count: int
    kind: Kind
    support: int
    """How many of the `tried` distinct sentences fit the kind."""
    tried: int
    examples: Sequence[Example]
    intents: Sequence[str] = ()
    meant: str | None = None
    rivals: Sequence[str] = ()
    """Phrases of different meanings that fit equally well in an unsupported word's stead."""

    def toml(self) -> str:
        """Return the line for the wording file, after its table's header if it has one.

        The rivals follow as comments, so that none takes effect unread."""
        table = [f"intents.{_key(' | '.join(self.intents))}"] * bool(self.intents) + ["synonyms"] * bool(self.meant)
        line = f"{_quoted(self.meant) if self.meant else self.kind} = [{_quoted(self.word)}]"
        choices = (f"# or in [synonyms]: {_quoted(each)} = [{_quoted(self.word)}]" for each in self.rivals)
        return "\n".join([*[f"[{'.'.join(table)}]"] * bool(table), line, *choices])

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in ("word", "count", "kind", "support", "tried", "meant")}
        lists = {"intents": [*self.intents], "rivals": [*self.rivals], "examples": [x._asdict() for x in self.examples]}
        return fields | lists | {"toml": self.toml()}


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _quoted(name)


def _quoted(text: str) -> str:
    escaped = (json.dumps(x, ensure_ascii=False)[1:-1] if x.isprintable() else f"\\U{ord(x):08X}" for x in text)
    return f'"{"".join(escaped)}"'


class _Sighting(NamedTuple):
    text: str
    line: Mapping[str, Any]
    rest: Analysis | None
    """How the sentence reads with the word left over."""
    is_alone: bool
    """Whether every other word has a place. Of two words, either may be the one that matters."""


class Survey:
    """Gathers the words without a place from parsed lines, and then tries what would give each one."""

    def __init__(self, parser: Parser) -> None:
        self._reader = WordingReader(first_domain(parser), setup_of(parser).context)
        self.lines = self.understood = self.near = 0
        self._counts = Counter[str]()
        self._sightings = defaultdict[str, dict[Words, _Sighting]](dict)
        self._phrases = defaultdict[str, Counter[Words]](Counter)
        """By intent, those of the lines that were understood."""

    def add(self, line: Mapping[str, Any], result: Result) -> None:
        self.lines += 1
        best = result.analyses[0] if result.analyses else None
        if best and result.decision == "accept" and not best.leftover and not self._is_guessed(best):
            self.understood += 1
            for frame in best.frames[:1]:
                self._phrases[frame["intent"]].update(self._reader.phrases(best))
            return
        transcript = line.get("transcript")
        text = transcript if isinstance(transcript, str) else result.heard
        words, rest = self._unplaced(text, line)
        is_alone, words = len(words) == 1, [*filter(self._may_be_reworded, words)]
        if best and result.decision != "reject" and text == result.heard:
            words = [word for word in words if word not in self._reader.misheard(best)]
        self.near += bool(words)
        self._counts.update(words)
        for word in words:
            if len(self._sightings[word]) < 10 * _MOST_TRIED:
                own = {name: line.get(name) for name in ("lists", "context")}
                self._sightings[word].setdefault(words_of(text), _Sighting(text, own, rest, is_alone))

    def _is_guessed(self, best: Analysis) -> bool:
        """Tell whether a word that the grammar lacks was skipped, or taken for one that does not sound near."""
        guesses = (each for each in best.repairs if each.strategy in (SKIP.name, SOUND_ALIKE.name))
        overruled = tuple(word for each in guesses for word in words_of(each.heard))
        unknown = set(self._reader.unknown_words(overruled)) - self._reader.misheard(best)
        return any(map(self._may_be_reworded, unknown))

    def _unplaced(self, text: str, line: Mapping[str, Any]) -> tuple[list[str], Analysis | None]:
        """Return the words of a line near the grammar that have no place, and the analysis of the rest, if any."""
        reader, words = self._reader, words_of(text)
        vocabulary, unknown = reader.compiled.vocabulary, reader.unknown_words(words)
        wording = vocabulary.wording
        is_settled = occurrences(words, wording.unsupported) or reader.language.negations_in(words)
        telling = [word for word in words if vocabulary.symbols(word) and word not in wording.harmless]
        telling += filter(reader.language.is_number, set(words).difference(telling))
        if is_settled or len(unknown) > _MOST_UNPLACED or all(map(reader.language.is_subject, telling)):
            return [], None
        rest = next(reader.analyses(text, line), None)
        if rest is None or not _is_plain(rest) or len(leftovers(rest)) > _MOST_UNPLACED:
            # With so little to go on, most of the line must be the grammar's.
            return unknown * (len(unknown) == 1 or len(telling) > len(unknown)), None
        return [*leftovers(rest)], rest

    def _may_be_reworded(self, word: str) -> bool:
        reader, wording = self._reader, self._reader.compiled.vocabulary.wording
        is_small = word in wording.function_words or (word,) in wording.after_wishes or reader.language.is_subject(word)
        return not (is_small or reader.is_telling(word))

    def suggestions(self, most: int, fewest_lines: int) -> Iterator[Suggestion]:
        """Yield one for each of the commonest words."""
        ranked = sorted(self._counts.items(), key=lambda each: (-each[1], each[0]))
        return (self._suggestion(word, count) for word, count in ranked[:most] if count >= fewest_lines)

    def _suggestion(self, word: str, count: int) -> Suggestion:
        seen = sorted(self._sightings[word].values(), key=lambda each: len(each.text))
        alone = [each for each in seen if each.is_alone]
        read = [(each.text, each.rest) for each in alone if each.rest]
        if 2 * len(read) > len(alone) and 2 * len(read) >= len(seen):
            intents = sorted({frame["intent"] for _, rest in read for frame in rest.frames})
            is_general = len(intents) >= _FEWEST_INTENTS and self._reader.is_foreign(word)
            scope = () if is_general or len(set(self._reader.compiled.usage.intents)) == 1 else intents
            return Suggestion(word, count, "harmless", len(read), len(seen), _examples(read), scope)
        if synonym := self._synonym(word, count, [each for each in alone if not each.rest][:_MOST_TRIED]):
            return synonym
        examples = [Example(each.text) for each in seen[:_MOST_EXAMPLES]]
        return Suggestion(word, count, "unsupported", len(seen) - len(read), len(seen), examples)

    def _synonym(self, word: str, count: int, seen: Sequence[_Sighting]) -> Suggestion | None:
        """Suggest the phrase that mends most of the lines in a word's stead, unless another meaning does too."""
        fits = {phrase: [*self._readings(word, phrase, seen)] for phrase in self._targets(seen)}
        ranked = sorted(fits, key=lambda phrase: (-len(fits[phrase]), sum(len(x.repairs) for _, x in fits[phrase])))
        if not ranked or 2 * len(best := fits[ranked[0]]) <= len(seen) or len(best) < min(2, count):
            return None
        senses = dict[object, str]()
        for phrase in ranked:
            if len(fits[phrase]) == len(best):
                senses.setdefault(repr([meaning(each.frames) for _, each in fits[phrase]]), " ".join(phrase))
        meant, *rivals = senses.values()
        if not rivals:
            return Suggestion(word, count, "synonym", len(best), len(seen), _examples(best), meant=meant)
        examples, rivals = [Example(each.heard) for each in _examples(best)], [meant, *rivals][:_MOST_RIVALS]
        return Suggestion(word, count, "unsupported", len(best), len(seen), examples, rivals=rivals)

    def _targets(self, seen: Sequence[_Sighting]) -> list[Words]:
        """Return phrases of the intents that have most of the lines' other words, those that people use first."""
        reader, shared = self._reader, Counter[str]()
        usage, light = reader.compiled.usage, reader.compiled.vocabulary.wording.harmless
        for word in (word for each in seen for word in words_of(each.text) if word not in light):
            users = sorted({usage.intents[number] for number in usage.words.get(word, ())})
            shared.update(dict.fromkeys(users, len(usage.intents) // max(1, len(users))))
        intents = [name for name, _ in shared.most_common(_FEWEST_INTENTS)] or [*dict.fromkeys(usage.intents)]
        used = sum((self._phrases[name] for name in intents), Counter[Words]())
        common = [phrase for phrase, _ in used.most_common(_MOST_TARGETS // 2)]
        return [*dict.fromkeys([*common, *reader.own_words(intents)])][:_MOST_TARGETS]

    def _readings(self, word: str, phrase: Words, seen: Sequence[_Sighting]) -> Iterator[tuple[str, Analysis]]:
        for text, line, *_ in seen:
            analysis = self._reader.whole(rewritten(text, word, phrase), line)
            if analysis and _is_plain(analysis) and set(phrase) <= set(words_of(analysis.text)):
                yield text, analysis


def _is_plain(analysis: Analysis) -> bool:
    """Tell whether it is one command that guesses at no word, as nearly any line can be read with guesses."""
    return len(analysis.frames) == 1 and _GUESSES.isdisjoint(repair.strategy for repair in analysis.repairs)


def _examples(read: Sequence[tuple[str, Analysis]]) -> list[Example]:
    """Return the first of each intent, and then the others, so that every intent of a suggestion can be checked."""
    intents = [analysis.frames[0]["intent"] for _, analysis in read]
    order = sorted(range(len(read)), key=lambda at: intents[at] in intents[:at])
    return [Example(read[at][0], read[at][1].text) for at in order[:_MOST_EXAMPLES]]
