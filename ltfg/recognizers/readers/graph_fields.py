"""The fields of our own lines that hold a graph: `lattice` as a list of arcs, `cnet` and `keywords`."""

import math
from collections.abc import Mapping
from typing import Any

from ltfg.errors import InputError
from ltfg.limits import MOST_ARCS_IN_A_ROW
from ltfg.recognizers.readers.lattices import SILENCE, Choice, Link, confusion_network, connected, only
from ltfg.recognizers.readers.tokens import spoken
from ltfg.recognizers.readers.values import is_list, number, times_of
from ltfg.recognizers.recognitions import Lattice, LatticeArc

# The share of a keyword's length, at each end, that a neighbour may overlap.
_OVERLAP = 0.2
# The log odds in favour of the best-scored keyword, at the median length, against passing over it.
_COVERING = 4.0
_LEAST_GAIN = 0.05


def read_arcs(arcs: Any) -> Lattice:
    """Reads a list of arcs. The start is the vertex that no arc enters, and the end the one that no arc leaves."""
    links: list[Link] = []
    for rank, arc in enumerate(arcs, 1):
        if not isinstance(arc, Mapping) or not all(isinstance(arc.get(key), int | str) for key in ("from", "to")):
            raise InputError(f"arc {rank} of 'lattice' needs 'from' and 'to', the numbers of two vertices")
        links.append((arc["from"], arc["to"], *_choice({"word": None, **arc}, f"arc {rank} of 'lattice'")))
    if not links:
        return SILENCE
    sources, targets = {link[0] for link in links}, {link[1] for link in links}
    return connected(links, only(sources - targets, "start"), only(targets - sources, "end"))


def read_cnet(bins: Any) -> Lattice:
    if not is_list(bins) or not all(map(is_list, bins)):
        raise InputError('\'cnet\' must be a list of bins, each a list of {"word", "score"}')
    if len(bins) > MOST_ARCS_IN_A_ROW:
        raise InputError(f"'cnet' has over {MOST_ARCS_IN_A_ROW:,} bins")
    return confusion_network(
        [_choice(entry, f"an entry in bin {rank} of 'cnet'") for entry in entries]
        for rank, entries in enumerate(bins, 1)
    )


def read_keywords(keywords: Any) -> Lattice:
    """Reads keywords as a chain of free empty arcs through time, with each keyword as a way round that gains.

    Passing over a keyword forgoes its gain, which is always above 0 and grows with its score and its length.
    """
    if not is_list(keywords):
        raise InputError('\'keywords\' must be a list of {"word", "start", "end", "score"}')
    spotted = []
    for rank, entry in enumerate(keywords, 1):
        text, score, times = _choice(entry, f"keyword {rank}")
        if times is None or times[0] >= times[1]:
            raise InputError(f"keyword {rank} needs a 'start' and a later 'end'")
        if text:
            spotted.append((text, score, *times))
    if not spotted:
        return SILENCE
    from statistics import median

    usual = median(end - start for _, _, start, end in spotted)
    best = max(score for _, score, _, _ in spotted)
    links = []
    for text, score, start, end in spotted:
        slack = _OVERLAP * min(end - start, usual)
        odds = score - best + _COVERING * (end - start) / usual
        gain = max(odds, 0) + math.log1p(math.exp(-abs(odds)))
        links.append((start + slack, end - slack, text, max(gain, _LEAST_GAIN), (start, end)))
    vertices = {time: index for index, time in enumerate(sorted({time for link in links for time in link[:2]}))}
    arcs = [LatticeArc(vertices[link[0]], vertices[link[1]], *link[2:]) for link in links]
    arcs += [LatticeArc(index, index + 1, "") for index in range(len(vertices) - 1)]
    return Lattice(len(vertices) - 1, tuple(sorted(arcs, key=lambda arc: arc[:2])))


def _choice(entry: object, what: str) -> Choice:
    if not isinstance(entry, Mapping) or not isinstance(entry.get("word", 0), str | None):
        raise InputError(f"{what} needs a string as its 'word'")
    score = 0.0 if entry.get("score") is None else number(entry["score"], f"the score of {what}")
    return Choice(spoken(entry["word"] or ""), score, times_of(entry))
