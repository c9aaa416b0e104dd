"""What a sentence asks of its context. Features cannot say this, as a feature that is absent agrees with anything."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

CONDITION = "#condition"

_Context = Mapping[str, frozenset[str]]


@dataclass(frozen=True, slots=True)
class Condition:
    required: tuple[tuple[str, frozenset[str]], ...] = ()
    """Keys that must be there, with one of these values; or with any, if none is named."""
    excluded: tuple[tuple[str, frozenset[str]], ...] = ()
    keywords: frozenset[str] = frozenset()
    """One of these must have been heard."""

    def holds(self, from_words: _Context, from_caller: _Context, heard: Collection[str]) -> bool:
        for key, values in self.required:
            found = [context[key] for context in (from_words, from_caller) if key in context]
            if not found or (values and not all(values & each for each in found)):
                return False
        for key, values in self.excluded:
            if any(values & context.get(key, frozenset()) for context in (from_words, from_caller)):
                return False
        return not self.keywords or not self.keywords.isdisjoint(heard)
