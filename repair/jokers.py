"""What a repair strategy is given, and what it leaves on the edges that it adds."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Final, Literal, NamedTuple, cast

from lig.chart import Proposer
from lig.derivation import Edge
from lig.graph import Chain, Graph
from repair.wording import Wording
from repair.wording import Words as Words

Phones = tuple[int, ...]
"""Numbers from `repair.phones.encode`."""

Kind = Literal["sound", "wording"]
SOUND: Final = "sound"
"""The recognizer was wrong. Such a repair is judged by how near its sentence sounds to all the hypotheses."""
WORDING: Final = "wording"
"""The speaker said what was heard. Such a repair is judged by its penalty."""

Anchor = tuple[int, int, int]
"""A symbol with its start and end, as `lig.space.search_space` takes it."""


class Evidence(NamedTuple):
    """The note on an edge: what in the input stands behind it. An edge that has a strategy is a joker."""

    arcs: tuple[int, ...]
    """The words that it covers, wholly or in part."""
    strategy: str = ""
    penalty: float = 0.0
    """The part of its cost that is not a difference in sound. The vote measures the rest again."""
    replaces: bool = False
    """Whether the speaker is taken to have said the edge's symbol, rather than what the arcs say."""
    is_unknown: bool = False
    """Whether the arcs are taken for words that the grammar does not have."""
    kind: Kind = SOUND


UNSAID: Final = Evidence(())
"""The very note of an edge for what the speaker has yet to say."""


class Carried(Evidence):
    """The evidence for a word that a command shares with another, in which alone it is heard and paid for."""


class PartialNote(NamedTuple):
    """Whatever a user's strategy left on an edge, with the function that makes it whole."""

    given: Any
    complete: Callable[[object, Edge], Evidence]

    def __call__(self, detail: int) -> "PartialNote":
        return PartialNote(self.given(detail), self.complete)


def evidence(edge: Edge) -> Evidence:
    """A note may be a function, since most jokers are never in an analysis."""
    note = edge.note
    if isinstance(note, Evidence):
        return note
    return note.complete(note.given, edge) if isinstance(note, PartialNote) else cast(Callable[[], Evidence], note)()


class Word(NamedTuple):
    """A word of the grammar, found as written. `cost` includes that of the arcs."""

    symbol: int
    start: int
    end: int
    cost: float
    evidence: Evidence
    label: int = 0


class Category(NamedTuple):
    """An under-specified joker: a symbol that may be taken as read with no word to show for it."""

    label: int
    """Its part in the meaning."""
    words: frozenset[int] = frozenset()
    """The words that its instances are made of."""
    features: tuple[int, ...] = (0,)


class Cues(NamedTuple):
    """The phrases with which a language marks what is not part of a command."""

    filled_pauses: Sequence[Words] = ()
    courtesies: Sequence[Words] = ()
    corrections: Sequence[Words] = ()
    retractions: Sequence[Words] = ()
    conjunctions: Sequence[Words] = ()
    stock_phrases: Sequence[Words] = ()
    negating_corrections: Sequence[Words] = ()


@dataclass(frozen=True, slots=True)
class Vocabulary:
    """What the repairs know of a grammar, by symbol."""

    sounds: Mapping[int, tuple[Phones, ...]]
    """A word's pronunciations; none for any other symbol."""
    dispensable: frozenset[int]
    """The words that may be taken as said when they were not heard, because no slot's value hangs on them."""
    co_anchors: Mapping[int, frozenset[int]]
    """For a word, the dispensable words that anchor a tree together with it."""
    categories: Mapping[int, Category]
    cues: Cues
    next_command: int
    """The symbol that stands between two sentences."""
    spellings: Callable[[int], str] = lambda symbol: ""
    """A word in letters, with no digits; nothing for any other symbol."""
    symbols: Callable[[str], Sequence[int]] = lambda word: ()
    """The symbols of a word in lower case; none if the grammar lacks it."""
    with_stem: Callable[[str], Sequence[str]] = lambda stem: ()
    """The grammar's words that have a stem."""
    is_in_a_range: Callable[[str], bool] = lambda digits: False
    load_wording: Callable[[], Wording] = Wording
    is_number: Callable[[str], bool] = str.isdigit

    @property
    def wording(self) -> Wording:
        """Loaded at its first use, which an exact parse never makes."""
        return self.load_wording()


@dataclass(frozen=True)
class LexicalAnalysis:
    graph: Graph
    words: Sequence[Word]
    sounds: Sequence[Sequence[tuple[Phones, Chain]]]
    """For each arc, its pronunciations, the usual one first."""
    vocabulary: Vocabulary
    paths: Sequence[tuple[int, ...]]
    """The arcs of each hypothesis; for a lattice, of a few paths."""
    stops: Sequence[int]
    """The vertices at which some hypothesis has a full stop or a comma."""
    arcs_in_a_word: int = 1
    """About how many: more where the arcs are phones."""
    found: dict[tuple[str, Words], Any] = field(default_factory=dict, compare=False, repr=False)
    """What a strategy has found in a hypothesis, for it to find only once."""

    @cached_property
    def sentences(self) -> list[Words]:
        """The words of each path."""
        return [tuple([self.graph.arcs[arc].label for arc in path]) for path in self.paths]


@dataclass(frozen=True, slots=True)
class Strategy:
    name: str
    begin: Callable[[LexicalAnalysis], Proposer]
    """Called once for an utterance. The proposer is called again whenever the search is widened."""
    anchors: Callable[[LexicalAnalysis], Iterable[Anchor]] | None = None
    """What it adds to the search space (the LTFG paper's equation 8bis). Without this, every tree is added."""
