"""Which of an author's guards an analysis falls under, and whether a repair decides on what they name."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ltfg.grammar.guards import ANY, Guard, Scope, fits
from ltfg.grammar.meaning import Value
from ltfg.search.candidates import Candidate
from ltfg.search.expressions import Leaf
from ltfg.search.interpretation import Phrase
from ltfg.search.results import Frame
from repair.jokers import evidence
from repair.order import LEFTOVER
from repair.skip import SKIP


class _Guarded(NamedTuple):
    """A guard on one frame, with the words that choose what it names."""

    scope: Scope
    guard: Guard
    wording: list[Leaf]
    """Those outside the values, which choose the intent and the fixed slots."""
    values: list[Phrase]


def needed_confidence(candidate: Candidate) -> float:
    return max((each.guard.accept for each in _guarded(candidate)), default=0.0)


def is_allowed(candidate: Candidate) -> bool:
    """Tell whether it is exact, or else the author's guards let it be repaired as it is."""
    return candidate.is_exact or not any(
        each.scope.is_whole_intent or _is_repaired(each, candidate)
        for each in _guarded(candidate)
        if not each.guard.repair
    )


def must_be_heard_first(candidate: Candidate) -> bool:
    """Tell whether an `exact` guard is on the whole intent, or on words that the first hypothesis lacks."""
    exact = (each for each in _guarded(candidate) if not each.guard.repair)
    return any(each.scope.is_whole_intent or _is_outvoted(each, candidate) for each in exact)


def must_be_confirmed(candidate: Candidate) -> bool:
    """Tell whether a repair, or the choice of a later hypothesis, decides on what a `confirm` guard names."""
    return any(_is_in_doubt(each, candidate) for each in _guarded(candidate) if each.guard.confirm)


def guesses_a_guarded_intent(candidate: Candidate) -> bool:
    """Tell whether that is so of its intent, so that an answer about a slot would not settle it."""
    return any(_is_in_doubt(each._replace(values=[]), candidate) for each in _guarded(candidate) if each.guard.confirm)


def must_be_confirmed_beside(candidate: Candidate, asked: Sequence[Leaf]) -> bool:
    """Tell whether that is so of its intent, or of a value that has none of some words."""
    words = {id(leaf) for leaf in asked}
    return any(
        _is_in_doubt(each._replace(values=[x for x in each.values if words.isdisjoint(map(id, x.leaves))]), candidate)
        for each in _guarded(candidate)
        if each.guard.confirm
    )


def guards_on(candidate: Candidate) -> list[Guard]:
    return [each.guard for each in _guarded(candidate)]


def _guarded(candidate: Candidate) -> Iterator[_Guarded]:
    for scope, guard in candidate.parse_context.compiled.grammar.guards.items():
        for sentence, frame in zip(candidate.sentences, candidate.frames, strict=True):
            if scope.intent in (ANY, frame["intent"]) and (
                found := _on_frame(scope, guard, sentence, frame, candidate)
            ):
                yield found


def _on_frame(scope: Scope, guard: Guard, sentence: Phrase, frame: Frame, candidate: Candidate) -> _Guarded | None:
    fillers = [filler for _, filler in sentence.fillers]
    values, needs_wording = fillers if scope.is_whole_intent else [], scope.intent != ANY or scope.is_whole_intent
    for name, patterns in scope.slots:
        if not _has(_slot_value(frame["slots"], name), patterns):
            return None
        own = _fillers_of(sentence, name)
        # A slot that no words fill is fixed by the sentence, or worked out from its other slots.
        values += own or [filler for slot, filler in sentence.fillers if slot not in frame["slots"]]
        needs_wording |= not own
    for key, patterns in scope.context:
        own = [filler for filler in fillers if _has(_brought(filler, key), patterns)]
        if not own:
            return None
        values += own
    in_values = {id(leaf) for filler in fillers for leaf in filler.leaves}
    light = candidate.parse_context.compiled.vocabulary.wording.function_words
    wording = [leaf for leaf in sentence.leaves if id(leaf) not in in_values and leaf.meant.lower() not in light]
    return _Guarded(scope, guard, wording if needs_wording else [], values)


def _has(value: Value, patterns: Sequence[str]) -> bool:
    if isinstance(value, list):
        return any(_has(part, patterns) for part in value)
    return value is not None and any(fits(value, pattern) for pattern in patterns)


def _slot_value(slots: Value, name: str) -> Value:
    """Return a slot's value, or None. In a nested meaning its name has dots."""
    if isinstance(slots, list):
        return [_slot_value(part, name) for part in slots]
    if not isinstance(slots, dict):
        return None
    outer, dot, inner = name.partition(".")
    return slots[name] if name in slots else _slot_value(slots.get(outer), inner) if dot else None


def _fillers_of(phrase: Phrase, name: str) -> list[Phrase]:
    found = [filler for slot, filler in phrase.fillers if slot == name]
    for slot, filler in phrase.fillers:
        if name.startswith(f"{slot}."):
            found += _fillers_of(filler, name.removeprefix(f"{slot}.")) or [filler]
    return found


def _brought(filler: Phrase, key: str) -> list[Value]:
    """Return what a value brings under a key, as an entry's context or as a feature of its tree."""
    features = (feature for leaf in filler.leaves for feature in leaf.tree.root.features if feature.name == key)
    return [filler.context.get(key), *(value for feature in features for value in feature.values)]


def _leaves(guarded: _Guarded) -> list[Leaf]:
    return [*guarded.wording, *(leaf for value in guarded.values for leaf in value.leaves)]


def _is_in_doubt(guarded: _Guarded, candidate: Candidate) -> bool:
    return _is_repaired(guarded, candidate) or _is_outvoted(guarded, candidate)


def _is_repaired(guarded: _Guarded, candidate: Candidate) -> bool:
    """A stray word counts if it touches a value, since it may be a part of another name."""
    if any(evidence(leaf.edge).strategy for leaf in _leaves(guarded)):
        return True
    edges = [leaf.edge for value in guarded.values for leaf in value.leaves]
    strays = [edge for edge, note in candidate.steps if note.strategy in (SKIP.name, LEFTOVER.name)]
    return any(stray.start <= edge.end and edge.start <= stray.end for stray in strays for edge in edges)


def _is_outvoted(guarded: _Guarded, candidate: Candidate) -> bool:
    inputs = candidate.parse_context.inputs
    first = {inputs.graph.arcs[arc].label for arc in inputs.paths[0].arcs}
    return any(inputs.graph.arcs[arc].label not in first for leaf in _leaves(guarded) for arc in leaf.arcs())
