"""Strategies for people's own wording: the speaker said what was heard, and meant a sentence of the grammar.

Each finds the stretches of a hypothesis that may stand for words of the grammar, or for nothing. The chart is offered
them in place, beside the repairs by sound; `repair.order` offers them in any order.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple, cast

from lig.chart import Chart, Proposer
from lig.rules import GAP
from repair import costs
from repair.jokers import WORDING, Evidence, LexicalAnalysis, Strategy, Vocabulary, Words
from repair.spontaneous import occurrences
from repair.wording import ANY_MEANING

_SHORTEST_NOUN, _LONGEST_COMPOUND = 3, 40


class Rewording(NamedTuple):
    """The words of a hypothesis from `first` to `end` may stand for `meant`, in one of these `meanings`."""

    first: int
    end: int
    meant: Words
    cost: float
    meanings: int = ANY_MEANING


def _harmless_phrases(words: Words, vocabulary: Vocabulary) -> Iterator[Rewording]:
    wording = vocabulary.wording
    for first, word in enumerate(words):
        for heard, _, cost, meanings in wording.harmless.get(word, ()):
            if words[first : (end := first + len(heard))] == heard:
                # A preposition or an article at the very end has lost its noun, which may have mattered.
                is_dangling = end == len(words) and word in wording.function_words and len(heard) == 1
                yield Rewording(first, end, (), cost + costs.DANGLING * is_dangling, meanings)
        if word in wording.before_numbers and any(map(wording.is_number, words[first + 1 : first + 2])):
            yield Rewording(first, first + 1, (), costs.PREPOSITION)
    wish = _end_of_wish(words, vocabulary)
    for first, end in occurrences(words, wording.after_wishes) if wish < len(words) else ():
        if first >= wish:
            yield Rewording(first, end, (), costs.HARMLESS)


def _end_of_wish(words: Words, vocabulary: Vocabulary) -> int:
    """Return where the first wish ends. Before one, "turned off" and "is off" make a statement."""
    return min((end for _, end in occurrences(words, vocabulary.wording.wishes)), default=len(words))


def _wake_words(words: Words, vocabulary: Vocabulary) -> Iterator[Rewording]:
    """Yield those with nothing but their like, or courtesies, between them and an end of the hypothesis."""
    found = occurrences(words, vocabulary.wording.wake_words)
    cues = vocabulary.cues
    passable = sorted([*found, *occurrences(words, [*cues.courtesies, *cues.filled_pauses])]) if found else []
    opening, closing = {0}, {len(words)}
    for first, end in passable:
        opening.update([end] * (first in opening))
    for first, end in reversed(passable):
        closing.update([first] * (end in closing))
    yield from (Rewording(x, end, (), costs.WAKE_WORD) for x, end in found if x in opening or end in closing)
    # After a greeting, any word that could be nothing else is taken for a name: "hey fridge".
    if words[2:] and words[0] in vocabulary.wording.greetings and vocabulary.wording.may_be_a_name(words[1]):
        yield from [Rewording(0, 2, (), costs.UNKNOWN_NAME)] * (not vocabulary.symbols(words[1]))


def _stems(words: Words, vocabulary: Vocabulary) -> Words:
    """Return the stem of each word. A past form is left as it is, unless it follows a wish."""
    wording, wish = vocabulary.wording, _end_of_wish(words, vocabulary)
    stems = [word if at < wish and wording.is_past(word) else wording.stem(word) for at, word in enumerate(words)]
    for at, (word, following) in enumerate(pairwise(words)):
        # "The kettle's on" is a statement too.
        if word.endswith(wording.elided_verbs) and (following in wording.states or following in wording.light_words):
            stems[at] = word
    return tuple(stems)


def _inflections(words: Words, vocabulary: Vocabulary) -> Iterator[Rewording]:
    """Yield other forms of a real word. One that no dictionary has was misheard, as "mediumized" for "medium iced"."""
    is_a_word = vocabulary.wording.is_a_word
    for place, (word, stem) in enumerate(zip(words, _stems(words, vocabulary), strict=True)):
        if word not in vocabulary.wording.function_words:
            others = (other for other in vocabulary.with_stem(stem) if other != word and is_a_word(word))
            yield from (Rewording(place, place + 1, (other,), costs.INFLECTION) for other in others)
            yield from (Rewording(place, place + 1, meant, costs.SYNONYM) for meant in _uncompounded(word, vocabulary))


def _uncompounded(word: str, vocabulary: Vocabulary) -> set[Words]:
    """Return the grammar's phrases for a compound that it lacks: "licht in der küche" for "küchenlicht"."""
    wording, found = vocabulary.wording, set[Words]()
    if not wording.compound_links or len(word) > _LONGEST_COMPOUND or vocabulary.symbols(word):
        return found

    def forms(part: str) -> set[Words]:
        stem = wording.stem(part)
        synonyms = (x for x in wording.synonyms.get(stem, ()) if x.heard == (stem,) and x.meanings == ANY_MEANING)
        others = {(other,) for other in vocabulary.with_stem(stem)}
        return others.union(*(_in_grammar(each.meant, vocabulary) for each in synonyms))

    joins = [(), *(join for join in wording.compound_joins if all(map(vocabulary.symbols, join)))]
    for cut in range(_SHORTEST_NOUN, len(word) - _SHORTEST_NOUN + 1):
        heads = forms(word[cut:])
        for part in {word[:cut].removesuffix(link) for link in wording.compound_links} if heads else ():
            for head, modifier in product(heads, forms(part)):
                found.update([modifier + head], (head + join + modifier for join in joins))
    return found


