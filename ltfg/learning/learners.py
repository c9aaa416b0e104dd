"""The parts of a model. Each is a module of this package, with two functions:

    learn(lesson) -> what JSON can hold, or None if the lines have nothing for it
    apply(compiled, learned) -> a copy of the compiled grammar that uses it

A model that was made for an earlier state of the grammar is applied as far as it still fits.
"""

from importlib import import_module
from typing import Any

from ltfg.errors import LtfgError, ModelError, Place
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.trees import MADE_UP, Grammar
from ltfg.learning.model import Model

LEARNERS = {
    # Each learns under those before it. The names are those in a model's file, and never change.
    "classes": "ltfg.learning.classes",
    "rules": "ltfg.learning.rules",
    "ngrams": "ltfg.learning.ngrams",
    "links": "ltfg.learning.links",
    "confusions": "ltfg.learning.confusions",
    "tags": "ltfg.learning.tags",
    "ranking": "ltfg.learning.ranking",
    "calibration": "ltfg.learning.calibration",
}


def learner(name: str) -> Any:
    return import_module(LEARNERS[name])


def names_in(grammar: Grammar) -> tuple[str, ...]:
    categories = {tree.root.category for tree in grammar.trees} | grammar.lists
    own = {name for name in categories if not name.startswith(MADE_UP)} | grammar.intents()
    return tuple(sorted(own - {grammar.start}))


def with_model(compiled: CompiledGrammar, model: Model) -> CompiledGrammar:
    place = Place(model.file) if model.file else None
    ours, theirs = set(names_in(compiled.grammar)), set(model.names)
    intents = compiled.grammar.intents() - {compiled.grammar.start}
    if 2 * len(ours & theirs) < min(len(ours), len(theirs)) or (intents and intents.isdisjoint(theirs)):
        examples = ", ".join(sorted(theirs - ours)[:4])
        raise ModelError(f"this model was trained for another grammar, which has {examples}; train it again", place)
    if unknown := model.parts.keys() - set(LEARNERS):
        raise ModelError(f"this model has a part '{min(unknown)}' that this ltfg does not know; upgrade ltfg", place)
    for name in LEARNERS:
        if name in model.parts:
            try:
                compiled = learner(name).apply(compiled, model.parts[name])
            except LtfgError:
                raise
            except (AttributeError, LookupError, TypeError, ValueError):
                raise ModelError(f"the part '{name}' of this model is damaged; train it again", place) from None
    return compiled
