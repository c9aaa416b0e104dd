"""HTK's standard lattice format, as HTK, SRILM and PocketSphinx write it.

A link's score comes from its posterior `p`, or else is (acscale * a + lmscale * l + wdpenalty) / lmscale. The scale of
`wdpenalty` under another `base` was not confirmed from HTK's documentation.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress, groupby, repeat
from operator import itemgetter
from typing import Any

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.lattices import SILENCE, Link, Times, connected_columns, only
from ltfg.recognizers.readers.sources import Source, Utterance, utterance_or_error
from ltfg.recognizers.readers.tokens import spoken
from ltfg.recognizers.readers.values import number
from ltfg.recognizers.recognitions import Lattice
from ltfg.text.files import check_decoded

_OPENING = re.compile(r"\s*(VERSION|UTTERANCE|[VUNL]|NODES|LINKS|start|end|base|lmname|lmscale|wdpenalty|acscale)=\S")
_FIELD = re.compile(r"""([^\s=]+)=("(?:\\.|[^"\\])*"(?!\S)|\S*)|(\S+)""")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
_SHORT_NAMES = {
    "VERSION": "V", "UTTERANCE": "U", "NODES": "N", "LINKS": "L", "START": "S", "END": "E", "WORD": "W", "time": "t",
    "acoustic": "a", "language": "l",
}  # fmt: skip
_PAUSES = ("sil", "sp")
_MORE_ACOUSTICS = 0.25
"""PocketSphinx's posteriors count the sound a twentieth of its trigram, so their best paths leave words out."""
_LEAST_PROBABILITY = 1e-300


def is_slf(head: Sequence[str]) -> bool:
    opening = next((line for line in head if not line.lstrip().startswith("#")), "")
    return bool(_OPENING.match(opening))


def read_slf(source: Source) -> Iterator[Utterance]:
    for rank, parts in enumerate(_lattices(source), 1):
        named = re.search(r"(?<!\S)U(?:TTERANCE)?=(\S+)", " ".join(parts.header.lines))
        yield utterance_or_error(named[1].strip('"') if named else str(rank), parts.place, _fields, parts)


@dataclass(slots=True)
class _Rows:
    """Lines of one kind. They are read a column at a time, which is several times as fast."""

    file: str
    lines: list[str] = field(default_factory=list)
    line_numbers: list[int] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)

    def place(self, row: int) -> Place:
        return Place(self.file, self.line_numbers[row])

    def parse(self) -> None:
        if self.lines and not self._parse_alike():
            for row, line in enumerate(self.lines):
                check_decoded(line, self.place(row))
                for name, value, stray in _FIELD.findall(line):
                    if stray.startswith("#"):
                        break
                    if stray or not value:
                        problem = f"expected a field such as W=word, not '{stray or name + '=':.40}'"
                        raise InputError(problem, self.place(row))
                    name = _SHORT_NAMES.get(name, name)
                    if name not in self.columns:
                        self.columns[name] = [""] * len(self.lines)
                    self.columns[name][row] = value

    def _parse_alike(self) -> bool:
        """Succeeds if every line has the fields of the first, in the same order."""
        names = [each.partition("=")[0] for each in self.lines[0].split()]
        text = " ".join(self.lines)
        fields = text.split()
        if len(fields) != len(names) * len(self.lines) or not text.isascii():
            return False
        columns = {
            _SHORT_NAMES.get(name, name): f" {' '.join(fields[index :: len(names)])}".split(f" {name}=")[1:]
            for index, name in enumerate(names)
            if name != "J"
        }
        if all(len(column) == len(self.lines) and all(column) for column in columns.values()):
            self.columns = columns
        return bool(self.columns)

    def texts(self, name: str) -> list[str]:
        return self.columns.get(name) or [""] * len(self.lines)

    def numbers(self, name: str, default: float = 0.0) -> list[float]:
        if name not in self.columns:
            return [default] * len(self.lines)
        with suppress(ValueError):
            found = list(map(float, self.columns[name]))
            if math.isfinite(sum(found)):
                return found
        return [number(text or default, f"{name}=", self.place(row)) for row, text in enumerate(self.columns[name])]

    def text(self, name: str) -> str:
        return next(filter(None, self.texts(name)), "")

    def value(self, name: str, default: float) -> float:
        rows = [row for row, text in enumerate(self.texts(name)) if text]
        return self.numbers(name)[rows[0]] if rows else default


