"""Strategies for speech as people produce it, and for what a recognizer makes of silence.

Each finds stretches of a hypothesis that may be passed over, and leaves it to the chart which of them to use.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from lig.chart import Chart, Proposer
from lig.rules import GAP
from repair import costs
from repair.fixed_edges import FixedEdges
from repair.jokers import Anchor, Cues, Evidence, LexicalAnalysis, Strategy, Vocabulary, Words

_LONGEST_FALSE_START = 5
_LONGEST_LOOP = 20


class _Stretch(NamedTuple):
    first: int
    end: int
    cost: float
    unfinished_at: int | None = None
    """A word before which no sentence may have ended."""


def occurrences(words: Sequence[str], phrases: Collection[Words]) -> list[tuple[int, int]]:
    """The start and end of each of the phrases, wherever it is among the words."""
    present, found = set(words), []
    for phrase in phrases:
        if phrase[0] in present:
            for first in range(len(words)):
                if words[first] == phrase[0] and tuple(words[first : first + len(phrase)]) == phrase:
                    found.append((first, first + len(phrase)))
    return found


def _disfluencies(words: Words, cues: Cues) -> Iterator[_Stretch]:
    pauses = [*occurrences(words, cues.filled_pauses), *occurrences(words, cues.courtesies)]
    yield from (_Stretch(first, end, costs.FILLED_PAUSE) for first, end in pauses)
    fluent = sorted(set(range(len(words))).difference(*(range(first, end) for first, end in pauses)))
    for count, first in enumerate(fluent):
        for length, again in enumerate(fluent[count + 1 : count + 1 + _LONGEST_FALSE_START], 1):
            if not words[again].startswith(words[first]):
                continue
            before, after = ([words[place] for place in fluent[at : at + length]] for at in (count, count + length))
            # A stutter says the same again, its last word perhaps broken off: "turn o- turn on".
            if before[:-1] == after[:-1] and len(after) == length and after[-1].startswith(before[-1]):
                yield _Stretch(first, again, costs.STUTTER)
            # A restart goes back to the first word, and on another way.
            elif count == 0 and before[0] == after[0] and not occurrences(before, cues.conjunctions):
                yield _Stretch(first, again, costs.RESTART, unfinished_at=again)


class CorrectionCue(NamedTuple):
    first: int
    end: int
    may_negate: bool
    """Whether it may as well be a negation, as in "a hot dog, no chili"."""


def correction_cues(words: Words, analysis: LexicalAnalysis) -> list[CorrectionCue]:
    """Return the cues that have words on both sides. "No, sorry, I mean" is one cue."""
    cues, found = analysis.vocabulary.cues, list[CorrectionCue]()
    markers = sorted(occurrences(words, cues.corrections))
    run_on = [*markers, *occurrences(words, cues.filled_pauses)] if markers else []
    negating = occurrences(words, cues.negating_corrections) if markers else []
    for first, end in markers:
        while longer := [later for start, later in run_on if start == end]:
            end = max(longer)
        if first and end < len(words) and not (found and end <= found[-1].end):
            # Its last marker decides: "sorry, no chili" may negate, and "no, sorry, chili" does not.
            last = max(marker for marker in markers if marker[1] <= end)
            found.append(CorrectionCue(first, end, last in negating and _may_be_negated(words, end, analysis)))
    return found


def _may_be_negated(words: Words, place: int, analysis: LexicalAnalysis) -> bool:
    """Tell whether a word may name a thing. "No the", "no three" and "no turn" negate nothing, nor does "no, chili"."""
    vocabulary, word = analysis.vocabulary, words[place]
    starts = (analysis.graph.arcs[path[place]].start for path, x in _hypotheses(analysis) if x == words)
    if vocabulary.is_number(word) or any(start in analysis.stops for start in starts):
        return False
    if word in vocabulary.wording.function_words or word in vocabulary.wording.particles:
        return False
    return bool(_categories(word, vocabulary)) or not vocabulary.symbols(word)


def _hypotheses(analysis: LexicalAnalysis) -> Iterator[tuple[tuple[int, ...], Words]]:
    return zip(analysis.paths, analysis.sentences, strict=True)


def _categories(word: str, vocabulary: Vocabulary) -> set[int]:
    symbols = vocabulary.symbols(word)
    return {site for site, category in vocabulary.categories.items() if not category.words.isdisjoint(symbols)}


def _corrections(analysis: LexicalAnalysis, words: Words, _: Cues) -> Iterator[_Stretch]:
    """What stands before the cue is given up, as little of it as the grammar allows."""
    vocabulary = analysis.vocabulary
    for marker, end, may_negate in correction_cues(words, analysis):
        # A negation does not stand between two values of one kind in mid-sentence: "a small no large latte".
        if may_negate and not _categories(words[marker - 1], vocabulary) & _categories(words[end], vocabulary):
            continue
        for first in range(marker):
            if first == 0 or marker - first <= _LONGEST_FALSE_START:
                cost = costs.CORRECTION + costs.GIVEN_UP_WORD * (marker - first)
                yield _Stretch(first, end, cost, marker if may_negate else None)


def _retractions(analysis: LexicalAnalysis, words: Words, cues: Cues) -> Iterator[_Stretch]:
    """At the end, the cue alone, so that the decision can tell what was taken back; elsewhere, all that it follows."""
    for first, end in occurrences(words, cues.retractions):
        if first and end == len(words):
            yield _Stretch(first, end, costs.CORRECTION)
        elif first and not any(cue.may_negate and cue.end == end for cue in correction_cues(words, analysis)):
            yield _Stretch(0, end, costs.CORRECTION + costs.RETRACTED_WORD * first)


def _hallucinations(words: Words, cues: Cues) -> Iterator[_Stretch]:
    for first, end in occurrences(words, cues.stock_phrases):
        if first == 0 or end == len(words):
            yield _Stretch(first, end, costs.LOOP)
    # A loop repeats the last words up to the end, where it may be cut off.
    for period in range(1, min(_LONGEST_LOOP, len(words) // 2) + 1):
        first = len(words)
        while first > period and words[first - 1] == words[first - 1 - period]:
            first -= 1
        if len(words) - first >= period:
            yield _Stretch(first, len(words), costs.LOOP)


def _bridges(
    analysis: LexicalAnalysis, name: str, find: Callable[[Words, Cues], Iterable[_Stretch]], symbol: int = GAP
) -> FixedEdges:
    bridges, arcs = FixedEdges(symbol, analysis.vocabulary.next_command), analysis.graph.arcs
    for path, words in zip(analysis.paths, analysis.sentences, strict=True):
        for first, end, penalty, unfinished_at in find(words, analysis.vocabulary.cues):
            cost = penalty + sum(arcs[number].cost for number in path[first:end])
            note = Evidence(path[first:end], name, penalty)
            vertex = None if unfinished_at is None else arcs[path[unfinished_at]].start
            bridges.add(arcs[path[first]].start, arcs[path[end - 1]].end, cost, note, vertex)
    return bridges


def _conjunctions(words: Words, cues: Cues) -> Iterator[_Stretch]:
    return (_Stretch(first, end, costs.NEXT_COMMAND) for first, end in occurrences(words, cues.conjunctions))


def _sequence(analysis: LexicalAnalysis) -> Proposer:
    """Another command may follow a conjunction or a stop, or begin where the first word comes again."""
    bridges = _bridges(analysis, "sequence", _conjunctions, analysis.vocabulary.next_command)
    arcs = analysis.graph.arcs
    again = {arcs[arc].start for path in analysis.paths for arc in path[1:] if arcs[arc].label == arcs[path[0]].label}
    for vertex in sorted(again.union(analysis.stops)):
        note = Evidence((), "sequence", costs.NEXT_SENTENCE)
        bridges.add(vertex, vertex, note.penalty, note)
    return bridges


class _Corrector(Proposer):
    """A correction may leave out the words after the value, as in "five minutes, no, nine"; they are carried over."""

    def __init__(self, analysis: LexicalAnalysis, bridges: FixedEdges) -> None:
        self.bridges = bridges
        given_up = {arc for edges in bridges.edges.values() for *_, note in edges for arc in note.arcs}
        words = [word for word in analysis.words if word.evidence.arcs[0] in given_up and word.symbol != GAP]
        # A number in digits stands for a whole range, and has no value unless it was heard.
        self.carried = sorted({word.symbol for word in words if analysis.vocabulary.sounds[word.symbol]})

    def depart(self, chart: Chart, vertex: int) -> None:
        self.bridges.depart(chart, vertex)
        for symbol in self.carried if vertex == chart.last else ():
            if chart.is_worth(symbol, vertex, vertex, costs.CARRIED_WORD):
                note = Evidence((), "correction", costs.CARRIED_WORD)
                chart.add_edge(symbol, vertex, vertex, costs.CARRIED_WORD, note)


def false_starts(analysis: LexicalAnalysis) -> FixedEdges:
    """Return the gaps that pass over the cue of a correction, with the words just before it."""
    return _bridges(analysis, "correction", partial(_corrections, analysis))


def _correction(analysis: LexicalAnalysis) -> Proposer:
    bridges = false_starts(analysis)
    return _Corrector(analysis, bridges) if bridges.edges else bridges


def _gaps(analysis: LexicalAnalysis) -> list[Anchor]:
    return [(symbol, analysis.graph.last, 0) for symbol in (GAP, analysis.vocabulary.next_command)]


def _retraction(analysis: LexicalAnalysis) -> Proposer:
    return _bridges(analysis, "retraction", partial(_retractions, analysis))


DISFLUENCY = Strategy("disfluency", partial(_bridges, name="disfluency", find=_disfluencies), _gaps)
HALLUCINATION = Strategy("hallucination", partial(_bridges, name="hallucination", find=_hallucinations), _gaps)
RETRACTION = Strategy("retraction", _retraction, _gaps)
CORRECTION = Strategy("correction", _correction)
SEQUENCE = Strategy("sequence", _sequence, _gaps)
SPONTANEOUS = (DISFLUENCY, CORRECTION, RETRACTION, HALLUCINATION, SEQUENCE)
AS_SPOKEN = frozenset(strategy.name for strategy in SPONTANEOUS if strategy is not HALLUCINATION)
"""The names of those that pass over what the speaker really said."""
