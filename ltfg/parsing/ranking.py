"""Meanings in order: the rules' probabilities, the repairs' costs, and the vote of all the hypotheses."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from lig.derivation import Derivation, Edge, walk
from lig.forest import Forest
from lig.kbest import best_derivations
from ltfg.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.parsing.hearing import Hearing, Path
from ltfg.parsing.interpretation import Interpreter, Leaf, Phrase
from ltfg.parsing.results import Frame
from repair.distance import distance
from repair.jokers import Evidence, Phones, evidence
from repair.vote import vote

_MOST_DERIVATIONS = 16
_MOST_DERIVATIONS_FOR_A_WHOLE_ONE = 200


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


def rank(forest: Forest, hearing: Hearing, compiled: CompiledGrammar, margin: float) -> list[Candidate]:
    """The best derivation of each distinct meaning, best first. It looks further if all of the first have holes."""
    meanings: dict[Hashable, Candidate] = {}
    derivations = islice(best_derivations(forest, margin, distinct=True), _MOST_DERIVATIONS_FOR_A_WHOLE_ONE)
    for count, (_, derivation) in enumerate(derivations, 1):
        candidate = _candidate(derivation, hearing, compiled)
        key = (_hashable(candidate.frames), *sorted(slot for slot, _ in candidate.holes))
        is_better = key not in meanings or candidate.cost < meanings[key].cost - 1e-9
        if is_better and not _is_invented(candidate, hearing, compiled):
            meanings[key] = candidate
        if count >= _MOST_DERIVATIONS and not all(candidate.holes for candidate in meanings.values()):
            break
    return sorted(meanings.values(), key=lambda candidate: round(candidate.cost, 9))


def joined(stretches: Iterable[Phones]) -> Phones:
    return tuple([phone for phones in stretches for phone in phones])


def _is_invented(candidate: Candidate, hearing: Hearing, compiled: CompiledGrammar) -> bool:
    """Whether a value hangs on a word that nothing supports: every hypothesis is as near without that word."""
    said = candidate.said
    for place, (edge, note) in enumerate(candidate.steps):
        if note.replaces and said[place] and edge.symbol not in compiled.vocabulary.dispensable:
            whole, without = joined(said), joined(said[:place] + said[place + 1 :])
            if not any(distance(whole, heard) < distance(without, heard) for heard, _ in hearing.voters):
                return True
    return candidate.phrase.is_invented


def _candidate(derivation: Derivation | Edge, hearing: Hearing, compiled: CompiledGrammar) -> Candidate:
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
    written = hearing.written | path.written() if compiled.has_free_text else {}
    phrase = Interpreter(compiled, written).phrase(derivation)
    holes = list[tuple[str, Leaf]]()
    slots = phrase.slot_values() or ({"value": phrase.value()} if phrase.values and not phrase.intent else {})
    frame = Frame(intent=phrase.intent or compiled.grammar.start, slots=_without_holes(slots, (), holes) or {})
    return Candidate(derivation, steps, path, phrase, [frame], holes, said, cost + vote(joined(said), hearing.voters))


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


def _hashable(value: Value) -> Hashable:
    if isinstance(value, dict):
        return frozenset((name, _hashable(part)) for name, part in value.items())
    return tuple(map(_hashable, value)) if isinstance(value, list) else (value, isinstance(value, bool))
