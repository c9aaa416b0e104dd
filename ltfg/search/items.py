"""One sentence as several, where the grammar asks for a frame for each of its items."""

from collections.abc import Sequence

from ltfg.search.interpretation import Phrase


def itemized(sentences: list[Phrase], slots: Sequence[str]) -> list[Phrase]:
    """Return a phrase for each frame. A sentence in which none of `slots` is filled stays as it is."""
    if not slots:
        return sentences
    found = []
    for sentence in sentences:
        # A slot that an expression has read is used up, and one whose phrase is empty was never filled.
        items = [(slot, x) for slot, x in sentence.fillers if slot in slots and slot in sentence.slots]
        items = [(slot, x) for slot, x in items if x.leaves or x.values or x.slots]
        found += [_with_one_item(sentence, slot, item, items) for slot, item in items] or [sentence]
    return found


def _with_one_item(sentence: Phrase, slot: str, item: Phrase, items: Sequence[tuple[str, Phrase]]) -> Phrase:
    """Return the sentence without its other items. The item's own intent and slots win over the sentence's."""
    phrase, names = Phrase(), {name for name, _ in items}
    is_record = bool(item.slots or item.intent)
    own = item.slots if is_record else {slot: [item.value()]}
    others = {id(leaf) for _, other in items if other is not item for leaf in other.leaves}
    shared = [(name, filler) for name, filler in sentence.fillers if name not in names and name not in own]
    phrase.intent = item.intent or sentence.intent
    phrase.slots = {name: values for name, values in sentence.slots.items() if name not in names} | own
    phrase.fillers = shared + (item.fillers if is_record else [(slot, item)])
    phrase.leaves = [leaf for leaf in sentence.leaves if id(leaf) not in others]
    phrase.children, phrase.pieces, phrase.literal = item.children, item.pieces, sentence.literal
    phrase.context, phrase.notes = sentence.context | item.context, sentence.notes
    return phrase
