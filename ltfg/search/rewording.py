"""The sentences of the grammar that the speaker may have worded differently, and those that go too far."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf

from lig.rules import GAP
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.search.candidates import Candidate, candidate
from ltfg.search.domains import DomainParse
from ltfg.search.expressions import Leaf
from ltfg.search.interpretation import Phrase
from ltfg.search.loose_readings import LooseReadings
from ltfg.search.loose_search import loose_derivations
from repair.jokers import WORDING, evidence
from repair.order import IMPLIED, LEFTOVER, LOOSE, PARTIAL_NAME
from repair.rewording import FINDERS, SYNONYM
from repair.spontaneous import CORRECTION, occurrences
from repair.wording import ANY_MEANING, Words

_MOST_HYPOTHESES = 2
_MOST_WORDS = 30
_MOST_UNKNOWN_WORDS = 2
_MOST_UNKNOWN_IF_FORCED = 4
_NAMES = frozenset([*FINDERS, *(strategy.name for strategy in LOOSE)])


class Reworder:
    """Reads the best few hypotheses of one parse loosely: first by their wording alone, and on request with guesses."""

    def __init__(self, parse: DomainParse) -> None:
        self._parse, strategies = parse, {strategy.name for strategy in parse.search.strategies}
        is_on = not strategies.isdisjoint(_NAMES) and parse.inputs.unit.name not in ("phones", "syllables")
        paths = [path for path in parse.inputs.paths[: _MOST_HYPOTHESES * is_on] if len(path.arcs) <= _MOST_WORDS]
        self._hypotheses = [LooseReadings(parse.parse_context, parse.search.analysis, x, strategies) for x in paths]

    def accounted(self) -> list[Candidate]:
        """Return the candidates in which the wording explains every word."""
        return self._candidates(self._hypotheses, 0)

    def guessed(self, is_forced: bool) -> list[Candidate]:
        hypotheses = self._hypotheses if is_forced else self._hypotheses[:1]
        most_unknown = _MOST_UNKNOWN_IF_FORCED if is_forced else _MOST_UNKNOWN_WORDS
        for loose in hypotheses:
            if len(loose.words) - len(loose.known) <= most_unknown:
                loose.widen()
        return self._candidates([loose for loose in hypotheses if loose.is_wide], most_unknown)

    def _candidates(self, hypotheses: Sequence[LooseReadings], most_unknown: int) -> list[Candidate]:
        parse, found = self._parse, list[Candidate]()
        with_free_text = parse.parse_context.compiled.usage.meanings_with_free_text()
        for rank, loose in enumerate(hypotheses):
            # Only free text can hold more unknown words, and it is sought in the best hypothesis alone.
            is_near = len(loose.words) - len(loose.known) <= most_unknown
            if needed := ANY_MEANING if is_near else with_free_text * (rank == 0):
                derivations = loose_derivations(parse.search, loose, needed)
                found += (candidate(each, parse.parse_context) for each in derivations)
        return [*filter(parse.search.restriction.allows, filter(is_faithful, found))]


def without_idle_gaps(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Leave out each that passes over a word as harmless, if another has a use for that word and repairs less.

    Such a word tells two meanings apart there: "some sugar", or "turn it up to 20"."""
    used: dict[str, float] = {}
    for each in candidates:
        arcs = each.parse_context.inputs.graph.arcs
        as_written = (note for edge, note in each.steps if edge.symbol != GAP and not note.strategy)
        for word in {arcs[arc].label for note in as_written for arc in note.arcs[:1]}:
            used[word] = min(used.get(word, inf), each.repairs_cost) if not each.holes else used.get(word, inf)

    def is_idle(each: Candidate) -> bool:
        arcs = each.parse_context.inputs.graph.arcs
        gaps = [note for edge, note in each.steps if edge.symbol == GAP and note.kind == WORDING and note.arcs]
        cheaper = ((max(used.get(arcs[arc].label, inf) for arc in note.arcs), note.penalty) for note in gaps)
        return any(cost < each.repairs_cost - penalty / 2 for cost, penalty in cheaper)

    return [each for each in candidates if not is_idle(each)]


def is_faithful(candidate: Candidate) -> bool:
    """Tell whether a rewording keeps what the words that were heard say."""
    if _trims_free_text(candidate) or _regroups_values(candidate) or has_a_stray_name(candidate):
        return False
    if not any(note.strategy in _NAMES for _, note in candidate.steps):
        return True
    checks = (
        _parts_a_value,
        _moves_a_loose_end,
        _joins_two_numbers,
        _invents_a_bound,
        _implies_another_verb,
        _makes_a_phrasal_verb,
        _has_another_name,
        _has_nothing_heard,
    )
    return not any(check(candidate) for check in checks)


