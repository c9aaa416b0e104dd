"""The derived tree and the meaning of a derivation, built in step, one rule at a time."""

import operator
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import NamedTuple

from lig.derivation import Derivation, Edge
from lig.rules import RuleType
from ltfg.compiler.compiled import CompiledGrammar
from ltfg.errors import GrammarError
from ltfg.grammar.meaning import Constant, Expression, Operation, Record, SlotValue, Value
from ltfg.grammar.trees import ANY_WORD, MADE_UP, Anchor, Boundary, ElementaryTree, Node, Site
from ltfg.parsing.hearing import Written
from ltfg.parsing.results import DerivedTree
from repair.jokers import evidence

JOKER = "?"

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_HOST_COMES_FIRST = (RuleType.LEFT_FURCATION, RuleType.LAST_LEFT_FURCATION)


class Leaf(NamedTuple):
    edge: Edge
    meant: str
    tree: ElementaryTree
    category: str = ""
    """What an under-specified joker stands for. Such a leaf is also the value of the slot that it leaves open."""


@dataclass(slots=True)
class Phrase:
    """A node of the derived tree, with what has been built below it."""

    children: list[DerivedTree | str] = field(default_factory=list)
    pieces: list[str | Written] = field(default_factory=list)
    leaves: list[Leaf] = field(default_factory=list)
    intent: str = ""
    slots: dict[str, list[Value]] = field(default_factory=dict)
    values: list[Value] = field(default_factory=list)
    is_invented: bool = False
    """Whether some slot below has a value of which nothing at all was heard."""

    def text(self) -> str:
        """Free text keeps the punctuation between its words."""
        parts, space, last = list[str](), "", None
        for piece in self.pieces:
            if isinstance(piece, Written):
                parts += [last.following if last else space, piece.text]
                space, last = "", piece
            elif piece.isspace():
                space = " "
            else:
                parts += [space, piece]
                space, last = "", None
        return " ".join("".join(parts).split())

    def slot_values(self) -> dict[str, Value]:
        """A slot that was filled more than once holds a list."""
        return {name: values[0] if len(values) == 1 else values for name, values in self.slots.items()}

    def value(self) -> Value:
        """What it puts in a slot: its slots, if it has any; or else the values below it; or else its words."""
        if self.slots or self.intent:
            return {"intent": self.intent, "slots": self.slot_values()} if self.intent else self.slot_values()
        if self.values:
            return self.values[0] if len(self.values) == 1 else self.values
        return self.text()

    def take(self, child: "Phrase", category: str, slot: str = "") -> None:
        """Put a child at the right end. Under no `category`, its children become ours."""
        is_shown = category and not category.startswith(MADE_UP) and child.children
        self.children += [DerivedTree(category, tuple(child.children))] if is_shown else child.children
        self.pieces += child.pieces
        self.leaves += child.leaves
        self.is_invented |= child.is_invented
        if not slot:
            self.intent = self.intent or child.intent
            self.values += child.values
            for name, values in child.slots.items():
                self.slots.setdefault(name, []).extend(values)
        elif child.leaves or child.values or child.slots:
            self.slots.setdefault(slot, []).append(child.value())
            is_heard = any(leaf.category or leaf.edge.start < leaf.edge.end for leaf in child.leaves)
            self.is_invented |= bool(child.leaves) and not is_heard


class Interpreter:
    def __init__(self, compiled: CompiledGrammar, written: Mapping[int, Written]) -> None:
        self.rules, self.origins, self.written = compiled.table.rules, compiled.compiler.origins, written
        self.valued = compiled.compiler.valued

    def phrase(self, derivation: Derivation | Edge) -> Phrase:
        assert isinstance(derivation, Derivation)
        rule_type, (tree, node, is_whole_tree) = self.rules[derivation.rule].type, self.origins[derivation.rule]
        if tree is None:
            return self.phrase(derivation.children[-1])
        if node is not None:
            phrase = self._dominate(derivation, tree, node)
            return _finish(phrase, tree) if is_whole_tree else phrase
        first = self.phrase(derivation.children[0])
        if rule_type is RuleType.DESCENT:
            return first
        if rule_type is RuleType.SUBSTITUTION:
            return _finish(first, tree)
        # Furcation adds no level: the children of the two nodes stand side by side.
        second = self.phrase(derivation.children[1])
        _finish(second if rule_type in _HOST_COMES_FIRST else first, tree)
        first.pieces.append(" ")
        first.take(second, "")
        return first

    def _dominate(self, derivation: Derivation, tree: ElementaryTree, node: Node) -> Phrase:
        phrase, found = Phrase(), iter(derivation.children)
        for child in node.children:
            if isinstance(child, Boundary):
                phrase.pieces.append(child.written)
                continue
            below = next(found)
            if isinstance(child, Anchor):
                assert isinstance(below, Edge)
                phrase.children.append(child.word)
                phrase.pieces.append(child.word)
                phrase.leaves.append(Leaf(below, child.word, tree))
            elif isinstance(child, Site) and isinstance(below, Edge):
                phrase.take(self._supplied(below, tree, child), child.category, child.slot)
            else:
                phrase.take(self.phrase(below), child.category, child.slot)
        return phrase

    def _supplied(self, edge: Edge, tree: ElementaryTree, site: Site) -> Phrase:
        """A site that the input or a repair filled, rather than a tree."""
        if site.category == ANY_WORD:
            word = self.written[evidence(edge).arcs[0]]
            return Phrase([word.text], [word], [Leaf(edge, word.text, tree)])
        leaf = Leaf(edge, JOKER, tree, site.category)
        if not site.slot and tree.root.category not in self.valued:
            return Phrase([JOKER], [], [leaf])
        return Phrase([JOKER], [JOKER], [leaf], values=[leaf])


def _finish(phrase: Phrase, tree: ElementaryTree) -> Phrase:
    """Add a tree's own meaning, once everything has furcated on it."""
    meaning = tree.meaning
    if not meaning:
        return phrase
    slots = phrase.slot_values()
    for name in meaning.slots_read():
        phrase.slots.pop(name, None)
    phrase.intent = meaning.intent or phrase.intent
    for name, expression in meaning.slots:
        if name not in phrase.slots and (value := _evaluate(expression, slots, tree)) is not None:
            phrase.slots[name] = [value]
    if meaning.value is not None:
        value = _evaluate(meaning.value, slots, tree)
        phrase.values = [] if value is None else [value]
    return phrase


def _evaluate(expression: Expression, slots: Mapping[str, Value], tree: ElementaryTree) -> Value:
    """None for a slot that was not filled, which a sum or a record then does without."""
    match expression:
        case Constant(value):
            return deepcopy(value) if isinstance(value, list | dict) else value
        case SlotValue(name):
            return slots.get(name)
        case Record(fields):
            values = {name: _evaluate(part, slots, tree) for name, part in fields}
            return {name: value for name, value in values.items() if value is not None}
        case Operation(sign, first, second):
            left, right = _evaluate(first, slots, tree), _evaluate(second, slots, tree)
            if right is None or isinstance(left, Leaf):
                return left
            if isinstance(right, Leaf) or (left is None and sign in "+*"):
                return right
            left = 0 if left is None else left
            if not (isinstance(left, int | float) and isinstance(right, int | float)) or (sign, right) == ("/", 0):
                raise GrammarError(f"cannot work out {left!r} {sign} {right!r}", tree.place)
            return _OPERATORS[sign](left, right)
