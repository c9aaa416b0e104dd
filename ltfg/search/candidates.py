"""A derivation with its meaning, and its cost once every hypothesis has voted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import NamedTuple

from lig.derivation import Derivation, Edge
from lig.rules import GAP
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import CAPTURE, Grammar
from ltfg.search.expressions import Leaf
from ltfg.search.input_graph import InputGraph
from ltfg.search.interpretation import Interpreter, Phrase
from ltfg.search.items import itemized
from ltfg.search.new_words import guess
from ltfg.search.results import Frame
from ltfg.search.steps import Step, read_steps
from ltfg.search.transcriptions import Path
from ltfg.search.typography import written_word
from ltfg.search.voting import Budget, Vote
from repair import costs
from repair.jokers import WORDING, Phones, Word
from repair.order import IMPLIED, LEFTOVER

_WORK_OF_A_FRAME = 10
"""For each letter; see `RANKING_BUDGET`."""


class ParseContext(NamedTuple):
    """One utterance after its lexical analysis under one grammar: all that a search and its candidates share."""

    domain: str
    compiled: CompiledGrammar
    inputs: InputGraph
    words: Sequence[Word]
    """The grammar's own words and numbers, where the input has them."""
    open_words: Sequence[Word]
    """The edges for free text and for classes."""
    context: Mapping[str, Value]
    vote: Vote
    budget: Budget


@dataclass(slots=True)
class Candidate:
    parse_context: ParseContext
    derivation: Derivation | Edge
    steps: list[Step]
    """Its edges and gaps, left to right."""
    path: Path
    phrase: Phrase
    sentences: list[Phrase]
    """One for each frame."""
    frames: list[Frame]
    holes: list[tuple[str, Leaf]]
    said: list[Phones]
    """The sounds of each step, as the speaker would have said it."""
    cost: float
    rules_cost: float
    is_exact: bool

    @property
    def wording_cost(self) -> float:
        return sum(note.penalty for _, note in self.steps if note.kind == WORDING)

    @property
    def repairs_cost(self) -> float:
        """All that it pays beside its rules: the penalties and the vote."""
        return self.cost - self.rules_cost

    @property
    def leftovers(self) -> list[int]:
        """The arcs of the words that it has no account of."""
        return [arc for _, note in self.steps if note.strategy == LEFTOVER.name for arc in note.arcs]

    @property
    def sentence(self) -> Phones:
        """Its sounds, without those that it passes over."""
        if self.wording_cost or (self.sentences[1:] and any(leaf.is_carried() for leaf in self.phrase.leaves)):
            sounds = self.parse_context.compiled.vocabulary.sounds
            phones = self.parse_context.inputs.phones
            return joined([(sounds[leaf.edge.symbol] or [phones(leaf.arcs())])[0] for leaf in self.phrase.leaves])
        return joined([said for said, (edge, _) in zip(self.said, self.steps, strict=True) if edge.symbol != GAP])

    def reads_a_folded_loop(self) -> bool:
        """Tell whether it reads words of a loop, whose later rounds were left out and might have counted too."""
        folded = self.parse_context.inputs.folded_arcs()
        return bool(folded) and any(edge.symbol != GAP and folded & {*note.arcs} for edge, note in self.steps)


