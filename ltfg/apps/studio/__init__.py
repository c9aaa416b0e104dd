"""A local page in which to write a grammar and try it."""
