"""What a repair may lose that matters. Each kind is a measure of the decision's model, and a result's `detail`.

A measure runs from 0 to 1, by how much of the recognizer's belief is behind the words that are lost.
"""

from collections.abc import Callable, Sequence
from itertools import groupby

from lig.rules import GAP
from ltfg.decisions.edits import Edit, EditSummary, shared_start
from ltfg.search.candidates import Candidate
from ltfg.search.rewording import values_of
from ltfg.text.plain_speech import plain_speech
from repair.spontaneous import CORRECTION, occurrences

_SOUNDS_OF_A_WORD = 3
# In whole confusions.
_AUDIBLE = 0.3
_FAR_FOR_A_VALUE = 1.5
_FAR_FOR_A_PHONE = 0.58


def losses(summary: EditSummary, rivals: Sequence[Candidate]) -> dict[str, float]:
    def firmest(is_such: Callable[[Edit, EditSummary], bool]) -> float:
        return max((edit.agreement**2 for edit in summary.overruled if is_such(edit, summary)), default=0.0)

    reported, past = summary.reported**2, firmest(_is_a_past_form)
    targets = {arc for rival in rivals for _, leaf in rival.holes for arc in leaf.arcs()}
    return {
        "negation": summary.negated,
        "time-or-condition": summary.postponed * summary.heard_well,
        "statement": max(max(reported, past) * summary.heard_well, reported * past),
        "subject": firmest(_drops_a_subject),
        "other-number": _has_another_number(summary),
        "lost-ending": _lacks_an_ending(summary),
        "repeated-number": float(_tidies_a_number(summary)),
        "amount": firmest(_changes_an_amounts_sense),
        "opposite": firmest(_reverses_a_word),
        "label": firmest(_changes_a_label),
        "dropped-value": firmest(lambda edit, summary: _drops_a_value(edit, summary, targets)) * summary.heard_well,
        "swapped-value": firmest(_swaps_a_value) * summary.heard_well,
        "unlisted-name": firmest(_is_another_name) * summary.heard_well,
        "leftover": max(
            min(1.0, sum(edit.agreement for edit in summary.leftovers)), firmest(_skips_a_word) * summary.heard_well
        ),
    }


def _has_another_number(summary: EditSummary) -> float:
    """Return the share of the vote for other numbers than the sentence's, if the first hypothesis has one."""
    language = summary.inputs.lexicon.language

    def numbers(tokens: Sequence[str]) -> list[set[str]]:
        words = [word for token in tokens if token for word in language.said_as(token)]
        return [set(run) for is_number, run in groupby(words, language.is_number) if is_number]

    def differs(theirs: list[set[str]]) -> bool:
        # "Hundred" is no rival to "one hundred", and nor is a "ten" that stands elsewhere.
        return bool(theirs) and any(not any(other <= own for other in theirs) for own in ours)

    ours = numbers(summary.kept) if summary.outvoted else []
    shares = [share * differs(numbers(words)) for words, share in summary.hypotheses] if ours else [0.0]
    return sum(shares) if shares[0] else 0.0


def _lacks_an_ending(summary: EditSummary) -> float:
    """A later hypothesis can parse because it has lost some words of the first."""
    inputs = summary.inputs
    lost = len(inputs.phones(inputs.paths[0].arcs)) - len(inputs.phones(summary.candidate.path.arcs))
    return max(summary.outvoted.values(), default=0.0) * (lost >= 2 * _SOUNDS_OF_A_WORD)


def _tidies_a_number(summary: EditSummary) -> bool:
    """A number said twice may be a stutter, or "twenty twenty"."""
    arcs, is_number = summary.inputs.graph.arcs, summary.inputs.lexicon.language.is_number
    gaps = [note for edge, note in summary.candidate.steps if edge.symbol == GAP and note.strategy and note.arcs]
    return any(
        all(is_number(arcs[arc].label) for arc in note.arcs) for note in gaps if note.strategy != CORRECTION.name
    )


def _reverses_a_word(edit: Edit, summary: EditSummary) -> bool:
    """A word may sound much like its opposite: "lock" and "unlock", "start" and "stop", "indoor" and "outdoor"."""
    language, words = summary.inputs.lexicon.language, summary.meant(edit)
    if any(new in words and new not in edit.labels for old in edit.labels for new in language.opposites_of(old)):
        return True
    heard, meant = set(edit.labels) - set(words), set(words) - set(edit.labels)
    # One direction is never taken for another: "up" is no "off".
    directions = {word for word in summary.compiled.vocabulary.wording.particles if language.opposites_of(word)}
    if heard & directions and meant & directions:
        return True
    prefixes = ["", *(phrase[0] for phrase in language.phrases("opposite_prefixes"))]

    def stems(words: set[str]) -> set[str]:
        found = {word[len(each) :] for word in words for each in prefixes if word.startswith(each)}
        return {stem for stem in found if len(stem) >= _SOUNDS_OF_A_WORD}

    ours, theirs = "".join(words), "".join(edit.labels)
    return ours != theirs and bool(stems({theirs, *heard}) & stems({ours, *meant}))


