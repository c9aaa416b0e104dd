"""SRILM's word meshes."""

import math
import re
from collections.abc import Iterator, Sequence

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.lattices import Choice, Times, confusion_network
from ltfg.recognizers.readers.sources import Row, Source, Utterance, utterance_or_error
from ltfg.recognizers.readers.tokens import spoken
from ltfg.recognizers.readers.values import number
from ltfg.recognizers.recognitions import Lattice

_SIGN = re.compile(r"\s*(numaligns\s+\d+\s*$|align\s+0\s+\S+\s+[\d.])")
_HEADER = ("name", "numaligns", "posterior")
_UNUSED = ("reference", "hyps", "time")


def is_mesh(head: Sequence[str]) -> bool:
    return head[0].split()[0] in (*_HEADER, "align") and any(map(_SIGN.match, head[:4]))


def read_meshes(source: Source) -> Iterator[Utterance]:
    for rank, rows in enumerate(_meshes(source), 1):
        name = next((" ".join(row.fields[1:]) for row in rows if row.fields[0] == "name"), "")
        yield utterance_or_error(name or str(rank), rows[0].place, _fields, rows)


def _meshes(source: Source) -> Iterator[list[Row]]:
    rows: list[Row] = []
    for row in source.rows():
        kind = row.fields[0]
        if rows and kind in _HEADER and (kind == "name" or rows[-1].fields[0] not in _HEADER) and len(rows) > 1:
            yield rows
            rows = []
        rows.append(row)
    if rows:
        yield rows


def _fields(rows: Sequence[Row]) -> dict[str, Lattice]:
    bins: dict[int, list[tuple[str, float]]] = {}
    times: dict[tuple[int, str], Times] = {}
    count, total = 0, 1.0
    for row in rows:
        place = row.place
        match row.checked():
            case ["numaligns", written]:
                count = int(number(written, "numaligns", place))
            case ["posterior", written]:
                total = number(written, "the posterior", place)
            case ["align", position, *pairs] if len(pairs) % 2 == 0:
                shares = [number(each, "a posterior", place) for each in pairs[1::2]]
                bins[_position(position, place)] = list(zip(pairs[::2], shares, strict=True))
            case ["info", position, word, written, duration, *_]:
                start = number(written, "a time", place)
                times[_position(position, place), word] = start, start + number(duration, "a duration", place)
            case [kind, *_] if kind != "name" and kind not in _UNUSED:
                raise InputError("expected a line such as 'align 0 word 0.9 other 0.1'; is it cut off?", place)
    if len(bins) < count:
        raise InputError(f"the mesh is cut off: it has {len(bins)} of its {count} positions", rows[-1].place)
    if total <= 0:
        raise InputError("the mesh's posterior must be above 0")
    network = confusion_network(
        [
            Choice(spoken(word), math.log(share / total), times.get((position, word)))
            for word, share in pairs
            if share > 0
        ]
        for position, pairs in sorted(bins.items())
    )
    return {"lattice": network}


def _position(written: str, place: Place) -> int:
    return int(number(written, "a position", place))
