"""The grammar under test."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ltfg.authoring.examples.example import Example
from ltfg.authoring.examples.files import grammar_path
from ltfg.errors import GrammarError
from ltfg.formats.loading import load, loads, read_afresh
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.faults import collecting
from ltfg.grammar.trees import Grammar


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
        placed = replace(read_afresh(source), guards=grammar.guards, name=grammar.name)
    return replace(placed, compiled=CompiledGrammar(placed))


def _as_included(path: Path) -> Grammar:
    grammar = loads(f"include {json.dumps(str(path), ensure_ascii=False)}\nstart _phrase\nlist _phrase")
    return replace(grammar, lists=grammar.lists - {"_phrase"})
