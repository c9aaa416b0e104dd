"""Derivations drawn from the compiled rules, top-down and by their weights."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import accumulate
from math import exp
from random import Random
from typing import NamedTuple

from lig.derivation import Derivation, Edge
from lig.rules import CLASH
from ltfg.authoring.generation.agreement import Agreement
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.trees import NumberRange

_FREE_WORDS = ("amber", "falcon", "harbor", "juniper", "meadow", "nimbus", "orchid", "pebble", "saffron", "tundra")
_ENOUGH_WORDS = 30
_ENOUGH_RECURSION = 8
"""Past either, a derivation takes the shortest ways to its end."""
_DEEPEST = 180
_MOST_STEPS = 5000
_TRIES_FOR_A_RULE = 4
_NARROW_RANGE = 1000


class _TooLongError(Exception):
    pass


class _Choices(NamedTuple):
    rules: Sequence[int]
    cumulative_weights: Sequence[float]


class DerivationSampler:
    """Samples derivations. An edge for a word that the grammar leaves to the input has that word as its note."""

    def __init__(self, agreement: Agreement, random: Random, allows: Callable[[int], bool] | None = None) -> None:
        """Only the rules that `allows` accepts are used."""
        self.agreement, self.random, self.allows = agreement, random, allows
        self.compiled, self.table = agreement.compiled, agreement.table
        self.words = self.compiled.lexicon.words
        self._choices: dict[tuple[int, bool], _Choices] = {}
        self._open = Counter[int]()
        self._steps = self._words_left = 0

    def rules(self, symbol: int) -> Sequence[int]:
        """Return a symbol's usable rules."""
        return self._choices_for(symbol, False).rules

    def choose(self, rules: Sequence[int]) -> int:
        return self.random.choices(rules, cum_weights=self._weights(rules))[0]

    def parses(self, rule: int, tries: int) -> Iterator[Derivation]:
        """Derivations that begin with this rule, for the tries in which features agree. Later ones may be longer."""
        for number in range(tries):
            self._open.clear()
            self._steps, self._words_left = 0, _ENOUGH_WORDS + number
            try:
                if derivation := self._by_rule(rule, 0):
                    yield derivation
            except _TooLongError:
                continue

    def _by_rule(self, rule: int, depth: int) -> Derivation | None:
        self._steps += 1
        if self._steps > _MOST_STEPS or depth > _DEEPEST:
            raise _TooLongError
        held, children, words_left = self.table.features[rule], [], self._words_left
        for place, symbol in enumerate(self.agreement.children[rule]):
            child = self._phrase(symbol, depth + 1) if self.table.rewriting(symbol) else self._word(symbol)
            if child is None or (held := self.agreement.join(rule, place, held, child.features)) == CLASH:
                self._words_left = words_left
                return None
            children.append(child)
        return Derivation(rule, held, self.table.cost[rule], tuple(children))

    def _phrase(self, symbol: int, depth: int) -> Derivation | None:
        """Sample a phrase. A rule gets several tries, so that needing agreement does not cost it its share."""
        rules, weights = self._choices_for(symbol, self._words_left <= 0 or self._open[symbol] >= _ENOUGH_RECURSION)
        if not rules:
            return None
        self._open[symbol] += 1
        found = None
        while found is None:
            rule = self.random.choices(rules, cum_weights=weights)[0] if rules[1:2] else rules[0]
            for _ in range(_TRIES_FOR_A_RULE):
                if found := self._by_rule(rule, depth):
                    break
        self._open[symbol] -= 1
        return found

    def _word(self, symbol: int) -> Edge:
        self._words_left -= 1
        if symbol in self.words:
            word = ""
        elif symbol in self.compiled.numerals:
            number = _number_in(self.compiled.numerals[symbol], self.random)
            word = f"{number:f}".replace(".", self.compiled.lexicon.language.decimal_mark)
        else:
            beginnings = self.compiled.lexicon.beginnings
            word = self.random.choice([word for word in _FREE_WORDS if not beginnings.get(word)] or _FREE_WORDS)
        return Edge(symbol, 0, 1, 0, 0.0, word)

    def _choices_for(self, symbol: int, is_ending: bool) -> _Choices:
        if (symbol, is_ending) not in self._choices:
            usable = self.agreement.heights
            rules = [rule for rule in self.table.rewriting(symbol) if rule in usable]
            rules = list(filter(self.allows, rules)) if self.allows else rules
            if is_ending and rules:
                lowest = min(usable[rule] for rule in rules)
                rules = [rule for rule in rules if usable[rule] == lowest]
            self._choices[symbol, is_ending] = _Choices(rules, self._weights(rules))
        return self._choices[symbol, is_ending]

    def _weights(self, rules: Sequence[int]) -> list[float]:
        least = min((self.table.cost[rule] for rule in rules), default=0.0)
        return list(accumulate(exp(least - self.table.cost[rule]) for rule in rules))


def strict_agreement(compiled: CompiledGrammar) -> Agreement:
    """What can be said with no joker, no empty list and no clash, even a soft one."""
    return Agreement(compiled, [compiled.any_word, *compiled.numerals, *compiled.classes.values()], allows_soft=False)


def _number_in(numbers: NumberRange, random: Random) -> Decimal:
    """Sample a number of a range. In a wide range, each length of number is as likely."""
    last = (numbers.high - numbers.low) // numbers.step
    if last <= _NARROW_RANGE:
        index = random.randint(0, last)
    else:
        nearest_zero, reach = min(max(-numbers.low // numbers.step, 0), last), 10 ** random.randint(1, len(str(last)))
        index = random.randint(max(nearest_zero - reach, 0), min(nearest_zero + reach, last))
    fractions = [f"0.{random.randint(1, 9)}"] if numbers.has_any_fraction else numbers.fractions
    whole = Decimal(numbers.low + index * numbers.step)
    number = whole + Decimal(random.choice(["0", *fractions]))
    return number if number in numbers else whole
