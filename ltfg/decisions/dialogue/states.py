"""Dialogue states: from the expressions that a caller writes to masks and tests for a search."""

import json
from collections.abc import Mapping, Set
from functools import cached_property, lru_cache
from typing import NamedTuple

from ltfg.decisions.dialogue.expressions import Expression, Said
from ltfg.decisions.dialogue.masks import RuleIndex
from ltfg.errors import InputError
from ltfg.grammar.trees import CAPTURE
from ltfg.search.candidates import Candidate
from ltfg.search.domains import Domains

_REMEMBERED_EXPRESSIONS = 64


class Selection:
    """The readings that one expression allows."""

    def __init__(self, expression: Expression, indexes: Mapping[str, RuleIndex]) -> None:
        self._expression, self._indexes = expression, indexes

    @cached_property
    def masks(self) -> dict[str, bytes]:
        """By domain."""
        return {domain: index.mask(self._expression.fields) for domain, index in self._indexes.items()}

    def allows(self, candidate: Candidate) -> bool:
        frames = [
            (frame["intent"], [slot for slot, filler in sentence.fillers if filler.leaves and slot[0] != CAPTURE])
            for frame, sentence in zip(candidate.frames, candidate.sentences, strict=True)
        ]
        reader = self._indexes[candidate.parse_context.domain].reader
        sequences = reader.sequences(frames, candidate.parse_context.compiled.grammar.start)
        return all(self._expression.matches([Said(*frame) for frame in sequence]) for sequence in sequences)


class State(NamedTuple):
    active: Selection | None
    expected: Selection | None


class States:
    """Compiles the dialogue states of one parser, and remembers the latest."""

    def __init__(self, domains: Domains) -> None:
        self._indexes = {name: RuleIndex(domain) for name, domain in domains.items()}
        self._intents = {name for index in self._indexes.values() for name in index.intents}
        self._fields = {name for index in self._indexes.values() for name in index.fields}
        self._remembered = lru_cache(_REMEMBERED_EXPRESSIONS)(self._compiled)

    def of(self, active: object, expected: object) -> State:
        return State(self._selection("active", active), self._selection("expected", expected))

    def _selection(self, role: str, written: object) -> Selection | None:
        try:
            return None if written is None else self._remembered(_text(written))
        except InputError as error:
            raise InputError(f"in '{role}', {error.message}") from None

    def _compiled(self, text: str) -> Selection:
        return Selection(Expression(text, self._intents, self._fields), self._indexes)


def _text(written: object) -> str:
    """A list of names stands for one or more of them, in any order."""
    if isinstance(written, str) and written.strip():
        return written
    if isinstance(written, list | tuple | Set) and all(isinstance(name, str) for name in written):
        return f"({' | '.join(json.dumps(name, ensure_ascii=False) for name in written)})+" if written else ""
    raise InputError('give an expression, as in "yes | no", or a list of names')
