"""An explanation, put together."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from lig.derivation import Derivation, Edge, walk
from lig.rules import GAP
from ltfg.decisions.guarded import is_allowed
from ltfg.grammar.lists import Lists
from ltfg.grammar.trees import NOWHERE
from ltfg.parser import Parser
from ltfg.recognizers.hypotheses import Heard
from ltfg.search.candidates import Candidate
from ltfg.search.input_graph import InputGraph
from ltfg.search.recursion import deep_recursion
from ltfg.search.results import Analysis, DerivedTree
from ltfg.search.transcriptions import Path
from ltfg.search.weights.features import arc_shares
from ltfg.views.drawing.blocks import Bar, WordArc
from ltfg.views.explanation.charts import Inspection
from ltfg.views.explanation.layers import layers
from ltfg.views.explanation.notation import Notation, is_named
from ltfg.views.explanation.outcome import Outcome, check_intent, grammars_of, has
from ltfg.views.explanation.parts import (
    Expectation,
    Explanation,
    Failure,
    Fate,
    Listing,
    RuleLine,
    SelectedTree,
    Selection,
)
from repair.jokers import evidence
from repair.order import ORDER

_MOST_TREES_OF_A_WORD = 3
_MOST_UNUSED_BARS = 12
_MOST_PIECES = 4
_MOST_HYPOTHESES = 7
"""The later paths of a lattice were drawn at random, and their shares are not their own."""
_FATES: tuple[Fate, ...] = ("used", "kept", "dropped")


@deep_recursion()
def explain(
    parser: Parser,
    heard: Heard,
    *,
    expect: str | None = None,
    lists: Lists | None = None,
    context: Mapping[str, Any] | None = None,
) -> Explanation:
    """Explain the result of `parser.parse`. With `expect`, also tell why that intent lost."""
    if expect is not None:
        check_intent(parser, expect)
    outcome = Outcome(parser, heard, lists, context)
    if (parse := outcome.parse()) is None:
        return Explanation(outcome.result, expectation=Expectation(expect, "no-reading") if expect else None)
    best, inputs = next(iter(outcome.candidates), None), parse.inputs
    path = best.path if best and best.frames else inputs.paths[0]
    inspection = Inspection(parse, path)
    phrases = inspection.phrases()
    used = list(_bars(outcome.result.analyses[0], path)) if best and best.frames else []
    return Explanation(
        outcome.result,
        [(each.text, each.share) for each in inputs.paths[:_MOST_HYPOTHESES]],
        _graph(inputs, path, best),
        inspection.words,
        list(_selections(inspection, best)),
        used + _others(phrases, used),
        list(_rules(best.derivation, inspection.notation, best)) if best else [],
        [outcome.score(each) for each in outcome.candidates[:2]],
        None
        if best and best.frames and (best.is_exact or inspection.takes_any_words)
        else _failure(inspection, phrases),
        _expectation(outcome, expect, path) if expect else None,
    )


def _expectation(outcome: Outcome, intent: str, path: Path) -> Expectation:
    best = next(iter(outcome.candidates), None)
    if best and has(best, intent):
        return Expectation(intent, "won")
    listed = next((each for each in outcome.candidates if has(each, intent)), None)
    parse, found = outcome.alone(intent)
    reading, failure, takes_any_words = listed or found, None, parse.domain.reader.takes_any_words
    if not reading or not (reading.is_exact or takes_any_words):
        # Another domain may cut the same text into other words.
        own = next((each for each in parse.inputs.paths if each.text == path.text), None)
        inspection = Inspection(parse, own or (path if parse is outcome.parse() else parse.inputs.paths[0]))
        tags = [bar for bar in inspection.phrases() if bar.label == intent] if takes_any_words else []
        failure = _failure(inspection, tags)
    if reading is None:
        return Expectation(intent, "no-reading", None, failure)
    lost = Expectation(intent, "outscored" if listed else "out-of-reach", outcome.score(reading), failure)
    if not is_allowed(reading):
        return lost._replace(outcome="forbidden")
    if best is None:
        return lost
    # Of two readings of one sentence, hassil keeps the more literal whatever they cost.
    gives_way = best.is_exact and reading.is_exact and reading.path.text == best.path.text
    gives_way &= reading.parse_context.compiled.grammar.conventions.has_one_reading
    return lost._replace(outcome="outranked") if gives_way or round(reading.cost - best.cost, 6) <= 0 else lost


def _failure(inspection: Inspection, phrases: Sequence[Bar]) -> Failure | None:
    pieces: list[Bar] = []
    for bar in phrases:
        if all(bar.end <= other.start or other.end <= bar.start for other in pieces):
            pieces.append(bar)
    pieces = sorted(pieces[:_MOST_PIECES], key=lambda bar: bar.start)
    unknown = [word for word, symbols in zip(inspection.words, inspection.anchors(), strict=True) if not symbols]
    if inspection.takes_any_words:
        return Failure(pieces, None, [], unknown)
    clashes = inspection.clashes()
    if inspection.parses_but_for_features():
        return Failure(pieces, None, clashes, []) if clashes else None
    return Failure(pieces, inspection.stop(), clashes, unknown)


def _graph(inputs: InputGraph, path: Path, best: Candidate | None) -> list[WordArc]:
    arcs, shares = inputs.graph.arcs, arc_shares(inputs.graph)
    read = {arc for edge, note in best.steps if edge.symbol != GAP for arc in note.arcs} if best else set()
    paths = [path, *inputs.paths[:_MOST_HYPOTHESES]]
    paths += [
        each for each in inputs.paths if not (read - {arc for x in paths for arc in x.arcs}).isdisjoint(each.arcs)
    ]
    shown = dict.fromkeys([*(arc for each in paths for arc in each.arcs), *range(len(arcs) * inputs.is_lattice)])
    return [WordArc(*arcs[arc][:3], shares[arc], arc in read) for arc in shown]


def _selections(inspection: Inspection, best: Candidate | None) -> Iterator[Selection]:
    used = {node.rule for node in walk(best.derivation) if isinstance(node, Derivation)} if best else set()
    origins = inspection.compiled.origins
    for word, symbols in zip(inspection.words, inspection.anchors(), strict=True):
        fates: dict[int, tuple[int, int]] = {}
        for rule, is_used in _anchored(symbols, inspection, used):
            fate = (0 if is_used else 1 if inspection.keeps(rule) else 2, rule)
            fates[id(origins[rule].tree)] = min(fate, fates.get(id(origins[rule].tree), fate))
        trees = [
            SelectedTree(inspection.notation.tree(tree), tree.place, _FATES[fate])
            for fate, rule in sorted(fates.values())[:_MOST_TREES_OF_A_WORD]
            if (tree := origins[rule].tree)
        ]
        if trees or GAP not in symbols:
            yield Selection(word, trees, len(fates) - len(trees))


def _anchored(symbols: Sequence[int], inspection: Inspection, used: set[int]) -> Iterator[tuple[int, bool]]:
    """The rules of the author's trees that hold these words, through whatever groups and word classes."""
    table, origins = inspection.table, inspection.compiled.origins
    pending = [(symbol, True) for symbol in dict.fromkeys(symbols)]
    seen = set(pending)
    for symbol, is_used in pending:
        state = table.uses[symbol]
        while state >= 0:
            rule, state = table.rule[state], table.next_use[state]
            if (tree := origins[rule].tree) is None or not table.in_use[table.first_state[rule]]:
                continue
            above = (table.left[rule], is_used and rule in used)
            if is_named(tree.root.category):
                yield rule, above[1]
            elif above not in seen:
                seen.add(above)
                pending.append(above)


