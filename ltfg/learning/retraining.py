"""Trains one category of a model again on phrases of its own, and leaves the rest as it is."""

from collections.abc import Sequence
from dataclasses import replace

from lig.rules import BOUNDARY
from ltfg.errors import InputError, LtfgError, did_you_mean
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.names import rule_name
from ltfg.grammar.graphs import reachable
from ltfg.grammar.lists import Lists
from ltfg.grammar.trees import MADE_UP, Grammar
from ltfg.learning import ngrams, rules
from ltfg.learning.training_data import Line, Progress, TrainingData
from ltfg.parser import Parser, first_domain
from ltfg.search.model.file import Model
from ltfg.search.model.parts import names_in, with_model
from ltfg.search.model.rules import choices


def retrained(
    grammar: Grammar, lines: Sequence[Line], lists: Lists | None, progress: Progress, old: Model | None, name: str
) -> Model:
    untrained = first_domain(Parser(grammar, lists=lists))
    authors = untrained.compiled
    categories = {tree.root.category for tree in grammar.trees if not tree.side} | grammar.lists
    if name not in (named := {each for each in categories if not each.startswith(MADE_UP)}):
        raise LtfgError(f"no category is called '{name}'{did_you_mean(name, named)}")
    if name in grammar.classes:
        raise LtfgError(f"'{name}' is learned from labels, together with every other class; train them all")
    old = old or Model(names_in(grammar), {})
    with_model(untrained, old)
    own = _own_symbols(authors, name, named)
    stale = {rule_name(authors, rule) for group in choices(authors, own) for rule in group}
    parts = {
        **old.parts,
        "rules": {rule: share for rule, share in old.parts.get("rules", {}).items() if rule not in stale},
        "ngrams": {other: rows for other, rows in old.parts.get("ngrams", {}).items() if other != name},
    }
    domain = with_model(untrained, replace(old, parts=parts))
    training = TrainingData(replace(domain, compiled=domain.compiled.with_start(name)), lines, progress=progress)
    learned = {
        "rules": rules.estimate(training, authors, own),
        "ngrams": ngrams.estimate(training, grammar.ngrams.keys() & {name}),
    }
    if not any(learned.values()):
        raise InputError(f"nothing could be learned: no line is a phrase of '{name}', or it has no choice to train")
    parts |= {part: parts[part] | found for part, found in learned.items() if found}
    return Model(names_in(grammar), {part: kept for part, kept in parts.items() if kept or part not in learned})


def _own_symbols(compiled: CompiledGrammar, name: str, named: set[str]) -> list[int]:
    """Return the symbol of the category, and those within its trees that no other category shares."""
    table, sites = compiled.table, {compiled.site(each) for each in named}

    def inner(symbol: int) -> set[int]:
        return {child for rule in table.rewriting(symbol) for child in table.rules[rule].right} - sites - {BOUNDARY}

    top = {compiled.site(name)}
    return sorted(set(reachable(top, inner)).difference(reachable(sites - top, inner)))
