"""Lexical analysis: where in the input the grammar's words are written."""

from collections.abc import Iterator

from ltfg.compiler.compiled import CompiledGrammar
from ltfg.languages.tokens import is_unspaced
from ltfg.parsing.hearing import Hearing, Letters
from repair import costs
from repair.jokers import Evidence, Word

_FREE_TEXT_LABELS = 1 << 28


def written_words(hearing: Hearing, compiled: CompiledGrammar) -> list[Word]:
    """A word may begin inside an arc, where another ended, and may run on over several arcs."""
    arcs, leaving, beginnings = hearing.graph.arcs, hearing.graph.leaving(), compiled.compiler.lexicon.beginnings
    found: dict[tuple[int, int, int], Word] = {}
    starts = [(number, letters, 0) for number, ways in enumerate(hearing.letters) for letters in ways]
    started = set[int]()

    def follow(start: int, spelled: str, path: tuple[int, ...], letters: Letters, place: int, penalty: float) -> None:
        penalty += 0.0 if place else letters.cost
        for end in range(place + 1, len(letters.text) + 1):
            words = beginnings.get(spelled + letters.text[place:end])
            if words is None:
                return
            vertex = letters.vertices[end]
            for symbol, extra in words:
                paid = max(0.0, penalty + extra)
                cost = paid + sum(arcs[number].cost for number in path[1 if start in started else 0 :])
                if (symbol, start, vertex) not in found or cost < found[symbol, start, vertex].cost:
                    found[symbol, start, vertex] = Word(symbol, start, vertex, cost, Evidence(path, "", paid))
            if words and end < len(letters.text) and vertex not in started:
                started.add(vertex)
                starts.append((path[-1], letters, end))
        spelled += letters.text[place:]
        for number in leaving[arcs[path[-1]].end]:
            for following in hearing.letters[number]:
                # "1 2" is not 12.
                if spelled + following.text[0] in beginnings and not (spelled[-1] + following.text[0]).isdigit():
                    split = 0.0 if is_unspaced(spelled[-1]) else costs.SPLIT
                    follow(start, spelled, (*path, number), following, 0, penalty + split)

    for number, letters, place in starts:
        follow(letters.vertices[place], "", (number,), letters, place, 0.0)
    return list(found.values())


def free_words(hearing: Hearing, compiled: CompiledGrammar) -> Iterator[Word]:
    """Every word, as one that free text may take."""
    labels: dict[str, int] = {}
    for number, arc in enumerate(hearing.graph.arcs if compiled.has_free_text else ()):
        penalty = costs.FREE_TEXT_LETTER * len(arc.label)
        label = labels.setdefault(arc.label, _FREE_TEXT_LABELS + len(labels))
        yield Word(compiled.any_word, arc.start, arc.end, arc.cost + penalty, Evidence((number,), "", penalty), label)
