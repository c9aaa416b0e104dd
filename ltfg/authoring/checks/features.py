"""Features that can never agree."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set

from lig.rules import RuleType
from ltfg.authoring.checks.problem import Problem, listed, title_of
from ltfg.authoring.generation.agreement import Agreement
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.trees import ElementaryTree

_CODE = "never-agrees"


def never_agreeing(
    compiled: CompiledGrammar, starts: list[int], given: Set[str], broken: Set[str]
) -> Iterator[Problem]:
    """Report features that never agree. What fails only with the `given` lists is a warning, as others may do."""
    table = compiled.table
    unknown = [compiled.site(name) for name in broken]
    unknown += [symbol for symbol in range(table.symbols) if not table.rewriting(symbol)]
    as_given = Agreement(compiled, unknown, allows_soft=True)
    failures = _failures(as_given)
    if given and failures:
        with_any_lists = _failures(Agreement(compiled, [*unknown, *map(compiled.site, given)], allows_soft=True))
    else:
        with_any_lists = failures
    for tree, reason in with_any_lists.values():
        hint = "change one of the values" + ", or declare the feature soft" * (not compiled.grammar.conditions)
        yield Problem("error", _CODE, f"{title_of(tree)} never matches, as {reason}", hint, tree.place)
    by_reason = defaultdict[str, list[ElementaryTree]](list)
    for key, (tree, reason) in failures.items():
        if key not in with_any_lists:
            by_reason[reason].append(tree)
    for reason, (first, *others) in by_reason.items():
        more = f" (and {len(others)} more like it)" if others else ""
        message = f"with these lists, {title_of(first)}{more} never matches, as {reason}"
        yield Problem("warning", _CODE, message, "give an entry the 'context' that it needs", first.place)
    if as_given.is_exact and not broken:
        yield from _never_wanted(as_given, starts)


def _failures(agreement: Agreement) -> dict[int, tuple[ElementaryTree, str]]:
    """The trees whose own checks always fail, and not those that fail for want of them. Keyed by identity."""
    compiled, furcating = agreement.compiled, set[int]()
    failures: dict[int, tuple[ElementaryTree, str]] = {}
    start = compiled.site(compiled.grammar.start)
    for rule in agreement.children:
        tree, node, _ = compiled.origins[rule]
        assert tree is not None
        if tree.is_joker() or not agreement.has_children(rule):
            continue
        if rule not in agreement.results:
            clashes = list(agreement.clashes(rule))
            name = clashes[0].feature
            ours, theirs = ({clash.values[side] for clash in clashes if clash.feature == name} for side in (0, 1))
            reason = f"'{name}' would have to be both {listed(ours)} and {listed(theirs)}"
            failures.setdefault(id(tree), (tree, f"'{name}' may be there only once" if "once" in ours else reason))
        elif node is None and tree.side and compiled.table.rules[rule].type is not RuleType.DESCENT:
            # One host is enough for an auxiliary tree.
            furcating.add(id(tree))
        elif compiled.table.left[rule] == start and not any(map(agreement.can_stand, agreement.results[rule])):
            failures[id(tree)] = tree, _unmet(agreement, agreement.results[rule])
    return {key: failure for key, failure in failures.items() if key not in furcating}


def _unmet(agreement: Agreement, structures: Iterable[int]) -> str:
    conditions, brought = agreement.conditions(min(structures))
    for key, values in conditions[0].required:
        if values and key in brought and not values & brought[key]:
            return f"it requires '{key}' to be {listed(values)}, and its words never are"
    key, values = next(
        (key, values)
        for key, values in conditions[0].excluded
        if values & brought.get(key, dict(conditions[0].required).get(key, frozenset()))
    )
    return f"it excludes '{key}' being {listed(values)}, and that is all it can be"


def _never_wanted(agreement: Agreement, starts: list[int]) -> Iterator[Problem]:
    """Report alternatives whose features no site of their category accepts."""
    compiled, table = agreement.compiled, agreement.table
    wanted = {symbol: set(filter(agreement.can_stand, agreement.structures.get(symbol, ()))) for symbol in starts}
    pending, used = dict.fromkeys(starts), set[int]()
    while pending:
        del pending[symbol := next(iter(pending))]
        for rule in table.rewriting(symbol):
            if not (after := wanted[symbol] & agreement.results.get(rule, frozenset())):
                continue
            used.add(rule)
            for place, before in reversed(list(enumerate(agreement.steps(rule)[:-1]))):
                child = agreement.children[rule][place]
                pairs = [(ours, theirs) for ours in before for theirs in agreement.structures[child]]
                pairs = [pair for pair in pairs if agreement.join(rule, place, *pair) in after]
                after, found = {ours for ours, _ in pairs}, {theirs for _, theirs in pairs}
                if not found <= wanted.setdefault(child, set()):
                    wanted[child] |= found
                    pending[child] = None
    for rule in agreement.results.keys() - used:
        tree, symbol = compiled.origins[rule].tree, table.left[rule]
        is_alternative = tree and symbol not in starts and symbol == compiled.site(tree.root.category)
        if tree and is_alternative and wanted.get(symbol) and tree.root.features and not tree.is_joker():
            features = ", ".join(f"{each.name}={listed(each.values) or each.variable}" for each in tree.root.features)
            message = f"no sentence takes {title_of(tree)}, with {features}"
            yield Problem("warning", _CODE, message, "correct its features, or add a sentence for them", tree.place)
