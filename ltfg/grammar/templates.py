"""The template shorthand, and how it lowers to elementary trees of one level."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby, product
from math import prod

from ltfg.errors import GrammarError, Place
from ltfg.grammar.features import Feature
from ltfg.grammar.meaning import NO_MEANING, Meaning
from ltfg.grammar.trees import (
    ANY_WORD,
    MADE_UP,
    NOWHERE,
    Child,
    ElementaryTree,
    Node,
    NumberRange,
    Site,
    words,
)

MOST_IN_ANY_ORDER = 12
"""Any order takes a category for each subset of the items."""
_MOST_SPELLINGS = 32


@dataclass(frozen=True, slots=True)
class Option:
    template: "Template"
    weight: float = 1.0
    meaning: Meaning = NO_MEANING
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Choice:
    options: tuple[Option, ...]
    _hash: int = field(init=False, repr=False, compare=False)

    # Templates share their parts, so hashing them afresh each time would walk every path.
    def __post_init__(self) -> None:
        object.__setattr__(self, "_hash", hash(self.options))

    def __hash__(self) -> int:
        return self._hash


@dataclass(frozen=True, slots=True)
class Repeat:
    """Once or more, as separate words."""

    item: "Template"


@dataclass(frozen=True, slots=True)
class AnyOrder:
    items: tuple["Template", ...]


@dataclass(frozen=True, slots=True)
class Slot:
    """A piece of template whose value fills a slot."""

    item: "Template"
    name: str


Template = str | tuple["Template", ...] | Choice | Repeat | AnyOrder | Slot | Site
"""A string is text, in which spaces count: the items of a tuple are glued together unless a space parts them."""


_NOTHING = Option("")


def optional(template: Template) -> Choice:
    return Choice((Option(template), Option("")))


class Lowering:
    """Collects the trees of many templates. A piece that occurs twice becomes one category."""

    def __init__(self) -> None:
        self.trees: list[ElementaryTree] = []
        self.categories: dict[Template, str] = {}
        self.numerals: dict[str, NumberRange] = {}
        self.place = NOWHERE
        self._without_nothing = cache(_without_nothing)
        self._firsts: dict[Template, tuple[Child, ...]] = {}

    def define(self, category: str, template: Template, place: Place, features: tuple[Feature, ...] = ()) -> None:
        """Adds a tree for each of the template's alternatives."""
        for option in template.options if isinstance(template, Choice) else [Option(template)]:
            self.place = where = option.place or place
            root = Node(category, tuple(self._children(option.template)), features=features)
            self.trees.append(ElementaryTree(root, option.meaning, option.weight, is_template=True, place=where))
        self.place = place

    def define_free_text(self, category: str, place: Place) -> None:
        self.define(category, Repeat(Site(ANY_WORD)), place)

    def digits(self, numbers: NumberRange) -> Site:
        """A site for any of these numbers in digits. Give `numerals` to the grammar."""
        category = f"{MADE_UP}digits {numbers}"
        self.numerals[category] = numbers
        return Site(category)

    def _children(self, template: Template) -> Iterator[Child]:
        match template:
            case str():
                yield from words(template)
            case (first, " ", AnyOrder() as rest) if not isinstance(first, Site):
                # Each item of an order comes first in up to 2,048 trees.
                if (children := self._firsts.get(first)) is None:
                    children = self._firsts[first] = tuple(self._children((first, " ")))
                yield from children
                yield Site(self._category(rest))
            case tuple():
                for item in _whole_words(template):
                    yield from self._children(item)
            case Site():
                yield template
            case Slot(Site(slot="") as site, name):
                yield replace(site, slot=name)
            case Slot(item, name):
                yield Site(self._category(item), name)
            case Choice((Option(only, _, meaning),)) if not meaning:
                yield from self._children(only)
            case _:
                yield Site(self._category(template))

    def _category(self, template: Template) -> str:
        if (name := self.categories.get(template)) is None:
            name = self.categories[template] = f"{MADE_UP}{len(self.categories)}"
            self.define(name, self._unfold(template, name), self.place)
        return name

    def _unfold(self, template: Template, name: str) -> Template:
        match template:
            case Repeat(item):
                return Choice((Option(item), Option((Site(name), " ", item))))
            case AnyOrder((only,)):
                return only
            case AnyOrder(items):
                return self._any_order(items)
        return template

    def _any_order(self, items: tuple[Template, ...]) -> Choice:
        if len(items) > MOST_IN_ANY_ORDER:
            raise GrammarError(f"at most {MOST_IN_ANY_ORDER} items can stand in any order", self.place)
        # An optional item that is left out has no place in the order, or the same words would parse many times.
        present = [self._without_nothing(item) or item for item in items]
        options = []
        are_distinct = len(set(items)) == len(items)
        for place, item in enumerate(items):
            if are_distinct or item not in items[:place]:
                options.append(Option((present[place], " ", AnyOrder(items[:place] + items[place + 1 :]))))
        if all(kept is not item for kept, item in zip(present, items, strict=True)):
            options.append(Option(""))
        return Choice(tuple(options))


def _without_nothing(template: Template) -> Choice | None:
    """Returns an optional template without its empty option, and None for any other."""
    if isinstance(template, Choice) and len(template.options) > 1 and _NOTHING in template.options:
        return Choice(tuple(option for option in template.options if option != _NOTHING))
    return None


def _whole_words(items: tuple[Template, ...]) -> Iterator[Template]:
    """Turn `light[s]` into `(light|lights)`, since only a whole word has a pronunciation."""
    parted: list[Template] = []
    for item in items:
        parted += ["".join(part) for _, part in groupby(item, str.isspace)] if isinstance(item, str) else [item]
    text = ""
    for _, group in groupby(parted, lambda item: isinstance(item, str) and item.isspace()):
        run = tuple(group)
        spellings = _spellings(run) if len(run) > 1 or isinstance(run[0], str) else None
        if spellings is not None and len(spellings) == 1:
            text += spellings[0][0]
            continue
        yield text
        text = ""
        if spellings is None:
            yield from run
        else:
            yield Choice(tuple(Option(spelling, weight) for spelling, weight in spellings))
    yield text


def _spellings(template: Template) -> list[tuple[str, float]] | None:
    """Every text of a template that is only text, with its probability, if there are few."""
    if isinstance(template, str):
        return [(template, 1.0)]
    if isinstance(template, tuple):
        parts = [part for part in map(_spellings, template) if part is not None]
        if len(parts) < len(template) or prod(map(len, parts)) > _MOST_SPELLINGS:
            return None
        return [("".join(text for text, _ in row), prod(share for _, share in row)) for row in product(*parts)]
    if not isinstance(template, Choice):
        return None
    found, total = [], sum(option.weight for option in template.options)
    for option in template.options:
        spellings = _spellings(option.template)
        if spellings is None or option.meaning:
            return None
        found += [(text, share * option.weight / total) for text, share in spellings]
    return found
