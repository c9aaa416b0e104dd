"""A tagger's probabilities as edges for the chart, which then finds the analysis under the grammar.

By Bayes's rule p(word | class) is p(class | word) p(word) / p(class). The grammar's rules bring p(class) back in.
p(word) is the same for every class and would favour short hypotheses, so it is paid only where the grammar also has
the word itself, which pays none.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import log
from typing import Any, NamedTuple

import numpy as np

from lig.chart import Chart
from lig.rules import Rule
from lig.table import RuleTable
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL
from ltfg.grammar.trees import CLASS_WORD, Node, Site
from ltfg.search.domains import Domain
from ltfg.search.input_graph import InputGraph
from ltfg.search.lexical import meaning_label, written_words
from ltfg.search.model.class_labels import BEGIN, OUTSIDE, kind_of, names_for, slot_of
from ltfg.search.model.class_tagger import Tagger
from ltfg.search.model.crf import Floats
from ltfg.search.typography import Punctuated
from repair.jokers import Evidence, Word

BEAM = 8.0
"""How far behind a word's likeliest class another may be, where classes are pruned."""
MOST_CLASSES = 5

_LEAST_PROBABILITY = 1e-9
_UNSEEN_WORD = 1.0
"""Between hypotheses, a word that the corpus has is a little likelier than one that it lacks. It is not fitted."""
_UNSEEN_PROBABILITY = 1e-6
_UNTRAINED_CLASS = 2.0
"""For a word in a class that no label named, so that a trained one wins where the grammar does not choose."""
_VOTING_PATHS = 5
_TRIAL_LENGTHS = (1, 2, 3, 7)


class Membership(NamedTuple):
    labels: dict[str, list[int]]
    """For each class, the numbers of its labels. One that was added after training has none."""
    fillers: list[str]
    unnamed: list[str]
    """The labels that name no class."""


def apply(domain: Domain, learned: Mapping[str, Any]) -> Domain:
    compiled = domain.compiled
    tagger = Tagger(learned)
    compiled, ends = _with_intent_ends(compiled) if tagger.intents.labels != [""] else (compiled, {})
    return replace(domain, compiled=compiled, class_words=ClassEdges(tagger, compiled, ends))


def classes_by_label(labels: Sequence[str], compiled: CompiledGrammar) -> Membership:
    members: dict[str, list[int]] = {name: [] for name in compiled.classes}
    outside: list[int] = []
    for number, label in enumerate(labels):
        name = next((name for name in _names(label) if name in members), None)
        (outside if name is None else members[name]).append(number)
    has_own = OUTSIDE in members
    fillers = [OUTSIDE] if has_own else [name for name in _outside_slots(compiled) if not members[name]]
    for name in fillers:
        members[name] += outside
    return Membership(members, fillers, [labels[number] for number in outside if labels[number] != OUTSIDE])


class ClassEdges:
    def __init__(self, tagger: Tagger, compiled: CompiledGrammar, intent_ends: Mapping[str, int]) -> None:
        self.tagger, self.intent_ends = tagger, intent_ends
        labels = tagger.words.labels
        members, fillers, _ = classes_by_label(labels, compiled)
        trained = [name for name in members if members[name]]
        self.symbols = [compiled.classes[name] for name in trained]
        self.untrained = [compiled.classes[name] for name in members if not members[name]]
        self.label_parts, priors = np.zeros((len(labels), len(trained))), []
        for column, name in enumerate(trained):
            self.label_parts[members[name], column] = 1
            # The prior of an inside label holds only after its beginning.
            firsts = [at for at in members[name] if labels[at] == OUTSIDE or labels[at].startswith(BEGIN)]
            priors.append(min(1.0, sum(tagger.label_priors[at] for at in firsts or members[name])))
        self.log_priors = np.log(priors)
        self.is_filler = np.array([name in fillers for name in trained], dtype=bool)
        self.prunes = _takes_any_words(compiled, [*(compiled.classes[name] for name in fillers)], intent_ends)

    def __call__(self, inputs: InputGraph, compiled: CompiledGrammar) -> Iterator[Word]:
        intents, labels, punctuated = self._posteriors(inputs)
        surprises = -np.log(np.maximum(labels @ self.label_parts, _LEAST_PROBABILITY))
        written = written_words(inputs, compiled) if compiled.lexicon.words else []
        whole = {vertex for arc in inputs.graph.arcs for vertex in (arc.start, arc.end)}
        listed = {arc for word in written if {word.start, word.end} <= whole for arc in word.evidence.arcs}
        for number, (arc, surprise) in enumerate(zip(inputs.graph.arcs, surprises, strict=True)):
            found = [(self.symbols[at], float(surprise[at] + self.log_priors[at])) for at in self._kept(surprise)]
            note = Punctuated if number in punctuated else Evidence
            probability, label = self.tagger.probability(arc.label), meaning_label(arc.label)
            own = -log(probability or _UNSEEN_PROBABILITY) if number in listed else _UNSEEN_WORD * (not probability)
            for symbol, cost in found + [(symbol, _UNTRAINED_CLASS) for symbol in self.untrained]:
                penalty = cost + own
                yield Word(symbol, arc.start, arc.end, arc.cost + penalty, note((number,), "", penalty), label)
        yield from self._intent_edges(inputs, intents)

    def _kept(self, surprise: Floats) -> Sequence[int]:
        if not self.prunes:
            return range(len(surprise))
        likeliest = np.argsort(surprise, kind="stable")[:MOST_CLASSES]
        kept = self.is_filler.copy()
        kept[likeliest[surprise[likeliest] <= surprise.min() + BEAM]] = True
        return [int(at) for at in np.flatnonzero(kept)]

    def _posteriors(self, inputs: InputGraph) -> tuple[Floats, Floats, set[int]]:
        """Average the tagger's posteriors over the best hypotheses, and as many more as reach every arc."""
        arcs, tagger = inputs.graph.arcs, self.tagger
        intents, labels = np.zeros(len(tagger.intents.labels)), np.zeros((len(arcs), len(tagger.words.labels)))
        punctuated = set[int]()
        for path in inputs.covering_paths(_VOTING_PATHS):
            own_intents, own_labels = tagger.posteriors(path.text, path.tokens)
            share = max(_LEAST_PROBABILITY, float(np.exp(-path.cost)))
            intents += share * own_intents
            labels[path.arcs] += share * own_labels
            tokens = zip(path.arcs, path.tokens, strict=True)
            punctuated |= {arc for arc, token in tokens if tagger.keeps_marks(path.text, token)}
        return intents / (intents.sum() or 1), labels / labels.sum(axis=1, keepdims=True), punctuated

    def _intent_edges(self, inputs: InputGraph, posteriors: Floats) -> Iterator[Word]:
        known = {
            intent: log(prior / max(posterior, _LEAST_PROBABILITY))
            for (intent, prior), posterior in zip(self.tagger.intent_priors.items(), posteriors, strict=True)
        }
        # The corpus says nothing for or against an intent that it lacks.
        found = [(symbol, known.get(intent, 0.0)) for intent, symbol in self.intent_ends.items()]
        # An empty edge must not cost less than nothing, or a cycle in the grammar would gain without end.
        lowest = min([0.0, *(cost for _, cost in found)])
        vertices = sorted({0, *(arc.end for arc in inputs.graph.arcs)})
        for symbol, cost in found:
            note = Evidence((), "", cost - lowest)
            yield from (Word(symbol, vertex, vertex, note.penalty, note) for vertex in vertices)


