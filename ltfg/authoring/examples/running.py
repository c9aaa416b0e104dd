"""Parsing each example under its own settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from ltfg.authoring.examples.coverage import WrittenRule, rules_used
from ltfg.authoring.examples.example import Example, Expectation, Settings, expectation_of, fulfils
from ltfg.authoring.examples.subject import phrase_grammar
from ltfg.decisions.decision import DEFAULT_ACCEPT
from ltfg.decisions.report import report
from ltfg.errors import LtfgError
from ltfg.grammar.trees import Grammar
from ltfg.parser import Parser, verdict_of
from ltfg.search.model.file import Model
from ltfg.search.results import Result


@dataclass(frozen=True, slots=True)
class Verdict:
    example: Example
    result: Result | LtfgError
    """An error if the example could not be run."""
    used: frozenset[WrittenRule] = frozenset()

    @property
    def found(self) -> Expectation | None:
        return expectation_of(self.result, bool(self.example.category)) if isinstance(self.result, Result) else None

    @property
    def has_passed(self) -> bool:
        return (found := self.found) is not None and fulfils(found, self.example.expected)


class Runner:
    """Runs examples. The `shared` settings hold unless an example has its own; a fault in them is raised at once."""

    def __init__(
        self, grammar: Grammar, shared: Settings, also: Sequence[Grammar] = (), model: Model | None = None
    ) -> None:
        self._grammar, self._shared, self._also, self._model = grammar, shared, also, model
        self._parsers: dict[tuple[str, str, float], Parser] = {}
        self._parser("", shared)

    def verdict(self, example: Example) -> Verdict:
        own = example.settings
        try:
            parser = self._parser(example.category, self._shared.under(own))
            heard = [{"text": each.text, "score": each.score} for each in example.hypotheses]
            decided = verdict_of(parser, heard, own.lists, own.context)
            result = report(decided)
        except LtfgError as error:
            return Verdict(example, error)
        used = (
            rules_used(decided.assessment.candidates[0]) if decided.assessment and result.decision != "reject" else ()
        )
        return Verdict(example, result, frozenset(used))

    def _parser(self, category: str, settings: Settings) -> Parser:
        repair, accept = settings.repair or "all", DEFAULT_ACCEPT if settings.accept is None else settings.accept
        if (key := (category, repair, accept)) not in self._parsers:
            lists = self._shared.lists
            if category and self._also:
                lists = {name: entries for name, entries in lists.items() if name in self._grammar.lists}
            self._parsers[key] = Parser(
                phrase_grammar(self._grammar, category) if category else self._grammar,
                repair=repair,
                accept=accept,
                lists=lists,
                context=self._shared.context,
                also=() if category else self._also,
                model=None if category else self._model,
            )
        return self._parsers[key]
