"""Making a `Lattice` of arcs that come in any order, and checking one that a caller made."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import compress, filterfalse, repeat
from operator import itemgetter, or_
from typing import Any, NamedTuple

from ltfg.errors import InputError, Place
from ltfg.recognizers.recognitions import Lattice, LatticeArc

Times = tuple[float, float] | None
Link = tuple[Hashable, Hashable, str, float, Times]
"""An arc between vertices that have any names."""

SILENCE = Lattice(0, ())


class Choice(NamedTuple):
    text: str
    score: float
    times: Times = None


def connected(links: Sequence[Link], start: Hashable, end: Hashable, place: Place | None = None) -> Lattice:
    """Number the vertices in order, and leave out what is on no path from `start` to `end`."""
    return connected_columns(list(zip(*links, strict=True)) or [()] * 5, start, end, place)


def connected_columns(
    columns: Sequence[Sequence[Any]], start: Hashable, end: Hashable, place: Place | None = None
) -> Lattice:
    """The same from a column for each part of a link. Lattices are large, so the loops are left to built-ins."""
    following: defaultdict[Hashable, list[Hashable]] = defaultdict(list)
    for source, target in zip(*columns[:2], strict=True):
        following[source].append(target)
    useful = _leading_to(end, start, following, place)
    if not useful:
        raise InputError("no path leads from the lattice's start to its end; is it cut off?", place)
    numbers = {vertex: index for index, vertex in enumerate(reversed(useful))}
    sources, targets = (list(map(numbers.get, column, repeat(-1))) for column in columns[:2])
    is_kept = map((0).__le__, map(or_, sources, targets))
    rows = compress(zip(sources, targets, *columns[2:], strict=True), is_kept)
    arcs: Iterable[Any] = map(tuple.__new__, repeat(LatticeArc), rows)
    return Lattice(len(numbers) - 1, tuple(sorted(arcs, key=itemgetter(0))))


def _leading_to(
    end: Hashable, start: Hashable, following: defaultdict[Hashable, list[Hashable]], place: Place | None
) -> dict[Hashable, None]:
    """The vertices between the two, each after all that it leads to. The search is depth-first."""
    useful: dict[Hashable, None] = {}
    done: set[Hashable] = set()
    path = {start: filterfalse(done.__contains__, reversed(following[start]))}
    while path:
        vertex = next(reversed(path))
        target = next(path[vertex], None)
        if target in path:
            raise InputError(f"the lattice has a cycle: the arc from {vertex} leads back to {target}", place)
        if target is not None:
            path[target] = filterfalse(done.__contains__, reversed(following[target]))
            continue
        path.popitem()
        done.add(vertex)
        if vertex == end or any(map(useful.__contains__, following[vertex])):
            useful[vertex] = None
    return useful


def only(vertices: Iterable[Hashable], which: str, place: Place | None = None) -> Hashable:
    """Returns the start or the end of a lattice that does not name it."""
    found = sorted(vertices, key=str)
    if not found:
        raise InputError(f"the lattice has a cycle, and so no {which}", place)
    if len(found) > 1:
        raise InputError(f"the lattice has more than one {which}, {found[0]} and {found[1]}; is it cut off?", place)
    return found[0]


def checked_lattice(lattice: Lattice) -> Lattice:
    if not isinstance(lattice.last, int) or not isinstance(lattice.arcs, list | tuple):
        raise InputError("a Lattice takes the number of its last vertex, and a tuple of LatticeArc")
    for rank, arc in enumerate(lattice.arcs, 1):
        try:
            is_sound = isinstance(arc.text, str) and math.isfinite(arc.score) and len(arc.times or "..") == 2
            is_forward = 0 <= arc.source < arc.target <= lattice.last
        except (AttributeError, TypeError):
            is_sound = is_forward = False
        if not is_sound:
            raise InputError(f"arc {rank} must be a LatticeArc with a text and a finite score, not {arc!r:.80}")
        if not is_forward:
            raise InputError(f"arc {rank} must lead to a higher vertex, between 0 and {lattice.last}")
    if not lattice.arcs:
        return SILENCE
    sources, targets = {arc.source for arc in lattice.arcs}, {arc.target for arc in lattice.arcs}
    is_trim = sources | {lattice.last} == targets | {0} and len(sources) == lattice.last
    return lattice if is_trim else connected(lattice.arcs, 0, lattice.last)


def confusion_network(bins: Iterable[Sequence[Choice]]) -> Lattice:
    """Returns the lattice of some bins. The choices of a bin that read the same, as its marks do, become one arc."""
    arcs = []
    for index, choices in enumerate(filter(None, bins)):
        best = max(choice.score for choice in choices)
        shares: defaultdict[str, float] = defaultdict(float)
        for text, score, _ in choices:
            shares[text] += math.exp(max(score - best, -700))
        times = {choice.text: choice.times for choice in reversed(choices)}
        arcs += [LatticeArc(index, index + 1, text, best + math.log(shares[text]), times[text]) for text in shares]
    return Lattice(arcs[-1].target, tuple(arcs)) if arcs else SILENCE
