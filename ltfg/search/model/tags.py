"""The trained tag n-gram, usual meanings and weights of a grammar with tags."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from math import log
from typing import Any

from lig.derivation import Edge, walk
from ltfg.recognizers.recognitions import Hypothesis
from ltfg.search.domains import Domain
from ltfg.search.input_graph import InputGraph
from ltfg.search.tags.examples import (
    UNTRAINED,
    unheard,
)
from ltfg.search.tags.meanings import key_of
from ltfg.search.tags.ranking import TagModel, TagReader, Usual
from ltfg.search.tags.tagging import Tagging
from ltfg.search.weights.examples import Weights
from ltfg.text.kneser_ney import Ngrams
from repair.tag_graph import Following


def apply(domain: Domain, learned: Any) -> Domain:
    if not isinstance(domain.reader, TagReader):
        return domain
    model = TagModel(
        tag_ngram(learned["ngram"]), Weights.read(learned, UNTRAINED), usual_meanings(learned["usual"], domain)
    )
    return replace(domain, reader=TagReader(model))


def usual_meanings(phrases: Sequence[str], domain: Domain) -> Mapping[Hashable, Usual]:
    """Return the meanings of the phrases that the grammar still reads as one tag, of its own words."""
    usual, compiled = {}, domain.compiled
    for phrase in phrases:
        inputs = InputGraph([Hypothesis(phrase)], compiled, "words")
        parse = domain.parse_strictly(domain.analyse(inputs, {}))
        tagging = Tagging(parse.forest, parse.parse_context)
        for tag in [tag for tag in tagging.tags if (tag.start, tag.end) == (0, inputs.graph.last)][:1]:
            edges = [node for node in walk(tag.derivation) if isinstance(node, Edge)]
            if all(edge.symbol in compiled.lexicon.words for edge in edges):
                meaning = tagging.meanings[tag.meaning]
                usual[key_of(meaning.frame)] = Usual(meaning, unheard(meaning), tag.derivation)
    return usual


def tag_ngram(counts: Any) -> Following:
    ngrams = Ngrams(counts)
    total = sum(ngrams.frequencies.values()) + len(ngrams.frequencies) + 1

    @lru_cache(1 << 14)
    def cost(history: tuple[str, ...], tag: str) -> float:
        return -log(ngrams.probability(history, tag, (ngrams.frequencies.get(tag, 0) + 1) / total))

    return lambda tags, tag: cost((*ngrams.start, *tags)[-len(ngrams.start) :], tag)
