"""JSGF, with no more than PocketSphinx reads: weighted alternatives, and recursion only on the right."""

from collections.abc import Iterable

from ltfg.authoring.exports.factoring import factored, inlined_size
from ltfg.authoring.exports.recursion import finite
from ltfg.authoring.exports.speaking import SpokenGrammar
from ltfg.authoring.exports.word_rules import ROOT, Export, decimal

_MOST_UNFACTORED = 3000
_MOST_INLINED = 10_000
_MOST_COUNTED = 1_000_000
_WORTH_A_CHECK = 3
_LINE = 118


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
