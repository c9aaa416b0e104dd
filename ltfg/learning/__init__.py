"""Trains the parts of a model from a corpus, and scores results against one."""
