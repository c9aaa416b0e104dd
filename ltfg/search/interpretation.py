"""The derived tree and the meaning of a derivation, built in step, one rule at a time."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from lig.derivation import Derivation, Edge
from lig.rules import RuleType
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import NO_MEANING, Value
from ltfg.grammar.trees import ANY_WORD, CLASS_WORD, MADE_UP, Anchor, Boundary, ElementaryTree, Node, Site
from ltfg.search.expressions import Leaf, evaluate
from ltfg.search.results import DerivedTree
from ltfg.search.typography import WrittenWord
from ltfg.text.tokens import spelling
from repair.jokers import UNSAID

JOKER = "?"

_HOST_COMES_FIRST = (RuleType.LEFT_FURCATION, RuleType.LAST_LEFT_FURCATION)


class Phrase:
    """A node of the derived tree, with what has been built below it."""

    def __init__(self) -> None:
        self.children: list[DerivedTree | str] = []
        self.pieces: list[str | WrittenWord] = []
        self.leaves: list[Leaf] = []
        self.intent = ""
        self.slots: dict[str, list[Value]] = {}
        self.values: list[Value] = []
        self.fillers: list[tuple[str, Phrase]] = []  # each slot of its own, with the phrase that filled it
        self.literal = 0  # the length of its words outside those
        self.context: dict[str, Value] = {}
        self.notes: Mapping[str, Value] = {}
        self.is_invented = False  # whether some slot below has a value of which nothing at all was heard
        self.is_unfinished = False  # whether the speaker has yet to say its end

    def text(self) -> str:
        """Free text keeps the punctuation between its words."""
        parts, space, last = list[str](), "", None
        for piece in self.pieces:
            if not isinstance(piece, str):
                # Between two of its words, what was written there stands in for the marks that cling to either.
                parts[-1:] = [last.following] if last else [*parts[-1:], space, piece.opening]
                parts += [piece.text, piece.closing]
                space, last = "", piece
            elif piece.isspace():
                space = " "
            else:
                parts += [space, piece]
                space, last = "", None
        return " ".join("".join(parts).split())

    def cuts_a_word(self) -> bool:
        """Whether free text begins or ends inside a word where the grammar has a space: "player" as "play er"."""
        for left, right in pairwise(self.pieces):
            if not isinstance(left, str) and left.ends_inside and not _is_piece_of_word(right):
                return True
            if not isinstance(right, str) and right.starts_inside and not _is_piece_of_word(left):
                return True
        return False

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
        if category and child.children and not category.startswith(MADE_UP):
            self.children.append(tuple.__new__(DerivedTree, (category, tuple(child.children))))
        else:
            self.children.extend(child.children)
        self.pieces.extend(child.pieces)
        self.leaves.extend(child.leaves)
        self.is_invented |= child.is_invented
        self.is_unfinished |= child.is_unfinished
        if slot and child.is_unfinished and not child.slots:
            return  # "twenty" may yet be "twenty five"
        if child.context:
            self.context.update(child.context)
        self.fillers.extend([(slot, child)] if slot else child.fillers)
        if not slot:
            self.literal += child.literal
            self.intent = self.intent or child.intent
            self.values.extend(child.values)
            for name, values in child.slots.items():
                self.slots.setdefault(name, []).extend(values)
        elif child.leaves or child.values or child.slots:
            self.slots.setdefault(slot, []).append(child.value())
            heard = [leaf for leaf in child.leaves if leaf.category or leaf.edge.start < leaf.edge.end]
            self.is_invented |= bool(child.leaves) and not heard


class Interpreter:
    def __init__(
        self,
        compiled: CompiledGrammar,
        written: Callable[[Edge], WrittenWord] | None = None,
        context: Mapping[str, Value] | None = None,
    ) -> None:
        """`written` gives the input's own words, for free text and for digits."""
        self.compiled, self.written, self.context = compiled, written, context or {}
        self.origins = compiled.origins

    def sentences(self, derivation: Derivation | Edge) -> list[Phrase]:
        """Under the rules for the goal, which come from no tree."""
        if isinstance(derivation, Edge):
            return []
        if self.origins[derivation.rule].tree is not None:
            return [self.phrase(derivation)]
        return [sentence for child in derivation.children for sentence in self.sentences(child)]

    def phrase(self, derivation: Derivation | Edge) -> Phrase:
        if isinstance(derivation, Edge):
            return _unsaid()
        tree, node, is_whole_tree = self.origins[derivation.rule]
        assert tree is not None
        if node is not None:
            phrase = self._dominate(derivation, tree, node)
            return self._finish(phrase, tree) if is_whole_tree else phrase
        first, rule_type = self.phrase(derivation.children[0]), self.compiled.table.rules[derivation.rule].type
        if rule_type is RuleType.DESCENT:
            return first
        if rule_type is RuleType.SUBSTITUTION:
            return self._finish(first, tree)
        # Furcation adds no level: the children of the two nodes stand side by side.
        second = self.phrase(derivation.children[1])
        self._finish(second if rule_type in _HOST_COMES_FIRST else first, tree)
        first.pieces.append(" ")
        first.take(second, "")
        return first

    def _dominate(self, derivation: Derivation, tree: ElementaryTree, node: Node) -> Phrase:
        phrase, found = Phrase(), iter(derivation.children)
        for child in node.children:
            if isinstance(child, Boundary):
                written = child.written
                phrase.pieces.append(written)
                phrase.literal += 0 if written == " " else len(written.strip())
                continue
            below = next(found)
            if isinstance(below, Edge) and below.note is UNSAID:
                phrase.is_unfinished = True
            elif isinstance(child, Anchor):
                written = child.word
                phrase.children.append(written)
                phrase.pieces.append(written)
                phrase.literal += len(written)
                phrase.leaves.append(tuple.__new__(Leaf, (below, written, tree, "")))
            elif isinstance(child, Site) and isinstance(below, Edge):
                phrase.take(self._supplied(below, tree, child), child.category, child.slot)
            else:
                phrase.take(self.phrase(below), child.category, child.slot)
        return phrase

    def _supplied(self, edge: Edge, tree: ElementaryTree, site: Site) -> Phrase:
        """A site that the input or a repair filled, rather than a tree."""
        is_open = site.category == ANY_WORD or site.category.startswith(CLASS_WORD)
        if self.written and (is_open or edge.symbol in self.compiled.numerals):
            word = self.written(edge)
            if is_open:
                return _word(word.text, [word], Leaf(edge, word.text, tree), [])
            number = self.compiled.lexicon.language.numeric_value(spelling(word.text)) or 0
            value = int(number) if number == int(number) else float(number)
            return _word(word.text, [word.text], Leaf(edge, word.text, tree), [value])
        leaf = Leaf(edge, JOKER, tree, site.category)
        if not site.slot and tree.root.category not in self.compiled.valued:
            return _word(JOKER, [], leaf, [])
        return _word(JOKER, [JOKER], leaf, [leaf])

    def _finish(self, phrase: Phrase, tree: ElementaryTree) -> Phrase:
        """Add a tree's own meaning, once everything has furcated on it."""
        meaning = tree.meaning
        if meaning is NO_MEANING or not meaning:
            return phrase
        if meaning.intent and self.compiled.grammar.conventions.last_value_wins:
            phrase.slots = {name: values[-1:] for name, values in phrase.slots.items()}
        phrase.context.update({key: constant.value for key, constant in meaning.context})
        phrase.notes = meaning.notes.value if meaning.notes else phrase.notes
        slots, context = phrase.slot_values(), {**self.context, **phrase.context}
        for name in meaning.slots_read():
            phrase.slots.pop(name, None)
        phrase.intent = meaning.intent or phrase.intent
        for name, expression in () if phrase.is_unfinished else meaning.slots:
            if name not in phrase.slots and (value := evaluate(expression, slots, context, tree)) is not None:
                phrase.slots[name] = [value]
        if meaning.value is not None:
            value = evaluate(meaning.value, _as_written(phrase, slots) if meaning.joins() else slots, context, tree)
            phrase.values = [] if value is None else [value]
        return phrase


def _as_written(phrase: Phrase, slots: dict[str, Value]) -> dict[str, Value]:
    """Return the slots with each number that came in digits as those digits, so that "007" keeps its zeros."""
    written: dict[str, list[Value]] = {}
    for slot, filler in phrase.fillers:
        text, value = filler.text(), filler.value()
        is_digits = isinstance(value, int) and text.isascii() and text.isdecimal() and int(text) == value
        written.setdefault(slot, []).append(text if is_digits else value)
    return slots | {slot: parts[0] if len(parts) == 1 else parts for slot, parts in written.items() if slot in slots}


def _unsaid() -> Phrase:
    phrase = Phrase()
    phrase.is_unfinished = True
    return phrase


def _word(text: str, pieces: list[str | WrittenWord], leaf: Leaf, values: list[Value]) -> Phrase:
    phrase = Phrase()
    phrase.children, phrase.pieces, phrase.leaves, phrase.values = [text], pieces, [leaf], values
    return phrase


def _is_piece_of_word(piece: str | WrittenWord) -> bool:
    return isinstance(piece, str) and not piece.isspace()
