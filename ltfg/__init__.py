"""A parser for speech recognizers' output that repairs what was misheard.

>>> parser = Parser(load("coffee"))
>>> parser.parse(["brew a light rose latte", "brew a late roast latte"]).frames
[{'intent': 'orderDrink', 'slots': {'roast': 'light roast', 'coffeeDrink': 'latte'}}]
"""

from ltfg.errors import GrammarError, GrammarWarning, InputError, LtfgError
from ltfg.formats import load, loads
from ltfg.grammar.trees import Grammar
from ltfg.parsing.parser import Parser
from ltfg.parsing.results import Analysis, Clash, Frame, Hole, Joker, Question, Repair, Result

__all__ = [
    "Analysis",
    "Clash",
    "Frame",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Hole",
    "InputError",
    "Joker",
    "LtfgError",
    "Parser",
    "Question",
    "Repair",
    "Result",
    "load",
    "loads",
]
