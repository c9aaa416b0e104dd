"""JSGF, with no more than PocketSphinx reads: weighted alternatives, and recursion only on the right.

PocketSphinx copies a rule to every place where it is used, so a large grammar is factored to mention each less.
"""

from collections import defaultdict
from collections.abc import Iterable

from ltfg.authoring.exports.recursion import finite
from ltfg.authoring.exports.speaking import SpokenGrammar
from ltfg.authoring.exports.word_rules import ROOT, Export, Option, Symbol, WordRules, decimal

_MOST_UNFACTORED = 3000
_MOST_INLINED = 10_000
_MOST_COUNTED = 1_000_000
_WORTH_A_CHECK = 3
_LINE = 118
_LAST, _FIRST = -1, 0


def write(versions: Iterable[SpokenGrammar]) -> Export:
    size, spoken = _small_enough(versions)
    if size > _MOST_INLINED:
        spoken.warnings.append(
            f"PocketSphinx copies each rule to where it is used, which makes {size:,} words or more of this;"
            " if it is slow, narrow its beams or use --to arpa"
        )
    names = spoken.rules.identifiers()
    lines = [f"#JSGF V1.0 UTF-8 {spoken.language.replace('-', '_')};", "grammar ltfg;", ""]
    for category, options in enumerate(spoken.rules.options):
        is_weighted = len({decimal(option.weight) for option in options}) > 1
        bodies = [
            f"/{decimal(weight)}/ " * is_weighted
            + (" ".join(f"<{names[each]}>" if isinstance(each, int) else each for each in symbols) or "<NULL>")
            for weight, symbols in options
        ]
        head = f"{'public ' * (category == ROOT)}<{names[category]}> = "
        line = head + " | ".join(bodies)
        lines.append((line if len(line) < _LINE else head + "\n    | ".join(bodies)) + ";")
    return Export("\n".join(lines) + "\n", spoken.warnings)


def _small_enough(versions: Iterable[SpokenGrammar]) -> tuple[int, SpokenGrammar]:
    """The first version that is small once inlined; or else the first that is not much larger than the smallest."""
    tried = []
    for version in versions:
        spoken = finite(version.without_free_text())
        if inlined_size(spoken.rules, _MOST_UNFACTORED) > _MOST_UNFACTORED:
            spoken = spoken._replace(rules=factored(spoken.rules))
        tried.append((inlined_size(spoken.rules, _MOST_COUNTED), spoken))
        if tried[-1][0] <= _MOST_INLINED:
            break
    return next(each for each in tried if each[0] <= _WORTH_A_CHECK * min(size for size, _ in tried))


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
