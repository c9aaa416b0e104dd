"""Corrections that reach back over words which still hold: "two hamburgers, make that three".

The input's own chart can only give up the words just before a cue. Here the words after the cue take the place of the
phrase that they parallel, and a chart reads the hypothesis in that order, with the input's own edges.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, compress, islice
from typing import NamedTuple, cast

from lig.chart import Chart
from lig.derivation import Derivation, Edge, walk, with_edges
from lig.kbest import best_derivations
from lig.rules import GAP
from lig.space import search_space
from ltfg.grammar.compiler.rules import GOAL
from ltfg.search.candidates import Candidate, candidate
from ltfg.search.chart_search import BUDGET
from ltfg.search.domains import DomainParse
from ltfg.search.rewording import is_faithful
from repair import costs
from repair.fixed_edges import FixedEdges
from repair.jokers import Evidence, Word
from repair.rewording import REWORDING, InPlace
from repair.spontaneous import CORRECTION, DISFLUENCY, SEQUENCE, correction_cues, false_starts

_MOST_HYPOTHESES = 3
_MOST_WORDS = 60
_LONGEST_PHRASE = 6
_MOST_SPLICES = 60
_MOST_DERIVATIONS = 8
_MARGIN = 7.5


class _Splice(NamedTuple):
    """Stretches of a hypothesis, by the numbers of their words."""

    old: range
    cue: range
    new: range

    @property
    def kept(self) -> range:
        return range(self.old.stop, self.cue.start)


def with_corrections(parse: DomainParse, found: list[Candidate]) -> list[Candidate]:
    """Add the readings that correct an earlier phrase. If the best hypothesis has one, those that give up more go."""
    if CORRECTION not in parse.search.strategies:
        return found
    analysis = parse.search.analysis
    for rank, (path, words) in enumerate(zip(analysis.paths[:_MOST_HYPOTHESES], analysis.sentences, strict=False)):
        cues = correction_cues(words, analysis) if len(words) <= _MOST_WORDS else []
        stretches = [range(cue.first, cue.end) for cue in cues if not cue.may_negate]
        if stretches and (spliced := _Splicer(parse, path).candidates(stretches)):
            found = [each for each in found if rank or not _corrects(each)] + spliced
    return found


def _corrects(each: Candidate) -> bool:
    return any(note.strategy == CORRECTION.name for _, note in each.steps)


class _Splicer:
    def __init__(self, parse: DomainParse, path: Sequence[int]) -> None:
        self._parse, self._path, self._arcs = parse, path, parse.inputs.graph.arcs
        self._words = [self._arcs[arc].label for arc in path]
        self._language = parse.inputs.lexicon.language
        self._wording = parse.parse_context.compiled.vocabulary.wording
        self._kinds = self._kinds_of_words()
        self._edges = [*self._edges_of_input()]

    def candidates(self, cues: Sequence[range]) -> list[Candidate]:
        """Return the readings of the first splice that parses, or none if the input's own chart has them.

        Where a sentence has items, that chart would rather give up all of them than pay for their rules."""
        is_needed = bool(self._parse.parse_context.compiled.grammar.shape.items)
        ends = [*(cue.start for cue in cues[1:]), len(self._words)]
        splices = sorted(chain.from_iterable(map(self._splices, cues, ends)), key=self._preference)
        for splice in splices[:_MOST_SPLICES] if is_needed or any(splice.kept for splice in splices) else ():
            if derivations := self._derivations(splice):
                found = (candidate(each, self._parse.parse_context) for each in derivations if is_needed or splice.kept)
                return list(filter(self._parse.search.restriction.allows, filter(is_faithful, found)))
        return []

    def _kinds_of_words(self) -> list[set[Hashable]]:
        """Return what each word may be a value of. Two words of one kind are parallel."""
        context, symbols = self._parse.parse_context, defaultdict[int, set[int]](set)
        for word in context.words:
            for arc in word.evidence.arcs:
                # The "taco" in "tacos" counts, but not the "a" in "and".
                label = self._arcs[arc].label
                if 2 * len(context.compiled.lexicon.words.get(word.symbol, label)) > len(label):
                    symbols[arc].add(word.symbol)
        categories, found = context.compiled.vocabulary.categories, []
        for arc, label in zip(self._path, self._words, strict=True):
            kinds: set[Hashable] = {site for site, each in categories.items() if symbols[arc] & each.words}
            # A conjunction may be part of a value, but it parallels none.
            kinds = set() if (label,) in self._language.phrases("conjunctions") else kinds
            kinds |= {"number"} if self._language.is_number(label) else set()
            found.append(kinds or {frozenset((label, other)) for other in self._language.opposites_of(label)})
        return found

    def _splices(self, cue: range, next_cue: int) -> Iterator[_Splice]:
        """Yield each earlier phrase whose every value has a parallel in some words after the cue."""
        for end in range(cue.stop + 1, min(cue.stop + _LONGEST_PHRASE, next_cue) + 1):
            new = range(cue.stop, end)
            kinds, repeated = set().union(*self._kinds[cue.stop : end]), self._words[cue.stop : end]
            is_a_number = all("number" in each for each in self._kinds[cue.stop : end])
            is_parallel = [bool(kinds & self._kinds[at]) or self._words[at] in repeated for at in range(cue.start)]
            for last in compress(range(cue.start), is_parallel):
                for first in reversed(range(max(0, last + 1 - _LONGEST_PHRASE), last + 1)):
                    if not is_parallel[first] and not self._is_function_word(first):
                        break
                    old = range(first, last + 1)
                    # An article alone is a count, which only a number parallels.
                    if any(kinds & self._kinds[at] and (is_a_number or self._is_value(at)) for at in old):
                        yield _Splice(old, cue, new)

    def _is_function_word(self, place: int) -> bool:
        word = self._words[place]
        return word in self._wording.function_words and (word,) not in self._language.phrases("conjunctions")

    def _is_value(self, place: int) -> bool:
        return bool(self._kinds[place]) and self._words[place] not in self._wording.function_words

    def _preference(self, splice: _Splice) -> tuple[bool, int, int]:
        """A thing that is named again comes first, as in "three tacos"; then the nearest phrase, and the smallest."""

        def things(places: range) -> set[str]:
            values = (at for at in places if self._is_value(at) and "number" not in self._kinds[at])
            return {self._language.stem(self._words[at]) for at in values}

        is_named_again = bool(things(splice.old)) and things(splice.old) == things(splice.new)
        return not is_named_again, len(splice.kept), len(splice.old)

    def _edges_of_input(self) -> Iterator[tuple[Word, bool]]:
        """Yield its words and the repairs that need no search, each with whether a gap may follow it."""
        search, context = self._parse.search, self._parse.parse_context
        yield from ((word, True) for word in context.words)
        yield from ((word, False) for word in context.open_words)
        others = [each.begin(search.analysis) for each in (DISFLUENCY, SEQUENCE) if each in search.strategies]
        for proposer in (*others, false_starts(search.analysis)):
            if isinstance(proposer, FixedEdges):
                yield from ((Word(proposer.symbol, *edge), True) for edge in proposer.unconditional())
        for strategy in (each for each in REWORDING if each in search.strategies):
            for start, leaving in InPlace(strategy.name, search.analysis).edges.items():
                yield from ((Word(symbol, start, end, *edge), True) for (symbol, end), edge in leaving.items())

    def _derivations(self, splice: _Splice) -> list[Derivation | Edge]:
        search, inputs = self._parse.search, self._parse.inputs
        pieces = range(splice.old.start), splice.new, splice.kept, range(splice.new.stop, len(self._path))
        boundary_costs, placed = [0.0], list[tuple[Word, bool, int, int]]()
        for piece in filter(None, pieces):
            own, (start, end) = {self._path[at] for at in piece}, self._span(piece)
            edges = [each for each in self._edges if each[0].evidence.arcs and own.issuperset(each[0].evidence.arcs)]
            vertices = sorted({start, end, *(vertex for word, _ in edges for vertex in (word.start, word.end))})
            number = {vertex: count for count, vertex in enumerate(vertices, len(boundary_costs) - 1)}
            boundary_costs += [inputs.boundary_costs[vertex] for vertex in vertices[1:]]
            placed += [(word, takes_gaps, number[word.start], number[word.end]) for word, takes_gaps in edges]
        chart = Chart(search.table, GOAL, boundary_costs, search.unifier)
        for word, takes_gaps, start, end in placed:
            chart.add_edge(word.symbol, start, end, word.cost, word, word.label, 0, takes_gaps)
        anchors = [(word.symbol, start, end) for word, _, start, end in placed]
        chart.widen(search.masked(search_space(search.table, anchors, len(boundary_costs) - 1)))
        chart.parse(budget=BUDGET // _MOST_SPLICES)
        best = islice(best_derivations(chart.forest, _MARGIN, distinct=True), _MOST_DERIVATIONS)
        return [self._on_the_input(derivation, splice) for _, derivation in best]

    def _on_the_input(self, derivation: Derivation | Edge, splice: _Splice) -> Derivation | Edge:
        """Give each edge its place in the input again, and pass over the old phrase and the cue."""
        given_up = (
            self._gap(splice.old, costs.GIVEN_UP_WORD * len(splice.old)),
            self._gap(splice.cue, costs.CORRECTION),
        )
        first = next(node for node in walk(derivation) if isinstance(node, Edge))

        def restored(edge: Edge) -> Edge:
            word, gaps = cast(Word, edge.note), (*map(restored, edge.gaps), *(given_up if edge is first else ()))
            return edge._replace(start=word.start, end=word.end, note=word.evidence, gaps=gaps)

        return with_edges(derivation, restored)

    def _gap(self, places: range, penalty: float) -> Edge:
        note = Evidence(tuple(self._path[at] for at in places), CORRECTION.name, penalty)
        return Edge(GAP, *self._span(places), 0, penalty, note)

    def _span(self, places: range) -> tuple[int, int]:
        return self._arcs[self._path[places[0]]].start, self._arcs[self._path[places[-1]]].end
