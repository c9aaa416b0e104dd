"""Which templates have the words for which phrases. A set of templates is an integer, a bit for each first rule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import takewhile
from operator import and_, or_

from lig.derivation import Derivation, Edge, walk
from ltfg.authoring.checks.probing import Probe

_ANY, _NUMBER = "any word", "a number"


class Vocabularies:
    def __init__(self, probe: Probe) -> None:
        self._probe, compiled = probe, probe.compiled
        self._open = [compiled.any_word, *compiled.classes.values()]
        self._reaching = self._downwards(probe.agreement.children)
        self._taking_any_word = reduce(or_, (self._reaching[symbol] for symbol in self._open))
        self._taking = self._with_words()
        self.spelling = self._upwards(self._taking.copy())
        """For each usable rule, the templates whose words can spell one of its phrases."""
        self._ends = {side: self._at_the_end(side) for side in (0, -1)}

    def meeting(self, template: int) -> Iterator[int]:
        """Yield the bits of the templates that have the words for this one, as it has for them, and can end alike."""
        rules = self._probe.first_rules
        others = self.spelling[rules[template]] & ((1 << len(rules)) - 1)
        for ends in self._ends.values():
            if not ends[_ANY] >> template & 1:
                others &= reduce(or_, (each for each in ends.values() if each >> template & 1), ends[_ANY])
        while others:
            others ^= 1 << (other := others.bit_length() - 1)
            if self.spelling[rules[other]] >> template & 1:
                yield other

    def taking(self, derivation: Derivation) -> int:
        """Return the templates that have all of a derivation's words, and can begin and end as it does."""
        words = [step.symbol for step in walk(derivation) if isinstance(step, Edge)]
        templates = reduce(and_, (self._taking_any_word if x in self._open else self._taking[x] for x in words))
        for side, ends in self._ends.items():
            templates &= ends[self._key(words[side], side)] | ends[_ANY]
        return templates

    def _key(self, symbol: int, side: int) -> str:
        """Return the letters at one end of a word, since a compound begins as its first part does."""
        lexicon = self._probe.compiled.lexicon
        if symbol in self._open:
            return _ANY
        if symbol not in lexicon.words or lexicon.language.is_number(word := lexicon.words[symbol]):
            return _NUMBER
        return word[-2:] if side else word[:2]

    def _at_the_end(self, side: int) -> dict[str, int]:
        """For each key of a word, the templates that can have it first, or last."""
        agreement, table, empty = self._probe.agreement, self._probe.compiled.table, set[int]()
        while found := {table.left[x] for x in agreement.results if empty.issuperset(agreement.children[x])} - empty:
            empty |= found
        outermost = {}
        for rule in agreement.results:
            children = agreement.children[rule][:: side or 1]
            outermost[rule] = children[: 1 + len(list(takewhile(empty.__contains__, children)))]
        ends = defaultdict[str, int](int)
        for symbol, templates in self._downwards(outermost).items():
            if not table.rewriting(symbol):
                ends[self._key(symbol, side)] |= templates
        return ends

    def _downwards(self, children: Mapping[int, Sequence[int]]) -> dict[int, int]:
        """For each symbol, the templates that lead to it."""
        probe, reaching = self._probe, defaultdict[int, int](int)
        pending = {rule: 1 << bit for bit, rule in enumerate(probe.first_rules)}
        while pending:
            changed = set()
            for rule, templates in pending.items():
                for child in children[rule]:
                    if templates & ~reaching[child]:
                        reaching[child] |= templates
                        changed.add(child)
            pending = {rule: reaching[symbol] for symbol in changed for rule in probe.freely.rules(symbol)}
        return reaching

    def _with_words(self) -> defaultdict[int, int]:
        """For each word, the templates that take it. Digits meet number words, and a compound its parts."""
        compiled, reaching = self._probe.compiled, self._reaching
        lexicon, having = compiled.lexicon, defaultdict[str, int](int)
        for symbol, word in lexicon.words.items():
            having[word] |= reaching[symbol]
        numbers = list(filter(lexicon.language.is_number, having))
        with_numbers = reduce(or_, [*map(having.__getitem__, numbers), *(reaching[x] for x in compiled.numerals)], 0)
        taking = having | dict.fromkeys(numbers, with_numbers)
        for word in having:
            for head, tail in ((word[:cut], word[cut:]) for cut in range(2, len(word) - 1)):
                if head in having and tail in having:
                    taking[word] |= having[head] & having[tail]
                    taking[head] |= having[word]
                    taking[tail] |= having[word]
        symbols = {symbol: taking[word] | self._taking_any_word for symbol, word in lexicon.words.items()}
        symbols |= dict.fromkeys(compiled.numerals, with_numbers | self._taking_any_word)
        return defaultdict(int, symbols | dict.fromkeys(self._open, -1))

    def _upwards(self, symbols: dict[int, int]) -> dict[int, int]:
        agreement, left = self._probe.agreement, self._probe.compiled.table.left
        spelling, pending = dict.fromkeys(agreement.results, 0), set(agreement.results)
        while pending:
            rules, pending = sorted(pending), set()
            for rule in rules:
                spelling[rule] = reduce(and_, (symbols[child] for child in agreement.children[rule]), -1)
                if spelling[rule] & ~symbols[left[rule]]:
                    symbols[left[rule]] |= spelling[rule]
                    pending.update(user for user in agreement.users[left[rule]] if user in spelling)
        return spelling
