"""How the recognizer wrote its words: their case, and the punctuation around them."""

import re
from itertools import pairwise
from typing import NamedTuple

from lig.derivation import Edge
from ltfg.search.input_graph import InputGraph
from ltfg.search.transcriptions import Path
from repair.jokers import Evidence, evidence

_SENTENCE_MARKS = ".,;:?!¿¡…—–―。，；：？！؟、।"
_OPENING = re.compile(rf"\s[{_SENTENCE_MARKS}]*([^\s{_SENTENCE_MARKS}]+)$")
_CLOSING = re.compile(rf"([^\s{_SENTENCE_MARKS}]+)[{_SENTENCE_MARKS}]*\s")
_CLOSING_WITH_MARKS = re.compile(r"(\S+)\s")


class Punctuated(Evidence):
    """The evidence for a word whose full stop, or other such mark, belongs to it."""


class WrittenWord(NamedTuple):
    """A word as the recognizer wrote it, and the space or punctuation up to the next."""

    text: str
    following: str
    opening: str = ""
    """This and `closing` are the brackets, quotes and symbols that cling to it."""
    closing: str = ""
    starts_inside: bool = False
    ends_inside: bool = False


def written_word(inputs: InputGraph, path: Path, edge: Edge) -> WrittenWord:
    """Return an edge within one arc as `path` wrote it, or else as the best hypothesis with that arc did."""
    (arc,) = evidence(edge).arcs
    path = inputs.path_through(arc, path)
    place, letters = path.arcs.index(arc), inputs.letters[arc][0]
    token, following = path.tokens[place], path.tokens[place + 1 : place + 2]
    text = path.text[token.start : token.end]
    # A word that was borrowed starts at another hypothesis's vertex.
    first = letters.vertices.index(edge.start) if edge.start in letters.vertices else 0
    end = letters.vertices.index(edge.end)
    if end - first == len(letters.text):
        # The spaces stand for the two ends of the text.
        before = path.text[path.tokens[place - 1].end : token.start] if place else " " + path.text[: token.start]
        after = path.text[token.end : following[0].start] if following else path.text[token.end :] + " "
        opening = _OPENING.search(before)
        closing = (_CLOSING_WITH_MARKS if isinstance(edge.note, Punctuated) else _CLOSING).match(after)
        return WrittenWord(text, after, opening[1] if opening else "", closing[1] if closing else "")
    piece = (text if len(text) == len(letters.text) else letters.text)[first:end]
    cuts = [inputs.boundary_costs[vertex] > 0 for vertex in (edge.start, edge.end)]
    return WrittenWord(piece, "" if end < len(letters.text) else " ", "", "", *cuts)


def sentence_breaks(inputs: InputGraph) -> list[int]:
    """Return the vertices at which some hypothesis has a comma, a full stop or the like."""
    found = set()
    for path in inputs.paths:
        for arc, (token, following) in zip(path.arcs, pairwise(path.tokens), strict=False):
            if any(mark in _SENTENCE_MARKS for mark in path.text[token.end : following.start]):
                found.add(inputs.graph.arcs[arc].end)
    return sorted(found)
