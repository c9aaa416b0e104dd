"""What must be kept of a compiled grammar to have it again without reading or compiling it."""

from dataclasses import fields, replace
from functools import reduce
from typing import Any

from ltfg.grammar.cache.codec import LazyList, decode, encode, from_text, to_text
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import Origin
from ltfg.grammar.features import Numbering
from ltfg.grammar.trees import Grammar

_KEPT = (
    *("any_word", "has_free_text", "numerals", "classes", "lists", "jokers", "categories", "usage"),
    *("_compiler.dispensable", "_compiler.co_anchors", "_compiler.valued", "_compiler.features.names"),
    "_compiler.lexicon.beginnings",
)
_NUMBERINGS = ("_compiler.symbols", "_compiler.features.structures", "_compiler.features.checks")


def snapshot(compiled: CompiledGrammar) -> dict[str, Any]:
    grammar, compiler = compiled.grammar, compiled._compiler
    numbers = {id(tree): number for number, tree in enumerate(grammar.trees)}
    settings = {field.name: getattr(grammar, field.name) for field in fields(grammar) if field.compare}
    return {
        "grammar": encode(settings | {"trees": (), "cached_intents": grammar.intents()}),
        "trees": [to_text(tree) for tree in grammar.trees],
        "rules": [to_text(rule) for rule in compiler.rules],
        "origins": [
            (numbers.get(id(tree)), tree.root.index_of(node) if tree and node else None, is_whole_tree)
            for tree, node, is_whole_tree in compiler.origins
        ],
        "auxiliary": [(numbers[id(tree)], top) for guests in compiler.auxiliary.values() for tree, top in guests],
        "table": encode(vars(compiled.table) | {"rules": []}),
        "words": encode(compiler.lexicon.words),
        "labels": len(compiler.labels.values),
        **{path: encode(_follow(compiled, path)) for path in _KEPT},
        **{path: encode(_follow(compiled, path).values) for path in _NUMBERINGS},
    }


def restore(kept: dict[str, Any]) -> CompiledGrammar:
    """Compiles the grammar without its trees, and puts back what they would have added."""
    bare = Grammar(**decode(kept["grammar"]))
    compiled = CompiledGrammar(bare)
    compiler: Any = compiled._compiler
    trees: LazyList[Any] = LazyList(kept["trees"], from_text)
    compiled.grammar = replace(bare, trees=trees)

    def origin(stored: tuple[int | None, int | None, bool]) -> Origin:
        tree = None if stored[0] is None else trees[stored[0]]
        node = list(tree.root.descendants())[stored[1]] if tree and stored[1] is not None else None
        return Origin(tree, node, stored[2])

    compiler.rules, compiler.origins = LazyList(kept["rules"], from_text), LazyList(kept["origins"], origin)
    vars(compiled.table).update(decode(kept["table"]), rules=compiler.rules.copy())
    for number, top in kept["auxiliary"]:
        compiler.auxiliary[trees[number].root.category].append((trees[number], top))
    compiler.lexicon.words.update(decode(kept["words"]))
    # Later lists only need labels that no rule has yet.
    compiler.labels = Numbering[object](*range(kept["labels"]))
    for path in (*_KEPT, *_NUMBERINGS):
        owner, _, name = path.rpartition(".")
        value = decode(kept[path])
        setattr(_follow(compiled, owner), name, Numbering(*value) if path in _NUMBERINGS else value)
    compiled._adopt(compiler)
    return compiled


def _follow(start: object, path: str) -> Any:
    return reduce(getattr, path.split("."), start) if path else start
