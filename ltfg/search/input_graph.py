"""What a recognizer heard as a graph, whose arcs can be read as letters and as sounds."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise
from math import inf, log
from typing import NamedTuple

from lig.derivation import Edge
from lig.paths import Route, normalized, routes_through
from ltfg.grammar.compiler.lexicon import Lexicon
from ltfg.recognizers.recognitions import Lattice, Posteriors, Recognition
from ltfg.search.letters import BestLetters
from ltfg.search.subword_graph import SubwordGraph
from ltfg.search.transcriptions import Path, Span, from_hypotheses, from_lattice, path_along
from ltfg.text.units import Unit
from repair import Strategy
from repair.frames import decoding
from repair.jokers import Evidence, Phones, evidence
from repair.vote import graph_vote, vote

RANKING_BUDGET = 250_000_000
"""The `work` at which ranking is cut short, in pairs of phones compared."""

_SENTENCE_MARKS = ".,;:?!¿¡…—–―。，；：？！؟、।"
_OPENING = re.compile(rf"\s[{_SENTENCE_MARKS}]*([^\s{_SENTENCE_MARKS}]+)$")
_CLOSING = re.compile(rf"([^\s{_SENTENCE_MARKS}]+)[{_SENTENCE_MARKS}]*\s")
_CLOSING_WITH_MARKS = re.compile(r"(\S+)\s")


class Punctuated(Evidence):
    """For a word whose full stop, or other such mark, belongs to it."""


class Written(NamedTuple):
    """A word as the recognizer wrote it, and the space or punctuation up to the next."""

    text: str
    following: str
    opening: str = ""
    """This and `closing` are the brackets, quotes and symbols that cling to it."""
    closing: str = ""
    starts_inside: bool = False
    ends_inside: bool = False


class InputGraph:
    def __init__(
        self, recognition: Recognition, lexicon: Lexicon, unit: Unit, with_sounds: bool, folds_loops: bool = False
    ) -> None:
        self.lexicon, self.unit, self.work = lexicon, unit, 0
        self._votes: dict[Phones, float] = {}
        self.frames = None
        if isinstance(recognition, Posteriors):
            self.frames = BestLetters(recognition)
            recognition = [self.frames.hypothesis()]
        if isinstance(recognition, Lattice):
            heard = from_lattice(recognition, unit)
        else:
            heard = from_hypotheses(recognition, unit, folds_loops and self.frames is None)
        self._heard, self.paths, self.silence = heard, heard.paths, heard.silence
        self._along = {tuple(path.arcs): path for path in self.paths}
        self.is_lattice, self.is_partial = heard.texts is not None, heard.is_partial
        graph = normalized(heard.graph, min) if self.is_lattice else heard.graph
        subwords = SubwordGraph(graph, unit, with_sounds)
        self.graph, self.boundary_costs = subwords.graph, subwords.boundary_costs
        self.letters, self.sounds = subwords.letters, subwords.sounds

    @property
    def is_one_string(self) -> bool:
        return len(self.voters) == 1 and self.frames is None

    @property
    def has_times(self) -> bool:
        return bool(self._heard.times)

    @property
    def is_spent(self) -> bool:
        return self.work > RANKING_BUDGET

    def can_afford(self, phones: int) -> bool:
        """Whether a vote on sentences with this many phones in all would stay within the budget."""
        return self.work + phones * self._phones_in_the_vote <= RANKING_BUDGET

    def folded_arcs(self) -> set[int]:
        return {path.arcs[place] for path in self.paths for place in path.folds}

    def written(self, path: Path, edge: Edge) -> Written:
        """An edge within one arc, as `path` wrote it, or else the best hypothesis that has that arc."""
        (arc,) = evidence(edge).arcs
        listed = next((each for each in (path, *self.paths) if arc in each.arcs), None)
        path = listed or self._path(routes_through(self._heard.graph, [arc])[0])
        place, letters = path.arcs.index(arc), self.letters[arc][0]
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
            return Written(text, after, opening[1] if opening else "", closing[1] if closing else "")
        piece = (text if len(text) == len(letters.text) else letters.text)[first:end]
        cuts = [self.boundary_costs[vertex] > 0 for vertex in (edge.start, edge.end)]
        return Written(piece, "" if end < len(letters.text) else " ", "", "", *cuts)

    def text(self, arcs: Sequence[int]) -> str:
        """Consecutive words, as the best hypothesis that has them wrote them."""
        path = next((path for path in self._along.values() if set(arcs) <= set(path.arcs)), None)
        if path is None:
            return " ".join(self.graph.arcs[arc].label for arc in arcs)
        return path.text[path.tokens[path.arcs.index(arcs[0])].start : path.tokens[path.arcs.index(arcs[-1])].end]

    def stops(self) -> list[int]:
        found = set()
        for path in self.paths:
            for arc, (token, following) in zip(path.arcs, pairwise(path.tokens), strict=False):
                if any(mark in _SENTENCE_MARKS for mark in path.text[token.end : following.start]):
                    found.add(self.graph.arcs[arc].end)
        return sorted(found)

    def routes(self, cues: set[str]) -> list[Route]:
        """The hypotheses; and in a lattice also the best path through each of these words, and each word said twice."""
        if self.unit.tokens_in_a_word > 1:
            return []  # a sound that comes twice is no stutter
        arcs = self.graph.arcs if self.is_lattice else ()
        repeated = {(arc.end, arc.label) for arc in arcs}
        marked = [number for number, arc in enumerate(arcs) if arc.label in cues or (arc.start, arc.label) in repeated]
        return [
            *dict.fromkeys([*(tuple(path.arcs) for path in self.paths), *routes_through(self._heard.graph, marked)])
        ]

    def covering_paths(self, best: int) -> Iterator[Path]:
        """The best few, and then others until every arc is on one."""
        covered = set[int]()
        for rank, path in enumerate(self.paths):
            if rank < best or not covered.issuperset(path.arcs):
                covered.update(path.arcs)
                yield path
        others = [number for number in range(len(self.graph.arcs)) if number not in covered]
        for number, route in zip(others, routes_through(self._heard.graph, others) if others else (), strict=True):
            if number not in covered:
                covered.update(route)
                texts = self._heard.texts or [arc.label for arc in self.graph.arcs]
                yield path_along(self._heard.graph, texts, route, len(self.paths))

    def decoding(self) -> list[Strategy]:
        """The strategy that reads CTC frames, if there are any."""
        if self.frames is None:
            return []
        places = {self.graph.last: (len(self.frames.trellis.numbers), -1)}
        for arc, token in zip(self.paths[0].arcs, self.paths[0].tokens, strict=True):
            for place, vertex in enumerate(self.letters[arc][0].vertices[:-1], token.start):
                places[vertex] = (self.frames.frame_before(place), arc)
        return [decoding(self.frames.trellis, places)]

    def vote(self, said: Phones) -> float:
        if said not in self._votes:
            self.work += len(said) * self._phones_in_the_vote
            self._votes[said] = graph_vote(said, self._sounded) if self.is_lattice else vote(said, self.voters)
        return self._votes[said]

    @cached_property
    def voters(self) -> list[tuple[Phones, float]]:
        spoken = [(self.phones(path.arcs), -log(max(path.share, 1e-300))) for path in self.paths]
        return spoken + [((), cost) for cost in self.silence]

    @cached_property
    def _phones_in_the_vote(self) -> int:
        return sum(map(len, self._usual_sounds if self.is_lattice else [phones for phones, _ in self.voters]))

    @cached_property
    def _sounded(self) -> list[tuple[int, int, Phones, float]]:
        return [(start, end, self.unit.sounds(label)[0], cost) for start, end, label, cost in self._heard.graph.arcs]

    def phones(self, arcs: Sequence[int]) -> Phones:
        if len(arcs) == 1:
            return self._usual_sounds[arcs[0]]
        return tuple(chain.from_iterable(map(self._usual_sounds.__getitem__, arcs)))

    @cached_property
    def _usual_sounds(self) -> list[Phones]:
        return [self.unit.sounds(arc.label)[0] for arc in self.graph.arcs]

    def span(self, arcs: Sequence[int]) -> Span | None:
        """When these words were spoken. One with no time of its own lies between its neighbours'."""
        known = [self._times[arc] for arc in arcs if arc in self._times]
        return (round(min(start for start, _ in known), 3), round(max(end for _, end in known), 3)) if known else None

    @cached_property
    def _times(self) -> dict[int, Span]:
        times, arcs = dict(self._heard.times), self.graph.arcs
        if not times:
            return times
        since, until = {0: min(times.values())[0]}, {self.graph.last: max(end for _, end in times.values())}
        for number, arc in enumerate(arcs):
            since[arc.end] = max(since.get(arc.end, 0.0), times[number][1] if number in times else since[arc.start])
        for number, arc in reversed([*enumerate(arcs)]):
            until[arc.start] = min(until.get(arc.start, inf), times[number][0] if number in times else until[arc.end])
        return {number: times.get(number, (since[arc.start], until[arc.end])) for number, arc in enumerate(arcs)}

    def nearest_path(self, arcs: list[int]) -> Path:
        """The hypothesis that these arcs spell; or, if they come from several, the best with most of their words."""
        ends = [0, *(vertex for arc in arcs for vertex in self.graph.arcs[arc][:2]), self.graph.last]
        if tuple(arcs) in self._along or (self.is_lattice and ends[::2] == ends[1::2]):
            return self._path(tuple(arcs))
        if whole := next((path for path in self.paths if set(arcs).issubset(path.arcs)), None):
            return whole
        used = {self.graph.arcs[arc].label for arc in arcs}
        return min(self.paths, key=lambda path: len(used ^ {token.spelling for token in path.tokens}))

    def _path(self, route: Route) -> Path:
        if route not in self._along:
            self._along[route] = path_along(self._heard.graph, self._heard.texts or (), route, len(self._along))
        return self._along[route]
