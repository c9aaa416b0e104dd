"""A derivation with its meaning, and its cost once every hypothesis has voted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from lig.derivation import Derivation, Edge, walk
from lig.rules import GAP
from ltfg.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import CAPTURE
from ltfg.parsing.hearing import Hearing, Path
from ltfg.parsing.interpretation import Interpreter, Leaf, Phrase
from ltfg.parsing.results import Frame
from repair import costs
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
    rules_cost: float

    @property
    def is_exact(self) -> bool:
        return not any(note.strategy for _, note in self.steps)

    @property
    def sentence(self) -> Phones:
        """Its sounds, without those that it passes over."""
        return joined(said for said, (edge, _) in zip(self.said, self.steps, strict=True) if edge.symbol != GAP)


def joined(stretches: Iterable[Phones]) -> Phones:
    return tuple([phone for phones in stretches for phone in phones])


def candidate(
    derivation: Derivation | Edge, hearing: Hearing, compiled: CompiledGrammar, context: Mapping[str, Value]
) -> Candidate:
    steps, said, heard, cost = list[Step](), list[Phones](), list[int](), 0.0
    rules_cost = 0.0
    for node in walk(derivation):
        if isinstance(node, Derivation):
            rules_cost += node.cost
            continue
        note = evidence(node)
        steps.append(Step(node, note))
        new_arcs = [arc for arc in note.arcs if arc not in heard[-1:]]
        heard += new_arcs
        cost += note.penalty
        said.append(joined(compiled.vocabulary.sounds[node.symbol][:1]) if note.replaces else hearing.phones(new_arcs))
    path = hearing.nearest_path(heard)
    sentences = Interpreter(compiled, partial(hearing.written, path), context).sentences(derivation)
    holes, start = list[tuple[str, Leaf]](), compiled.grammar.start
    frames = [_frame(sentence, start, holes) for sentence in sentences]
    if compiled.has_free_text and not any(note.strategy for _, note in steps):
        free_text = sum(note.penalty for edge, note in steps if edge.symbol == compiled.any_word)
        cost -= free_text * (1 - costs.EXACT_FREE_TEXT_LETTER / costs.FREE_TEXT_LETTER)
    phrase = sentences[0] if len(sentences) == 1 else _in_a_row(sentences, start)
    cost += rules_cost + hearing.vote(joined(said))
    return Candidate(derivation, steps, path, phrase, frames, holes, said, cost, rules_cost)


def _frame(phrase: Phrase, start: str, holes: list[tuple[str, Leaf]]) -> Frame:
    slots = phrase.slot_values() or ({"value": phrase.value()} if phrase.values and not phrase.intent else {})
    slots = {name: value for name, value in slots.items() if not name.startswith(CAPTURE)}
    return Frame(intent=phrase.intent or start, slots=_without_holes(slots, (), holes) or {})


def _in_a_row(sentences: list[Phrase], start: str) -> Phrase:
    whole = Phrase(notes=sentences[0].notes)
    for sentence in sentences:
        whole.pieces += [";", " "] if whole.leaves else []
        whole.take(sentence, start)
    return whole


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
