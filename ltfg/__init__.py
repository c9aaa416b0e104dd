"""A parser for speech recognizers' output that repairs what was misheard.

>>> parser = Parser(load("coffee"))
>>> parser.parse(["brew a light rose latte", "brew a late roast latte"]).frames
[{'intent': 'orderDrink', 'slots': {'roast': 'light roast', 'coffeeDrink': 'latte'}}]
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ltfg.conversation import Conversation
    from ltfg.errors import GrammarError, GrammarWarning, InputError, LtfgError, ModelError
    from ltfg.formats.loading import load, loads
    from ltfg.grammar.trees import Grammar
    from ltfg.learning.induction import induce
    from ltfg.learning.training import train
    from ltfg.parser import Parser
    from ltfg.recognizers.readers.sources import Utterance
    from ltfg.recognizers.readers.table import READERS, Reader, TextReader
    from ltfg.recognizers.recognitions import Hypothesis, Lattice, LatticeArc, Posteriors, TimedWord
    from ltfg.recognizers.utterances import read_utterances as read
    from ltfg.search.likelihood import Likelihood
    from ltfg.search.model.file import Model, load_model
    from ltfg.search.results import (
        Analysis,
        Clash,
        Frame,
        Hole,
        Joker,
        NewWord,
        PlacedWord,
        Progress,
        Question,
        Repair,
        Result,
    )

__all__ = [
    "READERS",
    "Analysis",
    "Clash",
    "Conversation",
    "Frame",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Hole",
    "Hypothesis",
    "InputError",
    "Joker",
    "Lattice",
    "LatticeArc",
    "Likelihood",
    "LtfgError",
    "Model",
    "ModelError",
    "NewWord",
    "Parser",
    "PlacedWord",
    "Posteriors",
    "Progress",
    "Question",
    "Reader",
    "Repair",
    "Result",
    "TextReader",
    "TimedWord",
    "Utterance",
    "induce",
    "load",
    "load_model",
    "loads",
    "read",
    "train",
]

# A name is imported when it is first used, so that a command starts with only what it needs.
_NAMES_BY_MODULE = {
    "ltfg.conversation": "Conversation",
    "ltfg.errors": "GrammarError GrammarWarning InputError LtfgError ModelError",
    "ltfg.formats.loading": "load loads",
    "ltfg.grammar.trees": "Grammar",
    "ltfg.recognizers.recognitions": "Hypothesis Lattice LatticeArc Posteriors TimedWord",
    "ltfg.recognizers.readers.sources": "Utterance",
    "ltfg.learning.induction": "induce",
    "ltfg.search.model.file": "Model load_model",
    "ltfg.learning.training": "train",
    "ltfg.search.likelihood": "Likelihood",
    "ltfg.parser": "Parser",
    "ltfg.search.results": "Analysis Clash Frame Hole Joker NewWord PlacedWord Progress Question Repair Result",
    "ltfg.recognizers.readers.table": "READERS Reader TextReader",
}
_SOURCES = {name: (module, name) for module, names in _NAMES_BY_MODULE.items() for name in names.split()}
_SOURCES["read"] = ("ltfg.recognizers.utterances", "read_utterances")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a misspelt name would pass a user's type check

    def __getattr__(name: str) -> object:
        if name not in _SOURCES:
            raise AttributeError(f"module 'ltfg' has no attribute '{name}'", name=name, obj=import_module(__name__))
        module, own_name = _SOURCES[name]
        return globals().setdefault(name, getattr(import_module(module), own_name))