def has_a_stray_name(candidate: Candidate) -> bool:
    """Tell whether a name is made a command of its own beside a fuller one: "turn off the iron and the heater".

    That is so if it stands bare, and if no word of its command was heard but in the sounds of a noun phrase."""
    compiled, sentences = candidate.parse_context.compiled, candidate.sentences
    # An item of a sentence may well be a bare name.
    if len(sentences) < 2 or compiled.grammar.shape.items:
        return False
    if len({is_bare_name(sentence, compiled) for sentence in sentences}) > 1:
        return True
    arcs, wording = candidate.parse_context.inputs.graph.arcs, compiled.vocabulary.wording
    conjunctions = compiled.vocabulary.cues.conjunctions
    starts = [edge.end for edge, _ in candidate.steps if edge.symbol == compiled.vocabulary.next_command]
    for sentence, start in zip(sentences[1:], starts, strict=False):
        in_values = {id(leaf) for _, filler in sentence.fillers for leaf in filler.leaves}
        telling = [x for x in sentence.leaves if id(x) in in_values or x.meant.lower() not in wording.function_words]
        heard = {id(leaf) for leaf in telling if leaf.arcs() and not evidence(leaf.edge).replaces}
        if heard <= in_values and any(id(leaf) not in in_values for leaf in telling):
            opening = [arcs[note.arcs[0]].label for x, note in candidate.steps if note.arcs and x.start >= start][:1]
            has_conjunction = any((arcs[arc].label,) in conjunctions for leaf in telling for arc in leaf.arcs())
            if not heard or has_conjunction or not wording.determiners.isdisjoint(opening):
                return True
    return False


def is_bare_name(sentence: Phrase, compiled: CompiledGrammar) -> bool:
    """Tell whether nothing was heard of a sentence but one value, for a slot that other sentences have too."""
    if len(sentence.fillers) != 1:
        return False
    ((slot, filler),), light = sentence.fillers, compiled.vocabulary.wording.function_words
    in_value = {id(leaf) for leaf in filler.leaves}
    if any(id(leaf) not in in_value and leaf.arcs() and leaf.meant.lower() not in light for leaf in sentence.leaves):
        return False
    return slot in compiled.common_slots


def _regroups_values(candidate: Candidate) -> bool:
    """Tell whether phrases moved where only their order says what belongs together: "with ham and hold the"."""
    shape = candidate.parse_context.compiled.grammar.shape
    if not (shape.items or shape.lists) or any(note.strategy == CORRECTION.name for _, note in candidate.steps):
        return False
    has_several = len(candidate.frames) > 1 or any(slot in shape.lists for x in candidate.frames for slot in x["slots"])
    starts = [leaf.edge.start for leaf in candidate.phrase.leaves if leaf.arcs()]
    return has_several and starts != sorted(starts)


def _trims_free_text(candidate: Candidate) -> bool:
    """Tell whether a repair takes words off the front of free text."""
    any_word = candidate.parse_context.compiled.any_word
    return any(
        note.strategy and edge.symbol == GAP and edge.start > 0 and following.edge.symbol == any_word
        for (edge, note), following in pairwise(candidate.steps)
    )


def _joins_two_numbers(candidate: Candidate) -> bool:
    """Tell whether a value runs numbers together that were said apart: "30 seconds and 5 minutes" has no 35."""
    is_number = candidate.parse_context.compiled.lexicon.language.is_number
    heard = [edge for edge, note in candidate.steps if note.arcs and (edge.symbol != GAP or note.kind == WORDING)]
    places = {id(edge): at for at, edge in enumerate(heard)}
    for _, filler in candidate.phrase.fillers:
        for pair in pairwise(filler.leaves):
            first, second = (places.get(id(leaf.edge)) if is_number(leaf.meant.lower()) else None for leaf in pair)
            if first is not None and second is not None and second != first + 1:
                return True
    return False


def _parts_a_value(candidate: Candidate) -> bool:
    """Tell whether the words of some value were not heard in a row."""
    heard = sorted((leaf for leaf in candidate.phrase.leaves if leaf.arcs()), key=lambda leaf: leaf.edge.start)
    places = {id(leaf): at for at, leaf in enumerate(heard)}
    rows = ([places[id(leaf)] for leaf in leaves if id(leaf) in places] for leaves in values_of(candidate.phrase))
    return any(later != earlier + 1 for row in rows for earlier, later in pairwise(row))


