"""The sentences of the grammar that some of a hypothesis's words make, when they are read in a given row."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from math import inf

from lig.chart import Chart
from lig.kbest import best_derivations
from ltfg.grammar.compiler.rules import GOAL
from ltfg.search.candidates import Candidate, candidate
from ltfg.search.chart_search import ChartSearch
from ltfg.search.expressions import Leaf
from ltfg.search.loose_readings import LooseReadings
from ltfg.search.loose_search import loose_space, restored, scoped
from ltfg.search.readings import one_reading_each
from ltfg.search.rewording import is_bare_name, is_faithful, values_of
from repair import costs
from repair.coordination import ClauseTrie, Row
from repair.distance import distance

_BEAM = 12.0
_MARGIN = 6.0
_BUDGET = 60_000
_MOST_DERIVATIONS = 6


class Clause:
    """One sentence that a row of words makes. `cost` is that of its rules and of how it reads the words."""

    def __init__(self, row: Row, sentence: Candidate, cost: float, places: dict[int, int]) -> None:
        self.row, self.sentence, self.cost, self._places = row, sentence, cost, places

    def words_of(self, leaves: Iterable[Leaf]) -> set[int]:
        return {self._places[arc] for leaf in leaves for arc in leaf.arcs()}

    @cached_property
    def read(self) -> set[int]:
        """The words that it does not pass over."""
        return self.words_of(self.sentence.phrase.leaves)

    @cached_property
    def values(self) -> list[set[int]]:
        """The words of each value."""
        return [words for leaves in values_of(self.sentence.phrase) if (words := self.words_of(leaves))]

    @cached_property
    def free_text(self) -> set[int]:
        any_word = self.sentence.parse_context.compiled.any_word
        return self.words_of(leaf for leaf in self.sentence.phrase.leaves if leaf.edge.symbol == any_word)

    @cached_property
    def is_bare(self) -> bool:
        return is_bare_name(self.sentence.phrase, self.sentence.parse_context.compiled)


class Clauses:
    """Parses rows of one hypothesis's words, many in one chart and each only once."""

    def __init__(self, search: ChartSearch, loose: LooseReadings) -> None:
        self._search, self._loose, self._supplies = search, loose, loose.supplies()
        self._space = loose_space(search, loose.readings, self._supplies)
        self._readings = scoped(loose.readings, loose.compiled.meanings_in(self._space))
        self._places = {arc: place for place, arc in enumerate(loose.arcs)}
        self._roots, self._found = dict[Row, tuple[Chart, list[int]]](), dict[Row, list[Clause]]()
        self._unrestricted: dict[Row, tuple[Chart, ClauseTrie]] = {}

    def parse(self, rows: Iterable[Row]) -> None:
        new = [row for row in dict.fromkeys(rows) if row not in self._roots]
        if not new:
            return
        (chart, trie), roots = self._chart(new, self._space), dict[int, list[int]]()
        for item in chart.forest.with_symbol(GOAL):
            if item.start == 0 and item.state < 0:
                roots.setdefault(item.end, []).append(item.number)
        self._roots.update((row, (chart, roots.get(trie.ends[row], []))) for row in new)

    def of(self, row: Row) -> list[Clause]:
        """Return the clauses of a row that has been parsed."""
        if row not in self._found:
            self._found[row] = [*self._clauses(row)] if self._roots[row][1] else []
        return self._found[row]

    def expects(self, row: Row, word: str) -> bool:
        """Tell whether any rule may go on with a word after a row, even one whose other words were not heard."""
        symbols = self._loose.compiled.vocabulary.symbols(word)
        if not symbols:
            return False
        if row not in self._unrestricted:
            self._unrestricted[row] = self._chart([row], self._search.masked(self._search.table.in_use))
        chart, trie = self._unrestricted[row]
        return any(chart.is_expected(symbol, trie.ends[row], 0.0) for symbol in symbols)

    def _chart(self, rows: Iterable[Row], space: bytearray) -> tuple[Chart, ClauseTrie]:
        trie = ClauseTrie(rows, self._readings, self._supplies, self._loose.parse_context.inputs.boundary_costs)
        chart = Chart(self._search.table, GOAL, trie.boundary_costs, self._search.unifier)
        chart.widen(space, _BEAM, inf, inf)
        chart.parse([trie], _BUDGET)
        self._search.cut_short |= chart.cut_short
        return chart, trie

    def _clauses(self, row: Row) -> Iterator[Clause]:
        (chart, roots), parse_context, found = self._roots[row], self._loose.parse_context, list[Candidate]()
        for _, derivation in islice(best_derivations(chart.forest, _MARGIN, True, roots), _MOST_DERIVATIONS):
            if whole := restored(derivation, self._loose):
                sentence = candidate(whole, parse_context, is_part=True)
                sentence.cost += _misheard(sentence)
                found += [sentence] * (is_faithful(sentence) and not sentence.phrase.is_invented)
        # Words that parse as they stand are taken at their word.
        found = [each for each in found if each.is_exact] or found
        if parse_context.compiled.grammar.conventions.has_one_reading:
            found = one_reading_each(found, parse_context.compiled)
        return (Clause(row, sentence, sentence.cost, self._places) for sentence in found)


def _misheard(sentence: Candidate) -> float:
    """Return what its repairs by sound cost, in place of the vote, which is taken only on the whole utterance."""
    phones, steps = sentence.parse_context.inputs.phones, zip(sentence.said, sentence.steps, strict=True)
    return costs.PHONE * sum(distance(said, phones(note.arcs)) for said, (_, note) in steps if note.replaces)
