"""Lexical analysis: where in the input the grammar's words are written."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Final

from lig.graph import Graph
from lig.rules import GAP
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.trees import FILLER
from ltfg.search.input_graph import InputGraph
from ltfg.search.subword_graph import Letters
from ltfg.text.tokens import is_unspaced
from repair import costs
from repair.jokers import SOUND, Evidence, Word

_RESPELLED: Final = 1 << 28
_new: Final = tuple.__new__  # a named tuple's own constructor is several times slower


def written_words(inputs: InputGraph, compiled: CompiledGrammar) -> list[Word]:
    """Find the grammar's words. One may begin inside an arc, where another ended, and run on over several."""
    return _Speller(inputs, compiled).words()


class _Speller:
    def __init__(self, inputs: InputGraph, compiled: CompiledGrammar) -> None:
        self.arcs, self.leaving, self.letters = inputs.graph.arcs, inputs.graph.leaving(), inputs.letters
        self.beginnings, self.split_cost = compiled.beginnings(inputs.unit), inputs.unit.split_cost
        self.found: dict[tuple[int, int, int], Word] = {}
        self.starts = [(number, letters, 0) for number, ways in enumerate(self.letters) for letters in ways]
        self.started: set[int] = set()
        self.further: list[tuple[int, str, tuple[int, ...], Letters, float]] = []
        # A reading as written must reach the ranking, even where a likelier one with the same meaning respells a word.
        self.keeps_spellings_apart = compiled.grammar.conventions.has_one_reading
        if compiled.grammar.conventions.splits_free_text:
            # Free text can end anywhere, so an ending that is glued to it can begin anywhere.
            for number, (written, *_) in enumerate(self.letters):
                self.starts += [(number, written, place) for place in range(1, len(written.text))]
                self.started.update(written.vertices[1:-1])

    def words(self) -> list[Word]:
        for number, letters, place in self.starts:
            self._follow(letters.vertices[place], "", (number,), letters, place, 0.0)
            while self.further:
                start, spelled, path, following, penalty = self.further.pop()
                self._follow(start, spelled, path, following, 0, penalty)
        return list(self.found.values())

    def _follow(
        self, start: int, spelled: str, path: tuple[int, ...], letters: Letters, place: int, penalty: float
    ) -> None:
        text, vertices, cost = letters
        penalty += 0.0 if place else cost
        for end in range(place + 1, len(text) + 1):
            spelled += text[end - 1]
            words = self.beginnings.get(spelled)
            if words is None:
                return
            is_inside = end < len(text)
            for symbol, extra in words:
                if symbol != GAP or not (is_inside or start in self.started):
                    self._add(symbol, start, vertices[end], path, max(0.0, penalty + extra), is_inside)
            if words and is_inside and vertices[end] not in self.started:
                self.started.add(vertices[end])
                self.starts.append((path[-1], letters, end))
        for number in reversed(self.leaving[self.arcs[path[-1]].end]):
            for following in reversed(self.letters[number]):
                letter = following.text[0]
                # "1 2" is not 12.
                if spelled + letter in self.beginnings and not (spelled[-1] + letter).isdigit():
                    split = 0.0 if is_unspaced(spelled[-1]) else self.split_cost
                    self.further.append((start, spelled, (*path, number), following, penalty + split))

    def _add(self, symbol: int, start: int, end: int, path: tuple[int, ...], paid: float, is_inside: bool) -> None:
        cost = 0.0
        for number in path[1:] if start in self.started else path:
            cost += self.arcs[number].cost
        rival = self.found.get((symbol, start, end))
        if rival is None or paid + cost < rival.cost:
            label = _RESPELLED if self.keeps_spellings_apart and (paid or is_inside) else 0
            self.found[symbol, start, end] = _word(symbol, start, end, paid + cost, path, paid, label)


def _word(symbol: int, start: int, end: int, cost: float, arcs: tuple[int, ...], penalty: float, label: int) -> Word:
    return _new(Word, (symbol, start, end, cost, _new(Evidence, (arcs, "", penalty, False, False, SOUND)), label))


def numerals(inputs: InputGraph, compiled: CompiledGrammar) -> Iterator[Word]:
    """Yield each number in digits, for each range that holds it."""
    for number, arc in enumerate(inputs.graph.arcs if compiled.numerals else ()):
        if (value := inputs.lexicon.language.numeric_value(arc.label)) is not None:
            for symbol, numbers in compiled.numerals.items():
                if value in numbers:
                    yield Word(symbol, arc.start, arc.end, arc.cost, Evidence((number,)), meaning_label(arc.label))


def free_words(inputs: InputGraph, compiled: CompiledGrammar, words: Sequence[Word]) -> list[Word]:
    """Return every word as free text; and, where a grammar glues endings to free text, what those leave."""
    gluing = words if compiled.grammar.conventions.splits_free_text else ()
    starts, ends, found = {word.end for word in gluing}, {word.start for word in gluing}, []
    for number, arc in enumerate(inputs.graph.arcs if compiled.has_free_text else ()):
        text, vertices, _ = inputs.letters[number][0]
        inner = range(1, len(text)) if gluing else ()
        for first in [0] + [place for place in inner if vertices[place] in starts]:
            for end in [place for place in inner if place > first and vertices[place] in ends] + [len(text)]:
                penalty, label = costs.FREE_TEXT_LETTER * (end - first), meaning_label(text[first:end])
                cost = penalty + (0.0 if first else arc.cost)
                found.append(_word(compiled.any_word, vertices[first], vertices[end], cost, (number,), penalty, label))
    return found


def class_words(inputs: InputGraph, compiled: CompiledGrammar) -> Iterator[Word]:
    """Yield every word in every class, all equally likely, as there is no model."""
    for number, arc in enumerate(inputs.graph.arcs if compiled.classes else ()):
        note = Evidence((number,), "", costs.CLASS_WORD)
        for symbol in compiled.classes.values():
            yield Word(symbol, arc.start, arc.end, arc.cost + note.penalty, note, meaning_label(arc.label))


def fillers(graph: Graph, compiled: CompiledGrammar, is_flat: bool = False) -> Iterator[Word]:
    """Yield each word as one between tags. Where rules cost nothing (`is_flat`), only its length counts."""
    for number, (start, end, label, cost) in enumerate(graph.arcs if compiled.tags else ()):
        penalty = costs.CLASS_WORD + costs.FILLER_LETTER * min(len(label), costs.FILLER_LETTERS)
        penalty = costs.FILLER_LETTER * len(label) if is_flat else penalty
        yield Word(compiled.site(FILLER), start, end, cost + penalty, Evidence((number,), "", penalty))


def meaning_label(text: str) -> int:
    """Return a label for a text, far above the grammar's own and the same on every run."""
    return (1 << 29) | zlib.crc32(text.encode(errors="replace")) >> 3
