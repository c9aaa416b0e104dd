"""Trains the supertagger: the links from heard words to the trees that they select."""

from collections import Counter, defaultdict
from dataclasses import replace

from lig.derivation import Derivation, walk
from lig.kbest import best_derivations
from ltfg.errors import LtfgError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.names import rule_name
from ltfg.learning.sentences import MOST_WORK, Parse, parses
from ltfg.learning.training_data import Line, TrainingData
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.input_graph import InputGraph
from ltfg.search.model.links import Links
from ltfg.search.model.rules import choices

LEAST_LINK = 0.2
_FEWEST_USES = 5
_FEWEST_HEARINGS = 2
_MOST_LINES = 1500
_WORK_FOR_EACH_LINE = 1000


def learn(training: TrainingData, least_link: float = LEAST_LINK) -> Links | None:
    compiled = training.compiled
    if training.domain.reader.takes_any_words or compiled.classes:
        # There nearly everything parses at once, so no wider search would bring a pruned tree back.
        return None
    lists = set(compiled.lists.values())
    prunable = {rule for group in choices(compiled, compiled.table.rules_for.keys() - lists) for rule in group}
    if not prunable:
        return None
    sample = replace(training, lines=training.lines[:: len(training.lines) // _MOST_LINES + 1])
    heard, uses = Counter[str](), defaultdict[str, list[set[str]]](list)
    for (rules, lines), _ in parses(sample, "links", _observed, MOST_WORK // 3)[0]:
        heard.update(word for words in lines for word in words)
        for name in {rule_name(compiled, rule) for rule in rules & prunable}:
            uses[name] += lines
    known, trees = {word for word, times in heard.items() if times >= _FEWEST_HEARINGS}, {}
    for name, lines in sorted(uses.items()):
        together = Counter(word for words in lines for word in words & known)
        selecting = {word for word, times in together.items() if times >= least_link * heard[word]}
        if len(lines) >= _FEWEST_USES and all(words & selecting for words in lines):
            trees[name] = sorted(selecting)
    return Links(words=sorted(known), trees=trees) if trees else None


def _observed(parse: Parse) -> tuple[tuple[set[int], list[set[str]]], int]:
    """Return the rules of the best tree, and the words that the recognizer heard in each line."""
    _, best = next(iter(best_derivations(parse.forest)))
    rules = {node.rule for node in walk(best) if isinstance(node, Derivation)}
    lines = [words for line in parse.lines if (words := _heard(line, parse.compiled))]
    return (rules, lines), _WORK_FOR_EACH_LINE * len(lines)


def _heard(line: Line, compiled: CompiledGrammar) -> set[str]:
    try:
        return {arc.label for arc in InputGraph(read_recognition(line), compiled, line.get("unit")).graph.arcs}
    except LtfgError:
        return set()
