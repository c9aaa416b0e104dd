"""What a parse gives back."""

from collections import deque
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict

from ltfg.search.recursion import deep_recursion
from repair.jokers import SOUND, Kind

if TYPE_CHECKING:
    import nltk

Decision = Literal["accept", "confirm", "reject"]

_DECIMALS = 4


class Frame(TypedDict):
    intent: str
    slots: dict[str, Any]


class DerivedTree(NamedTuple):
    label: str
    children: tuple["DerivedTree | str", ...]

    @deep_recursion()
    def as_nltk(self) -> "nltk.Tree":
        import nltk

        from ltfg.views.drawing.svg import self_drawing

        children = [child if isinstance(child, str) else child.as_nltk() for child in self.children]
        return self_drawing(nltk.Tree(self.label, children))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as a flat list, since the tree of a long utterance may be deeper than a pickle can go."""
        nodes: list[DerivedTree | str] = [self]
        for node in nodes:
            nodes += () if isinstance(node, str) else node.children
        return _from_levels, ([x if isinstance(x, str) else (x.label, len(x.children)) for x in nodes],)


def _from_levels(nodes: list[str | tuple[str, int]]) -> DerivedTree | str:
    built: deque[DerivedTree | str] = deque()
    for node in reversed(nodes):
        children = [] if isinstance(node, str) else [built.popleft() for _ in range(node[1])]
        built.append(node if isinstance(node, str) else DerivedTree(node[0], tuple(reversed(children))))
    return built[0]


@dataclass(frozen=True, slots=True)
class Joker:
    """A tree with `?` for its anchor, and the words that could be there, likeliest first."""

    kind: Literal["over-specified", "under-specified"]
    category: str
    instances: list[str]
    features: Mapping[str, list[str]] = field(default_factory=dict)
    """Those that all the instances share."""


@dataclass(frozen=True, slots=True)
class Repair:
    strategy: str
    heard: str
    """Empty for something that was missing."""
    meant: str
    """Empty for a stray word, and `?` for a hole."""
    span: tuple[int, int] = (0, 0)
    """Where it is in `Analysis.heard`, in characters."""
    joker: Joker | None = None
    kind: Kind = SOUND
    """`sound` if the recognizer is taken to be wrong, and `wording` if the speaker said what was heard."""

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"strategy": self.strategy, "heard": self.heard, "meant": self.meant}
        fields["kind"] = self.kind
        if joker := self.joker:
            fields["joker"] = {"kind": joker.kind, "category": joker.category, "instances": joker.instances}
            fields["joker"] |= {"features": dict(joker.features)} if joker.features else {}
        return fields


@dataclass(frozen=True, slots=True)
class NewWord:
    spelling: str
    sounds: str
    """IPA phones with spaces between, as an entry of a list takes them."""


@dataclass(frozen=True, slots=True)
class Hole:
    """A slot that was left open. In a nested meaning its name has dots: `object.color`."""

    slot: str
    candidates: list[Any]
    """The values that it could take, those that the hypotheses support first."""
    new_word: NewWord | None = field(default=None, compare=False)
    """What was heard in its place, if that is not in the grammar."""

    def to_dict(self) -> dict[str, Any]:
        heard = {"new_word": asdict(self.new_word)} if self.new_word else {}
        return {"slot": self.slot, "candidates": self.candidates, **heard}


@dataclass(frozen=True, slots=True)
class Clash:
    """A soft feature that did not agree."""

    feature: str
    values: tuple[str, str]


@dataclass(frozen=True, slots=True)
class PlacedWord:
    """A word of an analysis, with its place in the hierarchy."""

    word: str
    path: tuple[str, ...]
    """The categories above it, from the start category down to its own class."""
    labels: tuple[str, ...] = ()
    """For each slot that it helps to fill, outermost first: `B-slot` on the first word, and `I-slot` on the rest."""
    span: tuple[int, int] = (0, 0)
    """Where it is in `Analysis.heard`, in characters; empty for a word that was missing."""

    def to_dict(self) -> dict[str, Any]:
        return {"word": self.word, "path": list(self.path), **({"labels": list(self.labels)} if self.labels else {})}


@dataclass(frozen=True, slots=True, kw_only=True)
class Analysis:
    """One meaning, with the best sentence that has it."""

    text: str
    heard: str
    """The hypothesis that the repairs were made to."""
    probability: float
    frames: list[Frame]
    repairs: list[Repair]
    holes: list[Hole]
    clashes: list[Clash]
    leftover: list[str] = field(default_factory=list)
    """The words that were heard, and that it has no account of."""
    domain: str = ""
    """Where a parser has several grammars, the name of this one's."""
    slot_times: list[dict[str, tuple[float, float]]] = field(default_factory=list)
    """For each frame, when its slots began and ended, in seconds; empty if the recognizer gave no times."""
    response: str | None = None
    """This and the next two are those of a hassil grammar."""
    metadata: Mapping[str, Any] = field(default_factory=dict)
    captures: Mapping[str, str] = field(default_factory=dict)
    words: list[PlacedWord] = field(default_factory=list, repr=False)
    """Those of `text`, in order."""
    _tree: DerivedTree = field(repr=False)
    _has_classes: bool = field(default=False, repr=False)
    """Only then do the words say enough to be worth their room in JSON."""

    @property
    def tree(self) -> "nltk.Tree":
        """The derived tree."""
        return self._tree.as_nltk()

    @deep_recursion()
    def _repr_html_(self) -> str:
        from ltfg.views.drawing import html

        return html.styled(html.analysis(self))

    def to_dict(self) -> dict[str, Any]:
        times = [{slot: list(span) for slot, span in frame.items()} for frame in self.slot_times]
        return {
            "text": self.text,
            "heard": self.heard,
            "probability": round(self.probability, _DECIMALS),
            "frames": self.frames,
            "repairs": [repair.to_dict() for repair in self.repairs],
            "holes": [hole.to_dict() for hole in self.holes],
            "clashes": [{"feature": clash.feature, "values": list(clash.values)} for clash in self.clashes],
            **({"leftover": self.leftover} if self.leftover else {}),
            **({"slot_times": times} if times else {}),
            **({"words": [word.to_dict() for word in self.words]} if self._has_classes else {}),
            **{
                name: value for name in ("domain", "response", "metadata", "captures") if (value := getattr(self, name))
            },
        }


