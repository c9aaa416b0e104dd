"""Refusing an utterance that has an excluded thing.

The things are the tags of a grammar of their own, which the chart finds as heard or misheard. Each that it finds is
then put in the place of some words of the best analysis, and the hypotheses vote between the two sentences.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

from lig.rules import GAP
from ltfg.decisions.decision import Verdict
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.exclusions import THING, Exclusion, grammar_of
from ltfg.grammar.meaning import comparable
from ltfg.search.candidates import Candidate, ParseContext, candidate, joined
from ltfg.search.chart_search import Width
from ltfg.search.domains import Domain
from ltfg.search.interpretation import Phrase
from ltfg.search.stages import Request, analyse, domain_of
from ltfg.search.tags.tagging import Tagging, row_of
from repair import costs
from repair.distance import distance
from repair.jokers import Phones
from repair.order import LEFTOVER
from repair.skip import SKIP
from repair.sound_alike import SOUND_ALIKE

_WIDTH = Width(9.0, inf)
"""Wider than that of other tags, since a thing that is missed may be repaired into another."""
_WORST_MATCH = 0.2
"""In whole confusions for each phone: how near a thing must be to words that nothing else explains."""
_SLIGHT = 1e-6


class _Found(NamedTuple):
    exclusion: Exclusion
    said: Phones
    heard: list[str]
    is_near: bool


class _Stretch(NamedTuple):
    """A word of the reading that a thing must beat."""

    said: Phones
    is_explained: bool = False
    is_needed: bool = False
    """Whether the command would be another without it."""
    value: int = 0
    """The same for all the words of one value, and 0 outside any."""
    is_free_text: bool = False
    is_as_heard: bool = False
    """Whether the first hypothesis has it as it stands."""


def unless_excluded(verdict: Verdict, request: Request, exclusions: tuple[Exclusion, ...]) -> Verdict:
    """Return the verdict, or a refusal if an excluded thing explains the words at least as well as its analysis."""
    ranking = verdict.ranking
    if not ranking.parses:
        return verdict
    readings = verdict.assessment.candidates if verdict.assessment else ranking.stateless or ranking.candidates
    # An analysis that nobody believes must not hide a thing, as its free text would.
    best = readings[0] if readings and verdict.reason != "unlikely" else None
    parse_context = readings[0].parse_context if readings else ranking.parses[0].parse_context
    refusal = verdict._replace(decision="reject", reason="excluded", detail=None)
    if best and (words := _excluded_value(best, exclusions)):
        return refusal._replace(unplaced=words)
    grammar, reading = parse_context.compiled.grammar, _reading(best, parse_context)
    domain = _domain(exclusions, grammar.language, tuple(grammar.pronunciations.items()))
    (analysed,) = analyse(request._replace(domains={domain.name: domain}))
    parse = domain.parse_strictly(analysed, [SOUND_ALIKE] if request.strategies else [])
    if request.strategies:
        parse.search.repair(_WIDTH)
    # It says little that a thing is nearer than an analysis that is refused anyway.
    found = _things(Tagging(parse.forest, analysed), exclusions)
    found = (each for each in found if each.is_near or verdict.decision != "reject")
    leads = [(_lead(each, reading, parse_context), len(each.said), each.heard) for each in found]
    if leads and max(leads)[0] >= -_SLIGHT:
        return refusal._replace(unplaced=max(leads)[2])
    # A search that was cut short may have missed one.
    if parse.is_cut_short and verdict.decision == "accept":
        return verdict._replace(decision="confirm", reason="cut-short", cut_short=True)
    return verdict


@lru_cache(8)
def _domain(
    exclusions: tuple[Exclusion, ...], language: str, sounds: tuple[tuple[str, tuple[str, ...]], ...]
) -> Domain:
    return domain_of(CompiledGrammar(grammar_of(exclusions, language, dict(sounds))))


def _excluded_value(best: Candidate, exclusions: Sequence[Exclusion]) -> list[str]:
    """Return the words of a value that is excluded itself, though it may have been called by another name."""
    names = {comparable(text) for text, is_sentence in exclusions if not is_sentence}
    arcs, any_word = best.parse_context.inputs.graph.arcs, best.parse_context.compiled.any_word
    for value in _values(best.phrase):
        is_listed = all(leaf.edge.symbol != any_word and not leaf.category for leaf in value.leaves)
        if is_listed and isinstance(name := value.value(), str) and comparable(name) in names:
            return [arcs[arc].label for arc in dict.fromkeys(arc for leaf in value.leaves for arc in leaf.arcs())]
    return []


def _values(phrase: Phrase) -> Iterator[Phrase]:
    for _, filler in phrase.fillers:
        yield from _values(filler) if filler.fillers else [filler]


def _things(tagging: Tagging, exclusions: Sequence[Exclusion]) -> Iterator[_Found]:
    """Yield each thing that the chart has found, with the words that are nearest to it."""
    inputs, seen = tagging.parse_context.inputs, set[int]()
    for tag in sorted(tagging.tags, key=lambda tag: (tag.repairs, tag.cost)):
        if tag.meaning not in seen:
            seen.add(tag.meaning)
            alone = candidate(row_of([tag.derivation]), tagging.parse_context, is_row=True)
            said, arcs = joined(alone.said), sorted(tag.arcs, key=lambda arc: inputs.graph.arcs[arc].start)
            is_near = distance(said, inputs.phones(arcs)) <= _WORST_MATCH * len(said)
            heard = [inputs.graph.arcs[arc].label for arc in arcs]
            yield _Found(exclusions[alone.frames[0]["slots"][THING]], said, heard, is_near)


def _reading(best: Candidate | None, parse_context: ParseContext) -> list[_Stretch]:
    """Return the words of the best analysis, with those that it has no account of as they were heard."""
    inputs, compiled = parse_context.inputs, parse_context.compiled
    if best is None:
        return [_Stretch(inputs.phones([arc])) for arc in inputs.paths[0].arcs]
    values = {id(leaf.edge): number for number, value in enumerate(_values(best.phrase), 1) for leaf in value.leaves}
    first, placed = {inputs.graph.arcs[arc].label for arc in inputs.paths[0].arcs}, list[tuple[int, _Stretch]]()
    for said, (edge, note) in zip(best.said, best.steps, strict=True):
        if note.is_unknown or note.strategy in (SKIP.name, LEFTOVER.name):
            placed += [(edge.start, _Stretch(inputs.phones([arc]))) for arc in note.arcs]
            continue
        is_light = compiled.lexicon.words.get(edge.symbol) in compiled.vocabulary.wording.function_words
        is_needed = edge.symbol != GAP and not is_light
        is_free = edge.symbol == compiled.any_word
        is_as_heard = not note.strategy and all(inputs.graph.arcs[arc].label in first for arc in note.arcs)
        placed.append((edge.start, _Stretch(said, True, is_needed, values.get(id(edge), 0), is_free, is_as_heard)))
    if compiled.tags:
        read = {arc for _, note in best.steps for arc in note.arcs}
        between = [arc for arc in best.path.arcs if arc not in read]
        placed += [(inputs.graph.arcs[arc].start, _Stretch(inputs.phones([arc]))) for arc in between]
    return [stretch for _, stretch in sorted(placed, key=lambda pair: pair[0])]


def _lead(thing: _Found, reading: Sequence[_Stretch], parse_context: ParseContext) -> float:
    """Return the most that the vote prefers the thing to any run of the reading's words, in nats."""
    said, vote, lead = [each.said for each in reading], parse_context.vote, -inf
    own = vote.cost(joined(said))
    for first, end in _runs(thing, reading):
        # The vote may prefer a later hypothesis, but here the recognizer's first choice is the grammar's own words.
        if all(each.is_as_heard for each in reading[first:end]) and joined(said[first:end]) != thing.said:
            continue
        unexplained = sum(len(each.said) for each in reading[first:end] if not each.is_explained)
        allowance = costs.PHONE * _WORST_MATCH * min(unexplained, len(thing.said))
        lead = max(lead, own + allowance - vote.cost(joined([*said[:first], thing.said, *said[end:]])))
    return lead


def _runs(thing: _Found, reading: Sequence[_Stretch]) -> Iterator[tuple[int, int]]:
    """Yield the places where a thing may stand. Free text and a part of a longer value name no thing."""
    for first in range(len(reading)):
        for end in range(first + 1, len(reading) + 1):
            run, rest = reading[first:end], [*reading[:first], *reading[end:]]
            if sum(len(each.said) for each in run) > 2 * len(thing.said) + 2 and run[1:]:
                break
            values = {each.value for each in run if each.said}
            is_part = len(values) == 1 and any(each.value in values for each in rest if each.value and each.said)
            is_whole = not any(each.is_needed for each in rest) and sum(not x.is_explained for x in rest) < len(run)
            if not (is_part or all(x.is_free_text for x in run)) and (is_whole or not thing.exclusion.is_sentence):
                yield first, end
