"""What an author, a language or a model says about people's wording, before it meets a grammar's words."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ltfg.text.tokens import tokenize
from repair.jokers import Words


class Entry(NamedTuple):
    """A phrase that may stand for any of `meant`, or for nothing if there are none, in these intents or in all."""

    heard: Words
    meant: tuple[Words, ...] = ()
    intents: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class WordingEntries:
    entries: tuple[Entry, ...] = ()
    wake_words: tuple[Words, ...] = ()
    unsupported: tuple[Words, ...] = ()
    """Phrases that are known to mean something that the grammar lacks."""

    def __add__(self, other: "WordingEntries") -> "WordingEntries":
        return WordingEntries(
            self.entries + other.entries, self.wake_words + other.wake_words, self.unsupported + other.unsupported
        )


def wording_entries(tables: Mapping[str, Any]) -> WordingEntries:
    """Return the entries of a wording file's tables, which must have the right shapes."""
    entries = [*_entries(tables, ())]
    for names, table in tables.get("intents", {}).items():
        entries += _entries(table, tuple(name.strip() for name in names.split("|")))
    return WordingEntries(tuple(entries), *(_phrases(tables.get(key, ())) for key in ("wake_words", "unsupported")))


def _entries(table: Mapping[str, Any], intents: tuple[str, ...]) -> Iterator[Entry]:
    yield from (Entry(phrase, (), intents) for phrase in _phrases(table.get("harmless", ())))
    for key, others in table.get("synonyms", {}).items():
        meant = _phrases(key.split("|"))
        # Phrases that share a key stand for one another too.
        yield from (Entry(heard, meant, intents) for heard in (*meant * (len(meant) > 1), *_phrases(others)))


def _phrases(texts: Iterable[str]) -> tuple[Words, ...]:
    return tuple(filter(None, (tuple(token.spelling for token in tokenize(text)) for text in texts)))
