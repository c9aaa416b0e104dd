"""A grammar ready for the chart."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from copy import copy
from dataclasses import replace
from functools import cache, cached_property
from itertools import compress, islice

from lig.derivation import Derivation, Edge, walk
from lig.rules import BOUNDARY, CLASH, Rule, RuleType
from lig.table import RuleTable
from ltfg.grammar.compiler.jokers import cheapest_phrases, joker_categories
from ltfg.grammar.compiler.lexicon import Beginnings
from ltfg.grammar.compiler.paraphrases import compile_wording
from ltfg.grammar.compiler.rules import GOAL, NEXT_COMMAND, Compiler, Origin
from ltfg.grammar.compiler.usage import usage
from ltfg.grammar.trees import ANY_WORD, CLASS_WORD, Boundary, ElementaryTree, Grammar, Node, Site
from ltfg.grammar.wording import WordingEntries
from ltfg.text.units import Unit
from repair.jokers import Category, Cues, Evidence, Vocabulary
from repair.wording import Wording

MOST_INSTANCES = 200


class CompiledGrammar:
    """A grammar's rule table, with what its numbers stand for. Each `with_` method returns a changed copy."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        compiler = Compiler(grammar)
        self._adopt(compiler)
        self.any_word = compiler.site(ANY_WORD)
        self.has_free_text = any(site.category == ANY_WORD for tree in grammar.trees for site in tree.sites())
        self.numerals = {compiler.site(category): numbers for category, numbers in grammar.numerals.items()}
        self.classes = {name: compiler.site(CLASS_WORD + name) for name in grammar.classes}
        # Every list has its symbol from the start, even one that no tree uses yet.
        self.lists = {name: compiler.site(name) for name in sorted(grammar.lists)}
        self.table = RuleTable(compiler.rules, len(compiler.symbols.values))
        self.jokers = joker_categories(grammar.trees, self.initial)
        self.categories = {self.site(name): self._category(name) for name in self.jokers}
        self.usage = usage(grammar, compiler.origins, compiler.valued)
        self._wording = cache(self._compile_wording)
        self._instances: dict[str, list[Derivation]] = {}
        self._beginnings: dict[str, Beginnings] = {}

    def _adopt(self, compiler: Compiler) -> None:
        """Publish the tables of a compiler, which is kept to compile the trees of lists."""
        self._compiler = compiler
        self.lexicon, self.features = compiler.lexicon, compiler.features
        self.symbols: Sequence[Hashable] = compiler.symbols.values
        """What each symbol stands for, such as `("site", category)`."""
        self.origins: Sequence[Origin] = compiler.origins
        """The tree that each rule comes from."""
        self.tags: Mapping[int, str] = compiler.tags
        """The category of each site that is sought as a tag."""
        self.valued: Set[str] = compiler.valued
        """The categories that give a slot its value."""
        self.auxiliary: Mapping[str, Sequence[tuple[ElementaryTree, int]]] = compiler.auxiliary
        """The auxiliary trees of each category, each with the symbol of its root."""
        self.context_check, self.agreement_check = compiler.context_check, compiler.agreement

    def site(self, category: str) -> int:
        """The symbol of a category's substitution sites. An unknown category gets one that no rule has."""
        return self._compiler.symbols.numbers.get(("site", category), len(self.symbols))

    def slot_at(self, state: int) -> tuple[str, bool]:
        """Return the slot that a state's next child fills, if any, and whether its tree's meaning uses that up."""
        rule = self.table.rule[state]
        tree, node = self.origins[rule].tree, self.origins[rule].node
        if not (self.table.mark[state] and tree and node):
            return "", False
        child = [each for each in node.children if not isinstance(each, Boundary)][state - self.table.first_state[rule]]
        name = child.slot if isinstance(child, Node | Site) else ""
        return name, name in tree.meaning.slots_read()

    def written_cost(self, rule: int) -> float:
        """The cost that the grammar's own weights give a rule, before any training."""
        return self._compiler.rules[rule].cost

    def with_lists(self, lists: Mapping[str, Sequence[ElementaryTree]], sounds: Mapping[str, str]) -> "CompiledGrammar":
        """The same grammar with other trees in some categories. Only those trees are compiled."""
        other, compiler = copy(self), self._compiler.copy()
        for stale in ("vocabulary", "value_words"):
            vars(other).pop(stale, None)
        other._instances, other._beginnings = {}, {}
        compiler.lexicon.add_sounds(sounds)
        entries = [tree for trees in lists.values() for tree in trees]
        # The features that entries bring must not outlive them. Without any, the table's memo stays warm.
        if any(tree.root.features for tree in entries):
            compiler.features = self.features.copy()
        # The states of a trained n-gram give a value if the n-gram does.
        for name in lists.keys() & self.valued - self.lists.keys():
            compiler.valued = compiler.valued | {tree.root.category for tree in lists[name]}
        compiler.add(entries)
        other._adopt(compiler)
        added = compiler.rules[len(self.table.rules) :]
        other.table = self.table.replace([self.site(name) for name in lists], added, len(other.symbols))
        other.categories = self.categories | {
            self.site(name): other._category(name) for name in self.jokers if name in lists
        }
        return other

    def with_wording(self, entries: WordingEntries) -> "CompiledGrammar":
        """The same grammar with more synonyms, harmless phrases and wake words."""
        other = copy(self)
        vars(other).pop("vocabulary", None)
        other.grammar = replace(self.grammar, wording=self.grammar.wording + entries)
        other._wording = cache(other._compile_wording)
        return other

    def with_start(self, category: str) -> "CompiledGrammar":
        """The same grammar, whose only sentences are the phrases of one category."""
        other, _ = self.with_symbols(())
        rule = Rule(GOAL, (self.site(category),), type=RuleType.SUBSTITUTION)
        other._compiler.emit(rule, Origin())
        other.table = self.table.replace([GOAL], [rule])
        return other

    def with_symbols(self, names: Iterable[Hashable]) -> tuple["CompiledGrammar", list[int]]:
        """The same grammar with more symbols, and their numbers. The caller gives it a table that uses them."""
        other, compiler = copy(self), self._compiler.copy()
        other._adopt(compiler)
        return other, [compiler.symbols.number(name) for name in names]

    def with_costs(self, costs: Mapping[int, float]) -> "CompiledGrammar":
        """The same grammar with other costs for some rules."""
        other = copy(self)
        other.table, other._instances = self.table.reweighted(costs), {}
        return other

    @cached_property
    def vocabulary(self) -> Vocabulary:
        compiler = self._compiler
        # A list with no words has nothing for a hole to offer.
        empty = {site for site in self.lists.values() if self.table.with_left[site] < 0}
        categories = {symbol: category for symbol, category in self.categories.items() if symbol not in empty}
        cues = Cues(*map(compiler.lexicon.language.phrases, Cues._fields))
        dispensable = frozenset(compiler.dispensable)
        return Vocabulary(
            *(self.lexicon.sounds, dispensable, compiler.co_anchors, categories, cues, NEXT_COMMAND),
            *(self.lexicon.spoken, self._symbols_of, self.lexicon.with_stem, self._is_in_a_range, self._wording),
            is_number=self.lexicon.language.is_number,
        )

    def _symbols_of(self, word: str) -> list[int]:
        numbers = self._compiler.symbols.numbers
        return [numbers[key] for key in (("word", word, False), ("word", word, True)) if key in numbers]

    def _is_in_a_range(self, digits: str) -> bool:
        number = self.lexicon.language.numeric_value(digits)
        return number is not None and any(number in numbers for numbers in self.numerals.values())

    def _compile_wording(self) -> Wording:
        return compile_wording(self.lexicon.language, self.grammar.wording, self.usage)

    def meanings_in(self, space: bytearray) -> int:
        """Return the meanings that have a rule in a search space."""
        steps, meanings = self._last_steps
        return sum({1 << meaning for meaning in compress(meanings, map(space.__getitem__, steps))})

    @cached_property
    def _last_steps(self) -> tuple[list[int], list[int]]:
        return [*map(self.table.last_step, self.usage.meaning_of_rule)], [*self.usage.meaning_of_rule.values()]

    def is_value(self, rule: int) -> bool:
        """Tell whether a rule spells the value of a slot, or a part of it."""
        left = self.symbols[self.table.left[rule]]
        return isinstance(left, tuple) and left[1] in self.valued

    def values_with(self, symbol: int) -> Iterator[int]:
        """Yield the rules that spell a value with this word."""
        return filter(self.is_value, self.table.using(symbol))

    @cached_property
    def value_words(self) -> frozenset[int]:
        """The symbols of the words that some slot's value depends on."""
        words = (category.words for category in self.vocabulary.categories.values())
        return frozenset[int]().union(*words) - self.vocabulary.dispensable

    @cached_property
    def common_slots(self) -> frozenset[str]:
        """The slots that several trees have."""
        counts = Counter(site.slot for tree in self.grammar.trees for site in tree.sites())
        return frozenset(slot for slot, count in counts.items() if count > 1)

    def beginnings(self, unit: Unit) -> Beginnings:
        """Returns the trie of the lexicon as it is spelled in a unit."""
        if not unit.has_own_alphabet:
            return self.lexicon.beginnings
        if unit.name not in self._beginnings:
            self._beginnings[unit.name] = self.lexicon.spelled_in(unit, self.grammar.skip_words)
        return self._beginnings[unit.name]

    def initial(self, category: str) -> list[ElementaryTree]:
        """Returns the initial trees of a category."""
        trees = (self.origins[rule].tree for rule in self.table.rewriting(self.site(category)))
        return [tree for tree in trees if tree]

    def instances(self, category: str) -> list[Derivation]:
        """The likeliest phrases that a joker stands for, as derivations."""
        if category not in self._instances:
            phrases = cheapest_phrases(self.table, self.lexicon.words, [*map(self.site, self.jokers[category])])
            agreeing = (phrase for phrase in phrases if self.features_of(phrase) != CLASH)
            self._instances[category] = list(islice(agreeing, MOST_INSTANCES))
        return self._instances[category]

    def entries_with(self, category: str, word: int) -> Iterator[Derivation]:
        """Yield a joker's phrases that are one rule with this word, as a list's entries are, up to a limit."""
        sites = {*map(self.site, self.jokers[category])}
        rules = (number for number in self.table.using(word) if self.table.left[number] in sites)
        for number in islice(rules, MOST_INSTANCES):
            symbols = [symbol for symbol in self.table.rules[number].right if symbol != BOUNDARY]
            if all(symbol in self.lexicon.words for symbol in symbols):
                edges = tuple(Edge(symbol, 0, 0, 0, 0.0, Evidence(())) for symbol in symbols)
                yield Derivation(number, 0, self.table.rules[number].cost, edges)

    def features_of(self, root: Derivation | Edge) -> int:
        """Computes a derivation's features anew, or CLASH."""
        found: dict[int, int] = {}
        for node in reversed(walk(root)):
            if isinstance(node, Edge):
                found[id(node)] = node.features
                continue
            held = self.table.rules[node.rule].features
            for check, child in zip(self.table.rules[node.rule].checks, node.children, strict=False):
                if check > 0 or (check < 0 and found[id(child)]):
                    held, _ = self.features.unify(check, held, found[id(child)])
                    if held == CLASH:
                        return CLASH
            found[id(node)] = held
        return found[id(root)]

    def _category(self, name: str) -> Category:
        below = [self.site(filler) for filler in self.jokers[name]]
        seen = {BOUNDARY, *below}
        for symbol in below:
            children = {child for rule in self.table.rewriting(symbol) for child in self.table.rules[rule].right}
            below += children - seen
            seen |= children
        words = frozenset(symbol for symbol in below if symbol in self.lexicon.words)
        # A sentence may need the features that a list's entries bring, so its joker comes with each kind.
        passes_up = self.grammar.conventions.passes_features_up
        entries = self.table.rewriting(self.site(name)) if passes_up else []
        features = tuple(dict.fromkeys(self.table.features[rule] for rule in entries)) or (0,)
        return Category(self._compiler.labels.number(("hole", name)), words, features)
