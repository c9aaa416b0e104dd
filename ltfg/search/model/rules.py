"""Trained rule probabilities, which a model keeps by rule name."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import exp, inf, log

from lig.rules import RuleType
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.names import rule_name
from ltfg.grammar.trees import NGRAM
from ltfg.search.domains import Domain


def apply(domain: Domain, learned: Mapping[str, float]) -> Domain:
    """Set the rules' costs. A new rule has the share that its author gave it, and trained ones divide the rest."""
    compiled = domain.compiled
    if not all(0 < probability < inf for probability in learned.values()):
        raise ValueError("a probability is out of range")
    costs = {}
    for group in choices(compiled, compiled.table.rules_for):
        known = {rule: learned[name] for rule in group if (name := rule_name(compiled, rule)) in learned}
        share, total = sum(exp(-compiled.table.cost[rule]) for rule in known), sum(known.values())
        costs.update({rule: max(0.0, log(total / share / probability)) for rule, probability in known.items()})
    return replace(domain, compiled=compiled.with_costs(costs))


def choices(compiled: CompiledGrammar, symbols: Iterable[int]) -> list[list[int]]:
    """Return, for each of these symbols that has a choice, the rules that share its probability."""
    groups = []
    for symbol in symbols:
        rules, value = compiled.table.rewriting(symbol), compiled.symbols[symbol]
        if len(rules) > 1 and not (isinstance(value, tuple) and str(value[1]).startswith(NGRAM)):
            groups.append([rule for rule in rules if _is_trained(compiled, rule)])
    return [group for group in groups if len(group) > 1]


def _is_trained(compiled: CompiledGrammar, rule: int) -> bool:
    """The goal's rules come from no tree, and a joker stands outside its category's sum."""
    tree = compiled.origins[rule].tree
    return tree is not None and (not tree.is_joker() or compiled.table.rules[rule].type is RuleType.DESCENT)
