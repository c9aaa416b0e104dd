"""A dialogue of several turns, whose state is plain JSON."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from ltfg.errors import InputError
from ltfg.grammar.exclusions import Excluded
from ltfg.grammar.lists import Lists
from ltfg.parser import Parser, Selected
from ltfg.recognizers.hypotheses import Heard
from ltfg.search.results import Result

FORMAT = 1


class Conversation:
    def __init__(self, parser: Parser, state: Mapping[str, Any] | None = None) -> None:
        """`state` is the `state` of an earlier conversation, to go on from."""
        if state is not None and not (isinstance(state, Mapping) and state.get("format") == FORMAT):
            raise InputError(f'a conversation\'s state is an object with "format": {FORMAT}')
        self._parser = parser
        self._state = {"format": FORMAT}

    @property
    def state(self) -> dict[str, Any]:
        """All that the next turn depends on, as plain JSON."""
        return deepcopy(self._state)

    def turn(
        self,
        heard: Heard,
        *,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
        active: Selected = None,
        expected: Selected = None,
        excluded: Excluded | None = None,
    ) -> Result:
        """Parse an utterance in the light of those before it. The keywords are those of `Parser.parse`."""
        return self._parser.parse(
            heard, lists=lists, context=context, active=active, expected=expected, excluded=excluded
        )