@dataclass(frozen=True, slots=True)
class Question:
    """What to ask: which value of a `slot`, a `missing` slot's value, which `intent`, or just to `repeat` or affirm."""

    kind: Literal["slot", "missing", "intent", "repeat"]
    slot: str | None
    candidates: list[Any]
    _open: Any = field(default=None, compare=False, repr=False)
    """All that its answer depends on."""
    frame: int | None = field(default=None, compare=False, kw_only=True)
    """Which frame of the first analysis is in doubt, counted from 0."""
    place: str | None = field(default=None, compare=False, kw_only=True)
    """The exact place in doubt, such as `line[1].item`."""
    prompt: str = field(default="", compare=False, kw_only=True)
    """A short sentence to speak."""

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("kind", "slot", "candidates", "frame", "place", "prompt")}


@dataclass(frozen=True, slots=True)
class Progress:
    """How far a speaker who is still talking has got."""

    frames: list[Frame]
    """The slots so far. An intent is empty until the words have decided it."""
    complete: bool
    """Whether the words so far are a whole sentence."""
    goes_on: bool
    """False only if the sentence is complete and clear, and the grammar has nothing to add to it."""
    next_words: list[str]
    """Those that may come next, likeliest first."""
    next_slots: list[str]
    """Those that the next word may help to fill."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    decision: Decision
    confidence: float
    """The probability that the first analysis is what the speaker meant."""
    frames: list[Frame]
    """Empty unless the decision is `accept`."""
    analyses: list[Analysis]
    reason: str | None = None
    detail: str | None = None
    """For `dropped-words`, the kind of words."""
    slot_confidences: list[dict[str, float]] = field(default_factory=list)
    """For each frame of the first analysis."""
    question: Question | None = None
    """On `confirm`."""
    unplaced: list[str] = field(default_factory=list)
    """On `reject` and for `unknown-name`, the words that found no place."""
    cut_short: bool = False
    """Whether the search ran out of its budget."""
    partial: Progress | None = None
    """Only for an utterance that is not over, which is always a `reject`."""
    heard: str = field(default="", compare=False)
    """The recognizer's best hypothesis."""

    @deep_recursion()
    def _repr_html_(self) -> str:
        from ltfg.views.drawing import html

        return html.styled(html.result(self))

    def to_dict(self) -> dict[str, Any]:
        """What `ltfg parse --json` prints, apart from the id."""
        asked = self.question
        slots = [{name: round(share, _DECIMALS) for name, share in frame.items()} for frame in self.slot_confidences]
        return {
            "decision": self.decision,
            **({"reason": self.reason} if self.reason else {}),
            **({"detail": self.detail} if self.detail else {}),
            "confidence": round(self.confidence, _DECIMALS),
            "frames": self.frames,
            "slot_confidences": slots,
            **({"question": asked.to_dict()} if asked else {}),
            **({"unplaced": self.unplaced} if self.decision == "reject" or self.unplaced else {}),
            "analyses": [analysis.to_dict() for analysis in self.analyses],
            **({"partial": asdict(self.partial)} if self.partial else {}),
            **({"cut_short": True} if self.cut_short else {}),
        }
