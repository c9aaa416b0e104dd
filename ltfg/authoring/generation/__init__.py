"""Sentences of a grammar, drawn at random with their frames."""

from ltfg.authoring.generation.sentences import Sentence, sentences

__all__ = ["Sentence", "sentences"]
