"""A grammar's tests: examples in plain text, each with its meaning or its refusal."""

from ltfg.authoring.examples.editing import with_example
from ltfg.authoring.examples.files import tests_file

__all__ = ["tests_file", "with_example"]
