"""A layered grammar of word structure, for stretches of sound that are no known word."""

from ltfg.search.words.structure import Guess, WordStructure, word_structure

__all__ = ["Guess", "WordStructure", "word_structure"]
