"""Flat labels, one a word: the values that they mark, and the classes that they name.

Punctuation inside a value stays. A mark at its end, as in "Jr.", stays only where the corpus's frames keep it, and one
that stands alone there is lost.
"""

import re
import unicodedata
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ltfg.text.tokens import Token, tokenize

OUTSIDE = "O"
BEGIN, INSIDE = "B-", "I-"

_MARKED = re.compile(r"([BSU]|([IEL]))-(.+)", re.DOTALL)
_NAME = re.compile(r"[^\W\d]\w*([-.]\w+)*")


class Value(NamedTuple):
    slot: str
    start: int
    end: int
    """In characters of the sentence."""


class Labelled(NamedTuple):
    text: str
    tokens: list[Token]
    labels: list[str]
    """One for each token: `O`, or a slot after `B-` or `I-`."""
    values: list[Value]
    intent: str
    """Empty where the line has none."""
    spellings: frozenset[str]
    """The texts among the values of its frames, without their case."""


def labelled(line: Mapping[str, Any]) -> Labelled:
    """Carry a line's labels from its words to their tokens. With plain labels, a run of one label is one value."""
    text = str(line.get("transcript", line.get("text", "")))
    values, is_open = list[Value](), False
    for word, label in zip(re.finditer(r"\S+", text), line["labels"], strict=True):
        marked = _MARKED.fullmatch(label)
        slot, may_go_on = (marked[3], bool(marked[2])) if marked else (label, True)
        if is_open and may_go_on and label != OUTSIDE and slot == values[-1].slot:
            values[-1] = values[-1]._replace(end=word.end())
        elif label != OUTSIDE:
            values.append(Value(slot, *word.span()))
        is_open = label != OUTSIDE
    tokens = tokenize(text)
    labels, spoken = [OUTSIDE] * len(tokens), []
    for value in values:
        places = [place for place, token in enumerate(tokens) if value.start <= token.start < value.end]
        spoken += [value] if places else []
        for place in places:
            labels[place] = (BEGIN if place == places[0] else INSIDE) + value.slot
    frames = line.get("frames") or ()
    given = [x if isinstance(x, list) else [x] for frame in frames for x in frame.get("slots", {}).values()]
    spellings = frozenset(" ".join(x.casefold().split()) for row in given for x in row if isinstance(x, str))
    return Labelled(text, tokens, labels, spoken, frames[0]["intent"] if frames else "", spellings)


def slot_of(label: str) -> str:
    return label[len(BEGIN) :]


def kind_of(slot: str) -> str:
    """Return the kind of value that a slot takes, which is the same for `origin.city` and `target.city`."""
    return slot.rpartition(".")[2] or slot


def parts_of(label: str) -> list[str]:
    """Return the parts that a label has in common with others, so that a rare one learns from them."""
    if label == OUTSIDE:
        return [label]
    edge, slot = label[: len(BEGIN)], slot_of(label)
    role = [f"role {slot.rpartition('.')[0]}"] if "." in slot else []
    return [label, edge, f"slot {slot}", f"kind {edge}{kind_of(slot)}", *role]


def is_name(text: str) -> bool:
    """Whether a grammar can write the text without quotes."""
    return _NAME.fullmatch(text) is not None and unicodedata.is_normalized("NFC", text)


def names_for(slot: str) -> Sequence[str]:
    """Return two names for a slot's class in a grammar. The second is for slots that would share the first."""
    plain = slot if is_name(slot) else re.sub(r"\W+", "_", unicodedata.normalize("NFC", slot)).strip("_")
    plain = plain if is_name(plain) else f"_{plain}"
    return plain, f"{plain}_{zlib.crc32(slot.encode(errors='replace')):08x}"
