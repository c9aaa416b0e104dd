"""A first grammar from flat labels: an intent for each in the corpus, and a rule and two classes for each slot."""

import re
import textwrap
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ltfg.errors import InputError
from ltfg.learning.training_data import Line, checked_line
from ltfg.search.model.class_labels import BEGIN, INSIDE, OUTSIDE, Labelled, is_name, labelled, names_for, slot_of

LONE_INTENT = "utterance"
"""For a corpus that names none."""

_WIDTH = 116
_EXAMPLES, _COMMONEST = 2, 6
_HEADER = """\
# A draft from {lines}: a sentence is any run of slots and other words.
# Which word is in which class comes from a model, so train it on the same corpus:
#
#     ltfg train THIS.ltfg CORPUS -o MODEL
#
# Then edit it. Give an intent a template of its own, drop a slot, or list words that must be known.
# The weights after @ are counts in the corpus.
"""


def induce(corpus: Iterable[Mapping[str, Any]]) -> str:
    """Draft a grammar, as the text of a `.ltfg` file, from lines that have `labels`."""
    lines = []
    for number, given in enumerate(corpus, 1):
        try:
            lines.append(labelled_line(given))
        except InputError as error:
            raise error if error.place else InputError(f"line {number}: {error.message}") from None
    return drafted(lines)


def labelled_line(given: Mapping[str, Any]) -> Line:
    line = checked_line(given)
    if "labels" not in line:
        raise InputError("""this line has no 'labels', one for each word, such as ["O", "B-city", "I-city"]""")
    if any(not frame["intent"] for frame in line.get("frames", ())):
        raise InputError("an intent needs a name")
    names = [*line["labels"], *(frame["intent"] for frame in line.get("frames", ()))]
    if unwritable := [name for name in names if not _can_be_written(name)]:
        raise InputError(f"a grammar cannot have the name {unwritable[0]!a}")
    return line


def drafted(lines: Sequence[Line]) -> str:
    sentences = [sentence for sentence in map(labelled, lines) if sentence.tokens]
    if not sentences:
        raise InputError("there is nothing to draft a grammar from: no line has words and 'labels'")
    values = defaultdict[str, Counter[str]](Counter)
    for sentence in sentences:
        for slot, start, end in sentence.values:
            values[slot][sentence.text[start:end]] += 1
    slots = _slots(sorted(values), lines)
    names = _category_names(slots)
    part, filler, start_name = (_free_name(name, names) for name in ("part", "filler", "S"))
    settings = [f"start {start_name}\n"] if start_name != "S" else []
    labels = Counter(label for sentence in sentences for label in sentence.labels)
    others = sum(count for label, count in labels.items() if slot_of(label) not in names)
    choices = [f"    | {_site(names[slot], slot)} @{values[slot].total()}\n" for slot in slots]
    blocks = [
        _HEADER.format(lines=_counted(len(sentences), "labelled line")),
        *settings,
        "# Intents\n",
        *_intents(sentences, names, part),
        f"# The parts of a sentence\n\nrule {part} = <{filler}> @{max(1, others)}\n{''.join(choices)}",
        f"# Any word outside a slot.\nclass {filler}\n",
        *([f"# Slots. A value has a first word, in the class {BEGIN}, and may go on in {INSIDE}.\n"] if slots else []),
        *(_slot(names[slot], values[slot], labels[INSIDE + slot]) for slot in slots),
    ]
    return "\n".join(blocks)


def _slots(found: Sequence[str], lines: Sequence[Line]) -> list[str]:
    """Return the labels that are slots. A plain one, such as DUMMY, is not if the frames have others and never it."""
    in_frames = {slot for line in lines for frame in line.get("frames", ()) for slot in frame["slots"]}
    plain = {label for line in lines for label in line["labels"]}
    return [slot for slot in found if slot in in_frames or slot not in plain or in_frames.isdisjoint(found)]


def _category_names(slots: Sequence[str]) -> dict[str, str]:
    """Name a category for each slot. A slot that can keep its own name does."""
    names, taken = {}, {OUTSIDE, *(edge + slot for slot in slots for edge in (BEGIN, INSIDE))}
    for slot in sorted(slots, key=lambda slot: not is_name(slot)):
        plain, unique = names_for(slot)
        names[slot] = unique if plain in taken else plain
        taken.add(names[slot])
    return names


def _free_name(name: str, names: Mapping[str, str]) -> str:
    while name in names.values():
        name += "_"
    return name


def _intents(sentences: Sequence[Labelled], names: Mapping[str, str], part: str) -> Iterator[str]:
    by_intent = defaultdict[str, list[Labelled]](list)
    for sentence in [each for each in sentences if each.intent] or sentences:
        by_intent[sentence.intent or LONE_INTENT].append(sentence)
    for intent, own in sorted(by_intent.items(), key=lambda pair: (-len(pair[1]), pair[0])):
        slots = Counter(value.slot for sentence in own for value in sentence.values if value.slot in names)
        texts = sorted({sentence.text for sentence in own}, key=lambda text: (len(text), text))
        # Shorter than most, but not the fragments.
        comments = [_comment(f'"{text}"') for text in texts[len(texts) // 4 :][:_EXAMPLES]]
        comments += [_comment(f"Slots: {_commonest(slots)}")] if slots else []
        yield f"{''.join(comments)}intent {_quoted(intent)} = <{part}>+ @{len(own)}\n"


def _slot(name: str, values: Counter[str], later_words: int) -> str:
    # The odds that a value goes on after any one word.
    odds = max(0.001, (later_words + 0.5) / (values.total() + 0.5))
    rule = f"rule {name} = <{BEGIN}{name}> [<{INSIDE}{name}>+ @{f'{odds:.3f}'.rstrip('0').rstrip('.')}]"
    return f"{_comment(_commonest(values))}{rule}\nclass {BEGIN}{name}, {INSIDE}{name}\n"


def _site(name: str, slot: str) -> str:
    return f"{{{name}}}" if name == slot else f"{{{name}:{_quoted(slot)}}}"


def _quoted(name: str) -> str:
    return name if is_name(name) else '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _can_be_written(name: str) -> bool:
    """A grammar's text is read as composed Unicode, and a slot that begins with @ stays out of the frame."""
    return name.isprintable() and unicodedata.is_normalized("NFC", name) and not re.match(r"(.-)?@", name)


def _commonest(counts: Counter[str]) -> str:
    more = f", and {len(counts) - _COMMONEST} more" if len(counts) > _COMMONEST else ""
    return ", ".join(name for name, _ in counts.most_common(_COMMONEST)) + more


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _comment(text: str) -> str:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return "".join(f"# {line}\n" for line in textwrap.wrap(printable, _WIDTH, max_lines=3, break_on_hyphens=False))
