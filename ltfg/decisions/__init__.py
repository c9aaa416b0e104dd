"""Whether to act on the best analysis, to ask, or to refuse."""
