"""Readers of grammar files, each of which gives elementary trees. `loading.py` is the way in."""
