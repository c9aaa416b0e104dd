"""What every export is written from: a probabilistic context-free grammar over spoken words."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import prod
from types import MappingProxyType
from typing import NamedTuple

from ltfg.grammar.graphs import components, postorder

Symbol = int | str
"""A category or a word."""

ROOT = 0
ANY = "<unk>"
"""One word of free text."""

_ROUNDS = 300
_SETTLED = 1e-10
_TIDYING_PASSES = 3
_SHORT = 3
_LEAST = 1e-30


class Option(NamedTuple):
    weight: float
    symbols: tuple[Symbol, ...]

    def categories(self) -> list[int]:
        return [symbol for symbol in self.symbols if isinstance(symbol, int)]


class WordRules:
    """A weighted context-free grammar. Category 0 is a whole utterance; one that no author wrote has no name."""

    def __init__(self) -> None:
        self.options: list[list[Option]] = []
        self.names: list[str] = []

    def add(self, options: Iterable[Option] = (), name: str = "") -> int:
        self.options.append(list(options))
        self.names.append(name)
        return len(self.names) - 1

    def copy(self) -> "WordRules":
        other = WordRules()
        other.options, other.names = [list(options) for options in self.options], list(self.names)
        return other

    def children(self, category: int) -> Iterator[int]:
        return (child for option in self.options[category] for child in option.categories())

    def words(self) -> list[str]:
        symbols = {symbol for options in self.options for option in options for symbol in option.symbols}
        return sorted(symbol for symbol in symbols if isinstance(symbol, str))

    def bottom_up(self) -> list[int]:
        """The categories in use, each after its children, as far as recursion allows."""
        return postorder(ROOT, self.children, set())

    def uses(self) -> Counter[int]:
        return Counter(child for category in self.bottom_up() for child in self.children(category))

    def components(self) -> list[list[int]]:
        """Groups of categories that contain one another, from the bottom up."""
        return components([ROOT], self.children)

    def is_recursive(self, component: Sequence[int]) -> bool:
        return len(component) > 1 or component[0] in self.children(component[0])

    def identifiers(self) -> list[str]:
        """Names that every format takes, and that differ in more than case. None is a special rule's."""
        taken = Counter(["null", "void", "garbage"])
        found = []
        for name in self.names:
            stem = "_".join(re.findall(r"[a-z0-9]+", name.lower()))[:40].strip("_")
            stem = stem if stem[:1].isalpha() else f"part_{stem}".strip("_")
            taken[stem] += 1
            found.append(stem if taken[stem] == 1 else f"{stem}__{taken[stem]}")
        return found

    def without(self, *words: str) -> "WordRules":
        other, unwanted = self.copy(), set(words)
        other.options = [[each for each in options if unwanted.isdisjoint(each.symbols)] for options in self.options]
        return other.tidied()

    def tidied(self) -> "WordRules":
        """The same sentences in the same proportions, by fewer rules whose weights sum to 1 in each category."""
        rules = self.copy()
        rules._normalize()
        for _ in range(_TIDYING_PASSES):
            rules._merge()
        order = rules.bottom_up()[::-1]
        number, tidy = {old: new for new, old in enumerate(order)}, WordRules()
        for category in order:
            tidy.add(mapped(rules.options[category], lambda child: (number[child],)), rules.names[category])
        return tidy

    def _normalize(self) -> None:
        """Weigh each option by the mass of the phrases below it, so that what was left out skews nothing."""
        mass = [0.0] * len(self.options)

        def weighed(option: Option) -> float:
            masses = [mass[child] for child in option.categories()]
            return max(option.weight * prod(masses), _LEAST) if all(masses) else 0.0

        for component in self.components():
            for _ in range(_ROUNDS + len(component) if self.is_recursive(component) else 1):
                is_settled = True
                for category in component:
                    before, mass[category] = mass[category], min(sum(map(weighed, self.options[category])), 1e3)
                    is_settled &= mass[category] - before <= _SETTLED * mass[category]
                if is_settled:
                    break
        for category, options in enumerate(self.options):
            self.options[category] = _shares(Option(weighed(option), option.symbols) for option in options)

    def _merge(self) -> None:
        """Inline what is small or used once, and keep one of each set of equal categories."""
        uses, stand_ins, known = self.uses(), dict[int, tuple[Symbol, ...]](), dict[object, int]()
        for category in self.bottom_up():
            spliced: list[Option] = []
            for weight, symbols in mapped(self.options[category], lambda child: stand_ins.get(child, (child,))):
                only = symbols[0] if len(symbols) == 1 else ""
                if isinstance(only, int) and only != category and uses[only] == 1 and not self.names[only]:
                    spliced += [Option(weight * inner.weight, inner.symbols) for inner in self.options[only]]
                else:
                    spliced.append(Option(weight, symbols))
            options = self.options[category] = _shares(each for each in spliced if each.symbols != (category,))
            if category == ROOT:
                continue
            length = len(options[0].symbols)
            is_slight = length <= 1 or (not self.names[category] and (uses[category] == 1 or length <= _SHORT))
            twin = known.setdefault(frozenset((f"{weight:.9g}", symbols) for weight, symbols in options), category)
            if len(options) == 1 and is_slight:
                stand_ins[category] = options[0].symbols
            elif twin != category:
                stand_ins[category] = (twin,)
                self.names[twin] = self.names[twin] or self.names[category]
            for child in stand_ins.get(category, ()):
                if isinstance(child, int):
                    uses[child] += uses[category]


def mapped(options: Iterable[Option], replacement: Callable[[int], Iterable[Symbol]]) -> Iterator[Option]:
    """Yield the options with each category replaced."""
    for weight, symbols in options:
        parts = (replacement(symbol) if isinstance(symbol, int) else (symbol,) for symbol in symbols)
        yield Option(weight, tuple(symbol for part in parts for symbol in part))


def decimal(number: float) -> str:
    """Write a number to six figures, with no exponent, which grammar formats do not take."""
    places = max(0, 5 - int(f"{number:e}".partition("e")[2]))
    text = f"{number:.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def _shares(options: Iterable[Option]) -> list[Option]:
    weights = defaultdict[tuple[Symbol, ...], float](float)
    for weight, symbols in options:
        if weight:
            weights[symbols] += weight
    total = sum(weights.values())
    return [Option(weight / total, symbols) for symbols, weight in weights.items()]


class Export(NamedTuple):
    """An exported grammar."""

    text: str
    warnings: Sequence[str]
    """Where it differs from the grammar."""
    beside: Mapping[str, str] = MappingProxyType({})
    """The files that go with it, by what follows its own stem in their names."""
