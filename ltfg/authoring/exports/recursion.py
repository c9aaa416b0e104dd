"""Recursion moved to the right end of its rules, where a finite network can follow it.

This is Mohri and Nederhof's construction. Each category of a recursive group gets a second one for what comes after
it, which forgets where it was called from, and goes on to each place as often as that place is expected to call it.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from ltfg.authoring.exports.speaking import SpokenGrammar, listed
from ltfg.authoring.exports.word_rules import ROOT, Option, WordRules

_ROUNDS = 400
_SETTLED = 1e-9
_DAMPING = 0.85
_MOST_COPIED = 50_000


def right_recursive(rules: WordRules, may_widen: bool) -> tuple[WordRules, list[str]]:
    """Rewrite recursion, and name the groups with no exact form. Those gain sentences if `may_widen`, or stay."""
    result, inexact, uses = rules.copy(), list[str](), rules.uses()
    for component in rules.components():
        members = set(component)
        if is_linear(rules, members, -1):
            continue
        inside = Counter(child for member in component for child in rules.children(member))
        entries = [member for member in component if member == ROOT or uses[member] > inside[member]]
        # With a copy for each way in, a phrase can only end as it began.
        is_copied = len(entries) == 1 or len(entries) * inside.total() <= _MOST_COPIED
        if not is_copied or not (is_linear(rules, members, 0) or _is_repetition(rules, component)):
            inexact += sorted({rules.names[member] for member in component} - {""}) or ["a group"]
            if not may_widen:
                continue
        for group in [[entry] for entry in entries] if is_copied else [entries]:
            beginnings = _copy(rules, result, component, group)
            for entry in group:
                result.options[entry] = [Option(1.0, (beginnings[entry],))]
    return result.tidied(), list(dict.fromkeys(inexact))


def finite(spoken: SpokenGrammar) -> SpokenGrammar:
    """Rewrite a grammar for a format that has only right recursion."""
    rules, widened = right_recursive(spoken.rules, may_widen=True)
    warning = f"recursion in {listed(widened)} has no finite form, so the export has more sentences than the grammar"
    return SpokenGrammar(rules, spoken.warnings + [warning] * bool(widened), spoken.language)


def is_linear(rules: WordRules, members: Collection[int], end: int) -> bool:
    """Whether these categories hold one another only at one end of a rule: 0 for the left, or -1 for the right."""
    bodies = (each.symbols[:-1] if end else each.symbols[1:] for member in members for each in rules.options[member])
    return not any(symbol in members for body in bodies for symbol in body)


def _is_repetition(rules: WordRules, component: Sequence[int]) -> bool:
    """Whether a group has the form X -> a X | X b | c, as furcation from both sides gives. That is a* c b*."""
    category, *others = component
    bodies = (option.symbols for option in rules.options[category] if category in option.symbols)
    return not others and all(body.count(category) == 1 and category not in body[1:-1] for body in bodies)


def _copy(rules: WordRules, result: WordRules, component: Sequence[int], entries: Sequence[int]) -> Mapping[int, int]:
    calls = _expected_calls(rules, component, entries)
    begin, after = ({member: result.add() for member in component} for _ in range(2))
    for entry in entries:
        result.options[after[entry]].append(Option(1.0, ()))
    for member in component:
        for weight, symbols in rules.options[member]:
            cuts = [-1, *(at for at, symbol in enumerate(symbols) if symbol in begin), len(symbols)]
            for start, end in pairwise(cuts):
                stretch = (*symbols[start + 1 : end], begin[int(symbols[end])] if symbols[end:] else after[member])
                if start < 0:
                    result.options[begin[member]].append(Option(weight, stretch))
                else:
                    result.options[after[int(symbols[start])]].append(Option(calls[member] * weight, stretch))
    for category in after.values():
        total = sum(option.weight for option in result.options[category])
        result.options[category] = [Option(weight / total, symbols) for weight, symbols in result.options[category]]
    return begin


def _expected_calls(rules: WordRules, component: Sequence[int], entries: Sequence[int]) -> dict[int, float]:
    """How often each member is used, for one use of each entry. Recursion that need not end is damped until it does."""
    members, damping = set(component), 1.0
    links = [
        (member, child, option.weight)
        for member in component
        for option in rules.options[member]
        for child in option.categories()
        if child in members
    ]
    while True:
        calls, wave = dict.fromkeys(component, 1e-100), dict.fromkeys(entries, 1.0)
        for _ in range(_ROUNDS):
            following = dict.fromkeys(component, 0.0)
            for member, count in wave.items():
                calls[member] += count
            for member, child, weight in links:
                following[child] += damping * weight * wave.get(member, 0.0)
            wave = following
            if (left := sum(wave.values())) < _SETTLED:
                return calls
            if left > 1 / _SETTLED:
                break
        damping *= _DAMPING