def _synonyms(words: Words, vocabulary: Vocabulary) -> Iterator[Rewording]:
    elided, particles = vocabulary.wording.elided_verbs, vocabulary.wording.particles
    stems = tuple(x if x.endswith(elided) else stem for x, stem in zip(words, _stems(words, vocabulary), strict=True))
    for first, stem in enumerate(stems):
        for heard, targets, cost, meanings in vocabulary.wording.synonyms.get(stem, ()):
            end = first + len(heard)
            if stems[first:end] == heard:
                cost += costs.INFLECTION * (words[first] != stem and vocabulary.wording.is_past(words[first]))
                for meant in _in_grammar(targets, vocabulary) - {words[first:end]}:
                    yield Rewording(first, end, meant, cost, meanings)
            elif len(heard) == 2 and heard[1] in particles and heard[1] in stems[end:]:
                # A particle may follow the object: "shut the lights off".
                particle, found = stems.index(heard[1], end), _in_grammar(targets, vocabulary)
                yield from [Rewording(first, first + 1, (), cost, meanings)] * bool(found)
                for meant in found - {heard[1:]}:
                    yield Rewording(particle, particle + 1, meant, costs.PARTICLE, meanings)


def _in_grammar(phrases: Iterable[Words], vocabulary: Vocabulary) -> set[Words]:
    """Return the phrases whose words the grammar has, each without those that can be supplied apart."""
    wording, found = vocabulary.wording, set[Words]()
    for phrase in phrases:
        kept = tuple(word for word in phrase if word not in wording.light_words) or phrase
        if all(map(vocabulary.symbols, kept)):
            found.add(kept)
    return found


def _fused_numbers(words: Words, vocabulary: Vocabulary) -> Iterator[Rewording]:
    """Yield "to fifty" for a recognizer's "250" or "2:50", unless the number has a preposition of its own."""
    wording = vocabulary.wording
    for first, word in enumerate(words):
        preposition = wording.digit_homophones.get(word[0])
        if not (preposition and word.isdecimal()) or (first and words[first - 1] in wording.function_words):
            continue
        rest, end = (word[1:], first + 1) if word[1:] else ("".join(words[first + 1 : first + 2]), first + 2)
        is_in_range = bool(word[1:]) and vocabulary.is_in_a_range(word)
        if rest.isdecimal() and len(rest) > 1 and rest[0] != "0" and not is_in_range:
            meant = (preposition, *wording.said_as(rest))
            yield from [Rewording(first, end, meant, costs.FUSED_NUMBER)] * all(map(vocabulary.symbols, meant))


FINDERS: dict[str, Callable[[Words, Vocabulary], Iterable[Rewording]]] = {
    "harmless": _harmless_phrases,
    "wake-word": _wake_words,
    "inflection": _inflections,
    "synonym": _synonyms,
    "fused-number": _fused_numbers,
}


def rewordings(analysis: LexicalAnalysis, strategy: str, words: Words) -> list[Rewording]:
    """Return what a strategy finds in one hypothesis, in an order that is the same on every run."""
    if (strategy, words) not in analysis.found:
        are_words = analysis.arcs_in_a_word == 1
        analysis.found[strategy, words] = sorted(FINDERS[strategy](words, analysis.vocabulary)) if are_words else []
    return cast(list[Rewording], analysis.found[strategy, words])


class InPlace(Proposer):
    """Offers the rewordings that need one edge, and hold in any meaning."""

    def __init__(self, strategy: str, analysis: LexicalAnalysis) -> None:
        self.edges: dict[int, dict[tuple[int, int], tuple[float, Evidence]]] = {}
        arcs, vocabulary = analysis.graph.arcs, analysis.vocabulary
        for path, words in zip(analysis.paths, analysis.sentences, strict=True):
            for first, end, meant, penalty, meanings in rewordings(analysis, strategy, words):
                if meanings != ANY_MEANING or meant[1:]:
                    continue
                note = Evidence(path[first:end], strategy, penalty, kind=WORDING)
                edge = (penalty + sum(arcs[number].cost for number in note.arcs), note)
                leaving = self.edges.setdefault(arcs[path[first]].start, {})
                for symbol in vocabulary.symbols(meant[0]) if meant else (GAP,):
                    key = (symbol, arcs[path[end - 1]].end)
                    leaving[key] = min(leaving.get(key, edge), edge)

    def depart(self, chart: Chart, vertex: int) -> None:
        for (symbol, end), (cost, note) in self.edges[vertex].items() if vertex in self.edges else ():
            if chart.is_worth(symbol, vertex, end, cost):
                chart.add_edge(symbol, vertex, end, cost, note)


REWORDING = tuple(Strategy(name, partial(InPlace, name)) for name in FINDERS)
HARMLESS, WAKE_WORD, INFLECTION, SYNONYM, FUSED_NUMBER = REWORDING
