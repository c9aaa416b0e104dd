"""A place in the chart for the cost of an intent, which hangs on the whole sentence and on no one word."""

from copy import copy
from dataclasses import replace

from lig.rules import Rule
from lig.table import RuleTable
from ltfg.grammar.compiler.compiled import CompiledGrammar


def with_intent_ends(compiled: CompiledGrammar) -> tuple[CompiledGrammar, dict[str, int]]:
    """Each tree with an intent ends in a symbol of that intent, whose edges are empty. Rules keep their numbers."""
    other, table = copy(compiled), compiled.table
    compiler = other.compiler = compiled.compiler.copy()
    ends, rules = dict[str, int](), list[Rule]()
    retired = compiler.symbols.number("retired")
    for number, (rule, (tree, node, _)) in enumerate(zip(table.rules, compiler.origins, strict=True)):
        if not table.in_use[table.first_state[number]]:
            rule = replace(rule, left=retired)
        elif tree and node is tree.root and (intent := tree.meaning.intent):
            end = ends[intent] = compiler.symbols.number(("end of intent", intent))
            checks, marks = rule.checks and (*rule.checks, 0), rule.marks and (*rule.marks, 0)
            rule = replace(rule, right=(*rule.right, end), checks=checks, marks=marks)
        rules.append(rule)
    compiler.rules = rules
    other.table = RuleTable(rules, len(compiler.symbols.values)).replace([retired], [])
    return other, ends
