"""The phrases that an under-specified joker stands for."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from lig.derivation import walk
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.search.candidates import joined
from ltfg.search.interpretation import Interpreter
from repair.jokers import Phones


class Instance(NamedTuple):
    text: str
    value: Value
    phones: Phones
    cost: float
    features: int


_known = WeakKeyDictionary[CompiledGrammar, dict[str, list[Instance]]]()


def instances_of(compiled: CompiledGrammar, category: str) -> list[Instance]:
    known = _known.setdefault(compiled, {})
    if category not in known:
        sounds, found = compiled.vocabulary.sounds, []
        for derivation in compiled.instances(category):
            phrase = Interpreter(compiled).phrase(derivation)
            phones = joined(sounds[word.edge.symbol][0] for word in phrase.leaves)
            cost = sum(node.cost for node in walk(derivation))
            found.append(Instance(phrase.text(), phrase.value(), phones, cost, compiled.features_of(derivation)))
        known[category] = found
    return known[category]
