"""A derivation with its meaning, and its cost once every hypothesis has voted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from lig.derivation import Derivation, Edge, walk
from ltfg.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import CAPTURE
from ltfg.parsing.hearing import Hearing, Path
from ltfg.parsing.interpretation import Interpreter, Leaf, Phrase
from ltfg.parsing.results import Frame
from repair.jokers import Evidence, Phones, evidence


class Step(NamedTuple):
    edge: Edge
    evidence: Evidence


@dataclass(frozen=True, slots=True)
class Candidate:
    derivation: Derivation | Edge
    steps: list[Step]
    """Its edges and gaps, left to right."""
    path: Path
    phrase: Phrase
    frames: list[Frame]
    holes: list[tuple[str, Leaf]]
    said: list[Phones]
    """The sounds of each step, as the speaker would have said it."""
    cost: float

    @property
    def is_exact(self) -> bool:
        return not any(note.strategy for _, note in self.steps)


def joined(stretches: Iterable[Phones]) -> Phones:
    return tuple([phone for phones in stretches for phone in phones])


def candidate(
    derivation: Derivation | Edge, hearing: Hearing, compiled: CompiledGrammar, context: Mapping[str, Value]
) -> Candidate:
    steps, said, heard, cost = list[Step](), list[Phones](), list[int](), 0.0
    for node in walk(derivation):
        if isinstance(node, Derivation):
            cost += node.cost
            continue
        note = evidence(node)
        steps.append(Step(node, note))
        new_arcs = [arc for arc in note.arcs if arc not in heard[-1:]]
        heard += new_arcs
        cost += note.penalty
        said.append(joined(compiled.vocabulary.sounds[node.symbol][:1]) if note.replaces else hearing.phones(new_arcs))
    path = hearing.nearest_path(heard)
    phrase = Interpreter(compiled, partial(hearing.written, path), context).phrase(derivation)
    holes = list[tuple[str, Leaf]]()
    slots = phrase.slot_values() or ({"value": phrase.value()} if phrase.values and not phrase.intent else {})
    slots = {name: value for name, value in slots.items() if not name.startswith(CAPTURE)}
    frame = Frame(intent=phrase.intent or compiled.grammar.start, slots=_without_holes(slots, (), holes) or {})
    return Candidate(derivation, steps, path, phrase, [frame], holes, said, cost + hearing.vote(joined(said)))


def _without_holes(value: Value, names: tuple[str, ...], holes: list[tuple[str, Leaf]]) -> Value:
    """None if nothing is left. The holes that were taken out are added to `holes`."""
    if isinstance(value, Leaf):
        holes.append((".".join(names), value))
        return None
    if isinstance(value, dict) and value:
        kept = {name: _without_holes(part, (*names, name), holes) for name, part in value.items()}
        return {name: part for name, part in kept.items() if part is not None} or None
    if isinstance(value, list) and value:
        return [kept for part in value if (kept := _without_holes(part, names, holes)) is not None] or None
    return value
