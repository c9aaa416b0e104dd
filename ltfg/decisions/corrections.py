"""Corrections that may well have been meant otherwise, and are asked about whatever the confidence."""

from collections.abc import Sequence
from itertools import combinations, groupby, pairwise

from lig.rules import GAP
from ltfg.decisions.edits import EditSummary
from repair.spontaneous import CORRECTION, occurrences


def has_a_doubtful_correction(summary: EditSummary) -> bool:
    """Tell whether its hypothesis has the cue of a correction, and the sentence makes doubtful sense of it."""
    candidate = summary.candidate
    words = [token.spelling for token in candidate.path.tokens]
    if not occurrences(words[1:], summary.compiled.vocabulary.cues.corrections):
        return False
    gaps = (note for edge, note in candidate.steps if edge.symbol == GAP and note.strategy == CORRECTION.name)
    given_up = {arc for note in gaps for arc in note.arcs}
    runs = groupby(range(len(words)), lambda at: candidate.path.arcs[at] in given_up)
    rows = ([*places] for is_given_up, places in runs if is_given_up)
    stretches = [range(row[0], row[-1] + 1) for row in rows]
    checks = (_splits_a_number, _gives_up_a_negation, _may_be_a_delay)
    return (
        _keeps_both(summary)
        or any(_passes_a_parallel(words, old, cue, summary) for old, cue in pairwise(stretches))
        or any(check(words, stretch, summary) for stretch in stretches for check in checks)
    )


def _keeps_both(summary: EditSummary) -> bool:
    """One value in two lists of a frame was taken back, not added: "with olives, actually no olives"."""
    names = summary.compiled.grammar.shape.lists
    lists = ([x for slot, x in frame["slots"].items() if slot in names] for frame in summary.candidate.frames)
    pairs = (pair for each in lists for pair in combinations((x for x in each if isinstance(x, list)), 2))
    return any(value in other for one, other in pairs for value in one)


def _passes_a_parallel(words: Sequence[str], old: range, cue: range, summary: EditSummary) -> bool:
    """It reaches back over a conjunct that opens as the new words do: "a pizza and a coke, no wait, a small pizza"."""
    cues, kept = summary.compiled.vocabulary.cues, words[old.stop : cue.start]
    is_cue_alone = any(first == 0 for first, _ in occurrences(words[cue.start : cue.stop], cues.corrections))
    openings = {kept[end] for _, end in occurrences(kept[:-1], cues.conjunctions)}
    is_reaching = not occurrences(words[old.start : old.stop], cues.corrections)
    return is_cue_alone and is_reaching and not openings.isdisjoint(words[cue.stop : cue.stop + 1])


def _splits_a_number(words: Sequence[str], given_up: range, summary: EditSummary) -> bool:
    """The number of "twenty five, no, six" may be 26 or 6."""
    is_number, arcs, first = summary.inputs.lexicon.language.is_number, summary.candidate.path.arcs, given_up.start
    if not first or not all(word and is_number(word) for word in words[first - 1 : first + 1]):
        return False
    values = ({arc for leaf in x.leaves for arc in leaf.arcs()} for _, x in summary.candidate.phrase.fillers)
    return any(arcs[first - 1] in value and not value.isdisjoint(arcs[given_up.stop :]) for value in values)


def _gives_up_a_negation(words: Sequence[str], given_up: range, summary: EditSummary) -> bool:
    """What "a hot dog no chili, make that" takes back is unknown, since the phrase itself was not understood."""
    vocabulary, own = summary.compiled.vocabulary, words[given_up.start : given_up.stop]
    cues = vocabulary.cues
    in_cues = {at for span in occurrences(own, (*cues.corrections, *cues.filled_pauses)) for at in range(*span)}
    following = (own[end] for _, end in occurrences(own[:-1], cues.negating_corrections) if end not in in_cues)
    light = {*vocabulary.wording.function_words, *vocabulary.wording.particles}
    return bool(given_up.start) and any(word not in light and not vocabulary.is_number(word) for word in following)


def _may_be_a_delay(words: Sequence[str], given_up: range, summary: EditSummary) -> bool:
    """The cue in "wait five minutes" corrects nothing, unless a time was named before it."""
    language, before, after = summary.inputs.lexicon.language, words[: given_up.stop], words[given_up.stop :]
    times = language.phrases("times_and_conditions")
    may_delay = any(end == len(before) for _, end in occurrences(before, language.phrases("delaying_corrections")))
    return may_delay and bool(occurrences(after, times)) and not occurrences(before, times)
