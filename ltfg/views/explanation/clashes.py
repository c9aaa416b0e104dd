"""A check on features that failed, in words."""

from collections.abc import Iterator, Mapping

from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.features import CONDITION, Condition

_Features = Mapping[str, frozenset[str]]


def disagreements(
    compiled: CompiledGrammar, check: int, held: int, found: int, context: _Features
) -> Iterator[tuple[str, str]]:
    """Yield each feature that fails a check, with what is wrong with it."""
    features, grammar = compiled.features, compiled.grammar
    brought = dict(features.structures.values[found])
    if check != compiled.context_check:
        for name, (ours, theirs) in features.apply(check, held, found)[1]:
            if name not in grammar.soft:
                yield name, "may come only once" if ours == theirs else f"is {ours} against {theirs}"
    elif grammar.conventions.passes_features_up:
        for number in brought.get(CONDITION, ()):
            yield from _unmet(grammar.conditions[int(number)], brought, context)
    else:
        for name, values in brought.items():
            if name in context and name not in grammar.soft and not values & context[name]:
                yield name, f"is {_either(values)} against the context's {_either(context[name])}"


def _unmet(condition: Condition, brought: _Features, context: _Features) -> Iterator[tuple[str, str]]:
    unmet = []
    for key, values in condition.required:
        if not Condition(required=((key, values),)).holds(brought, context, ()):
            given = brought.get(key, frozenset()) | context.get(key, frozenset())
            found = f"it is {_either(given)}" if given else "neither the words nor the context give it"
            unmet.append((key, f"must be {_either(values) or 'known'}, and {found}"))
    for key, values in condition.excluded:
        if not Condition(excluded=((key, values),)).holds(brought, context, ()):
            unmet.append((key, f"must not be {_either(values)}"))
    yield from unmet or [("required_keywords", f"needs one of {_either(condition.keywords)}")]


def _either(values: frozenset[str]) -> str:
    return "|".join(sorted(values))
