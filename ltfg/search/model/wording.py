"""The synonyms and harmless words that labelled lines have shown."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypedDict

from ltfg.grammar.wording import Entry, WordingEntries
from ltfg.search.domains import Domain


class Learned(TypedDict):
    heard: str
    meant: str
    """Empty for a harmless word."""
    intents: list[str]
    """Empty if it holds in all."""


def apply(domain: Domain, learned: Sequence[Learned]) -> Domain:
    return replace(domain, compiled=domain.compiled.with_wording(WordingEntries(tuple(map(_entry, learned)))))


def _entry(learned: Learned) -> Entry:
    heard, meant, intents = tuple(learned["heard"].split()), tuple(learned["meant"].split()), learned["intents"]
    if not (heard and isinstance(intents, list) and all(isinstance(name, str) for name in intents)):
        raise ValueError("not an entry")
    return Entry(heard, (meant,) if meant else (), tuple(intents))
