"""Fewer mentions of each category, for a reader that copies a rule to every place where it is used."""

from collections import defaultdict

from ltfg.authoring.exports.word_rules import ROOT, Option, Symbol, WordRules

_LAST, _FIRST = -1, 0


def factored(rules: WordRules) -> WordRules:
    """Factor `a X | b X` into `(a | b) X`, and then `X a | X b` into `X (a | b)`, with the same probabilities."""
    rules = rules.copy()
    # With no name, an intent is merged into the root, where it can share with the others.
    for option in rules.options[ROOT]:
        if len(option.symbols) == 1 == len(option.categories()):
            rules.names[option.categories()[0]] = ""
    rules = rules.tidied()
    for end in (_LAST, _FIRST):
        # The list grows with the groups, which are factored in their turn.
        for category, options in enumerate(rules.options):
            rules.options[category] = _grouped(rules, options, end)
        rules = rules.tidied()
    return rules


def inlined_size(rules: WordRules, limit: int) -> int:
    """Count the words of the inlined rules, up to the limit. An open rule is a loop, and any other is copied."""
    sizes = [sum(max(1, len(each.symbols) - len(each.categories())) for each in options) for options in rules.options]
    children = [list(rules.children(category)) for category in range(len(sizes))]
    words, stack, path = 0, [(ROOT, 0)], dict[int, None]()
    while stack and words <= limit:
        category, depth = stack.pop()
        while len(path) > depth:
            path.popitem()
        path[category] = None
        words += sizes[category]
        stack += [(child, depth + 1) for child in children[category] if child not in path]
    return words


def _grouped(rules: WordRules, options: list[Option], end: int) -> list[Option]:
    groups = defaultdict[tuple[Symbol, ...], list[Option]](list)
    for option in options:
        groups[option.symbols[-1:] if end == _LAST else option.symbols[:1]].append(option)
    result = []
    for shared, group in groups.items():
        if len(group) == 1 or not any(option.categories() for option in group):
            result += group
            continue
        total = sum(option.weight for option in group)
        rest = rules.add(Option(weight / total, body[:-1] if end == _LAST else body[1:]) for weight, body in group)
        result.append(Option(total, (rest, *shared) if end == _LAST else (*shared, rest)))
    return result
