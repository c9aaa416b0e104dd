"""Grammars with `tags`: phrases that are sought among other words (the tag-graph paper)."""
