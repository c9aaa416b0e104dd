"""Elementary trees, and the grammar that holds them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from typing import Any, NamedTuple

from ltfg.errors import Place
from ltfg.grammar.features import Condition, Feature
from ltfg.grammar.guards import Guards
from ltfg.grammar.meaning import NO_MEANING, Meaning
from ltfg.grammar.shapes import FrameShape
from ltfg.grammar.wording import WordingEntries
from ltfg.text.tokens import tokenize

NOWHERE = Place("")

MADE_UP = "#"
"""Begins a category that no author wrote. It shows in no derived tree."""

ANY_WORD = "#word"
"""The category of a word of free text. The input supplies it."""

CLASS_WORD = "#class "
"""Before a class's name, the category of one word of that class. The input supplies it."""

FILLER = "#filler"
"""The category of a word between tags."""

NGRAM = "#ngram "
"""Begins the categories that an n-gram is lowered to."""

_COUNTED_REPEAT = re.compile(rf"{MADE_UP}repeat \d+, (\d+)-(\d+) of (\d+)")

CAPTURE = "@"
"""Begins a slot whose words go beside the frame, and not in it."""

CUSTOM = "hass_custom_sentence"
"""The key of the metadata by which Home Assistant marks a custom sentence."""

UNKNOWN = "#?"
"""Begins the category of a declared joker's anchor. Only a repair supplies it."""


@dataclass(frozen=True, slots=True)
class Anchor:
    """One token, as the author wrote it. With no `Boundary` beside it, it may be a piece of a word."""

    word: str


@dataclass(frozen=True, slots=True)
class Boundary:
    """A word ends here. `written` is the space or the punctuation that said so."""

    written: str = " "


@dataclass(frozen=True, slots=True)
class Site:
    """Where an initial tree is substituted. With a `slot`, that tree's value fills it."""

    category: str
    slot: str = ""
    features: tuple[Feature, ...] = ()
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Node:
    category: str
    children: tuple["Child", ...]
    slot: str = ""
    features: tuple[Feature, ...] = ()

    def index_of(self, node: "Node") -> int:
        return 0 if node is self else next(index for index, each in enumerate(self.descendants()) if each is node)

    def descendants(self) -> Iterator["Child"]:
        """Yields the node and all below it, in the order of writing."""
        yield self
        for child in self.children:
            if isinstance(child, Node):
                yield from child.descendants()
            else:
                yield child

    def frontier(self) -> list[Anchor | Site]:
        leaves: list[Anchor | Site] = []
        for child in self.children:
            if isinstance(child, Node):
                leaves += child.frontier()
            elif not isinstance(child, Boundary):
                leaves.append(child)
        return leaves


Child = Node | Site | Anchor | Boundary


class Side(Enum):
    """Where an auxiliary tree stands, beside the node that it furcates on."""

    BEFORE = "before"
    AFTER = "after"


@dataclass(frozen=True, slots=True)
class ElementaryTree:
    root: Node
    meaning: Meaning = NO_MEANING
    weight: float = 1.0
    side: Side | None = None
    """None for an initial tree."""
    is_last: bool = False
    """Whether it furcates by rule 3bis or 4bis, after which the node takes no other tree."""
    is_template: bool = False
    """Whether it was lowered from a template, so that its root needs no symbols of its own."""
    family: str = ""
    """For a word of a family, the family's name."""
    place: Place = field(default=NOWHERE, compare=False)

    def frontier(self) -> list[Anchor | Site]:
        return self.root.frontier()

    def sites(self) -> list[Site]:
        return [child for child in self.root.frontier() if isinstance(child, Site)]

    def is_joker(self) -> bool:
        return any(site.category.startswith(UNKNOWN) for site in self.sites())


@dataclass(frozen=True, slots=True)
class NumberRange:
    """`low`, `low + step` and so on up to `high`; and each of those plus each of `fractions`, written as "0.5"."""

    low: int
    high: int
    step: int = 1
    fractions: tuple[str, ...] = ()
    has_any_fraction: bool = False
    """Every decimal from `low` to `high`."""

    def __contains__(self, number: Decimal) -> bool:
        if self.has_any_fraction:
            return self.low <= number <= self.high
        wholes = (number - Decimal(fraction) for fraction in ("0", *self.fractions))
        return any(self.low <= whole <= self.high and (whole - self.low) % self.step == 0 for whole in wholes)


