"""Searching and ranking the readings of a prefix: the same chart and the same repairs, with an open end."""

from collections.abc import Mapping
from itertools import islice

from lig.kbest import best_derivations
from ltfg.search.candidates import Candidate, by_cost, candidate
from ltfg.search.chart_search import Restriction
from ltfg.search.domains import DomainParse
from ltfg.search.numbers import misreads_a_number
from ltfg.search.rewording import is_faithful
from ltfg.search.sentences import STAGES, USUAL, is_invented
from ltfg.search.stages import Ranking, Request, analyse

_MOST_DERIVATIONS = 48
_WIDTHS = (USUAL._replace(rewords=True), STAGES["usual"][1])
"""The wider ones would find a beginning in any words at all."""


def rank_prefix(request: Request, masks: Mapping[str, bytes]) -> Ranking:
    """Return every reading of the words so far, best first. `masks` keep each domain to its active rules."""
    parses = [
        request.domains[each.domain].parse_strictly(each, request.strategies, Restriction(masks.get(each.domain, b"")))
        for each in analyse(request)
    ]
    for parse in parses:
        parse.search.open_end()
    found = [each for parse in parses for each in _readings(parse)]
    # As with a whole sentence, a single string that parses as it stands is taken at its word.
    if parses and request.strategies and not (found and parses[0].inputs.is_one_string):
        for width in _WIDTHS:
            for parse in parses:
                parse.search.repair(width)
            if repaired := [each for parse in parses for each in _readings(parse)]:
                found += repaired
                break
    # A finished sentence must be known as one, however many unfinished ones are likelier.
    found += [each for parse in parses for each in parse.candidates if not misreads_a_number(each)]
    best: dict[str, Candidate] = {}
    for each in by_cost(found):
        holes = sorted(slot for slot, _ in each.holes)
        best.setdefault(repr((each.parse_context.domain, each.frames, holes, is_finished(each))), each)
    ranked = [*best.values()]
    return Ranking(ranked, parses, any(parse.is_cut_short for parse in parses), ranked)


def is_finished(reading: Candidate) -> bool:
    """Tell whether nothing of it is left unsaid. After a last "and", a whole command is."""
    between = reading.parse_context.compiled.vocabulary.next_command
    commands = 1 + sum(edge.symbol == between for edge, _ in reading.steps)
    return len(reading.sentences) >= commands and not reading.phrase.is_unfinished


def _readings(parse: DomainParse) -> list[Candidate]:
    derivations = islice(best_derivations(parse.forest, USUAL.margin, distinct=True), _MOST_DERIVATIONS)
    found = [candidate(derivation, parse.parse_context) for _, derivation in derivations]
    found = [each for each in found if not (_runs_ahead(each) or _is_all_free_text(each))]
    return [each for each in found if is_faithful(each) and not (is_invented(each) or misreads_a_number(each))]


def _is_all_free_text(reading: Candidate) -> bool:
    """Where a sentence may begin with free text, any words are its beginning, which says nothing."""
    symbols = {leaf.edge.symbol for leaf in reading.phrase.leaves}
    return reading.phrase.is_unfinished and symbols == {reading.parse_context.compiled.any_word}


def _runs_ahead(reading: Candidate) -> bool:
    """Tell whether a repair supplies a word after the last that was heard. The speaker may yet say it."""
    last = reading.parse_context.inputs.graph.last
    return any(edge.start == last for edge, _ in reading.steps)
