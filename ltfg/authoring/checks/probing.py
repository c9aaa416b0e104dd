"""Trying a grammar on its own sentences: drawing them, and asking the chart what else they mean."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from random import Random
from typing import NamedTuple

from lig.derivation import Derivation, walk
from lig.rules import CLASH
from ltfg.authoring.generation.derivations import DerivationSampler, strict_agreement
from ltfg.authoring.generation.sentences import Sentence, SentenceBuilder
from ltfg.errors import LtfgError, Place
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.graphs import reachable
from ltfg.grammar.meaning import Constant, Operation, Value
from ltfg.grammar.trees import MADE_UP, Grammar
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.search.input_graph import InputGraph
from ltfg.search.results import Frame
from ltfg.search.stages import domain_of

_TRIES = 10


class Reading(NamedTuple):
    frame: Frame
    derivation: Derivation


class Probe:
    """Samples and parses the sentences of a grammar with no tags. Its samples are the same on every run."""

    def __init__(self, compiled: CompiledGrammar, tags: Iterable[str] = ()) -> None:
        """`tags` are the tags that were taken out of the grammar."""
        self.tags = [compiled.site(name) for name in tags]
        self.compiled, self.agreement, self._random = compiled, strict_agreement(compiled), Random(0)
        self.speaker, self.freely = SentenceBuilder(self.agreement, {}, strict_tries=0), self.drawing(None)
        start = compiled.site(compiled.grammar.start)
        self.first_rules = list(filter(self.speaker.may_begin, self.freely.rules(start)))
        self.ranges = range_categories(compiled.grammar)
        self.draws = 0
        self.drawn: dict[str, Sentence] = {}

    def drawing(self, allows: Callable[[int], bool] | None) -> DerivationSampler:
        return DerivationSampler(self.agreement, self._random, allows)

    def draw(self, drawing: DerivationSampler, rule: int) -> Sentence | None:
        self.draws += 1
        if sentence := self.speaker.sentence(drawing, rule, _TRIES):
            self.drawn.setdefault(sentence.text, sentence)
        return sentence

    def readings(self, text: str, beside: Sentence) -> list[Reading]:
        """The meanings that a text has, with no repair, in a context where `beside` can be said."""
        found = self._parse(text, beside.context)
        features, check = self.agreement.features, self.compiled.agreement_check
        if self.compiled.grammar.conventions.passes_features_up:
            return found
        ours = beside.derivations[0].features
        return [each for each in found if features.unify(check, ours, each.derivation.features)[0] != CLASH]

    def place_of(self, derivation: Derivation) -> Place:
        """Return the place of the tree that gives a derivation its intent."""
        origins = self.compiled.origins
        trees = [tree for step in walk(derivation) if isinstance(step, Derivation) if (tree := origins[step.rule].tree)]
        return next((tree for tree in trees if tree.meaning.intent), trees[0]).place

    def _parse(self, text: str, context: Mapping[str, Value]) -> list[Reading]:
        try:
            inputs = InputGraph([Hypothesis(text)], self.compiled, "words")
            domain = domain_of(self.compiled)
            found = domain.parse_strictly(domain.analyse(inputs, context)).candidates if inputs.paths else []
        except LtfgError:
            return []
        origins = self.compiled.origins
        return [
            Reading(each.frames[0], step)
            for each in found
            for step in [next(x for x in walk(each.derivation) if isinstance(x, Derivation) and origins[x.rule].tree)]
        ]


def range_categories(grammar: Grammar) -> set[str]:
    """The categories that spell the numbers of a range. Their words are the language's, not the author's."""
    below, found = defaultdict[str, set[str]](set), set[str]()
    for tree in grammar.trees:
        if tree.root.category.startswith(MADE_UP) and not tree.family:
            below[tree.root.category] |= {site.category for site in tree.sites() if site.category.startswith(MADE_UP)}
            match tree.meaning.value:
                case Constant(int() | float()) | Operation("+" | "-" | "*" | "/"):
                    found.add(tree.root.category)
    return set(reachable(found, below.__getitem__))
