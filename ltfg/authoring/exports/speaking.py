"""A grammar as rules over spoken words, and what had to give on the way.

A soft feature must agree here, and a sentence stays if it needs a key that the context lacks. Skip words stand only at
the ends of a sentence. A model's classes, tag n-gram and ranking weights are not exported.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import exp
from typing import NamedTuple
from unicodedata import category as kind_of

from ltfg.authoring.exports.joining import SPACE, joined
from ltfg.authoring.exports.unfolding import Checks, CoarseAgreement, Unfolding, spaced
from ltfg.authoring.exports.word_rules import ANY, ROOT, Option, Symbol, WordRules
from ltfg.authoring.generation.sentences import SentenceBuilder
from ltfg.errors import LtfgError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.search.words import word_structure
from ltfg.text.language import language
from ltfg.text.tokens import tokenize

_ROOT_NAME = "utterance"
_SKIP_WORD = 0.05
"""Set by hand, like the next two: the parser has no probabilities for these."""
_ANOTHER_TAG = 0.3
_FILLER = 0.2
_NAMED = 6
_UNCHECKED = {
    Checks.ALL: [],
    Checks.VALUES: ["'once' is not checked, to keep the export small, so it lets a modifier repeat"],
    Checks.NONE: ["features and conditions are not checked, to keep the export small, so it has more sentences"],
}


class SpokenGrammar(NamedTuple):
    rules: WordRules
    warnings: list[str]
    language: str

    def without_free_text(self) -> "SpokenGrammar":
        if ANY not in self.rules.words():
            return self
        rules = self.rules.without(ANY)
        if not rules.options[ROOT]:
            raise LtfgError("every sentence has free text, which this format cannot hold; try srgs, fst or arpa")
        lost = sorted(set(self.rules.names) - {"", *rules.names, *self._closed_names()})
        warning = "this format has no free text, so sentences that need it are left out"
        return SpokenGrammar(rules, [*self.warnings, warning + (f": {listed(lost)}" if lost else "")], self.language)

    def _closed_names(self) -> Iterator[str]:
        """Yield the names of the categories that have a phrase with no free text."""
        closed, order = set[int](), self.rules.bottom_up()
        for category in order * 2:
            options = self.rules.options[category]
            if any(ANY not in each.symbols and closed.issuperset(each.categories()) for each in options):
                closed.add(category)
        return (self.rules.names[category] for category in closed)


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED:,} more" if names[_NAMED:] else "")


def spoken_versions(compiled: CompiledGrammar, context: Mapping[str, Value]) -> Iterator[SpokenGrammar]:
    """Yield versions of the grammar: the most exact first, and then smaller ones that check less."""
    grammar, is_first = compiled.grammar, True
    for checks in Checks:
        structures = compiled.features.structures.values
        has_once = any(not values for structure in structures for _, values in structure)
        # Conditions only ever take words away, so nothing is saved by ignoring them.
        may_shrink = structures[1:] and not grammar.conventions.passes_features_up
        if (checks is Checks.VALUES and not has_once) or (checks is Checks.NONE and not is_first and not may_shrink):
            continue
        agreement = CoarseAgreement(compiled, checks)
        if agreement.is_exact or checks is Checks.NONE:
            is_first = False
            yield _spoken(agreement, context)


def _spoken(agreement: CoarseAgreement, context: Mapping[str, Value]) -> SpokenGrammar:
    compiled, grammar, rules = agreement.compiled, agreement.compiled.grammar, WordRules()
    rules.add(name=_ROOT_NAME)
    unfolding, builder = Unfolding(agreement, rules), SentenceBuilder(agreement, context)
    starts = list(compiled.tags) or [compiled.site(grammar.start)]
    sentence = unfolding.sentences(starts, lambda structure: builder.context_for(structure, None) is not None)
    if grammar.tags:
        sentence = _row_of_tags(rules, sentence)
    warnings = [*_UNCHECKED[agreement.checks], *_left_out(compiled)]
    edge: tuple[Symbol, ...] = ()
    if phrases := list(filter(None, ([each.spelling for each in tokenize(text)] for text in grammar.skip_words))):
        skipped = [Option(_SKIP_WORD / len(phrases), tuple(spaced(words))) for words in phrases]
        edge = (rules.add([Option(1 - _SKIP_WORD, ()), *skipped], "skip words"),)
        warnings.append("a skip word can stand only at the start or the end of a sentence")
    rules.options[ROOT] = [Option(1.0, (*edge, sentence, *edge))]
    rules, is_joined = joined(rules.tidied())
    if signs := [word for word in rules.words() if all(kind_of(each)[0] in "PS" for each in word)]:
        rules = rules.without(*signs)
        warnings.append(f"found no words to say for {listed(signs)}, so sentences with those signs are left out")
    if not rules.options[ROOT]:
        raise LtfgError("there is no sentence to export; a list may be empty, or ltfg check may tell why")
    if not is_joined:
        warnings.append("joining every glued piece would make too many words, so some stay apart")
    if unfolding.spells_digits:
        warnings.append("a number that the grammar takes only in digits is spelled out; let the grammar take words")
    if unspoken := [word for word in rules.words() if word[-1].isdecimal()]:
        warnings.append(f"found no words to say for {listed(unspoken)}, so the digits stay")
    return SpokenGrammar(rules, warnings, grammar.language)


def _row_of_tags(rules: WordRules, tag: int) -> int:
    fillers = rules.add(name="fillers")
    rules.options[fillers] = [Option(1 - _FILLER, ()), Option(_FILLER, (ANY, SPACE, fillers))]
    row, more = rules.add(), rules.add()
    rules.options[row] = [Option(1.0, (tag, SPACE, fillers, more))]
    rules.options[more] = [Option(1 - _ANOTHER_TAG, ()), Option(_ANOTHER_TAG, (row,))]
    return rules.add([Option(1.0, (fillers, row))])


def _left_out(compiled: CompiledGrammar) -> Iterator[str]:
    table = compiled.table
    if empty := [name for name, site in compiled.lists.items() if not table.rewriting(site) and table.uses[site] >= 0]:
        yield f"sentences that need an empty list are left out; give --lists for {listed(empty)}"
    if any(condition.keywords for condition in compiled.grammar.conditions):
        yield "required_keywords are not checked"


def spoken_word_structure(code: str) -> SpokenGrammar:
    """The grammar of one word, over the phonemes of a language's dictionary."""
    if (structure := word_structure(language(code))) is None:
        raise LtfgError(f"'{code}' has no grammar of word structure, which needs a pronouncing dictionary")
    grammar, rules = structure.grammar, WordRules()
    rules.add(name=_ROOT_NAME)
    symbols: list[Symbol] = [name[1:-1] if name[0] in "/[" else rules.add(name=name) for name in grammar.names]
    rules.options[ROOT] = [Option(1.0, (symbols[grammar.symbols["word"]],))]
    for rule in grammar.rules:
        if isinstance(left := symbols[rule.left], int):
            rules.options[left].append(Option(exp(-rule.cost), tuple(symbols[child] for child in rule.right)))
    return SpokenGrammar(rules.tidied(), ["the syllable n-gram is left out, so each part has its own frequency"], code)
