"""What the strategies for rewording know of a language, and of a grammar's use of it.

A set of a grammar's meanings is an integer, with a bit for each.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

Words = tuple[str, ...]

ANY_MEANING = -1


class Paraphrase(NamedTuple):
    """A phrase that may stand for any of `meant`, or for nothing if there are none."""

    heard: Words
    meant: tuple[Words, ...]
    cost: float
    meanings: int = ANY_MEANING


@dataclass(frozen=True, slots=True)
class Wording:
    harmless: Mapping[str, Sequence[Paraphrase]] = field(default_factory=dict)
    """By their first word."""
    synonyms: Mapping[str, Sequence[Paraphrase]] = field(default_factory=dict)
    """By their first stem. What is heard is in stems."""
    wake_words: Sequence[Words] = ()
    greetings: Set[str] = frozenset()
    may_be_a_name: Callable[[str], bool] = lambda word: False
    wishes: Sequence[Words] = ()
    after_wishes: Sequence[Words] = ()
    """The phrases that are harmless only after a wish."""
    unsupported: Sequence[Words] = ()
    """The phrases that are known to mean something that the grammar lacks."""
    determiners: Set[str] = frozenset()
    function_words: Set[str] = frozenset()
    """Determiners and prepositions, which go with the word that follows."""
    light_words: Mapping[str, float] = field(default_factory=dict)
    """Those and the light verbs, unless they tell meanings apart, each with the cost of its not being said."""
    particles: Set[str] = frozenset()
    before_numbers: Set[str] = frozenset()
    """The words that are mere prepositions before a number, and may tell elsewhere: "auf 20 Grad", "Rollo auf"."""
    compound_links: Sequence[str] = ()
    """The letters that may join the two nouns of a compound."""
    compound_joins: Sequence[Words] = ()
    """The words that stand between those nouns when the compound is said as a phrase."""
    states: Set[str] = frozenset()
    """The particles, and the words that have an opposite."""
    elided_verbs: tuple[str, ...] = ()
    digit_homophones: Mapping[str, str] = field(default_factory=dict)
    stem: Callable[[str], str] = str
    is_past: Callable[[str], bool] = lambda word: False
    is_number: Callable[[str], bool] = str.isdecimal
    is_a_word: Callable[[str], bool] = bool
    said_as: Callable[[str], Words] = lambda digits: (digits,)