def _names(label: str) -> list[str]:
    """Return the classes that could take a label, the most exact first."""
    if label == OUTSIDE:
        return [label]
    slots = [name for slot in (slot_of(label), kind_of(slot_of(label))) for name in reversed(names_for(slot))]
    return [edge + slot for slot in slots for edge in (label[: len(BEGIN)], "")]


def _outside_slots(compiled: CompiledGrammar) -> list[str]:
    """Return the classes whose words can stand in a sentence without filling a slot."""
    below: dict[str, list[Node]] = {}
    for tree in compiled.grammar.trees:
        below.setdefault(tree.root.category, []).append(tree.root)
    seen, pending = {compiled.grammar.start}, [*below.get(compiled.grammar.start, ())]
    for node in pending:
        for child in node.children:
            if isinstance(child, Node | Site) and not child.slot:
                pending += [child] if isinstance(child, Node) else []
                pending += [] if child.category in seen else below.get(child.category, [])
                seen.add(child.category)
    return [name for name in compiled.classes if CLASS_WORD + name in seen]


def _takes_any_words(compiled: CompiledGrammar, fillers: Sequence[int], intent_ends: Mapping[str, int]) -> bool:
    """Whether fillers alone make sentences. Only then does pruning the other classes never lose the last parse."""
    for length in _TRIAL_LENGTHS:
        chart = Chart(compiled.table, GOAL, [0.0] * (length + 1), compiled.features.unify)
        for place in range(length):
            for symbol in fillers:
                chart.add_edge(symbol, place, place + 1, 0.0)
            for symbol in intent_ends.values():
                chart.add_edge(symbol, place + 1, place + 1, 0.0)
        chart.widen(compiled.table.in_use)
        chart.parse()
        if not chart.forest.roots:
            return False
    return True


def _with_intent_ends(compiled: CompiledGrammar) -> tuple[CompiledGrammar, dict[str, int]]:
    """End each tree that has an intent in a symbol, whose empty edges carry that intent's cost."""
    table, rules = compiled.table, list[Rule]()
    intents = {
        number: tree.meaning.intent
        for number, (tree, node, _) in enumerate(compiled.origins)
        if table.in_use[table.first_state[number]] and tree and node is tree.root and tree.meaning.intent
    }
    other, (retired, *symbols) = compiled.with_symbols(["retired", *(("end of intent", x) for x in intents.values())])
    ends = dict(zip(intents.values(), symbols, strict=True))
    for number, rule in enumerate(table.rules):
        if not table.in_use[table.first_state[number]]:
            rule = replace(rule, left=retired)
        elif number in intents:
            checks, marks = rule.checks and (*rule.checks, 0), rule.marks and (*rule.marks, 0)
            rule = replace(rule, right=(*rule.right, ends[intents[number]]), checks=checks, marks=marks)
        rules.append(rule)
    other.table = RuleTable(rules, len(other.symbols)).replace([retired], [])
    return other, ends
