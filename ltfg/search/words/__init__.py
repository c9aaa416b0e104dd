"""A layered grammar of word structure, for stretches of sound that are no known word."""

from ltfg.search.words.store import word_structure
from ltfg.search.words.structure import Guess, WordStructure

__all__ = ["Guess", "WordStructure", "word_structure"]
