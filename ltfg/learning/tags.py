"""Trains, from `frames`, what a grammar with tags needs: the tag n-gram, the usual meanings and the weights."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

from ltfg.errors import LtfgError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.learning.log_linear import Example, Schedule, fit
from ltfg.learning.training_data import Line, TrainingData
from ltfg.parser import Parser, parses_of
from ltfg.search.model.tags import tag_ngram, usual_meanings
from ltfg.search.tags.examples import (
    UNTRAINED,
    best_tags,
    choices_among,
    ranking_example,
    rows_as_choices,
    with_unheard,
)
from ltfg.search.tags.meanings import Meaning, key_of, keys_of
from ltfg.search.tags.ranking import TagReader, no_ngram
from ltfg.search.tags.tagging import Tagging
from ltfg.search.weights.examples import Choice, RankingExample
from ltfg.text.kneser_ney import count_ngrams
from repair.tag_graph import Row

_ORDER = 3
_USUAL_FROM = 5
"""How often a meaning must be in the corpus."""
_FEW_VALUES = 10
"""A value from a longer list is never predicted: which one callers want changes from one corpus to the next."""
_MOST_USUAL = 100
_STEPS = 50_000
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 20


class _Tagged(NamedTuple):
    example: RankingExample
    meanings: list[Meaning]
    rows: list[Row]
    phrases: list[str]
    """For each meaning, its words, if they were heard as written."""


def learn(training: TrainingData) -> dict[str, Any] | None:
    compiled, lines = training.compiled, [line for line in training.lines if "frames" in line]
    if not isinstance(training.domain.reader, TagReader) or not lines:
        return None
    found = zip(lines, training.each("finding tags", partial(_tagged, training.parser(accept=0)), lines), strict=True)
    pairs = [(keys_of(line["frames"], compiled.grammar.start), tagged) for line, tagged in found if tagged]
    ngram = count_ngrams([tags for wanted, tagged in pairs for tags in _right_row(wanted, tagged)], _ORDER)
    phrases = _usual_phrases(pairs)
    following = tag_ngram(ngram)
    usual = {key: (each.meaning, each.part) for key, each in usual_meanings(phrases, training.domain).items()}
    examples, reachable = [], 0
    for wanted, tagged in pairs:
        rows = rows_as_choices(tagged.rows, [choice.parts for choice in tagged.example.choices], following)
        example, meanings, keys = with_unheard(tagged.example._replace(choices=rows), tagged.meanings, usual)
        right = tuple(part for part, key in enumerate(keys) if key in wanted)
        reachable += len(right) == len(wanted)
        examples.append(Example(example, partial(_choices, example, meanings, right, compiled)))
    training.progress.say(f"tags: the right meaning was within reach for {reachable} of {len(lines)} lines")
    if not examples:
        return None
    rounds = max(_FEWEST_ROUNDS, min(_MOST_ROUNDS, _STEPS // len(examples)))
    schedule = Schedule(rounds, plain_rate=0.1, crossed_rate=0.15, dropout=0.15, damping=0.3, margin=1.2)
    weights = fit(examples, UNTRAINED, schedule, partial(training.progress.count, "weighing tags"))
    return {"ngram": ngram, "usual": phrases, **weights}


def _tagged(parser: Parser, line: Line) -> _Tagged | None:
    try:
        parses = parses_of(parser, line)
    except LtfgError:
        return None
    if not parses:
        return None
    tagging = Tagging(parses[0].forest, parses[0].parse_context)
    rows = tagging.rows(no_ngram)
    example, numbers = ranking_example(tagging, rows, no_ngram)
    best, inputs = best_tags(tagging), parses[0].inputs
    phrases = ["" if best[each].repairs else inputs.text(sorted(best[each].arcs)) for each in numbers]
    return _Tagged(example, [tagging.meanings[number] for number in numbers], rows, phrases)


def _choices(
    example: RankingExample,
    meanings: list[Meaning],
    right: tuple[int, ...],
    compiled: CompiledGrammar,
    scores: Sequence[float],
) -> tuple[list[Choice], list[int]]:
    choices = choices_among(example, scores, meanings, compiled, right)
    return choices, [len(set(choice.parts) ^ set(right)) for choice in choices]


def _right_row(wanted: set[Hashable], tagged: _Tagged) -> list[tuple[str, ...]]:
    rows = zip(tagged.rows, tagged.example.choices, strict=True)
    return [row.tags for row, (parts, _) in rows if {key_of(tagged.meanings[part].frame) for part in parts} == wanted]


def _usual_phrases(pairs: Sequence[tuple[set[Hashable], _Tagged]]) -> list[str]:
    """Return the commonest phrase for each common meaning."""
    said: dict[Hashable, Counter[str]] = {}
    kinds: dict[Hashable, str] = {}
    for wanted, tagged in pairs:
        for meaning, phrase in zip(tagged.meanings, tagged.phrases, strict=True):
            if phrase and (key := key_of(meaning.frame)) in wanted:
                said.setdefault(key, Counter())[phrase] += 1
                kinds[key] = meaning.kind
    values = Counter(kinds.values())
    common = [each for key, each in said.items() if each.total() >= _USUAL_FROM and values[kinds[key]] <= _FEW_VALUES]
    common.sort(key=lambda each: -each.total())
    return [each.most_common(1)[0][0] for each in common[:_MOST_USUAL]]
