"""One hypothesis in the chart again, under looser terms: for its pieces, for where it stops, and for what clashes."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property
from math import inf

from lig.chart import Cell, Chart
from lig.forest import Forest, Item, Link
from lig.rules import BOUNDARY, GAP, Rule, Unifier
from lig.space import search_space
from lig.table import RuleTable
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL, NEXT_COMMAND
from ltfg.grammar.features import CONDITION, Condition
from ltfg.grammar.lists import context_features
from ltfg.grammar.trees import FILLER, ElementaryTree
from ltfg.search.chart_search import unifier_in_context
from ltfg.search.domains import DomainParse
from ltfg.search.transcriptions import Path
from ltfg.views.drawing.blocks import Bar
from ltfg.views.explanation.notation import Notation, is_named
from ltfg.views.explanation.parts import FeatureClash, OpenRule, Stop
from repair.jokers import Evidence, Word

_BUDGET = 60_000
_CLASH_COST = 1000.0
_MOST_CLASHES = 3
_MOST_OPEN_RULES = 4
_Features = Mapping[str, frozenset[str]]


class Inspection:
    def __init__(self, parse: DomainParse, path: Path) -> None:
        _, self.compiled, self.inputs, _, _, context, *_ = parse.parse_context
        self.takes_any_words = parse.domain.reader.takes_any_words
        self.table, self.notation = self.compiled.table, Notation(self.compiled)
        self.words = [path.text[token.start : token.end] for token in path.tokens]
        self._context, self._arcs = context_features(context), path.arcs
        self._unify = unifier_in_context(self.compiled, self._context, self.inputs)
        self._between = [0, *(self.inputs.graph.arcs[arc].end for arc in path.arcs)]
        self._position = {vertex: place for place, vertex in enumerate(self._between)}
        filler, on_path = self.compiled.site(FILLER), set(path.arcs)
        edges = _edges(parse.forest)
        self._edges = [each for each in edges if on_path.issuperset(each.evidence.arcs) and each.symbol != filler]
        self._open = {self.compiled.any_word, *self.compiled.classes.values()}

    def anchors(self) -> list[list[int]]:
        """For each word, the symbols that it spells, alone or with its neighbours."""
        whole = [
            edge
            for edge in self._edges
            if edge.symbol not in self._open and edge.start in self._position and edge.end in self._position
        ]
        return [[edge.symbol for edge in whole if arc in edge.evidence.arcs] for arc in self._arcs]

    def keeps(self, rule: int) -> bool:
        """Whether the search space of these words has a rule. A rule's last step is its own."""
        children = sum(symbol != BOUNDARY for symbol in self.table.rules[rule].right)
        return bool(self._space[self.table.first_state[rule] + children])

    def phrases(self) -> list[Bar]:
        """Every named phrase that the words make, wherever it begins; the longest first, and then the most used."""
        sites = [symbol for symbol in self.table.rules_for if symbol != GOAL and self._name(symbol)]
        other = self.table.symbols
        rows = [Rule(GOAL, ()), Rule(GOAL, (GOAL, other)), *(Rule(GOAL, (GOAL, site)) for site in sites)]
        table = self.table.replace([GOAL], rows, other + 1)
        passed = [Word(other, *self.inputs.graph.arcs[arc][:2], 0.0, Evidence((arc,))) for arc in self._arcs]
        # Free text would make a phrase of anything.
        edges = [edge for edge in self._edges if edge.symbol not in self._open] + passed
        space = search_space(table, [edge[:3] for edge in edges], self.inputs.graph.last)
        forest = self._parse(table, space, edges, self._unify).forest
        found: dict[object, tuple[int, float, int, int, Bar]] = {}
        for item in reversed(forest.items):
            start, end = self._position.get(item.start, -1), self._position.get(item.end, -1)
            if item.state < 0 and not item.is_edge and 0 <= start < end and (name := self._name(item.symbol)):
                tree = self._tree(forest, item)
                bar = Bar(self._intent(forest, item) or name, start, end, "unused", tree.place if tree else None)
                found.setdefault(bar[:3], (start - end, -self._uses(item.symbol), start, len(found), bar))
        return [bar for *_, bar in sorted(found.values())]

    def parses_but_for_features(self) -> bool:
        return bool(self._lenient.forest.roots)

    def clashes(self) -> list[FeatureClash]:
        """List the clashes of the parse with the fewest; with no parse, those that leave no other way to a phrase."""
        forest = self._lenient.forest
        if forest.roots:
            items = list(_below(forest, min((forest.items[root] for root in forest.roots), key=lambda x: x.inside)))
        else:
            sound = {(item.symbol, item.start, item.end) for item in forest.items if item.inside < _CLASH_COST}
            items = [item for item in forest.items if (item.symbol, item.start, item.end) not in sound]
        found = (clash for item in items if item.best >= 0 for clash in self._clashes(forest, item))
        return list({clash[:3]: clash for clash in found}.values())[:_MOST_CLASHES]

    def stop(self) -> Stop:
        chart, words = self._lenient, self.compiled.lexicon.words
        position = self._last_read(chart)
        # Where only free text can follow, it takes all the rest.
        terminals = {cell.symbol for cell in self._wanted(chart, position) if chart.is_terminal(cell.symbol)}
        if position and terminals == {self.compiled.any_word}:
            position = len(self.words)
        vertex, wanted = self._between[position], [cell.symbol for cell in self._wanted(chart, position)]
        expected = list(dict.fromkeys(words[symbol] for symbol in wanted if symbol in words))
        supplied = self._open | self.compiled.numerals.keys()
        kinds = [(self.notation.category_of(symbol, or_node=True), symbol in supplied) for symbol in wanted]
        kinds = [(kind, is_supplied) for kind, is_supplied in kinds if kind not in ("", self.compiled.grammar.start)]
        categories = [self.notation.category(kind) for kind, is_supplied in kinds if is_supplied or is_named(kind)]
        here = [item for item in chart.forest.items if item.end == vertex and item.forward < inf]
        following = "".join(self.words[position : position + 1]).casefold()
        return Stop(
            position,
            list(dict.fromkeys(categories)),
            expected,
            could_end=any(item.symbol == GOAL and item.state < 0 and item.start == 0 for item in here),
            rules=self._open_rules([item for item in here if item.state >= 0 and item.start < item.end]),
            empty_lists=[
                name for name, site in self.compiled.lists.items() if site in wanted and chart.is_terminal(site)
            ],
            near_words=get_close_matches(following, expected, n=3, cutoff=0.7),
        )

    @cached_property
    def _space(self) -> bytearray:
        return search_space(self.table, [edge[:3] for edge in self._edges], self.inputs.graph.last)

    @cached_property
    def _lenient(self) -> Chart:
        """Parse with every tree, so that unsaid words are expected, and with a price on a clash instead of a ban."""

        def unify(check: int, held: int, found: int) -> tuple[int, float]:
            features, cost = self._unify(check, held, found)
            if features >= 0:
                return features, cost
            return self.compiled.features.apply(check, held, found)[0], _CLASH_COST

        chart = self._parse(self.table, self.table.in_use, self._edges, unify)
        if chart.forest.roots or not self.compiled.has_free_text:
            return chart
        # A rule that begins with free text reads any words, and so tells nothing of where these went wrong.
        later = [edge for edge in self._edges if edge.start or edge.symbol != self.compiled.any_word]
        literal = self._parse(self.table, self.table.in_use, later, unify)
        return literal if self._last_read(literal) else chart

    def _parse(self, table: RuleTable, space: bytearray, edges: list[Word], unify: Unifier) -> Chart:
        chart = Chart(table, GOAL, self.inputs.boundary_costs, unify)
        for symbol, start, end, cost, note, label in edges:
            chart.add_edge(symbol, start, end, cost, note, label, 0, symbol not in self._open)
        chart.widen(space)
        chart.parse(budget=_BUDGET)
        return chart

    def _last_read(self, chart: Chart) -> int:
        read = (item for item in chart.forest.items if item.is_edge and item.forward < inf)
        ends = (item.end for item in read if item.symbol != self.compiled.any_word and item.start in self._position)
        return max((self._position.get(end, 0) for end in ends), default=0)

    def _wanted(self, chart: Chart, position: int) -> list[Cell]:
        cells = [cell for cell in chart.expected(self._between[position]) if cell.symbol not in (GAP, NEXT_COMMAND)]
        return sorted(cells, key=lambda cell: (round(cell.cost, 6), cell.symbol))

    def _open_rules(self, items: list[Item]) -> list[OpenRule]:
        found: dict[int, OpenRule] = {}
        for item in sorted(items, key=lambda item: (round(item.forward, 6), item.state)):
            state = item.state
            while state >= 0 and len(found) < _MOST_OPEN_RULES:
                rule = self.table.rule[state]
                tree, node, _ = self.compiled.origins[rule]
                if tree and node and self.table.in_use[state] and is_named(tree.root.category):
                    dot = (node, state - self.table.first_state[rule])
                    found.setdefault(id(tree), OpenRule(self.notation.tree(tree, dot), tree.place))
                state = self.table.sibling[state]
        return list(found.values())

    def _clashes(self, forest: Forest, item: Item) -> Iterator[FeatureClash]:
        link = forest.links[item.best]
        if link.cost < _CLASH_COST / 2 or link.state < 0:
            return
        rule, child = self.table.rule[link.state], forest.items[link.right]
        held = forest.items[link.left].features if link.left >= 0 else self.table.features[rule]
        if tree := self.compiled.origins[rule].tree or self._tree(forest, child):
            arcs = [self.inputs.graph.arcs[arc] for arc in self._arcs]
            pairs = zip(self.words, arcs, strict=True)
            words = " ".join(word for word, arc in pairs if arc.start < item.end and arc.end > item.start)
            found = disagreements(self.compiled, self.table.check[link.state], held, child.features, self._context)
            for feature, problem in found:
                yield FeatureClash(feature, problem, words, self.notation.tree(tree), tree.place)

    def _name(self, symbol: int) -> str:
        category = self.notation.category_of(symbol) if symbol < self.table.symbols else ""
        return self.notation.category(category) if category and is_named(category) else ""

    def _uses(self, symbol: int) -> float:
        """Count the rules that use a symbol. A whole sentence comes before any part."""
        if self.notation.category_of(symbol) == self.compiled.grammar.start:
            return inf
        count, state = 0, self.table.uses[symbol]
        while state >= 0:
            count, state = count + 1, self.table.next_use[state]
        return count

    def _tree(self, forest: Forest, item: Item) -> ElementaryTree | None:
        state = forest.links[item.best].state
        return self.compiled.origins[self.table.rule[state]].tree if state >= 0 else None

    def _intent(self, forest: Forest, item: Item) -> str:
        if self.notation.category_of(item.symbol) != self.compiled.grammar.start:
            return ""
        trees = (self._tree(forest, each) for each in _below(forest, item) if each.state < 0)
        return next((tree.meaning.intent for tree in trees if tree and tree.meaning.intent), "")


def _edges(forest: Forest) -> Iterator[Word]:
    """Yield a forest's word edges, as the lexical analysis added them."""
    for item in forest.items:
        links: list[Link] = forest.links_of(item) if item.is_edge else []
        for link in links:
            if link.left < 0 and isinstance(note := forest.notes[link.note], Evidence) and not note.strategy:
                yield Word(item.symbol, item.start, item.end, link.cost, note, link.label)


def _below(forest: Forest, top: Item) -> Iterator[Item]:
    """The items of its best derivation."""
    items = [top]
    for item in items:
        yield item
        link = forest.links[item.best]
        items += [forest.items[number] for number in (link.left, link.right) if number >= 0]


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
