"""What may fill a hole: the phrases that its sentence allows, ranked by the words and sounds that were heard there."""

from collections.abc import Iterator, Set
from copy import deepcopy
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lig.chart import Chart
from lig.derivation import Derivation, Edge, walk
from lig.kbest import best_derivations
from lig.rules import GAP
from ltfg.grammar.compiler.compiled import MOST_INSTANCES, CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL
from ltfg.grammar.lists import context_features
from ltfg.grammar.meaning import Value
from ltfg.search.candidates import Candidate, joined
from ltfg.search.chart_search import BUDGET, unifier_in_context
from ltfg.search.expressions import Leaf
from ltfg.search.interpretation import Interpreter
from ltfg.search.lexical import meaning_label
from repair.jokers import Phones

_MOST_DERIVATIONS = 200


class _Instance(NamedTuple):
    """A phrase that an under-specified joker stands for."""

    text: str
    value: Value
    phones: Phones
    symbols: frozenset[int]
    cost: float
    features: int


_known = WeakKeyDictionary[CompiledGrammar, dict[str, list[_Instance]]]()


def ranked_instances(candidate: Candidate, hole: Leaf) -> list[tuple[str, Value]]:
    """Return each phrase that could stand for a joker, with its value.

    Those that share most words with what was heard there come first, and among them the likeliest sentence's."""
    said, vote, heard = candidate.said, candidate.parse_context.vote, _heard_words(candidate, hole)
    phrases = _instances(candidate.parse_context.compiled, hole.category, frozenset[int]().union(*heard))
    # If none is allowed, the word that was misheard may be another.
    allowed = _allowed_features(candidate, hole.edge, {each.features for each in phrases})
    phrases = [each for each in phrases if each.features in allowed] or phrases
    place = next(place for place, step in enumerate(candidate.steps) if step.edge is hole.edge)
    before, after = joined(said[:place]), joined(said[place + 1 :])
    # With nothing heard in its place, a vote would only favour the shortest.
    is_heard = any(len(phones) > len(before) + len(after) for phones, _ in vote.voters)
    is_voted = is_heard and vote.can_afford(len(phrases) * (len(before) + len(after)))

    def rank(each: _Instance) -> tuple[int, float]:
        shared = sum(not forms.isdisjoint(each.symbols) for forms in heard)
        return -shared, round((vote.cost(before + each.phones + after) if is_voted else 0.0) + each.cost, 9)

    best = sorted(phrases, key=rank)[:MOST_INSTANCES]
    return [(text, deepcopy(value) if isinstance(value, list | dict) else value) for text, value, *_ in best]


def _heard_words(candidate: Candidate, hole: Leaf) -> list[set[int]]:
    """Return the symbols for each word in a hole, in any inflection. An article or a preposition says nothing.

    An empty hole takes the words of its sentence, which may have used the name's own: "turn on the ? lamp"."""
    vocabulary, inputs = candidate.parse_context.compiled.vocabulary, candidate.parse_context.inputs
    if inputs.unit.name in ("phones", "syllables"):
        return []
    words = {
        inputs.graph.arcs[arc].label for arc in hole.arcs() or candidate.path.arcs
    } - vocabulary.wording.function_words
    forms = ((word, *vocabulary.with_stem(vocabulary.wording.stem(word))) for word in words)
    return [{symbol for form in each for symbol in vocabulary.symbols(form)} for each in forms]


def _instances(compiled: CompiledGrammar, category: str, heard: Set[int]) -> list[_Instance]:
    """Return a category's likeliest phrases, and from the rest of a long list those with a word that was heard."""
    known = _known.setdefault(compiled, {})
    if category not in known:
        known[category] = [_instance(compiled, each) for each in compiled.instances(category)]
    if len(known[category]) < MOST_INSTANCES:
        return known[category]
    more = (_instance(compiled, each) for symbol in sorted(heard) for each in compiled.entries_with(category, symbol))
    return [*{(each.text, repr(each.value), each.features): each for each in (*known[category], *more)}.values()]


def _instance(compiled: CompiledGrammar, derivation: Derivation) -> _Instance:
    phrase = Interpreter(compiled).phrase(derivation)
    symbols = [word.edge.symbol for word in phrase.leaves]
    phones = joined(compiled.vocabulary.sounds[symbol][0] for symbol in symbols)
    cost = sum(node.cost for node in walk(derivation))
    return _Instance(phrase.text(), phrase.value(), phones, frozenset(symbols), cost, compiled.features_of(derivation))


def _allowed_features(candidate: Candidate, hole: Edge, kinds: Set[int]) -> Set[int]:
    """Return the features with which a hole's sentence has the same intents, in the caller's context.

    The sentence is parsed again, since each of several templates with its words may allow other values."""
    if len(kinds) < 2:
        return kinds
    _, compiled, inputs, _, _, context, *_ = candidate.parse_context
    edges = [node for node in walk(candidate.derivation) if isinstance(node, Edge) and node.symbol != GAP]
    unifier = unifier_in_context(compiled, context_features(context), inputs)
    chart = Chart(compiled.table, GOAL, [0.0] * (len(edges) + 1), unifier)
    for at, edge in enumerate(edges):
        for kind in sorted(kinds) if edge is hole else [edge.features]:
            chart.add_edge(edge.symbol, at, at + 1, 0.0, edge is hole, meaning_label(str(kind)), kind)
    chart.widen(compiled.table.in_use)
    chart.parse(budget=BUDGET)
    intents, allowed = [*_intents(compiled, candidate.derivation)], set[int]()
    for _, each in islice(best_derivations(chart.forest, distinct=True), _MOST_DERIVATIONS + len(kinds)):
        if [*_intents(compiled, each)] == intents:
            allowed.update(node.features for node in walk(each) if isinstance(node, Edge) and node.note)
    return allowed


def _intents(compiled: CompiledGrammar, derivation: Derivation | Edge) -> Iterator[str]:
    usage, rules = compiled.usage, (node.rule for node in walk(derivation) if isinstance(node, Derivation))
    return (usage.intents[usage.meaning_of_rule[rule]] for rule in rules if rule in usage.meaning_of_rule)
