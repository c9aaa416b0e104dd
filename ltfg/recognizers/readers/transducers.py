"""Lattices as OpenFst prints them, which is also how Kaldi does, with weights of two parts.

Lines of four integers are taken for a transducer's. Kaldi's times are right only for a lattice that is aligned by
words.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.lattices import SILENCE, Link, connected
from ltfg.recognizers.readers.sources import Row, Source, Utterance, utterance_or_error
from ltfg.recognizers.readers.symbols import words_for
from ltfg.recognizers.readers.tokens import spoken
from ltfg.recognizers.readers.values import number
from ltfg.recognizers.recognitions import Lattice, LatticeArc

ARC = re.compile(r"\s*(\d+)\s+(\d+)(\s+\S+){1,3}\s*$")
_WEIGHT = re.compile(r"[-+]?[\d.,][\d.,_e+-]*|Infinity.*")
_FRACTION = re.compile(r"-?\d*[.,]\d.*|-\d+")
_SYMBOL_FOR_BACKING_OFF = re.compile(r"#\d+")
# Kaldi's usual weight of acoustic costs, which it stores unscaled, and its usual frame.
_ACOUSTIC_SCALE = 0.1
_FRAMES_PER_SECOND = 100
_END = "the end"


class _Arc(NamedTuple):
    source: str
    target: str
    label: str | None
    score: float
    frames: int


def is_openfst(head: Sequence[str]) -> bool:
    """Whether the lines hang together as a graph's arcs do. One alone could be spoken digits."""
    arcs = [found for found in map(ARC.match, head) if found]
    if len(head) < 2 or not ARC.match(head[0]):
        return False
    targets = {arc[2] for arc in arcs}
    ends = any(line.split()[0] in targets and len(line.split()) < 3 for line in head)
    return ends or (head[1].split()[0] in arcs[0].groups()[:2] and (arcs[0][1] == "0" or "\t" in head[0]))


def read_openfst(source: Source) -> Iterator[Utterance]:
    rows = list(source.rows())
    if rows:
        yield utterance_or_error("1", rows[0].place, lambda: {"lattice": read_transducer(rows, source, is_kaldi=False)})


def read_transducer(rows: Sequence[Row], source: Source, is_kaldi: bool) -> Lattice:
    if not rows:
        return SILENCE
    is_kaldi = is_kaldi or any(row.fields[-1].count(",") == 2 for row in rows)
    has_two_labels = _has_two_labels([row.fields for row in rows], is_kaldi)
    labels: dict[str, Place] = {}
    arcs = []
    for row in rows:
        if arc := _arc(row, has_two_labels, is_kaldi):
            arcs.append(arc)
            if arc.label is not None and arc.label not in labels:
                labels[arc.label] = row.place
    if not any(arc.target == _END for arc in arcs):
        raise InputError("the lattice is cut off: it has no final state", rows[-1].place)
    words: dict[str | None, str] = {None: ""}
    for label, word in words_for(labels, source).items():
        words[label] = "" if _SYMBOL_FOR_BACKING_OFF.fullmatch(word) else spoken(word)
    links: list[Link] = [(arc.source, arc.target, words[arc.label], arc.score, (0, arc.frames)) for arc in arcs]
    return _timed(connected(links, rows[0].fields[0], _END, rows[0].place))


def _has_two_labels(lines: Sequence[list[str]], is_kaldi: bool) -> bool:
    """Whether the fourth of four fields is a transducer's output, rather than an acceptor's weight."""
    fourths = [fields[2:] for fields in lines if len(fields) == 4]
    counts = [sum(len(fields) == length for fields in lines) for length in (3, 5)]
    if is_kaldi and any("," in fourth for _, fourth in fourths):
        return False
    if counts[0] != counts[1]:
        return counts[1] > counts[0]
    if any(_FRACTION.fullmatch(fourth) and fourth != third for third, fourth in fourths):
        return False
    return 2 * sum(bool(_WEIGHT.fullmatch(fourth)) and not third.isdecimal() for third, fourth in fourths) < len(
        fourths
    )


def _arc(row: Row, has_two_labels: bool, is_kaldi: bool) -> _Arc | None:
    """Reads one line as an arc. A final state is an arc to the end, and an infinite cost is no arc."""
    fields = row.checked()
    if len(fields) < 3:
        target, labels, weights = _END, [], fields[1:]
    else:
        width = 2 + (2 if has_two_labels else 1)
        target, labels, weights = fields[1], fields[2:width], fields[width:]
    is_whole = len(weights) < 2 and len(labels) != (1 if has_two_labels else 2)
    if not is_whole or not fields[0].isdecimal() or not (target.isdecimal() or target == _END):
        raise InputError("expected an arc, as 'source target word weight', or a final state", row.place)
    weight = weights[0] if weights else "0"
    if weight.lower().startswith("inf"):
        return None
    graph, acoustic, transitions, *_ = (*weight.split(",", 2), "", "") if is_kaldi else (weight, "", "")
    cost = number(graph, "a cost", row.place) + _ACOUSTIC_SCALE * number(acoustic or 0, "a cost", row.place)
    if transitions and not transitions.replace("_", "").isdecimal():
        raise InputError(f"expected a weight such as 1.5,20.3,7_7_8, not '{weight:.40}'", row.place)
    # Each of Kaldi's transition ids is a frame.
    frames = transitions.count("_") + 1 if transitions else int(is_kaldi and len(labels) == 2 and _is_id(labels[0]))
    return _Arc(fields[0], target, labels[-1] if labels else None, -cost, frames)


def _is_id(label: str) -> bool:
    return label.isdecimal() and label != "0"


def _timed(lattice: Lattice) -> Lattice:
    """Turns each arc's length in frames into times, if the lattice has any."""
    elapsed = [0.0] * (lattice.last + 1)
    for arc in lattice.arcs:
        elapsed[arc.target] = max(elapsed[arc.target], elapsed[arc.source] + (arc.times[1] if arc.times else 0))
    at = [frames / _FRAMES_PER_SECOND for frames in elapsed]
    arcs = (LatticeArc(*arc[:4], (at[arc.source], at[arc.target]) if at[-1] else None) for arc in lattice.arcs)
    return Lattice(lattice.last, tuple(arcs))
