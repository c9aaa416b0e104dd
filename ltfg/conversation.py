"""A dialogue of several turns, whose state is plain JSON."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from ltfg.decisions.dialogue.answers import answer, result_of
from ltfg.decisions.dialogue.memory import Spoken
from ltfg.decisions.dialogue.references import resolved
from ltfg.decisions.dialogue.stored import FORMAT, checked_state
from ltfg.decisions.dialogue.turns import best_of
from ltfg.grammar.exclusions import Excluded
from ltfg.grammar.lists import Lists
from ltfg.parser import Parser, Selected, turn_of
from ltfg.recognizers.hypotheses import Heard
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import Result


class Conversation:
    """One speaker's turns. It remembers the open question and the last accepted command."""

    def __init__(self, parser: Parser, state: Mapping[str, Any] | None = None) -> None:
        """`state` is the `state` of an earlier conversation, to go on from."""
        self._parser, self._state = parser, checked_state({"format": FORMAT} if state is None else state)

    @property
    def state(self) -> dict[str, Any]:
        """All that the next turn depends on, as plain JSON."""
        return deepcopy({**self._state})

    @deep_recursion()
    def turn(
        self,
        heard: Heard,
        *,
        lists: Lists | None = None,
        context: Mapping[str, Any] | None = None,
        active: Selected = None,
        expected: Selected = None,
        excluded: Excluded | None = None,
        partial: bool = False,
    ) -> Result:
        """Parse an utterance in the light of those before it. The keywords are those of `Parser.parse`.

        A partial utterance is parsed by itself, and leaves the state as it was."""
        state = self._state
        asked, domain = state["question"], (state["question"] or state)["domain"]
        turn = None if partial else turn_of(self._parser, heard, domain, lists, context, active, expected, excluded)
        if turn is None:
            return self._parser.parse(
                heard, lists=lists, context=context, active=active, expected=expected, excluded=excluded, partial=True
            )
        command = resolved(state["accepted"], turn, turn.judge(None, None))
        outcome = answer(asked, turn, command) if asked else command
        result = result_of(outcome, turn)
        state["question"] = deepcopy(result.question._open) if result.question else None
        if not isinstance(outcome, Result) and result.decision == "accept" and (best := best_of(outcome)):
            state["accepted"] = deepcopy([Spoken(best, [at]).sentence() for at in range(len(best.frames))])
            state["domain"] = best.parse_context.domain
        return result
