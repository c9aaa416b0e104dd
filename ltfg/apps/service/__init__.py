"""A parser that runs as a part of another system."""
