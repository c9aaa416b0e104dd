"""From compiled rules to context-free ones: a category for each symbol with each set of features that it can have."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum
from functools import cache, cached_property
from math import exp
from typing import cast

from lig.rules import BOUNDARY, CLASH
from ltfg.authoring.exports.joining import SPACE
from ltfg.authoring.exports.word_rules import ANY, Option, Symbol, WordRules
from ltfg.authoring.generation.agreement import Agreement
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.features import CONDITION
from ltfg.grammar.graphs import derivable
from ltfg.grammar.numbers import number_words, ordinal_endings
from ltfg.grammar.templates import Lowering
from ltfg.grammar.trees import MADE_UP, NOWHERE, Grammar, NumberRange

_Phrase = tuple[Symbol, ...]


class Checks(Enum):
    """The features that an export holds to. Each costs categories, and `once` doubles them."""

    ALL = "all"
    VALUES = "all but once"
    NONE = "none"


class CoarseAgreement(Agreement):
    """An `Agreement` that forgets the features that are not checked, and those that no condition asks about."""

    def __init__(self, compiled: CompiledGrammar, checks: Checks) -> None:
        self.checks, self._coarse = checks, cache(self._forget)
        asked = {key for each in compiled.grammar.conditions for key, _ in (*each.required, *each.excluded)}
        self._asked = asked | {CONDITION} if compiled.grammar.conventions.passes_features_up else None
        super().__init__(compiled, [compiled.any_word, *compiled.numerals, *compiled.classes.values()], False)

    def join(self, rule: int, place: int, held: int, found: int) -> int:
        if self.checks is Checks.NONE:
            return 0
        joined = super().join(rule, place, held, found)
        return self._coarse(joined) if joined > 0 else joined

    def _forget(self, structure: int) -> int:
        kept = {
            name: values
            for name, values in self.features.structures.values[structure]
            if (values or self.checks is Checks.ALL) and (self._asked is None or name in self._asked)
        }
        return self.features.structure(kept)


class Unfolding:
    """Adds context-free rules to `rules`. Words are still in pieces there, with `SPACE` where one must end."""

    def __init__(self, agreement: Agreement, rules: WordRules) -> None:
        self.agreement, self.rules, self.compiled, self.table = agreement, rules, agreement.compiled, agreement.table
        self.lexicon = self.compiled.lexicon
        self.spells_digits = False
        """Whether it spelled out a number that the grammar takes only in digits."""
        self._categories: dict[tuple[int, int], int] = {}
        self._pending: list[tuple[int, int]] = []
        self._parts: dict[tuple[Option, ...], int] = {}
        self._steps, self._number = cache(self._steps_of), cache(self._spelled_number)
        self._spoken_rules = cache(self._rules_with_no_digits)

    def sentences(self, symbols: Sequence[int], may_stand: Callable[[int], bool]) -> int:
        """A category for these symbols' phrases, with the features that may stand. Each intent gets one below it."""
        intents = defaultdict[str, list[Option]](list)
        for rule in (rule for symbol in symbols for rule in self.table.rewriting(symbol)):
            tree = self.compiled.origins[rule].tree
            ends = set(filter(may_stand, self.agreement.results.get(rule, ())))
            if tree and ends:
                intents[tree.meaning.intent].append(Option(exp(-self.table.cost[rule]), self._phrase(rule, ends)))
        while self._pending:
            symbol, structure = key = self._pending.pop()
            edge = (SPACE,) * any(self._is_digits(rule) for rule in self.table.rewriting(symbol))
            self.rules.options[self._categories[key]] = [
                Option(weight, edge + self._phrase(rule, {structure}) + edge)
                for rule, weight in self._spoken_rules(symbol).get(structure, ())
            ]
        return self.rules.add(Option(1.0, (self.rules.add(options, name),)) for name, options in intents.items())

    def _is_digits(self, rule: int) -> bool:
        """Whether a rule is all digits. A unit glued to them, as in `{n}k`, is its own word when they are spoken."""
        return all(symbol in self.compiled.numerals for symbol in self.table.rules[rule].right or [BOUNDARY])

    def _rules_with_no_digits(self, symbol: int) -> Mapping[int, list[tuple[int, float]]]:
        """Group a symbol's rules by features. Rules that need digits hand their weight to the others, if any."""
        usable = [rule for rule in self.table.rewriting(symbol) if rule in self.agreement.results]
        spoken = [rule for rule in usable if rule in self._digitless_rules] or usable
        weights = {rule: exp(-self.table.cost[rule]) for rule in usable}
        scale = sum(weights.values()) / (sum(weights[rule] for rule in spoken) or 1)
        found = defaultdict[int, list[tuple[int, float]]](list)
        for rule in spoken:
            for structure in self.agreement.results[rule]:
                found[structure].append((rule, scale * weights[rule]))
        return found

    @cached_property
    def _digitless_rules(self) -> set[int]:
        """The rules that have a phrase with no range of digits in it."""
        usable, children = self.agreement.results, self.agreement.children
        words = {*self.lexicon.words, self.compiled.any_word, *self.compiled.classes.values()}
        digitless = derivable([(self.table.left[rule], children[rule]) for rule in usable], words)
        return {rule for rule in usable if digitless.issuperset(children[rule])}

    def _steps_of(self, rule: int) -> list[list[tuple[int, int, int]]]:
        """For each child: the features held before it, its own, and those held after it."""
        join, structures = self.agreement.join, self.agreement.structures
        return [
            [
                (held, found, after)
                for held in sorted(before)
                for found in sorted(structures[child])
                if (after := join(rule, place, held, found)) != CLASH
            ]
            for place, (child, before) in enumerate(
                zip(self.agreement.children[rule], self.agreement.steps(rule), strict=False)
            )
        ]

    def _phrase(self, rule: int, ends: set[int]) -> _Phrase:
        """Unfold a rule from the right, so that features which lead to the same words share them."""
        right, steps = self.table.rules[rule].right, list(self._steps(rule))
        rests: dict[int, _Phrase] = dict.fromkeys(ends, ())
        for at in reversed(range(len(right))):
            if right[at] == BOUNDARY:
                rests = {held: (SPACE, *rest) for held, rest in rests.items()}
                continue
            ways = defaultdict[int, dict[_Phrase, list[_Phrase]]](dict)
            for held, found, after in steps.pop():
                if after in rests:
                    ways[held].setdefault(rests[after], []).append(self._child(right, at, found))
            rests = {
                held: self._either([self._either(children) + rest for rest, children in by_rest.items()])
                for held, by_rest in ways.items()
            }
        return rests[self.table.features[rule]]

    def _either(self, phrases: Sequence[_Phrase]) -> _Phrase:
        if len(phrases) == 1:
            return phrases[0]
        options = tuple(Option(1.0, phrase) for phrase in phrases)
        if options not in self._parts:
            self._parts[options] = self.rules.add(options)
        return (self._parts[options],)

    def _child(self, right: Sequence[int], at: int, structure: int) -> _Phrase:
        symbol = right[at]
        if at and self._ordinal(right, at - 1):
            return ()
        if spelled := self._ordinal(right, at):
            return spelled
        if symbol in self.lexicon.words:
            word = self.lexicon.words[symbol]
            said = self.lexicon.language.said_as(word)
            return said if said == (word,) else tuple(spaced(said))
        if symbol in self.compiled.numerals:
            self.spells_digits = True
            return self._number(self.compiled.numerals[symbol], False) or (SPACE, ANY, SPACE)
        if not self.table.rewriting(symbol):
            return SPACE, ANY, SPACE
        if (key := (symbol, structure)) not in self._categories:
            kind, name = cast(tuple[str, str], self.compiled.symbols[symbol])[:2]
            self._categories[key] = self.rules.add(name=name if kind == "site" and name[0] != MADE_UP else "")
            self._pending.append(key)
        return (self._categories[key],)

    def _ordinal(self, right: Sequence[int], at: int) -> _Phrase:
        """The words for digits with an ending, as in "2nd"; none if that is not what stands here."""
        numbers, word = self.compiled.numerals.get(right[at]), self.lexicon.words.get(right[at], "")
        if word.isdecimal() and self.lexicon.language.numeric_value(word) is not None:
            numbers = NumberRange(int(word), int(word))
        if numbers is None or not right[at + 1 :]:
            return ()
        below = [each for rule in self.table.rewriting(right[at + 1]) for each in self.table.rules[rule].right]
        endings = {self.lexicon.words.get(each) for each in below or [right[at + 1]]}
        return self._number(numbers, True) if endings <= set(ordinal_endings(self.compiled.grammar.language)) else ()

    def _spelled_number(self, numbers: NumberRange, is_ordinal: bool) -> _Phrase:
        language, lowering = self.compiled.grammar.language, Lowering()
        if (template := number_words(numbers, language, is_ordinal)) is None:
            return ()
        lowering.define("S", template, NOWHERE)
        compiled = CompiledGrammar(Grammar(lowering.trees, language=language))
        unfolding = Unfolding(CoarseAgreement(compiled, Checks.NONE), self.rules)
        return SPACE, unfolding.sentences([compiled.site("S")], lambda _: True), SPACE


def spaced(words: Sequence[Symbol]) -> Iterator[Symbol]:
    yield SPACE
    for word in words:
        yield from (word, SPACE)
