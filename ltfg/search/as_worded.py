"""A single string that is a sentence but for its pauses, harmless phrases and plain synonyms.

Such a string is taken at its word, like one that parses as it stands. In the usual search it would have rivals that
mend what needs no mending: an entry of a long list is so unlikely that it is cheaper to drop it than to read it.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf

from lig.kbest import best_derivations
from lig.rules import GAP
from ltfg.search.candidates import Candidate, candidate
from ltfg.search.chart_search import BUDGET, ChartSearch
from ltfg.search.domains import DomainParse
from ltfg.search.loose_readings import leftover_price
from ltfg.search.rewording import is_faithful
from repair import costs
from repair.jokers import WORDING, Evidence
from repair.order import LEFTOVER
from repair.rewording import FINDERS, rewordings
from repair.spontaneous import DISFLUENCY, occurrences
from repair.wording import ANY_MEANING

_PRECEDENCE = 100.0
"""Penalties are multiplied by this in the chart, so that no saving on rules pays for one more rewording."""
_BEAM = 30.0
_LONG, _MOST_LEFT_OVER = 12, 3
_MARGIN = 12.0
_MOST_DERIVATIONS = 16


def as_worded(parse: DomainParse) -> list[Candidate]:
    """Return the candidates that need only what is surely wording, and the least of it."""
    return _least_reworded(parse, [*_offers(parse, costs.OWN_SYNONYM)])


def with_words_left_over(parse: DomainParse) -> list[Candidate]:
    """Return the candidates of a long string with any rewording, and a few words left over.

    The search in any order finds those of a short one, but spends its budget on the orders of a long one."""
    path, inputs = parse.inputs.paths[0], parse.inputs
    if len(path.arcs) < _LONG or LEFTOVER not in parse.search.strategies or inputs.unit.name != "words":
        return []
    offers = [*_offers(parse, inf)]
    for arc, token in zip(path.arcs, path.tokens, strict=True):
        price = leftover_price(parse.parse_context, arc, token.spelling)
        offers.append((GAP, Evidence((arc,), LEFTOVER.name, price, kind=WORDING)))
    return [each for each in _least_reworded(parse, offers) if len(each.leftovers) <= _MOST_LEFT_OVER]


def _least_reworded(parse: DomainParse, offers: Sequence[tuple[int, Evidence]]) -> list[Candidate]:
    """Parse with these edges beside the words as written. Free text is left out, as any word may be meant in it."""
    parse_context, arcs = parse.parse_context, parse.inputs.graph.arcs
    known = parse.known_arcs() | {arc for _, note in offers for arc in note.arcs}
    if not offers or not known.issuperset(parse.inputs.paths[0].arcs):
        return []
    search = ChartSearch(parse_context._replace(open_words=()), parse.search.table, (), None, parse.search.restriction)
    for symbol, note in offers:
        search.chart.add_edge(
            symbol, arcs[note.arcs[0]].start, arcs[note.arcs[-1]].end, _PRECEDENCE * note.penalty, note
        )
    search.chart.widen(search.masked(search.table.in_use), _PRECEDENCE * _BEAM)
    search.chart.parse(budget=BUDGET)
    derivations = islice(best_derivations(search.chart.forest, _MARGIN, distinct=True), _MOST_DERIVATIONS)
    found = filter(is_faithful, (candidate(each, parse_context) for _, each in derivations))
    return [] if search.chart.cut_short else [*filter(search.restriction.allows, found)]


def _offers(parse: DomainParse, dearest: float) -> Iterator[tuple[int, Evidence]]:
    """Yield the edges for the pauses, and for the rewordings up to a price."""
    if parse.inputs.unit.name != "words":
        return
    analysis, path = parse.search.analysis, parse.inputs.paths[0]
    strategies, vocabulary = {strategy.name for strategy in parse.search.strategies}, analysis.vocabulary
    arcs, words = tuple(path.arcs), tuple(token.spelling for token in path.tokens)
    pauses = (*vocabulary.cues.filled_pauses, *vocabulary.cues.courtesies)
    for first, end in occurrences(words, pauses) if DISFLUENCY.name in strategies else ():
        yield GAP, Evidence(arcs[first:end], DISFLUENCY.name, costs.FILLED_PAUSE)
    for strategy in filter(strategies.__contains__, FINDERS):
        for first, end, meant, penalty, meanings in rewordings(analysis, strategy, words):
            if meanings == ANY_MEANING and penalty <= dearest and not meant[1:]:
                note = Evidence(arcs[first:end], strategy, penalty, kind=WORDING)
                yield from ((symbol, note) for symbol in (vocabulary.symbols(meant[0]) if meant else (GAP,)))
