"""A recognizer's output as a graph, whose arcs can be read as letters and as sounds."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

from lig.paths import Route, normalized, routes_through
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.recognizers.recognitions import Lattice, Posteriors, Recognition
from ltfg.search.ctc import CtcFrames
from ltfg.search.subword_graph import SubwordGraph
from ltfg.search.transcriptions import Path, from_hypotheses, from_lattice, path_along
from ltfg.text.language import Language
from ltfg.text.units import UNITS, unit_name
from repair.jokers import Phones

_TELLING_ARCS = 200


def unit_of(recognition: Recognition, unit: object, language: Language) -> str:
    """Return the name of the unit that was given; or, with none, of the one that the text seems to be in."""
    parts = recognition.arcs if isinstance(recognition, Lattice) else recognition
    texts = [] if isinstance(parts, Posteriors) else [part.text for part in parts[:_TELLING_ARCS]]
    return unit_name(unit, texts, language)


class InputGraph:
    """One utterance in the tokens of one grammar. Only repairs need it `with_sounds`."""

    def __init__(
        self,
        recognition: Recognition,
        compiled: CompiledGrammar,
        unit: object = None,
        with_sounds: bool = False,
        folds_loops: bool = False,
    ) -> None:
        self.lexicon = lexicon = compiled.lexicon
        self.unit = UNITS[unit_of(recognition, unit, lexicon.language)](lexicon.language, lexicon.pronounce)
        self.frames = None
        if isinstance(recognition, Posteriors):
            self.frames = CtcFrames(recognition)
            recognition = [self.frames.hypothesis()]
        if isinstance(recognition, Lattice):
            heard = from_lattice(recognition, self.unit)
        else:
            heard = from_hypotheses(recognition, self.unit, folds_loops and self.frames is None)
        self.transcription, self.paths, self.silence = heard, heard.paths, heard.silence
        self._along = {tuple(path.arcs): path for path in self.paths}
        self.is_lattice = heard.texts is not None
        self.is_one_string = len(self.paths) + len(self.silence) == 1 and self.frames is None
        graph = normalized(heard.graph, min) if self.is_lattice else heard.graph
        subwords = SubwordGraph(graph, self.unit, with_sounds)
        self.graph, self.boundary_costs = subwords.graph, subwords.boundary_costs
        self.letters, self.sounds = subwords.letters, subwords.sounds

    def agreement(self, words: Sequence[str]) -> float:
        """Return the share of the vote whose hypotheses have all these words."""
        return sum(share for own, share in self._vocabularies if own.issuperset(words))

    @cached_property
    def _vocabularies(self) -> list[tuple[set[str], float]]:
        return [({token.spelling for token in path.tokens}, path.share) for path in self.paths]

    def folded_arcs(self) -> set[int]:
        """Return the arcs that stand for the later rounds of a loop."""
        return {path.arcs[place] for path in self.paths for place in path.folds}

    def text(self, arcs: Sequence[int]) -> str:
        """Return consecutive words as the best hypothesis that has them wrote them."""
        path = next((path for path in self._along.values() if set(arcs) <= set(path.arcs)), None)
        if path is None:
            return " ".join(self.graph.arcs[arc].label for arc in arcs)
        return path.text[path.tokens[path.arcs.index(arcs[0])].start : path.tokens[path.arcs.index(arcs[-1])].end]

    def routes(self, cues: set[str]) -> list[Route]:
        """Return the hypotheses; in a lattice, also the best path through each cue and each word said twice."""
        if self.unit.tokens_in_a_word > 1:
            return []  # a sound that comes twice is no stutter
        arcs = self.graph.arcs if self.is_lattice else ()
        repeated = {(arc.end, arc.label) for arc in arcs}
        marked = [number for number, arc in enumerate(arcs) if arc.label in cues or (arc.start, arc.label) in repeated]
        through = routes_through(self.transcription.graph, marked)
        return [*dict.fromkeys([*(tuple(path.arcs) for path in self.paths), *through])]

    def covering_paths(self, best: int) -> Iterator[Path]:
        """Yield the `best` few paths, and then others until every arc is on one."""
        covered = set[int]()
        for rank, path in enumerate(self.paths):
            if rank < best or not covered.issuperset(path.arcs):
                covered.update(path.arcs)
                yield path
        others = [number for number in range(len(self.graph.arcs)) if number not in covered]
        routes = routes_through(self.transcription.graph, others) if others else ()
        for number, route in zip(others, routes, strict=True):
            if number not in covered:
                covered.update(route)
                texts = self.transcription.texts or [arc.label for arc in self.graph.arcs]
                yield path_along(self.transcription.graph, texts, route, len(self.paths))

    def phones(self, arcs: Sequence[int]) -> Phones:
        if len(arcs) == 1:
            return self._usual_sounds[arcs[0]]
        return tuple(chain.from_iterable(map(self._usual_sounds.__getitem__, arcs)))

    @cached_property
    def _usual_sounds(self) -> list[Phones]:
        return [self.unit.sounds(arc.label)[0] for arc in self.graph.arcs]

    def nearest_path(self, arcs: list[int]) -> Path:
        """Return the hypothesis that these arcs spell; or else the best one with most of their words."""
        ends = [0, *(vertex for arc in arcs for vertex in self.graph.arcs[arc][:2]), self.graph.last]
        if tuple(arcs) in self._along or (self.is_lattice and ends[::2] == ends[1::2]):
            return self._path(tuple(arcs))
        if whole := next((path for path in self.paths if set(arcs).issubset(path.arcs)), None):
            return whole
        used = {self.graph.arcs[arc].label for arc in arcs}
        return min(self.paths, key=lambda path: len(used ^ {token.spelling for token in path.tokens}))

    def path_through(self, arc: int, preferred: Path) -> Path:
        """Return the `preferred` path if it has this arc, or else the best one that does."""
        listed = next((each for each in (preferred, *self.paths) if arc in each.arcs), None)
        return listed or self._path(routes_through(self.transcription.graph, [arc])[0])

    def _path(self, route: Route) -> Path:
        if route not in self._along:
            heard = self.transcription
            self._along[route] = path_along(heard.graph, heard.texts or (), route, len(self._along))
        return self._along[route]
