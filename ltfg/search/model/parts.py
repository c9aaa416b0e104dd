"""The parts of a model, and how they are applied to a domain.

A model that was made for an earlier state of the grammar is applied as far as it still fits.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import isfinite
from typing import Any

from ltfg.errors import LtfgError, ModelError, Place
from ltfg.grammar.trees import MADE_UP, Grammar
from ltfg.search.domains import Domain
from ltfg.search.model import confusions, links, ngrams, rules, tags, wording
from ltfg.search.model.file import Model
from ltfg.search.sentences import SentenceReader
from ltfg.search.weights.examples import Weights
from ltfg.search.weights.sentences import UNTRAINED, reranked


def _apply_classes(domain: Domain, learned: Any) -> Domain:
    if not domain.compiled.classes:
        return domain
    # Only a model with classes waits for numpy.
    from ltfg.search.model import class_edges

    return class_edges.apply(domain, learned)


def _apply_ranking(domain: Domain, learned: Any) -> Domain:
    reader = SentenceReader(partial(reranked, weights=Weights.read(learned, UNTRAINED)))
    return replace(domain, reader=reader) if isinstance(domain.reader, SentenceReader) else domain


def _apply_decision(domain: Domain, learned: Any) -> Domain:
    weights = {str(name): float(weight) for name, weight in learned.items()}
    if not isfinite(sum(weights.values())):
        raise ValueError("not a finite number")
    return replace(domain, decision=weights)


def _apply_calibration(domain: Domain, learned: Any) -> Domain:
    slope, offset = float(learned["slope"]), float(learned["offset"])
    if not isfinite(slope + offset):
        raise ValueError("not a finite number")
    return replace(domain, calibration=(slope, offset))


PARTS: dict[str, Callable[[Domain, Any], Domain]] = {
    "classes": _apply_classes,
    "rules": rules.apply,
    "ngrams": ngrams.apply,
    "links": links.apply,
    "confusions": confusions.apply,
    "wording": wording.apply,
    "tags": tags.apply,
    "ranking": _apply_ranking,
    "decision": _apply_decision,
    "calibration": _apply_calibration,
}
"""What applies each part, in order. The names are those in a model's file, and never change."""


def names_in(grammar: Grammar) -> tuple[str, ...]:
    categories = {tree.root.category for tree in grammar.trees} | grammar.lists
    own = {name for name in categories if not name.startswith(MADE_UP)} | grammar.intents()
    return tuple(sorted(own - {grammar.start}))


def with_model(domain: Domain, model: Model) -> Domain:
    compiled = domain.compiled
    place = Place(model.file) if model.file else None
    ours, theirs = set(names_in(compiled.grammar)), set(model.names)
    intents = compiled.grammar.intents() - {compiled.grammar.start}
    if 2 * len(ours & theirs) < min(len(ours), len(theirs)) or (intents and intents.isdisjoint(theirs)):
        examples = ", ".join(sorted(theirs - ours)[:4])
        raise ModelError(f"this model was trained for another grammar, which has {examples}; train it again", place)
    if unknown := model.parts.keys() - PARTS.keys():
        raise ModelError(f"this model has a part '{min(unknown)}' that this ltfg does not know; upgrade ltfg", place)
    for name in PARTS:
        if name in model.parts:
            try:
                domain = PARTS[name](domain, model.parts[name])
            except LtfgError:
                raise
            except (AttributeError, LookupError, TypeError, ValueError):
                raise ModelError(f"the part '{name}' of this model is damaged; train it again", place) from None
    return domain
