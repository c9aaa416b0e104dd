"""Context-free rules as JSGF, SRGS and NLTK write them, before they are lowered."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ltfg.errors import Place

Warnings = list[tuple[str, Place]]


@dataclass(frozen=True, slots=True)
class Words:
    text: str
    place: Place


@dataclass(frozen=True, slots=True)
class Reference:
    target: str
    """As it was written. The rule's `targets` say what it means."""
    place: Place


@dataclass(frozen=True, slots=True)
class Tag:
    """A literal tag. Readers leave script out."""

    text: str


@dataclass(frozen=True, slots=True)
class Garbage:
    """Any words, or none."""


@dataclass(frozen=True, slots=True)
class Series:
    items: tuple["Expansion", ...]


@dataclass(frozen=True, slots=True)
class Alternatives:
    items: tuple["Expansion", ...]
    weights: tuple[float, ...]
    places: tuple[Place, ...] = ()
    """Where each begins, if a weight or a bracket may stand before its first word."""


@dataclass(frozen=True, slots=True)
class Repetition:
    item: "Expansion"
    least: int
    most: int | None
    probability: float = 0.5
    """Of each repeat beyond the least."""


Expansion = Words | Reference | Tag | Garbage | Series | Alternatives | Repetition

NULL = Series(())
VOID = Alternatives((), ())


@dataclass(eq=False, slots=True)
class Rule:
    name: str
    body: Expansion = field(repr=False)
    place: Place
    is_public: bool = False
    targets: dict[str, "Rule"] = field(default_factory=dict, repr=False)
    """The rule that each of its references means. Filled in once the other files are read."""


def parts(expansion: Expansion) -> Iterator[Expansion]:
    """Yields an expansion and all within it, in the order of writing."""
    pending = [expansion]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Series | Alternatives):
            pending += reversed(part.items)
        elif isinstance(part, Repetition):
            pending.append(part.item)


def references(rule: Rule) -> list[Reference]:
    return [part for part in parts(rule.body) if isinstance(part, Reference)]