def _bars(analysis: Analysis, path: Path) -> Iterator[Bar]:
    """The phrases of the derived tree, and the repairs."""

    def over(start: int, end: int) -> tuple[int, int]:
        return sum(token.end <= start for token in path.tokens), sum(token.start < end for token in path.tokens)

    words, bars = iter(analysis.words), list[Bar]()

    def visit(tree: DerivedTree | str) -> list[tuple[int, int]]:
        if isinstance(tree, str):
            return [span for span in [next(words).span] if span[0] < span[1]]
        spans = [span for child in tree.children for span in visit(child)]
        if spans:
            bars.append(Bar(tree.label, *over(min(spans)[0], max(end for _, end in spans)), "used"))
        return spans

    # Several commands or tags stand under a root that only joins them.
    root, intents = analysis._tree, [frame["intent"] for frame in analysis.frames]
    is_row = len(intents) == len(root.children) > 1
    for sentence, intent in zip(root.children if is_row else [root], intents, strict=False):
        if visit(sentence) and not isinstance(sentence, str) and (is_row or not intents[1:]):
            bars[-1] = bars[-1]._replace(label=intent)
    is_reordered = any(repair.strategy == ORDER.name for repair in analysis.repairs)
    for repair in analysis.repairs:
        # In another order, a word that was not said has no place among those that were.
        if repair.heard or not is_reordered:
            label = "reordered" if repair.strategy == ORDER.name else repair.meant or "passed over"
            yield Bar(label, *over(*repair.span), "joker")
    yield from bars


def _others(phrases: Sequence[Bar], used: Sequence[Bar]) -> list[Bar]:
    """Choose the unused phrases to show. A word alone is a phrase of many kinds, and one of them is enough."""
    found = list(used)
    for bar in phrases:
        alike = (other for other in found if (other.start, other.end) == (bar.start, bar.end))
        if not any(other.label == bar.label or bar.end - bar.start == 1 for other in alike):
            found.append(bar)
    return found[len(used) :][:_MOST_UNUSED_BARS]


def _rules(node: Derivation | Edge, notation: Notation, best: Candidate, depth: int = 0) -> Iterator[RuleLine]:
    """The leftmost derivation, with a line for each joker."""
    if isinstance(node, Edge):
        for edge in (node, *node.gaps):
            if (note := evidence(edge)).strategy == ORDER.name:
                yield RuleLine("?", f"a jump to another phrase   ({note.strategy})", 0, NOWHERE, depth)
            elif note.strategy:
                heard = f'"{best.parse_context.inputs.text(note.arcs)}"' if note.arcs else "ε"
                yield RuleLine("?", f"{notation.symbol(edge.symbol)} -> {heard}   ({note.strategy})", 0, NOWHERE, depth)
        return
    # The rules above a sentence come from no tree, and decide nothing.
    is_shown = notation.origins[node.rule].tree is not None
    if is_shown:
        yield notation.rule(node.rule, depth)
    for child in node.children:
        yield from _rules(child, notation, best, depth + is_shown)


def listing(parser: Parser) -> Listing:
    """The rules and layers of a parser's first grammar, with its lists and its model's probabilities."""
    notation = Notation(grammars_of(parser)[0], is_listing=True)
    named = [list(dict.fromkeys(map(notation.category, layer))) for layer in layers(notation.compiled.grammar)]
    return Listing(list(notation.rules()), named)
