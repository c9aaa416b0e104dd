"""The three stages from what a recognizer returned to ranked meanings: `analyse`, `search` and `rank`."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import Grammar
from ltfg.recognizers.recognitions import Lattice, Recognition
from ltfg.search.candidates import Candidate, ParseContext, by_cost
from ltfg.search.domains import Domain, DomainParse, Domains
from ltfg.search.input_graph import InputGraph, unit_of
from ltfg.search.sentences import SentenceReader
from repair import Strategy
from repair.spontaneous import HALLUCINATION


def domain_of(compiled: CompiledGrammar, name: str = "") -> Domain:
    """Return an untrained domain. This is where a grammar's forests are given their reader."""
    if not compiled.grammar.tags:
        return Domain(name, compiled, SentenceReader())
    from ltfg.search.tags.ranking import TagReader

    return Domain(name, compiled, TagReader())


def named(grammars: Sequence[Grammar]) -> Domains:
    """Make a domain of each grammar. A lone one needs no name, and namesakes are told apart by a number."""
    domains: Domains = {}
    for grammar in grammars:
        names = ((grammar.name or "grammar") + (f"-{number}" if number > 1 else "") for number in count(1))
        name = next(name for name in names if name not in domains) if len(grammars) > 1 else ""
        domains[name] = domain_of(grammar.compiled or CompiledGrammar(grammar), name)
    return domains


class Request(NamedTuple):
    """One utterance, with all that holds for it."""

    recognition: Recognition
    unit: object
    domains: Domains
    context: Mapping[str, Value]
    strategies: Sequence[Strategy]
    is_forced: bool
    rescores_phones: bool
    is_partial: bool = False
    """Whether the input itself says that the speaker has not finished."""


class Ranking(NamedTuple):
    candidates: list[Candidate]
    """One for each meaning, best first."""
    parses: Sequence[DomainParse]
    cut_short: bool
    unrescored: list[Candidate]
    """The candidates before the sound was asked."""
    stateless: Sequence[Candidate] = ()
    """Under a dialogue state, `candidates` are the active meanings, and these are what they would be with none."""
    inactive: Sequence[Candidate] = ()
    """The rivals that the state rules out, best first."""


def analyse(request: Request) -> list[ParseContext]:
    """Make each domain's graph, and find its words there. There are none if nothing was said."""
    recognition = _first_stage(request) if request.rescores_phones else request.recognition
    with_sounds, folds_loops, found = bool(request.strategies), HALLUCINATION in request.strategies, []
    for domain in request.domains.values():
        inputs = InputGraph(recognition, domain.compiled, request.unit, with_sounds, folds_loops)
        if not inputs.paths:
            return []
        found.append(domain.analyse(inputs, request.context))
    return found


def search(request: Request, analysed: Sequence[ParseContext]) -> list[DomainParse]:
    """Parse strictly in each domain, and then with the repairs that are called for."""
    parses = [request.domains[each.domain].parse_strictly(each, request.strategies) for each in analysed]
    if not parses or is_noise(parses, request.is_forced):
        return parses
    return parses[0].domain.reader.repair(parses, request.is_forced)


def rank(parses: Sequence[DomainParse], heard: object = None) -> Ranking:
    """Put every domain's meanings in one order. Their costs compare, as each grammar is a distribution."""
    ranked = [each for parse in parses for each in parse.domain.reader.rank(parse)]
    ranked, cut_short = by_cost(ranked) if parses[1:] else ranked, any(parse.is_cut_short for parse in parses)
    return Ranking(parses[0].domain.reader.rescored(ranked, heard) if parses else [], parses, cut_short, ranked)


def is_noise(parses: Sequence[DomainParse], is_forced: bool) -> bool:
    """Tell whether nothing parses, and the best hypothesis is a stock phrase that recognizers make of silence."""
    if is_forced or HALLUCINATION not in parses[0].search.strategies or any(parse.candidates for parse in parses):
        return False
    inputs = parses[0].inputs
    return tuple(token.spelling for token in inputs.paths[0].tokens) in inputs.lexicon.language.phrases("stock_phrases")


def _first_stage(request: Request) -> Recognition:
    """Rescore and prune a graph of phones before any domain sees it, as the ANGIE paper does."""
    from ltfg.search.words import word_structure

    recognition, language = request.recognition, next(iter(request.domains.values())).compiled.lexicon.language
    if not isinstance(recognition, Lattice) or unit_of(recognition, request.unit, language) != "phones":
        return recognition
    structure = word_structure(language)
    return structure.rescore(recognition) if structure else recognition
