"""Kaldi's archives in text form: lattices, N-best lists of linear lattices, and transcripts."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ltfg.errors import Place
from ltfg.recognizers.readers.sources import Row, Source, Utterance, utterance_or_error
from ltfg.recognizers.readers.symbols import words_for
from ltfg.recognizers.readers.tokens import spoken, timed_words
from ltfg.recognizers.readers.transducers import ARC, read_transducer
from ltfg.recognizers.recognitions import Hypothesis, Lattice

_RANKED_KEY = re.compile(r"(.+)-(\d{1,6})")


def is_kaldi(head: Sequence[str]) -> bool:
    """Whether the lines are keys, of which those with empty lattices stand alone, and then an arc."""
    keys = next((rank for rank, line in enumerate(head) if len(line.split()) > 1), 0)
    if not keys or not ARC.match(head[keys]) or (head[0].strip().isdecimal() and "," not in head[keys]):
        return False
    return any(sign in head[keys] for sign in "\t,") or head[keys].split()[0] == "0"


def read_kaldi(source: Source) -> Iterator[Utterance]:
    utterances = (
        utterance_or_error(key, place, lambda rows: {"lattice": read_transducer(rows, source, is_kaldi=True)}, rows)
        for key, place, rows in _entries(source)
    )
    return utterances if source.split else _ranks_together(utterances)


def _entries(source: Source) -> Iterator[tuple[str, Place, list[Row]]]:
    """Yields an archive's entries. Editors move blank lines, so those count only where a key could be a final state."""
    key, place = "", source.place
    rows: list[Row] = []
    for row in source.rows():
        word = row.fields[0]
        is_apart = row.line > (rows[-1].line if rows else place.line) + 1
        if len(row.fields) == 1 and (not word.isdecimal() or not (key or rows) or (key.isdecimal() and is_apart)):
            if key or rows:
                yield key or "1", place, rows
            key, place, rows = word, row.place, []
        else:
            rows.append(row)
    if key or rows:
        yield key or "1", place, rows


def is_kaldi_text(head: Sequence[str]) -> bool:
    """Whether the lines are Kaldi's N-best list. Its other transcripts cannot be told from plain text."""
    keys = [_RANKED_KEY.fullmatch(line.split()[0]) for line in head]
    return len(keys) > 1 and all(keys) and head[0].split()[0].endswith("-1")


def read_kaldi_text(source: Source) -> Iterator[Utterance]:
    utterances = (utterance_or_error(row.fields[0], row.place, _transcript, row, source) for row in source.rows())
    return utterances if source.split else _ranks_together(utterances)


def _transcript(row: Row, source: Source) -> dict[str, list[Hypothesis]]:
    labels = row.checked()[1:]
    words = words_for(dict.fromkeys(labels, row.place), source)
    return {"nbest": [Hypothesis(spoken(" ".join(words[label] for label in labels)))]}


def _ranks_together(utterances: Iterable[Utterance]) -> Iterator[Utterance]:
    """Joins the single paths under the keys utt-1, utt-2 and so on into the N-best list of utt."""
    name, run = "", list[Utterance]()
    for utterance in utterances:
        key = _RANKED_KEY.fullmatch(utterance.id)
        is_path = bool(utterance.error or _as_path(utterance))
        if run and not (is_path and utterance.id == f"{name}-{len(run) + 1}"):
            yield _as_list(name, run)
            run = []
        if run or (is_path and key and key[2] == "1"):
            name = key[1] if key else name
            run.append(utterance)
        else:
            yield utterance
    if run:
        yield _as_list(name, run)


def _as_list(name: str, run: Sequence[Utterance]) -> Utterance:
    return utterance_or_error(
        name, run[0].place, lambda: {"nbest": [each for member in run for each in _as_path(member)]}
    )


def _as_path(utterance: Utterance) -> list[Hypothesis]:
    """Returns a lattice's one hypothesis, or nothing if it has several."""
    lattice: Lattice | None = utterance.get("lattice")
    if lattice is None:
        return list(utterance["nbest"])
    if len(lattice.arcs) != lattice.last:
        return []
    words = timed_words((arc.text, *arc.times) for arc in lattice.arcs if arc.times)
    text = " ".join(arc.text for arc in lattice.arcs if arc.text)
    return [Hypothesis(text, sum(arc.score for arc in lattice.arcs) if lattice.arcs else None, words)]