def _changes_a_label(edit: Edit, summary: EditSummary) -> bool:
    """Things of one kind are told apart by a letter, an ordinal or the like: "pump C" is not "pump A"."""
    words = summary.meant(edit)
    for labels in summary.inputs.lexicon.language.phrases("labels"):
        heard, meant = set(edit.labels).intersection(labels), set(words).intersection(labels)
        if heard - meant and meant - heard and summary.gives_a_value(edit):
            return True
    return False


def _is_a_past_form(edit: Edit, summary: EditSummary) -> bool:
    """A verb in the past tells what happened, and so does an elided "is": "bought nails", "the kettle's on"."""
    language, meant = summary.inputs.lexicon.language, summary.meant(edit)
    for word in (word for word in edit.labels if word not in meant):
        present = language.present_of(word)
        verbs = (each for each in meant if each in summary.compiled.usage.words)
        if present and any(language.stem(each) == language.stem(present) for each in verbs):
            return True
        head, _, ending = word.rpartition("'")
        if (ending,) in language.phrases("elided_verbs") and head in meant and len(meant) <= len(edit.labels):
            return (head,) not in language.phrases("question_words")
    return False


def _changes_an_amounts_sense(edit: Edit, summary: EditSummary) -> bool:
    """The word before a number says what to do with it: "by 20" is not "to 20"."""
    language = summary.inputs.lexicon.language
    is_relative = (edit.labels[-1],) in language.phrases("relative_words") and edit.labels[-1] not in summary.kept
    return is_relative and language.is_number(summary.word_after(edit) or " ")


def _drops_a_value(edit: Edit, summary: EditSummary, targets: set[int]) -> bool:
    """Without "attic", "turn on the attic lights" is a command for the whole house."""
    if edit.symbols != [GAP] and len(edit.heard) - len(edit.said) < _SOUNDS_OF_A_WORD:
        return False
    values = (word for word in summary.candidate.parse_context.words if word.symbol in summary.compiled.value_words)
    return not targets.isdisjoint(edit.arcs) or any(set(word.evidence.arcs) <= set(edit.arcs) for word in values)


def _swaps_a_value(edit: Edit, summary: EditSummary) -> bool:
    """A "side door" is no "back door": one wholly different word was probably said."""
    start = len(shared_start(edit.heard, edit.said))
    end = len(shared_start(edit.heard[start:][::-1], edit.said[start:][::-1]))
    differing = max(len(edit.heard), len(edit.said)) - start - end
    return edit.distance > max(_FAR_FOR_A_VALUE, _FAR_FOR_A_PHONE * differing) and summary.gives_a_value(edit)


def _is_another_name(edit: Edit, summary: EditSummary) -> bool:
    """One real word for a whole name of one word may be a name that the list lacks: "bathroom" for "Bedroom"."""
    speech, meant = plain_speech(summary.inputs.lexicon.language), summary.meant(edit)
    light = summary.compiled.vocabulary.wording.light_words
    changed = [word for word in edit.labels if word not in meant and word not in light]
    if (
        len(changed) != 1
        or len(edit.labels) != len(meant)
        or edit.distance < _AUDIBLE
        or not speech.is_a_word(changed[0])
    ):
        return False
    names = (leaves for leaves in values_of(summary.candidate.phrase) if len(leaves) == 1)
    return any(
        leaf.edge.symbol in edit.symbols and not summary.inputs.lexicon.language.is_number(leaf.meant)
        for (leaf,) in names
    )


def _skips_a_word(edit: Edit, summary: EditSummary) -> bool:
    """A real word that is skipped for its sound has no more of an account than one that is left over."""
    speech, light = plain_speech(summary.inputs.lexicon.language), summary.compiled.vocabulary.wording.light_words
    return edit.symbols == [GAP] and any(speech.is_a_word(word) and word not in light for word in edit.labels)


def _drops_a_subject(edit: Edit, summary: EditSummary) -> bool:
    """A word before a command, unless it is a conjunction, may make it a report: "Mum turned on the TV"."""
    conjunctions = summary.inputs.lexicon.language.phrases("conjunctions")
    if edit.arcs[0] != summary.candidate.path.arcs[0] or occurrences(edit.labels[:1], conjunctions):
        return False
    is_absorbed = len(edit.arcs) > 1 and len(edit.heard) - len(edit.said) >= _SOUNDS_OF_A_WORD
    return is_absorbed or edit.symbols == [GAP]
