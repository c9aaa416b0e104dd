"""What the parser found, and what it finds for one intent alone. Only this module and `charts` look inside a search.

An intent that holds another intent is not found by the search for it alone, and tags are not sought again.
"""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

from ltfg.decisions.report import report
from ltfg.errors import LtfgError, did_you_mean
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import Lists
from ltfg.parser import Parser, setup_of, verdict_of
from ltfg.recognizers.hypotheses import Heard
from ltfg.search.candidates import Candidate
from ltfg.search.domains import Domain, DomainParse
from ltfg.search.stages import rank
from ltfg.views.explanation.parts import Score

_LAST_IN_LINE = 1e6


class Outcome:
    def __init__(self, parser: Parser, heard: Heard, lists: Lists | None, context: Mapping[str, Any] | None) -> None:
        verdict = verdict_of(parser, heard, lists, context)
        self.result = report(verdict)
        self.candidates = list(verdict.assessment.candidates) if verdict.assessment else []
        self._searched = {parse.domain.name: parse for parse in verdict.ranking.parses}
        # The parser's own charts have jokers in them.
        self._strict = [_parsed_strictly(parse, parse.domain) for parse in verdict.ranking.parses]

    def parse(self, intent: str | None = None) -> DomainParse | None:
        """Return the strict parse of the domain with this intent, or the first analysis, or most of the words."""
        name = self.candidates[0].parse_context.domain if self.candidates else None
        fitting = [each for each in self._strict if not intent or intent in _expectable(each.domain.compiled)]
        return min(fitting, key=lambda each: (each.domain.name != name, len(each.unknown_words())), default=None)

    def alone(self, intent: str) -> tuple[DomainParse, Candidate | None]:
        """Return a strict parse in which no other intent has any tree, and the best reading of a forced choice."""
        parse = self.parse(intent)
        assert parse is not None
        if parse.domain.reader.takes_any_words:
            return parse, None
        narrow = replace(parse.domain, compiled=_only(intent, parse.domain.compiled))
        repaired = rank(narrow.reader.repair([_parsed_strictly(parse, narrow)], is_forced=True))
        return _parsed_strictly(parse, narrow), next((each for each in repaired.candidates if has(each, intent)), None)

    def score(self, candidate: Candidate) -> Score:
        parse = self._searched[candidate.parse_context.domain]
        parts = parse.domain.reader.cost_parts(parse, candidate)
        parts["other"] = candidate.cost - sum(parts.values())
        return Score(candidate.phrase.text(), candidate.frames, parts, candidate.cost)


def _parsed_strictly(parse: DomainParse, domain: Domain) -> DomainParse:
    return domain.parse_strictly(domain.analyse(parse.inputs, parse.parse_context.context), parse.strategies)


def grammars_of(parser: Parser) -> list[CompiledGrammar]:
    return [domain.compiled for domain in setup_of(parser).domains.values()]


def intents_of(parser: Parser) -> set[str]:
    return {name for compiled in grammars_of(parser) for name in _expectable(compiled)}


def check_intent(parser: Parser, intent: str) -> None:
    if intent not in (known := intents_of(parser)):
        hint = did_you_mean(intent, known) or f"; it has {', '.join(sorted(known)[:12])}" + ", …" * (len(known) > 12)
        raise LtfgError(f"the grammar has no intent '{intent}'{hint}")


def has(candidate: Candidate, intent: str) -> bool:
    """Whether a candidate has this intent. A tag that is a category fills the slot of its name."""
    is_tag = intent in candidate.parse_context.compiled.grammar.tags
    return any(frame["intent"] == intent or (is_tag and intent in frame["slots"]) for frame in candidate.frames)


def _expectable(compiled: CompiledGrammar) -> set[str]:
    return {*compiled.grammar.intents(), *compiled.grammar.tags}


def _only(intent: str, compiled: CompiledGrammar) -> CompiledGrammar:
    """Narrow a grammar to one intent. Rules keep their numbers and costs, so that scores still compare."""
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
