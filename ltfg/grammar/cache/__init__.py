"""Compiled grammars on disk. Whatever is wrong with the cache, only the time changes."""
