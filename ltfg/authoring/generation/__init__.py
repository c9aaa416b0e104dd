"""Sentences of a grammar, drawn at random with their frames."""
