"""Explanations of a parse, and how they are drawn."""
