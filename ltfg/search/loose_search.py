"""The chart over a hypothesis's phrases in any order, and its derivations brought back to the input's own graph."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf

from lig.chart import Chart
from lig.derivation import Derivation, Edge, walk, with_edges
from lig.kbest import best_derivations
from lig.rules import GAP
from lig.space import search_space
from ltfg.grammar.compiler.rules import GOAL
from ltfg.search.chart_search import ChartSearch
from ltfg.search.lexical import meaning_label
from ltfg.search.loose_readings import LooseReadings
from repair import costs
from repair.jokers import WORDING, Evidence, evidence
from repair.order import LEFTOVER, ORDER, PARTIAL_NAME, REDUNDANT, AnyOrder, Move, Reading, Supply
from repair.rewording import SYNONYM
from repair.wording import ANY_MEANING

_SLACK = 19.0
"""What an analysis may pay for its words and their order, beyond the cheapest reading of each word."""
_BEAM = 16.0
"""Above the price of the rarest word that is left over, or such a word could never be."""
_MARGIN = 9.0
_BUDGET = 60_000
_MOST_DERIVATIONS = 40
_ENOUGH_DERIVATIONS = 8


def loose_derivations(search: ChartSearch, loose: LooseReadings, needed: int) -> Iterator[Derivation | Edge]:
    """Yield the best derivations of distinct meanings, with the notes that say what each took for granted.

    There is no search unless the words allow one of the `needed` meanings."""
    supplies, table = loose.supplies(), search.table
    space = loose_space(search, loose.readings, supplies)
    possible = loose.compiled.meanings_in(space)
    if not possible & needed:
        return
    readings, most = scoped(loose.readings, possible), loose.least_cost() + _SLACK
    order = AnyOrder(readings, supplies, loose.phrase_starts(), len(loose.words), most)
    chart = Chart(table, GOAL, order.boundary_costs(loose.parse_context.inputs.boundary_costs), search.unifier)
    chart.widen(space, _BEAM, inf, _MARGIN)
    chart.parse([order], _BUDGET)
    derivations = islice(best_derivations(chart.forest, _MARGIN, distinct=True), _MOST_DERIVATIONS)
    yield from islice(filter(None, (restored(each, loose) for _, each in derivations)), _ENOUGH_DERIVATIONS)
    search.cut_short |= chart.cut_short
    search.has_untried_orders |= chart.cut_short


def loose_space(search: ChartSearch, readings: Sequence[Reading], supplies: Sequence[Supply]) -> bytearray:
    """Return the search space that these words allow in any order."""
    symbols = {each.edge.symbol for each in readings} | {each.symbol for each in supplies}
    return search.masked(search_space(search.table, [(symbol, 1, 0) for symbol in symbols], 1))


def scoped(readings: Sequence[Reading], possible: int) -> list[Reading]:
    """Keep what holds in a meaning that is possible, and is cheaper there than any reading like it.

    One that holds only in some gets a label, or it could hide from the k best one that holds where it does not."""
    covered, kept = dict[tuple[object, ...], int](), list[Reading]()
    for each in sorted(readings, key=lambda each: each.penalty):
        key = (each.start, each.end, each.edge.symbol)
        if meanings := each.meanings & possible & ~covered.get(key, 0):
            covered[key] = covered.get(key, 0) | meanings
            is_general = covered[key] == possible
            label = each.label if is_general else meaning_label(str(len(kept)))
            kept.append(each._replace(meanings=ANY_MEANING if is_general else meanings, label=label))
    return kept


def restored(derivation: Derivation | Edge, loose: LooseReadings) -> Derivation | Edge | None:
    """Return a derivation over the input's vertices; None if its meaning does not allow how it reads some word."""
    nodes, usage = walk(derivation), loose.compiled.usage
    rules = (node.rule for node in nodes if isinstance(node, Derivation))
    meanings = sum({1 << usage.meaning_of_rule[rule] for rule in rules if rule in usage.meaning_of_rule})
    edges, changed = [node for node in nodes if isinstance(node, Edge)], dict[int, Edge]()
    vertex = loose.analysis.graph.last
    for edge in reversed(edges):
        note = edge.note
        if isinstance(note, Supply):
            if not note.meanings & meanings:
                return None
            changed[id(edge)] = _empty(edge.symbol, vertex, note.strategy, note.penalty)
            continue
        assert isinstance(note, Move)
        if not note.reading.meanings & meanings:
            return None
        reading = _of_the_same_value(note.reading, loose, nodes)
        vertex = reading.edge.start
        jumps = (_empty(GAP, vertex, ORDER.name, note.jump),) if note.jump else ()
        changed[id(edge)] = reading.edge._replace(gaps=jumps)
    for node in nodes:
        if isinstance(node, Derivation) and not _price_partial_name(node, changed, loose):
            return None

    def restore(edge: Edge) -> Edge:
        return changed[id(edge)]._replace(gaps=(*changed[id(edge)].gaps, *map(restore, edge.gaps)))

    return with_edges(derivation, restore)


def _empty(symbol: int, vertex: int, strategy: str, penalty: float) -> Edge:
    return Edge(symbol, vertex, vertex, 0, 0.0, Evidence((), strategy, penalty, kind=WORDING))


def _of_the_same_value(gap: Reading, loose: LooseReadings, nodes: Sequence[Derivation | Edge]) -> Reading:
    """A leftover is only redundant if another name for a value of the sentence has it: "robot vacuum cleaner"."""
    note, compiled = evidence(gap.edge), loose.compiled
    if note.strategy != LEFTOVER.name or REDUNDANT.name not in loose.strategies:
        return gap
    trees = (compiled.origins[node.rule].tree for node in nodes if isinstance(node, Derivation))
    values = {tree.meaning.value for tree in trees if tree and tree.meaning.value is not None}
    for symbol in compiled.vocabulary.symbols(loose.words[gap.start[0]]) if values else ():
        for rule in islice(compiled.values_with(symbol), 200):
            if (tree := compiled.origins[rule].tree) and tree.meaning.value in values:
                cheaper = note._replace(strategy=REDUNDANT.name, penalty=costs.REDUNDANT)
                return gap._replace(edge=gap.edge._replace(note=cheaper))
    return gap


def _price_partial_name(entry: Derivation, changed: dict[int, Edge], loose: LooseReadings) -> bool:
    """Give a name that was said in part its one price. Tell whether the part is enough to stand for it."""
    keys = [id(child) for child in entry.children if isinstance(child, Edge)]
    unsaid = [key for key in keys if evidence(changed[key]).strategy == PARTIAL_NAME.name]
    if not unsaid:
        return True
    words, compiled = (changed[key] for key in keys), loose.compiled
    heard = {edge.symbol for edge in words if edge.start < edge.end and evidence(edge).strategy in ("", SYNONYM.name)}
    heard &= loose.telling_symbols()
    is_common = all(compiled.lexicon.words[symbol] in compiled.usage.words for symbol in heard)
    penalty = (costs.PARTIAL_NAME + costs.COMMON_PART * is_common) / len(unsaid)
    for key in unsaid:
        changed[key] = changed[key]._replace(note=evidence(changed[key])._replace(penalty=penalty))
    return bool(heard) and compiled.is_value(entry.rule)
