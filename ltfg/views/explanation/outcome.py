"""What the parser found, and what it finds for one intent alone. Only this module and `charts` look inside a search."""

from collections.abc import Hashable, Mapping
from copy import copy
from functools import cached_property
from typing import Any

from ltfg.decisions.decision import Judgement
from ltfg.errors import LtfgError, did_you_mean
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import Lists
from ltfg.parser import Parser, domain_parses, is_allowed, judge, setup_of
from ltfg.recognizers.hypotheses import Heard
from ltfg.search.candidates import Candidate, joined
from ltfg.search.domain_parse import DomainParse, meanings
from ltfg.search.tags.meanings import keys_of
from ltfg.search.tags.ranking import Weighing
from ltfg.views.explanation.parts import Score

_LAST_IN_LINE = 1e6


class Outcome:
    def __init__(self, parser: Parser, heard: Heard, lists: Lists | None, context: Mapping[str, Any] | None) -> None:
        judgement, cut_short = judge(parser, heard, lists, context)
        self.result = (
            judgement.result(setup_of(parser).accept, cut_short) if isinstance(judgement, Judgement) else judgement
        )
        self.candidates = list(judgement.candidates) if isinstance(judgement, Judgement) else []
        # The parser keeps no chart, so these are new, and have parsed only strictly.
        self._attempts, self._strategies = domain_parses(parser, heard, lists, context), setup_of(parser).strategies

    def parse(self, intent: str | None = None) -> DomainParse | None:
        """That of the domain with this intent, or with the first analysis, or with most of the words."""
        domain = self.candidates[0].parse_context.domain if self.candidates else None
        fitting = [
            each for each in self._attempts if not intent or intent in _expectable(each.ranking.parse_context.compiled)
        ]
        return min(
            fitting, key=lambda x: (x.ranking.parse_context.domain != domain, len(x.unknown_words())), default=None
        )

    def alone(self, intent: str) -> tuple[DomainParse, Candidate | None]:
        """A search as wide as a forced choice's, in which no other intent has any tree; and its best reading."""
        parse = self.parse(intent)
        assert parse is not None
        domain, compiled, inputs, _, context, *_ = parse.ranking.parse_context
        if compiled.grammar.tags:
            return parse, None
        narrow = _only(intent, compiled)
        strict, repaired = (DomainParse(domain, narrow, inputs, self._strategies, context) for _ in range(2))
        return strict, next((each for each in meanings([repaired], is_forced=True) if has(each, intent)), None)

    def score(self, candidate: Candidate) -> Score:
        parts: dict[str, float] = {}
        if candidate.parse_context.compiled.grammar.tags:
            for key in sorted(keys_of(candidate.frames, candidate.parse_context.compiled.grammar.start), key=repr):
                name, cost = self._tag_costs.get(key, ("other", 0.0))
                parts[name] = parts.get(name, 0.0) + cost
        else:
            parts["rules"] = candidate.rules_cost
            parts["repairs"] = sum(note.penalty for _, note in candidate.steps if note.strategy)
            parts["words"] = sum(note.penalty for _, note in candidate.steps if not note.strategy)
            parts["vote"] = candidate.parse_context.vote.cost(joined(candidate.said))
        parts["other"] = candidate.cost - sum(parts.values())
        return Score(candidate.phrase.text(), candidate.frames, parts, candidate.cost)

    @cached_property
    def _tag_costs(self) -> dict[Hashable, tuple[str, float]]:
        """Each tag that `tagged_meanings` weighs, with its name and what it adds to a meaning's cost."""
        (parse,) = self._attempts
        parse.seek_tags()
        tags = Weighing(parse.search.chart.forest, parse.ranking.parse_context, parse.may_predict)
        return {tags.keys[part]: (tags.meanings[part].kind, cost) for part, cost in tags.costs.items()}


def grammars_of(parser: Parser) -> list[CompiledGrammar]:
    return list(setup_of(parser).domains.values())


def intents_of(parser: Parser) -> set[str]:
    return {name for compiled in grammars_of(parser) for name in _expectable(compiled)}


def check_intent(parser: Parser, intent: str) -> None:
    if intent not in (known := intents_of(parser)):
        hint = did_you_mean(intent, known) or f"; it has {', '.join(sorted(known)[:12])}" + ", …" * (len(known) > 12)
        raise LtfgError(f"the grammar has no intent '{intent}'{hint}")


def has(candidate: Candidate, intent: str) -> bool:
    """A tag that is a category fills the slot of its name."""
    is_tag = intent in candidate.parse_context.compiled.grammar.tags
    return any(frame["intent"] == intent or (is_tag and intent in frame["slots"]) for frame in candidate.frames)


def is_forbidden(candidate: Candidate) -> bool:
    return not is_allowed(candidate)


def _expectable(compiled: CompiledGrammar) -> set[str]:
    return {*compiled.grammar.intents(), *compiled.grammar.tags}


def _only(intent: str, compiled: CompiledGrammar) -> CompiledGrammar:
    """Rules keep their numbers and their costs, so that a score under it compares with one under the whole."""
    origins = enumerate(compiled.origins)
    others = [rule for rule, (tree, *_) in origins if tree and tree.meaning.intent not in ("", intent)]
    narrow = copy(compiled)
    # A shared step belongs to the cheapest rule that takes it, which must be one that stays.
    table = narrow.table = compiled.table.reweighted(dict.fromkeys(others, _LAST_IN_LINE))
    for rule in others:
        state = table.first_state[rule]
        while state < len(table.rule) and table.rule[state] == rule:
            table.in_use[state], state = False, state + 1
    return narrow
