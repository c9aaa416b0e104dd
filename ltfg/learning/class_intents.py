"""A place in the chart for the cost of an intent, which hangs on the whole sentence and on no one word."""

from dataclasses import replace

from lig.rules import Rule
from lig.table import RuleTable
from ltfg.grammar.compiler.compiled import CompiledGrammar


def with_intent_ends(compiled: CompiledGrammar) -> tuple[CompiledGrammar, dict[str, int]]:
    """Each tree with an intent ends in a symbol of that intent, whose edges are empty. Rules keep their numbers."""
    table, rules = compiled.table, list[Rule]()
    intents = {
        number: tree.meaning.intent
        for number, (tree, node, _) in enumerate(compiled.origins)
        if table.in_use[table.first_state[number]] and tree and node is tree.root and tree.meaning.intent
    }
    other, (retired, *symbols) = compiled.with_symbols(["retired", *(("end of intent", x) for x in intents.values())])
    ends = dict(zip(intents.values(), symbols, strict=True))
    for number, rule in enumerate(table.rules):
        if not table.in_use[table.first_state[number]]:
            rule = replace(rule, left=retired)
        elif number in intents:
            checks, marks = rule.checks and (*rule.checks, 0), rule.marks and (*rule.marks, 0)
            rule = replace(rule, right=(*rule.right, ends[intents[number]]), checks=checks, marks=marks)
        rules.append(rule)
    other.table = RuleTable(rules, len(other.symbols)).replace([retired], [])
    return other, ends