@dataclass(frozen=True, slots=True)
class Conventions:
    """Where a format's own matcher differs from ours."""

    passes_features_up: bool = False
    """A template has the features of all below it, and the rightmost wins."""
    last_value_wins: bool = False
    """A slot that is filled twice keeps its last value, rather than a list."""
    has_one_reading: bool = False
    """A sentence that parses in several ways has the most literal of them alone."""
    ignores_other_lists: bool = False
    """A caller may give lists that the grammar never names."""
    splits_free_text: bool = False
    """Free text may begin or end inside a word, where something is glued to it."""


@dataclass(frozen=True, slots=True, repr=False)
class Grammar:
    """Made by `ltfg.load`, for `ltfg.Parser`. Its fields are not public."""

    trees: Sequence[ElementaryTree]
    start: str = "S"
    language: str = "en"
    lists: frozenset[str] = frozenset()
    """The categories that a caller may give other words."""
    soft: Mapping[str, float] = field(default_factory=dict)
    pronunciations: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The author's own, as IPA phones with spaces between."""

    numerals: Mapping[str, NumberRange] = field(default_factory=dict)
    """The categories that the input supplies, with a number in digits."""
    classes: tuple[str, ...] = ()
    """The categories that take any one word, with probabilities that a model gives."""
    tags: Mapping[str, bool] = field(default_factory=dict)
    """The intents and categories that are sought among other words, and whether each may come with several values."""
    ngrams: Mapping[str, tuple[int, tuple[str, ...]]] = field(default_factory=dict)
    """Those that training estimates, each with its order and the categories of its tokens."""
    skip_words: tuple[str, ...] = ()
    """Phrases that may stand between any two words, and are no repair."""
    conditions: tuple[Condition, ...] = ()
    """A sentence whose feature `CONDITION` is a number here must meet that one."""
    guards: Guards = field(default_factory=dict)
    shape: FrameShape = field(default_factory=FrameShape)
    conventions: Conventions = field(default_factory=Conventions)
    built_in: str = ""
    """The language of the grammar of Home Assistant's that it was merged into, or includes."""
    warnings: tuple[tuple[str, Place], ...] = ()
    wording: WordingEntries = field(default=WordingEntries(), compare=False)
    """From side files and the caller, so never cached."""
    cached_intents: frozenset[str] = field(default=frozenset(), compare=False)
    """Kept by the cache, so that `intents` need not decode every tree."""
    name: str = field(default="", compare=False)
    """That of its file, without the suffixes."""
    compiled: Any = field(default=None, compare=False)
    """Its `CompiledGrammar`, where loading made one or found one in the cache."""

    def intents(self) -> frozenset[str]:
        """The names that a frame can have. One with no intent is named after the start category."""
        if self.cached_intents:
            return self.cached_intents
        named = [tree for tree in self.trees if tree.meaning.intent or tree.root.category == self.start]
        return frozenset(tree.meaning.intent or self.start for tree in named if tree.meaning.intent or not tree.side)

    def slots(self) -> frozenset[str]:
        """The names that a slot can have, at any depth of a frame. A frame with no intent may have a `value`."""
        parts = (part for tree in self.trees for part in tree.root.descendants())
        filled = {part.slot for part in parts if isinstance(part, Node | Site) and part.slot}
        fixed = {name for tree in self.trees for name in tree.meaning.slots_set()}
        return frozenset({*filled, *fixed, *self.tags, *["value"] * (self.start in self.intents())})

    def __repr__(self) -> str:
        return f"<Grammar of {len(self.trees)} elementary trees, language {self.language}>"


def words(text: str) -> list[Child]:
    """Plain text as anchors and boundaries."""
    children: list[Child] = []
    done = 0
    for token in tokenize(text, keep_elisions=True):
        if token.start > done:
            children.append(Boundary(text[done : token.start]))
        children.append(Anchor(text[token.start : token.end]))
        done = token.end
    return children + ([Boundary(text[done:])] if text[done:] else [])


class Count(NamedTuple):
    """The bounds of a counted repeat, which are kept in the names of the categories that it is lowered to."""

    least: int
    most: int
    repeat: int
    """The same for all the categories of one repeat."""


def repeat_category(number: int, count: Count | None) -> str:
    return f"{MADE_UP}repeat {number}" + (f", {count.least}-{count.most} of {count.repeat}" if count else "")


def count_of(category: str) -> Count | None:
    return Count(*map(int, found.groups())) if (found := _COUNTED_REPEAT.fullmatch(category)) else None


def without_count(category: str) -> str:
    return category.partition(",")[0] if count_of(category) else category