@dataclass(slots=True)
class _Parts:
    header: _Rows
    nodes: _Rows
    links: _Rows
    is_pocketsphinx: bool = False

    @property
    def place(self) -> Place:
        return next(rows.place(0) for rows in (self.header, self.nodes, self.links) if rows.lines)


def _lattices(source: Source) -> Iterator[_Parts]:
    """Splits a file into lattices. A header after nodes or links begins the next."""
    header, nodes, links = (_Rows(source.name) for _ in range(3))
    is_pocketsphinx = is_announced = False
    for number_of_first, lines in _runs(source):
        line = lines[0]
        if line.startswith(("J=", "I=")):
            rows = links if line[0] == "J" else nodes
        elif line in ("", ".") or line[0] == "#":
            is_announced |= "pocketsphinx" in line.lower()
            continue
        else:
            if (nodes.lines or links.lines) and _OPENING.match(line):
                yield _Parts(header, nodes, links, is_pocketsphinx)
                header, nodes, links = (_Rows(source.name) for _ in range(3))
            if not header.lines:
                is_pocketsphinx, is_announced = is_announced, False
            rows = header
        rows.lines += lines
        rows.line_numbers += range(number_of_first, number_of_first + len(lines))
    if header.lines or nodes.lines or links.lines:
        yield _Parts(header, nodes, links, is_pocketsphinx)


