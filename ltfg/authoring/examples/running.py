"""Parsing each example under its own settings: by the grammar, or by one category, as in `en.time> ten past`."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ltfg.authoring.checks.problem import written_name
from ltfg.authoring.examples.coverage import WrittenRule, rules_used
from ltfg.authoring.examples.example import Example, Expectation, Settings, conversations, expectation_of, fulfils
from ltfg.authoring.examples.files import grammar_path
from ltfg.conversation import Conversation
from ltfg.decisions.decision import DEFAULT_ACCEPT
from ltfg.decisions.report import report
from ltfg.errors import GrammarError, InputError, LtfgError, did_you_mean
from ltfg.formats.loading import load, loads, read_uncached
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.faults import collecting
from ltfg.grammar.trees import MADE_UP, ElementaryTree, Grammar, Node, Site
from ltfg.parser import Parser, verdict_of
from ltfg.search.model.file import Model
from ltfg.search.results import Result

_PHRASE = f"{MADE_UP}phrase"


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

    def verdicts(self, examples: Sequence[Example]) -> Iterator[Verdict]:
        for turns in conversations(examples):
            yield from self._in_conversation(turns) if turns[1:] else map(self._alone, turns)

    def _in_conversation(self, turns: Sequence[Example]) -> Iterator[Verdict]:
        """A turn covers rules only if it means what its words do alone."""
        state = None
        for turn in turns:
            own = turn.settings
            try:
                conversation = Conversation(self._parser("", self._shared.under(own)), state)
                verdict = Verdict(turn, conversation.turn(_heard(turn), lists=own.lists, context=own.context))
            except LtfgError as error:
                yield Verdict(turn, error)
                continue
            state, alone = conversation.state, self._alone(turn)
            yield replace(verdict, used=alone.used) if alone.found == verdict.found else verdict

    def _alone(self, example: Example) -> Verdict:
        own = example.settings
        try:
            parser = self._parser(example.category, self._shared.under(own))
            decided = verdict_of(parser, _heard(example), own.lists, own.context)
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


def _heard(example: Example) -> list[dict[str, Any]]:
    return [{"text": each.text, "score": each.score} for each in example.hypotheses]


def grammar_for(source: str, guards: str | None, wording: str | None, examples: Sequence[Example]) -> Grammar:
    """Load the grammar under test. A library has no sentences, but its phrases can be tested all the same."""
    try:
        return _with_lines(load(source, guards=guards, wording=wording), source)
    except GrammarError as error:
        path = grammar_path(source)
        is_library = error.message.startswith("no sentence can start") and ".ltfg" in path.suffixes
        if not is_library or not all(example.category for example in examples):
            raise
    return _as_included(path)


def _with_lines(grammar: Grammar, source: str) -> Grammar:
    """Find the lines of a JSON grammar's rules, which loading skips to save time, and coverage needs."""
    if all(tree.place.line for tree in grammar.trees if tree.root.category == grammar.start):
        return grammar
    with collecting():
        placed = replace(read_uncached(source), guards=grammar.guards, wording=grammar.wording, name=grammar.name)
    return replace(placed, compiled=CompiledGrammar(placed))


def _as_included(path: Path) -> Grammar:
    grammar = loads(f"include {json.dumps(str(path), ensure_ascii=False)}\nstart _phrase\nlist _phrase")
    return replace(grammar, lists=grammar.lists - {"_phrase"})


def phrase_grammar(grammar: Grammar, name: str) -> Grammar:
    """Make a grammar whose one sentence is a phrase of this category, which fills the slot `value`."""
    categories = {tree.root.category for tree in grammar.trees if not tree.side} | grammar.lists
    # hassil's rules stand in <>, and Rhino's macros after @.
    known = {written_name(each).strip("<>@"): each for each in sorted(categories, reverse=True) if written_name(each)}
    if name not in categories and name not in known:
        raise InputError(f"the grammar has no category '{name}'{did_you_mean(name, known)}")
    site = Site(name if name in categories else known[name], "value")
    trees = (*grammar.trees, ElementaryTree(Node(_PHRASE, (site,)), is_template=True))
    return replace(grammar, trees=trees, start=_PHRASE, tags={}, cached_intents=frozenset(), compiled=None)
