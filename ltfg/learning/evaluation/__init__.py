"""Scoring results against a labelled corpus."""