def by_cost(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Sort the cheapest first. Costs are rounded, so that ties break the same way on every machine."""
    return sorted(candidates, key=lambda each: round(each.cost, 9))


def joined(stretches: Iterable[Phones]) -> Phones:
    return tuple(chain.from_iterable(stretches))


def candidate(
    derivation: Derivation | Edge, parse_context: ParseContext, is_row: bool = False, is_part: bool = False
) -> Candidate:
    """Interpret a derivation and price it. Neither a row of tags nor a part of what was said is put to the vote."""
    compiled, inputs, context = parse_context.compiled, parse_context.inputs, parse_context.context
    steps, said, heard, cost, rules_cost, is_exact = read_steps(derivation, compiled.vocabulary.sounds, inputs)
    path = inputs.nearest_path(heard)
    sentences = Interpreter(compiled, partial(written_word, inputs, path), context).sentences(derivation)
    if is_row and isinstance(derivation, Derivation):
        sentences = with_slots_of_tags(sentences, derivation, compiled)
    holes, start = list[tuple[str, Leaf]](), compiled.grammar.start
    phrase = sentences[0] if len(sentences) == 1 else _in_a_row(sentences, start)
    sentences = itemized(sentences, compiled.grammar.shape.items)
    frames = [frame_of(sentence, compiled.grammar, holes) for sentence in sentences]
    if compiled.has_free_text and is_exact:
        free_text = sum(note.penalty for edge, note in steps if edge.symbol == compiled.any_word)
        cost -= free_text * (1 - costs.EXACT_FREE_TEXT_LETTER / costs.FREE_TEXT_LETTER)
    for _, leaf in holes:
        if found := guess(leaf.arcs(), inputs):
            cost += costs.NEW_WORD * found.cost - costs.UNKNOWN_PHONE * len(leaf.arcs())
    for sentence, frame in zip(sentences, frames, strict=True) if inputs.unit.name == "phones" else ():
        _spell_free_text(sentence, frame, parse_context)
    cost += 0.0 if is_exact else _surcharge_on_rewording(steps, phrase, parse_context)
    cost += rules_cost + (0.0 if is_row or is_part else _acoustic_cost(steps, joined(said), parse_context))
    return Candidate(
        parse_context, derivation, steps, path, phrase, sentences, frames, holes, said, cost, rules_cost, is_exact
    )


def _surcharge_on_rewording(steps: Sequence[Step], phrase: Phrase, parse_context: ParseContext) -> float:
    """Return what rewordings cost more for the sentence that they are in, which the chart cannot know."""
    count = sum(note.kind == WORDING and note.penalty >= costs.DETERMINER and bool(note.arcs) for _, note in steps)
    implied = costs.IMPLIED * any(note.strategy == IMPLIED.name for _, note in steps)
    if not count:
        return implied
    vocabulary = parse_context.compiled.vocabulary
    in_values = {id(leaf) for _, filler in phrase.fillers for leaf in filler.leaves}
    is_bare = all(id(leaf) in in_values or leaf.meant in vocabulary.wording.function_words for leaf in phrase.leaves)
    # The best letters of CTC frames are spelled by no dictionary, so they are in doubt throughout.
    doubts = any(note.replaces for _, note in steps) + (parse_context.inputs.frames is not None)
    return implied + costs.AMONG_MISHEARINGS * count * doubts + costs.BARE_VALUE * is_bare


def with_slots_of_tags(tags: list[Phrase], row: Derivation, compiled: CompiledGrammar) -> list[Phrase]:
    """Join the tags that have no intent in one phrase, where each fills the slot of its category's name."""
    whole = Phrase()
    for phrase, derivation in zip(tags, row.children, strict=True):
        if not phrase.intent and isinstance(derivation, Derivation):
            category = compiled.tags[compiled.table.left[derivation.rule]]
            whole.pieces.append(" ")
            whole.take(phrase, category, category)
    return [phrase for phrase in tags if phrase.intent] + [whole] * bool(whole.leaves)


def _spell_free_text(sentence: Phrase, frame: Frame, parse_context: ParseContext) -> None:
    for slot, filler in sentence.fillers:
        is_free = all(leaf.edge.symbol == parse_context.compiled.any_word for leaf in filler.leaves)
        arcs = [arc for leaf in filler.leaves for arc in leaf.arcs()] if is_free else []
        if isinstance(frame["slots"].get(slot), str) and (found := guess(arcs, parse_context.inputs)):
            frame["slots"][slot] = found.spelling


def _acoustic_cost(steps: Sequence[Step], said: Phones, parse_context: ParseContext) -> float:
    inputs, spoken = parse_context.inputs, parse_context.compiled.vocabulary.spellings
    if inputs.frames is None:
        return parse_context.vote.cost(said)
    words, heard = [], [-1]
    for edge, note in steps:
        new_arcs = [arc for arc in note.arcs if arc != heard[-1]]
        heard += new_arcs
        is_grammars = note.replaces or (spoken(edge.symbol) and note.kind != WORDING)
        words += [spoken(edge.symbol)] if is_grammars else [inputs.graph.arcs[arc].label for arc in new_arcs]
    letters, trellis = "".join(words), inputs.frames.trellis
    parse_context.budget.spend(_WORK_OF_A_FRAME * len(letters) * len(trellis.numbers))
    return parse_context.vote.cost(said) + costs.FRAME_VOTE * trellis.cost(letters)


def frame_of(phrase: Phrase, grammar: Grammar, holes: list[tuple[str, Leaf]]) -> Frame:
    slots = phrase.slot_values() or ({"value": phrase.value()} if phrase.values and not phrase.intent else {})
    slots = {name: value for name, value in slots.items() if not name.startswith(CAPTURE)}
    intent, known = phrase.intent or grammar.start, _without_holes(slots, (), holes) or {}
    return Frame(intent=intent, slots=grammar.shape.applied(intent, known, slots.keys()))


def _in_a_row(sentences: list[Phrase], start: str) -> Phrase:
    whole = Phrase()
    whole.notes = sentences[0].notes if sentences else {}
    for sentence in sentences:
        whole.pieces += [";", " "] if whole.leaves else []
        whole.take(sentence, start)
    return whole


def _without_holes(value: Value, names: tuple[str, ...], holes: list[tuple[str, Leaf]]) -> Value:
    """Move a value's holes to `holes`, and return what is left of it, or None."""
    if isinstance(value, Leaf):
        holes.append((".".join(names), value))
        return None
    if isinstance(value, dict) and value:
        kept = {name: _without_holes(part, (*names, name), holes) for name, part in value.items()}
        return {name: part for name, part in kept.items() if part is not None} or None
    if isinstance(value, list) and value:
        return [kept for part in value if (kept := _without_holes(part, names, holes)) is not None] or None
    return value
