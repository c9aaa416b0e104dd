"""The grammar under test, and that of one category, for examples such as `en.time> half past seven`."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ltfg.authoring.checks.problem import written_name
from ltfg.authoring.examples.example import Example
from ltfg.authoring.examples.files import grammar_path
from ltfg.errors import GrammarError, InputError, did_you_mean
from ltfg.formats.loading import load, loads, read_uncached
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.faults import collecting
from ltfg.grammar.trees import MADE_UP, ElementaryTree, Grammar, Node, Site

_PHRASE = f"{MADE_UP}phrase"


def grammar_for(source: str, guards: str | None, examples: Sequence[Example]) -> Grammar:
    """Load the grammar under test. A library has no sentences, but its phrases can be tested all the same."""
    try:
        return _with_lines(load(source, guards=guards), source)
    except GrammarError as error:
        path = grammar_path(source)
        is_library = error.message.startswith("no sentence can start") and ".ltfg" in path.suffixes
        if not is_library or not all(example.category for example in examples):
            raise
    return _as_included(path)


def _with_lines(grammar: Grammar, source: str) -> Grammar:
    """Find the lines of a JSON grammar's rules, which loading skips to save time, and coverage needs."""
    if all(tree.place.line for tree in grammar.trees if tree.root.category == grammar.start):
        return grammar
    with collecting():
        placed = replace(read_uncached(source), guards=grammar.guards, name=grammar.name)
    return replace(placed, compiled=CompiledGrammar(placed))


def _as_included(path: Path) -> Grammar:
    grammar = loads(f"include {json.dumps(str(path), ensure_ascii=False)}\nstart _phrase\nlist _phrase")
    return replace(grammar, lists=grammar.lists - {"_phrase"})


def phrase_grammar(grammar: Grammar, name: str) -> Grammar:
    """Make a grammar whose one sentence is a phrase of this category, which fills the slot `value`."""
    categories = {tree.root.category for tree in grammar.trees if not tree.side} | grammar.lists
    # hassil's rules stand in <>, and Rhino's macros after @.
    known = {written_name(each).strip("<>@"): each for each in sorted(categories, reverse=True) if written_name(each)}
    if name not in categories and name not in known:
        raise InputError(f"the grammar has no category '{name}'{did_you_mean(name, known)}")
    site = Site(name if name in categories else known[name], "value")
    trees = (*grammar.trees, ElementaryTree(Node(_PHRASE, (site,)), is_template=True))
    return replace(grammar, trees=trees, start=_PHRASE, tags={}, cached_intents=frozenset(), compiled=None)
