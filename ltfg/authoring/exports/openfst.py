"""OpenFst's text format. Each arc has its word as input and as output, and a cost in nats."""

from collections.abc import Callable, Iterable, Sequence
from math import log

from ltfg.authoring.exports.recursion import finite, is_linear, right_recursive
from ltfg.authoring.exports.speaking import SpokenGrammar, listed
from ltfg.authoring.exports.word_rules import ANY, ROOT, Export, Symbol, WordRules
from ltfg.errors import LtfgError

_EPSILON = "<eps>"
_MOST_ARCS = 1_500_000
_START, _FINAL = 0, 1


def write_flat(versions: Iterable[SpokenGrammar]) -> Export:
    for version in versions:
        rules, warnings, _ = finite(version)
        if (text := _network(rules, ROOT, lambda _: None)) is not None:
            return Export(text, warnings + _on_free_text(rules), {".syms": _symbol_table(rules.words())})
    raise LtfgError(f"a flat network would have over {_MOST_ARCS:,} arcs; use --recursive")


def write_recursive(versions: Iterable[SpokenGrammar]) -> Export:
    """Write a network for each category that has a name or several uses. An arc for `$name` calls it."""
    spoken = next(iter(versions))
    rules, nested = right_recursive(spoken.rules, may_widen=False)
    warnings = spoken.warnings + _on_free_text(rules)
    if nested:
        warnings.append(f"recursion in {listed(nested)} is kept, so expand it with pdtreplace, and not fstreplace")
    names, uses, loops = rules.identifiers(), rules.uses(), dict[int, set[int]]()
    for members in map(set, rules.components()):
        loops |= dict.fromkeys(members, members if is_linear(rules, members, -1) else set())
    called, pending, texts = {ROOT}, [ROOT], list[str]()

    def call(category: int) -> str | None:
        if category in loops[pending[len(texts)]] or (uses[category] == 1 and not rules.names[category]):
            return None
        if category not in called:
            called.add(category)
            pending.append(category)
        return f"${names[category]}"

    for category in pending:
        if (text := _network(rules, category, call)) is None:
            raise LtfgError(f"the network of {names[category]} would have over {_MOST_ARCS:,} arcs")
        texts.append(text)
    files = {f".rules/{names[category]}.txt": text for category, text in zip(pending[1:], texts[1:], strict=True)}
    symbols = _symbol_table([*rules.words(), *(f"${names[category]}" for category in pending)])
    return Export(texts[0], warnings, files | {".syms": symbols})


def _network(rules: WordRules, top: int, call: Callable[[int], str | None]) -> str | None:
    """A state stands for a symbol and the state after it, so equal endings are shared and right recursion is a loop.

    A category is expanded in place unless `call` gives a label for it. None if that takes too many arcs.
    """
    states: dict[tuple[Symbol, int], int] = {(top, _FINAL): _START}
    pending: list[tuple[Symbol, int]] = [(top, _FINAL)]
    lines: list[str] = []

    def label(symbol: Symbol) -> str | None:
        return symbol if isinstance(symbol, str) else call(symbol)

    def state(symbols: Sequence[Symbol], after: int) -> int:
        for symbol in reversed(symbols):
            if (key := (label(symbol) or symbol, after)) not in states:
                states[key] = len(states) + 1
                pending.append(key)
            after = states[key]
        return after

    for symbol, after in pending:
        for weight, symbols in rules.options[symbol] if isinstance(symbol, int) else [(1.0, (symbol,))]:
            word = label(symbols[0]) if symbols else None
            target, word = state(symbols[bool(word) :], after), word or _EPSILON
            cost = f"\t{-log(weight):.6g}" if weight < 1 else ""
            lines.append(f"{states[symbol, after]}\t{target}\t{word}\t{word}{cost}\n")
        if len(lines) > _MOST_ARCS:
            return None
    return "".join(lines) + f"{_FINAL}\n"


def _symbol_table(symbols: Iterable[str]) -> str:
    return "".join(f"{symbol}\t{number}\n" for number, symbol in enumerate([_EPSILON, *symbols]))


def _on_free_text(rules: WordRules) -> list[str]:
    return [f"a word of free text is {ANY}, for you to replace with a model of other words"] * (ANY in rules.words())
