"""What was said in a place where the grammar has no word: its sounds, and a likely spelling."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from ltfg.search.input_graph import InputGraph
from ltfg.search.results import NewWord
from ltfg.text.language import Language

if TYPE_CHECKING:
    from ltfg.search.words import Guess


def guess(arcs: Sequence[int], inputs: InputGraph) -> "Guess | None":
    """Guess a word by the grammar of word structure, if these arcs are phones."""
    if not arcs or inputs.unit.name != "phones":
        return None
    return _guess(tuple(inputs.graph.arcs[arc].label for arc in arcs), inputs.lexicon.language)


def new_word(arcs: Sequence[int], inputs: InputGraph) -> NewWord | None:
    if found := guess(arcs, inputs):
        return NewWord(found.spelling, " ".join(found.sounds))
    words, dictionary = [inputs.graph.arcs[arc].label for arc in arcs], inputs.lexicon.language.dictionary
    sounds = [
        phone for word in words for phones in (dictionary.pronounce(word)[:1] if dictionary else ()) for phone in phones
    ]
    return NewWord(inputs.text(arcs), " ".join(sounds)) if words else None


@lru_cache(1 << 10)
def _guess(phones: tuple[str, ...], language: Language) -> "Guess | None":
    from ltfg.search.words import word_structure

    structure = word_structure(language)
    return structure.guess(phones) if structure else None