def _moves_a_loose_end(candidate: Candidate) -> bool:
    """Tell whether the word at which a command broke off is given an earlier object: "a large pizza with".

    A question may well end so: "what is the alarm set for"."""
    language, path = candidate.parse_context.compiled.lexicon.language, candidate.path
    words = tuple(token.spelling for token in path.tokens)
    if words[-1:] not in language.phrases("unfinished_after") or occurrences(words, language.phrases("question_words")):
        return False
    heard = [leaf for leaf in candidate.phrase.leaves if leaf.arcs()]
    return any(path.arcs[-1] in leaf.arcs() and leaf.meant.lower() == words[-1] for leaf in heard[:-1])


def values_of(phrase: Phrase) -> Iterator[Sequence[Leaf]]:
    """Yield the words of each value that has no slots of its own."""
    for _, filler in phrase.fillers:
        yield from values_of(filler) if filler.fillers else [filler.leaves]


def _invents_a_bound(candidate: Candidate) -> bool:
    """Tell whether free text is marked off by a word that was not said, which would make a sentence of anything."""
    any_word, leaves = candidate.parse_context.compiled.any_word, candidate.phrase.leaves
    for pair in pairwise(leaves):
        for free, other in (pair, pair[::-1]):
            if free.edge.symbol == any_word and evidence(other.edge).kind == WORDING and not other.arcs():
                return True
    return False


def _implies_another_verb(candidate: Candidate) -> bool:
    """Tell whether words were implied in place of a verb of the grammar: "set the temperature" asks nothing."""
    is_implied = any(note.strategy == IMPLIED.name for _, note in candidate.steps)
    return is_implied and not _dropped_verbs(candidate).isdisjoint(candidate.parse_context.compiled.usage.words)


def _dropped_verbs(candidate: Candidate) -> set[str]:
    wording, arcs = candidate.parse_context.compiled.vocabulary.wording, candidate.parse_context.inputs.graph.arcs
    gaps = [note for edge, note in candidate.steps if edge.symbol == GAP and note.kind == WORDING]
    dropped = {wording.stem(arcs[note.arcs[0]].label) for note in gaps if len(note.arcs) == 1}
    return {word for word in wording.light_words if wording.stem(word) in dropped} - set(wording.function_words)


def _makes_a_phrasal_verb(candidate: Candidate) -> bool:
    """Tell whether a verb and its particle were pieced together: "turn the lights up" is not "light up"."""
    wording, leaves = candidate.parse_context.compiled.vocabulary.wording, candidate.phrase.leaves
    if not leaves:
        return False
    verb, *others = leaves
    stem, note = wording.stem(verb.meant.lower()), evidence(verb.edge)

    def senses(verb: str, particle: str) -> set[Words]:
        return {x for each in wording.synonyms.get(verb, ()) if each.heard == (verb, particle) for x in each.meant}

    particle = next((leaf for leaf in others if leaf.meant in wording.particles and senses(stem, leaf.meant)), None)
    if particle is None or not note.arcs or verb.meant.lower() in wording.light_words:
        return False
    path, own = candidate.path, senses(stem, particle.meant)
    at = path.arcs.index(note.arcs[0]) if note.arcs[0] in path.arcs else 0
    is_noun = bool(at) and path.tokens[at - 1].spelling in wording.determiners
    rivals = (senses(wording.stem(other), particle.meant) for other in _dropped_verbs(candidate))
    is_borrowed = (evidence(particle.edge).strategy == SYNONYM.name) != (note.strategy == SYNONYM.name)
    return is_noun or is_borrowed or any(other and other.isdisjoint(own) for other in rivals)


def _has_another_name(candidate: Candidate) -> bool:
    """Tell whether a word is left over beside part of a name: a "side door" is no "Front Door"."""
    if not any(note.strategy == PARTIAL_NAME.name for _, note in candidate.steps):
        return False
    spans = [edge for edge, note in candidate.steps if note.strategy == LEFTOVER.name]
    for leaves in values_of(candidate.phrase):
        if any(evidence(leaf.edge).strategy == PARTIAL_NAME.name for leaf in leaves):
            heard = [leaf.edge for leaf in leaves if leaf.arcs()]
            if any(gap.end == edge.start or gap.start == edge.end for gap in spans for edge in heard):
                return True
    return False


def _has_nothing_heard(candidate: Candidate) -> bool:
    """Tell whether all its words are light ones, or were put in by a repair of sound or for nothing."""
    wording = candidate.parse_context.compiled.vocabulary.wording
    light = wording.light_words.keys() | wording.determiners
    heard = (leaf for leaf in candidate.phrase.leaves if leaf.arcs() and not leaf.category)
    # A hole takes any words, so beside it a synonym alone is no evidence for the grammar.
    heard = (leaf for leaf in heard if not (candidate.holes and evidence(leaf.edge).strategy))
    return all(leaf.meant.lower() in light for leaf in heard)
