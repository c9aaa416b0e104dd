"""Counts one recognizer's own confusions, from the transcripts beside its hypotheses.

A confusion is kept if two lines have it, at the cost log((times said + 2) / times confused). Input in phones is
ignored, and no word is proposed that only an utterance's own lists have.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from math import exp, inf, log
from operator import itemgetter

from lig.graph import Arc, Graph
from lig.paths import best_routes
from ltfg.errors import InputError
from ltfg.grammar.compiler.lexicon import Lexicon
from ltfg.learning.evaluation.alignment import differences, spoken_words
from ltfg.learning.training_data import Line, TrainingData
from ltfg.limits import MOST_LETTERS, MOST_WORDS
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.recognitions import Hypothesis, Lattice, Posteriors
from ltfg.search.ctc import CtcFrames
from ltfg.search.model.confusions import symbols_by_word
from ltfg.text.language import Language
from ltfg.text.units import unit_name
from repair.distance import distance
from repair.jokers import Phones, Words
from repair.vote import hypothesis_costs

_MOST_HYPOTHESES = 10
_LATTICE_PATHS = 4
_LONGEST_PHRASE = 3
_LONGEST_STRETCH = 6
"""In a longer run of errors, which word stood for which is a guess."""
_FEWEST_LINES = 2
_PRIOR_COUNT = 2.0
"""Every word is taken to have been heard rightly this many times more, so that a rare word's confusions stay dear."""

_Mistake = tuple[str, Words]


def learn(training: TrainingData) -> list[tuple[str, str, float]] | None:
    lexicon = training.compiled.lexicon
    lines = [line for line in training.lines if "transcript" in line]
    # The weights of tags learn these from the frames, and would trust too much in costs fitted on the same lines.
    if not lines or (training.domain.reader.takes_any_words and any("frames" in line for line in lines)):
        return None
    words_of = cache(lambda text: spoken_words(text, lexicon.language))
    split = cache(lambda said, heard: _word_by_word(said, heard, lexicon))

    @cache
    def mistakes(said: Words, heard: Words) -> list[_Mistake]:
        if max(len(said), len(heard)) > MOST_WORDS:
            return []
        return [mistake for stretch in differences(said, heard) for mistake in split(*stretch)]

    times_said, lines_with, counts = Counter[str](), Counter[_Mistake](), defaultdict[_Mistake, float](float)
    for line in training.progress.count("confusions", lines, len(lines)):
        said, seen = words_of(line["transcript"]), set[_Mistake]()
        if hypotheses := _hypotheses(line, lexicon.language):
            # Before any word, the recognizer may add one.
            times_said.update([*said, *[""] * (len(said) + 1)])
        for text, share in hypotheses:
            for mistake in mistakes(said, words_of(text)):
                counts[mistake] += share
                seen.add(mistake)
        lines_with.update(seen)
    known = symbols_by_word(lexicon)
    learned = [
        (word, " ".join(heard), round(max(0.0, log((times_said[word] + _PRIOR_COUNT) / count)), 3))
        for (word, heard), count in sorted(counts.items())
        if word in known and lines_with[word, heard] >= _FEWEST_LINES and count > 1e-9
        if not lexicon.language.negations_in((word, *heard))
    ]
    if learned:
        training.progress.say(f"{len(learned)} confusions of the recognizer, from {len(lines)} transcripts")
    return learned or None


def _hypotheses(line: Line, language: Language) -> list[tuple[str, float]]:
    """Return the best few hypotheses, each with its share of the vote, if they are in words."""
    heard = read_recognition(line)
    if isinstance(heard, Posteriors):
        heard = [CtcFrames(heard).hypothesis()]
    listed = _best_paths(heard) if isinstance(heard, Lattice) else heard[:_MOST_HYPOTHESES]
    texts = [each.text[:MOST_LETTERS] for each in listed]
    try:
        if unit_name(line.get("unit"), texts[:1], language) != "words":
            return []
    except InputError:
        return []
    paid = hypothesis_costs([each.score for each in listed])
    return [(text, exp(-cost)) for text, cost in zip(texts, paid, strict=True)]


def _best_paths(lattice: Lattice) -> list[Hypothesis]:
    arcs = [Arc(arc.source, arc.target, arc.text, -arc.score) for arc in sorted(lattice.arcs, key=itemgetter(0))]
    routes = best_routes(Graph(lattice.last, tuple(arcs)), _LATTICE_PATHS) if arcs else [()]
    return [
        Hypothesis(" ".join(filter(None, (arcs[at].label for at in route))), -sum(arcs[at].cost for at in route))
        for route in routes
    ]


def _word_by_word(said: Words, heard: Words, lexicon: Lexicon) -> list[_Mistake]:
    """Share the heard words of a stretch among those that were said, as they sound most alike."""
    if max(len(said), len(heard)) > _LONGEST_STRETCH:
        return []
    if not said:
        return [("", (word,)) for word in heard]
    if len(said) == 1 and len(heard) <= 1:
        return [(said[0], heard)]

    def sounds(words: Words) -> Phones:
        return tuple(phone for word in words for phone in lexicon.pronounce(word)[0])

    def steps(done: int, used: int) -> Iterator[tuple[Words, Words]]:
        if done < len(said):
            for end in range(used, min(len(heard), used + _LONGEST_PHRASE) + 1):
                yield said[done : done + 1], heard[used:end]
        if used < len(heard):
            yield (), heard[used : used + 1]

    best: dict[tuple[int, int], tuple[float, list[_Mistake]]] = {(0, 0): (0.0, [])}
    for done in range(len(said) + 1):
        for used in range(len(heard) + 1):
            paid, before = best[done, used]
            for ours, theirs in steps(done, used):
                cost, after = paid + distance(sounds(ours), sounds(theirs)), (done + len(ours), used + len(theirs))
                if cost < best.get(after, (inf,))[0] - 1e-9:
                    best[after] = cost, [*before, ("".join(ours), theirs)]
    return [(word, phrase) for word, phrase in best[len(said), len(heard)][1] if (word,) != phrase]