def _runs(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Links or nodes that follow each other, and each other line by itself, with the number of the first line."""
    for first, batch in source.batches():
        for start, run in groupby(map(str.strip, batch), itemgetter(slice(2))):
            lines = list(run)
            yield from [(first, lines)] if start in ("J=", "I=") else enumerate(([line] for line in lines), first)
            first += len(lines)


def _fields(parts: _Parts) -> dict[str, Lattice]:
    header, nodes, links = parts.header, parts.nodes, parts.links
    header.parse()
    for name, rows, what in (("N", nodes, "nodes"), ("L", links, "links")):
        if len(rows.lines) < header.value(name, 0):
            end = max(each.line_numbers[-1] for each in (header, nodes, links) if each.lines)
            problem = f"the lattice is cut off: it has {len(rows.lines)} of its {header.text(name)} {what}"
            raise InputError(problem, Place(header.file, end))
        rows.parse()
    if not nodes.lines and not links.lines and not header.text("N"):
        raise InputError("the lattice is cut off: it has only a header")
    if header.text("SUBLAT") or nodes.text("L"):
        raise InputError("sub-lattices are not read; expand them first")
    return {"lattice": _lattice(parts) if nodes.lines or links.lines else SILENCE}


def _lattice(parts: _Parts) -> Lattice:
    header, nodes, links = parts.header, parts.nodes, parts.links
    sources, targets = links.texts("S"), links.texts("E")
    words = dict(zip(nodes.texts("I"), map(_word, nodes.texts("W")), strict=True))
    vertices = {*sources, *targets} or {*words}
    if unknown := vertices - (words.keys() or vertices - {""}):
        row = next(row for row, ends in enumerate(zip(sources, targets, strict=True)) if unknown & {*ends})
        raise InputError("this link needs an S= and an E= that are nodes of the lattice", links.place(row))
    start = header.text("start") or only(vertices - {*targets}, "start")
    end = header.text("end") or only(vertices - {*sources}, "end")

    # HTK times a node by the end of its word, and PocketSphinx by the start.
    is_timed_by_start = parts.is_pocketsphinx or (words.get(str(start)) == "" and _looks_like_pocketsphinx(parts))
    texts = list(map(words.get, sources if is_timed_by_start else targets, repeat("")))
    if "W" in links.columns:
        texts = [_word(own) if own else text for own, text in zip(links.columns["W"], texts, strict=True)]
    times: Sequence[Times] = [None] * len(texts)
    if "t" in nodes.columns and all(nodes.columns["t"]):
        at = dict(zip(nodes.texts("I"), nodes.numbers("t"), strict=True)).__getitem__
        times = list(zip(map(at, sources), map(at, targets), strict=True))

    # That leaves one node's word on no link.
    outer: list[Link] = []
    if is_timed_by_start and words.get(str(end)):
        outer, end = [(end, "end", words[str(end)], 0.0, None)], "end"
    elif not is_timed_by_start and words.get(str(start)):
        outer, start = [("start", start, words[str(start)], 0.0, None)], "start"

    columns: list[Sequence[Any]]
    if "p" in links.columns and all(links.columns["p"]) and any(posteriors := links.numbers("p")):
        links.numbers("l")  # not needed, but one that is no number shows that the file is damaged
        weight = _MORE_ACOUSTICS if is_timed_by_start else 0.0
        columns = _by_posterior(
            [sources, targets, texts, posteriors, times], [weight * a for a in links.numbers("a", 0)]
        )
    else:
        columns = [sources, targets, texts, _weighted(parts, texts), times]
    for link in outer:
        columns = [[*column, part] for column, part in zip(columns, link, strict=True)]
    return connected_columns(columns, start, end)


def _looks_like_pocketsphinx(parts: _Parts) -> bool:
    """Whether a lattice is PocketSphinx's, for a file that has lost its comments."""
    return "!SENT_START" in parts.nodes.texts("W") and parts.links.columns.keys() - {"J"} == {"S", "E", "a", "p"}


def _by_posterior(columns: list[Sequence[Any]], bonuses: Sequence[float]) -> list[Sequence[Any]]:
    """Scores each link by its share of what leaves its node, so that a path's product is its posterior."""
    leaving: defaultdict[str, float] = defaultdict(float)
    for source, share in zip(columns[0], columns[3], strict=True):
        leaving[source] += share
    # A node whose links all round to 0 keeps them, or the paths that reach it would be lost.
    shares = [
        share / total if total else 1.0 for share, total in zip(columns[3], map(leaving.get, columns[0]), strict=True)
    ]
    is_kept = list(map((0.0).__lt__, shares))
    sources, targets, texts, times = (list(compress(columns[index], is_kept)) for index in (0, 1, 2, 4))
    scores = [math.log(share) + bonus for share, bonus in compress(zip(shares, bonuses, strict=True), is_kept)]
    return [sources, targets, texts, scores, times]


def _weighted(parts: _Parts, texts: Sequence[str]) -> list[float]:
    """Returns the links' scores divided by the language model's weight, as is usual for a lattice's posteriors."""
    header = parts.header
    base, language_weight = header.value("base", math.e), header.value("lmscale", 1)
    if base < 0 or base == 1:
        raise InputError(f"base={header.text('base')} is no base of a logarithm")
    unit = math.log(base) if base else 1.0
    penalty = header.value("wdpenalty", 0) * unit
    scores = [penalty if text else 0.0 for text in texts]
    for name, weight in (("a", header.value("acscale", 1)), ("l", language_weight), ("r", header.value("prscale", 1))):
        # With base=0, the scores are plain probabilities.
        logs = parts.links.numbers(name, 0 if base else 1)
        logs = logs if base else [math.log(max(each, _LEAST_PROBABILITY)) for each in logs]
        scores = [score + weight * unit * each for score, each in zip(scores, logs, strict=True)]
    return [score / language_weight for score in scores] if language_weight > 0 else scores


def _word(written: str) -> str:
    """Decodes a word. HTK quotes some, and writes bytes beyond ASCII in octal."""
    if len(written) > 1 and written[0] == written[-1] == '"':
        written = written[1:-1]
    if "\\" in written:
        raw = _ESCAPE.sub(lambda found: bytes([int(found[1], 8)]) if found[1][1:] else found[1], written.encode())
        try:
            written = raw.decode()
        except UnicodeDecodeError:
            written = raw.decode("latin-1")
    return "" if written in _PAUSES else spoken(written)
