"""The things that a caller knows to exist, and that must not be acted on. Their words are data, never templates."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ltfg.errors import InputError
from ltfg.grammar.meaning import Constant, Meaning
from ltfg.grammar.trees import Anchor, ElementaryTree, Grammar, Node, words

Excluded = str | Iterable[str | Mapping[str, str]]

THING = "thing"


class Exclusion(NamedTuple):
    text: str
    is_sentence: bool = False
    """Whether it counts only as a whole command, and not as a part of a longer one."""


def checked_exclusions(excluded: object) -> tuple[Exclusion, ...]:
    if excluded is None:
        return ()
    entries = [excluded] if isinstance(excluded, str) else excluded
    if not isinstance(entries, Iterable) or isinstance(entries, Mapping):
        raise InputError('\'excluded\' must look like ["a name", {"sentence": "a whole command"}]')
    found = []
    for number, entry in enumerate(entries, 1):
        is_sentence = isinstance(entry, Mapping) and entry.keys() == {"sentence"}
        text = entry["sentence"] if is_sentence else entry
        if not isinstance(text, str) or not any(isinstance(child, Anchor) for child in words(text)):
            raise InputError(f"entry {number} of 'excluded' needs words to say, as a string or under 'sentence'")
        found.append(Exclusion(text, is_sentence))
    return tuple(found)


def grammar_of(exclusions: Sequence[Exclusion], language: str, sounds: Mapping[str, tuple[str, ...]]) -> Grammar:
    """Returns a grammar that seeks the things among any other words. A tag's value is its place in `exclusions`."""
    trees = tuple(
        ElementaryTree(Node(THING, tuple(words(text))), Meaning(value=Constant(number)), is_template=True)
        for number, (text, _) in enumerate(exclusions)
    )
    return Grammar(trees, language=language, pronunciations=sounds, tags={THING: True})
