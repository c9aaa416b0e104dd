"""Ranking by trained weights: what is measured of an analysis, and how the weights are found."""
