"""The tags that the chart has found in one utterance, and how well the recognizer supports each meaning."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import exp
from typing import NamedTuple

from lig.derivation import Derivation, Edge, walk
from lig.forest import Forest
from lig.kbest import best_derivations
from ltfg.grammar.compiler.rules import EMPTY_ROW, GOAL
from ltfg.search.candidates import ParseContext, candidate
from ltfg.search.lexical import fillers
from ltfg.search.tags.meanings import Meaning, clash, key_of
from repair import costs
from repair.jokers import evidence
from repair.tag_graph import Following, Row, TagArc, best_rows

_MEANINGS_OF_A_SPAN = 3
_MARGIN_OF_A_SPAN = 3.0
_MOST_ROWS = 8


class Tag(NamedTuple):
    start: int
    end: int
    cost: float
    meaning: int
    derivation: Derivation
    arcs: frozenset[int]
    repairs: float
    """The part of the cost that is for repairs."""


def row_of(tags: Sequence[Derivation | Edge]) -> Derivation:
    return Derivation(EMPTY_ROW, 0, 0.0, tuple(tags))


class Tagging:
    def __init__(self, forest: Forest, parse_context: ParseContext) -> None:
        self.parse_context = parse_context
        self.meanings: list[Meaning] = []
        self._numbers: dict[object, int] = {}
        self._by_rules: dict[object, int | None] = {}
        self.tags = sorted(self._found(forest), key=lambda tag: (tag.start, tag.end, tag.cost))

    def rows(self, following: Following) -> list[Row]:
        """Return the best rows of tags. Their arcs are numbers in `tags`."""
        graph = self.parse_context.inputs.graph
        found = [
            (TagArc(tag.start, tag.end, tag.cost + _doubt(tag), self.meanings[tag.meaning].kind, tag.meaning), number)
            for number, tag in enumerate(self.tags)
        ]
        found += [(TagArc(word.start, word.end, word.cost), -1) for word in fillers(graph, self.parse_context.compiled)]
        found.sort(key=lambda pair: pair[0].start)
        rows = islice(best_rows([arc for arc, _ in found], graph.last, following, self.clash), _MOST_ROWS)
        return [row._replace(arcs=tuple(found[number][1] for number in row.arcs)) for row in rows]

    def clash(self, first: int, second: int) -> bool:
        return clash(self.meanings[first], self.meanings[second], self.parse_context.compiled)

    def support(self, shares: Sequence[float]) -> tuple[list[float], list[float]]:
        """Return for each meaning the share of the hypotheses that have it as written, and that have it repaired.

        `shares` are the arcs' posteriors. Of two tags where one holds the other, the likelier goes first: the "north"
        of "north indian" counts only in hypotheses that lack the whole.
        """
        written, repaired = [0.0] * len(self.meanings), [0.0] * len(self.meanings)
        taken: list[tuple[frozenset[int], float]] = []
        as_fillers = [word.cost for word in fillers(self.parse_context.inputs.graph, self.parse_context.compiled)]
        for tag in sorted(
            self.tags, key=lambda tag: (tag.repairs > 0, tag.cost - sum(as_fillers[x] for x in tag.arcs))
        ):
            share = min((shares[arc] for arc in tag.arcs), default=0.0)
            if tag.repairs:
                share -= sum(part for arcs, part in taken if not arcs.isdisjoint(tag.arcs)) * costs.OVERRULED_TAG
                repaired[tag.meaning] = max(repaired[tag.meaning], share * self._plausibility(tag))
            elif (share := share - sum(part for arcs, part in taken if tag.arcs < arcs or arcs < tag.arcs)) > 0:
                taken.append((tag.arcs, share))
                written[tag.meaning] = min(1.0, written[tag.meaning] + share)
        return written, repaired

    def _plausibility(self, tag: Tag) -> float:
        """A long phrase that is nearly a tag is no chance; a short one may well be."""
        sounds = min(len(self.parse_context.inputs.phones([*tag.arcs])), costs.TELLING_PHONES)
        return 1 / (1 + exp(min(30.0, costs.REPAIRED_TAG * (tag.repairs + costs.CHANCE_PHONES - sounds))))

    def _add(self, derivation: Derivation, category: str) -> int | None:
        """Return the number of a tag's meaning; None if it has a hole, or a value of which nothing was heard."""
        alone = candidate(row_of([derivation]), self.parse_context, is_row=True)
        if alone.holes or alone.phrase.is_invented or not alone.frames:
            return None
        (frame,), tag = alone.frames, alone.phrase.intent or category
        if (key := key_of(frame)) not in self._numbers:
            kind = f"{tag}({','.join(sorted(frame['slots']))})".replace(" ", "_")
            features = self.parse_context.compiled.features.structures.values[derivation.features]
            self._numbers[key] = len(self.meanings)
            self.meanings.append(Meaning(frame, tag, kind, features))
        return self._numbers[key]

    def _found(self, forest: Forest) -> Iterator[Tag]:
        compiled, graph = self.parse_context.compiled, self.parse_context.inputs.graph
        between = graph.leaving()
        rows = [item for item in forest.with_symbol(GOAL) if item.state < 0 and item.end in between]
        for number in sorted({link.right for row in rows for link in forest.links_of(row) if link.right >= 0}):
            item = forest.items[number]
            if item.symbol not in compiled.tags or item.start == item.end or item.start not in between:
                continue
            derivations = best_derivations(forest, _MARGIN_OF_A_SPAN, distinct=True, roots=[number])
            for cost, derivation in islice(derivations, _MEANINGS_OF_A_SPAN):
                if isinstance(derivation, Edge):
                    continue
                tag = self._tag(derivation, compiled.tags[item.symbol], item.start, item.end, cost)
                # An intent that is no tag must be the whole utterance.
                is_whole = (item.start, item.end) == (0, graph.last)
                if tag and (is_whole or self.meanings[tag.meaning].tag in compiled.grammar.tags):
                    yield tag

    def _tag(self, derivation: Derivation, category: str, start: int, end: int, cost: float) -> Tag | None:
        words, graph = self.parse_context.compiled.lexicon.words, self.parse_context.inputs.graph
        key, arcs, is_repaired, in_edges = list[object](), set[int](), False, 0.0
        for node in walk(derivation):
            if isinstance(node, Derivation):
                key.append(node.rule)
                cost += self.parse_context.compiled.table.cost[node.rule]
                continue
            note = evidence(node)
            arcs.update(note.arcs)
            is_repaired, in_edges = is_repaired or bool(note.strategy), in_edges + node.cost
            key.append(node.start < node.end if node.symbol in words else note.arcs)
        if (rules := tuple(key)) not in self._by_rules:
            self._by_rules[rules] = self._add(derivation, category)
        if (meaning := self._by_rules[rules]) is None:
            return None
        repairs = max(0.1, in_edges - sum(graph.arcs[arc].cost for arc in arcs)) if is_repaired else 0.0
        return Tag(start, end, cost, meaning, derivation, frozenset(arcs), repairs)


def _doubt(tag: Tag) -> float:
    """A filler explains any word, so a repair must be held to more than it is in a whole sentence."""
    return costs.TAG_REPAIR * tag.repairs
