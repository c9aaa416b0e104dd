"""A parser's grammars by name, compiled, and with the lists that a caller gives."""

from collections.abc import Sequence
from itertools import count

from ltfg.errors import InputError, did_you_mean
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import checked_lists, list_sounds, list_trees
from ltfg.grammar.trees import Grammar

Domains = dict[str, CompiledGrammar]


def named(grammars: Sequence[Grammar]) -> Domains:
    """A lone grammar needs no name. Those that share one, or have none, are told apart by a number."""
    domains: Domains = {}
    for grammar in grammars:
        names = ((grammar.name or "grammar") + (f"-{number}" if number > 1 else "") for number in count(1))
        name = next(name for name in names if name not in domains) if len(grammars) > 1 else ""
        domains[name] = grammar.compiled or CompiledGrammar(grammar)
    return domains


def with_lists(domains: Domains, lists: object) -> Domains:
    if lists is None or not (given := checked_lists(lists)):
        return domains
    grammars = [compiled.grammar for compiled in domains.values()]
    declared = {name for grammar in grammars for name in grammar.lists}
    for name in given:
        if name not in declared and not any(grammar.conventions.ignores_other_lists for grammar in grammars):
            raise InputError(f"the grammar has no list '{name}'{did_you_mean(str(name), declared)}")
    trees = {name: list_trees(name, given[name]) for name in given if name in declared}
    sounds = {word: phones for name in trees for word, phones in list_sounds(name, given[name]).items()}
    return {
        domain: compiled.with_lists({name: trees[name] for name in trees if name in compiled.grammar.lists}, sounds)
        for domain, compiled in domains.items()
    }
