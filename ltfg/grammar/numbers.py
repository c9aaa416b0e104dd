"""A range of numbers as a template."""

from ltfg.grammar.ranges import NumberRange
from ltfg.grammar.templates import Template


def number_words(numbers: NumberRange, language: str) -> Template | None:
    return None
