"""Any grammar as one `.ltfg` file, with its meanings."""

from collections.abc import Iterator, Mapping
from functools import cache

from ltfg.authoring.exports import native_notation as notation
from ltfg.authoring.exports.native_statements import Statements
from ltfg.authoring.exports.native_trees import Narrowing, current_trees
from ltfg.authoring.exports.word_rules import Export, decimal
from ltfg.formats.native import VERSION
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.guards import ANY, Patterns
from ltfg.grammar.meaning import Value
from ltfg.grammar.trees import Grammar

_FROM_HASSIL = (
    "conditions become narrower copies of lists, which --lists does not replace; required keywords, responses and"
    " metadata are left out, a sentence keeps all its readings, and a slot that is filled twice holds a list"
)


def write(compiled: CompiledGrammar, context: Mapping[str, Value]) -> Export:
    grammar, meanings, warnings = compiled.grammar, notation.Meanings(context), list[str]()
    trees, auxiliary = current_trees(compiled)
    if grammar.conventions.passes_features_up:
        trees = Narrowing(trees, compiled, context).trees
        warnings.append(_FROM_HASSIL)
    statements = Statements(grammar, trees, meanings)
    start = statements.name(grammar.start, is_used=grammar.start in trees)
    head = [f"ltfg {VERSION}", f"language {grammar.language}", f"start {start}", *_settings(compiled, statements)]
    furcating = [statements.tree(tree, f" @{decimal(tree.weight)}" * (tree.weight != 1)) for tree in auxiliary]
    if grammar.skip_words:
        skipped = statements.name("#skip word", is_used=False)
        furcating += [f"tree ({start}* {skipped}) | (*{start} {skipped})"]
        furcating += [f"rule {skipped} = {' | '.join(notation.plain(text, True, True) for text in grammar.skip_words)}"]
        warnings.append("a skip word can stand only at the start or the end of a sentence")
    # A caller may give a list that no sentence uses, but hassil's would only be clutter.
    for name in () if grammar.conventions.ignores_other_lists else sorted(grammar.lists):
        statements.name(name)
    sentences, rest = list[str](), list[str]()
    for line in statements.definitions():
        (sentences if line.startswith(("intent ", f"tree ({start} ", f"rule {start} ")) else rest).append(line)
    warnings += [*meanings.lost, *_on_ranges(grammar)]
    if grammar.ngrams:
        warnings.append("an n-gram is written as rules, which training does not estimate again")
    return Export("\n\n".join("\n".join(part) for part in (head, sentences, furcating, rest) if part) + "\n", warnings)


def _settings(compiled: CompiledGrammar, statements: Statements) -> Iterator[str]:
    grammar, slots = compiled.grammar, cache(compiled.grammar.slots)
    for feature, cost in grammar.soft.items():
        yield f"soft {feature} @{decimal(cost)}"
    if grammar.tags:
        names = [name if name in grammar.intents() else statements.name(name) for name in grammar.tags]
        yield "tags " + ", ".join(
            name + "*" * several for name, several in zip(names, grammar.tags.values(), strict=True)
        )
    for statement, shaped in (("each", grammar.shape.items), ("many", grammar.shape.lists)):
        yield from (f"{statement} {notation.name_or_quoted(name)}" for name in shaped)
    for intent, slot, value in grammar.shape.defaults:
        yield f"default {notation.name_or_quoted(intent)}({statements.meanings.fields([(slot, value)])})"
    for scope, guard in grammar.guards.items():
        demands = f" @{decimal(guard.accept)}" * bool(guard.accept) + " exact" * (not guard.repair)
        demands += " confirm" * guard.confirm
        # A shipped guard may name a slot that this grammar lacks, and then holds for none of its frames.
        if not demands or any(name.partition(".")[0] not in slots() and name not in slots() for name, _ in scope.slots):
            continue
        if notation.is_name(scope.intent) or scope.intent == ANY:
            yield f"guard {scope.intent}{_patterns(scope.slots, '()')}{_patterns(scope.context, '[]')}{demands}"
        else:
            statements.meanings.lost[f"the guard of '{scope.intent}' is left out; give it with --guards"] = None
    for word, variants in grammar.pronunciations.items():
        yield f"pronounce {notation.quoted(word)} = {' | '.join(map(notation.quoted, variants))}"


def _patterns(patterns: Patterns, brackets: str) -> str:
    written = [
        notation.name_or_quoted(name) + f" = {' | '.join(map(notation.name_or_quoted, values))}" * (values != (ANY,))
        for name, values in patterns
    ]
    return brackets[0] + ", ".join(written) + brackets[1] if written else ""


def _on_ranges(grammar: Grammar) -> Iterator[str]:
    if grammar.conventions.passes_features_up and any(each.fractions for each in grammar.numerals.values()):
        yield "a range with halves or tenths also takes the next whole number"
