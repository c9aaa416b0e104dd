"""The `many`, `each` and `default` statements of a `.ltfg` file, checked once the whole grammar is known."""

from collections.abc import Set

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.grammar.faults import report
from ltfg.grammar.meaning import Constant, Expression, Record
from ltfg.grammar.shapes import FrameShape
from ltfg.grammar.trees import Grammar


class ShapeStatements:
    def __init__(self) -> None:
        self.lists: dict[str, Place] = {}
        self.items: dict[str, Place] = {}
        self._defaults: dict[tuple[str, str], tuple[Constant, Place]] = {}

    def add_default(self, intent: str, slot: str, expression: Expression, place: Place) -> None:
        value = _constant(expression, place)
        earlier, where = self._defaults.setdefault((intent, slot), (value, place))
        if earlier != value:
            raise GrammarError(f"'{slot}' of '{intent}' already has another default, at {where}", place)

    def shape(self) -> FrameShape:
        defaults = tuple((intent, slot, value) for (intent, slot), (value, _) in self._defaults.items())
        return FrameShape(tuple(self.lists), tuple(self.items), defaults)

    def check(self, grammar: Grammar) -> None:
        """Reports each name that the grammar lacks, as a slip in one would quietly do nothing."""
        if not (self.lists or self.items or self._defaults):
            return
        slots, intents = grammar.slots(), grammar.intents()
        for name, place in (*self.lists.items(), *self.items.items()):
            _check_name("slot", name, slots, place)
        for (intent, slot), (_, place) in self._defaults.items():
            _check_name("intent", intent, intents, place)
            _check_name("slot", slot, slots, place)
        for place in self.items.values() if grammar.tags else ():
            report(
                "undefined", GrammarError("'each' is for sentences; a tag that is an intent has its own frame", place)
            )


def _check_name(kind: str, name: str, known: Set[str], place: Place) -> None:
    if name not in known:
        report("undefined", GrammarError(f"no {kind} is called '{name}'{did_you_mean(name, known)}", place))


def _constant(expression: Expression, place: Place) -> Constant:
    if isinstance(expression, Record):
        return Constant({name: _constant(field, place).value for name, field in expression.fields})
    if not isinstance(expression, Constant):
        raise GrammarError('a default is a number, a "quoted" text, true, false, or a record of those', place)
    return expression
