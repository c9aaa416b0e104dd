"""What no repair may do, however likely the sentence that it gives."""

from collections.abc import Sequence
from itertools import groupby

from lig.rules import GAP
from ltfg.decisions.edits import Edit, EditSummary, shared_start
from ltfg.search.candidates import Candidate
from repair.spontaneous import RETRACTION

_CLEARLY_HEARD = 0.5
"""The share of the vote from which the recognizer is believed over the grammar."""
_HEARD_BY_SOME = 0.35
_UNANIMOUS = 0.9
_SOUNDS_OF_A_WORD = 3
# In whole confusions.
_HEARD_WELL = 0.4
_FAR_FOR_A_VALUE = 1.5
_FAR_FOR_A_PHONE = 0.58


def is_allowed(candidate: Candidate) -> bool:
    """Tell whether it is exact, or else the author's guards let all its intents be repaired."""
    guards = candidate.parse_context.compiled.grammar.guards
    intents = [frame["intent"] for frame in candidate.frames]
    return candidate.is_exact or all(guards[intent].repair for intent in intents if intent in guards)


def veto(summary: EditSummary) -> str | None:
    """Return the reason to refuse, if there is one."""
    steps = summary.candidate.steps
    if steps and steps[-1].evidence.strategy == RETRACTION.name:
        return "retracted"
    if summary.negated >= _CLEARLY_HEARD:
        return "negation"
    if summary.asked >= _CLEARLY_HEARD:
        return "question"
    if any(_changes_a_number(edit, summary) for edit in summary.edits):
        return "out-of-range"
    return None


def drops_a_negation(summary: EditSummary) -> bool:
    """Tell whether a clearly heard negation is lost. It is the one guard for tags, which stand among any words."""
    return summary.negated >= _CLEARLY_HEARD


def drops_words(summary: EditSummary, rivals: Sequence[Candidate]) -> bool:
    """Tell whether it passes over or changes something that may matter.

    Without "attic", "turn on the attic lights" is a command for the whole house.
    """
    if summary.negated >= _HEARD_BY_SOME or summary.reported >= _UNANIMOUS:
        return True
    if summary.candidate.leftovers or _prefers_another_hypothesis(summary) or _tidies_a_number(summary):
        return True
    arcs, language = summary.inputs.graph.arcs, summary.inputs.lexicon.language
    targets = {arc for rival in rivals for _, leaf in rival.holes for arc in leaf.arcs()}
    written = summary.candidate.parse_context.words if summary.edits else ()
    values = {(word.start, word.end) for word in written if word.symbol in summary.compiled.value_words}
    for edit in summary.edits:
        if language.negations_in(edit.labels) and summary.negated:
            return True
        is_dropped = edit.symbols == [GAP] or len(edit.heard) - len(edit.said) >= _SOUNDS_OF_A_WORD
        could_matter = any(arc in targets or arcs[arc][:2] in values for arc in edit.arcs)
        if is_dropped and could_matter and edit.agreement >= _CLEARLY_HEARD:
            return True
        if edit.agreement >= _CLEARLY_HEARD and _reverses_a_word(edit, summary):
            return True
        checks = (_swaps_a_value, _drops_a_subject, _changes_an_amounts_sense)
        if edit.arcs and edit.agreement >= _UNANIMOUS and any(check(edit, summary) for check in checks):
            return True
    return False


def _prefers_another_hypothesis(summary: EditSummary) -> bool:
    """A later hypothesis can parse because it has another number than the first, or has lost its ending."""
    best, inputs = summary.candidate, summary.inputs
    if not summary.outvoted:
        return False
    language = inputs.lexicon.language

    def numbers(tokens: Sequence[str]) -> list[set[str]]:
        words = [word for token in tokens if token for word in language.said_as(token)]
        return [set(run) for is_number, run in groupby(words, language.is_number) if is_number]

    def has_other_number(theirs: list[set[str]]) -> bool:
        # "Hundred" is no rival to "one hundred", and nor is a "ten" that stands elsewhere.
        return bool(theirs) and any(not any(other <= own for other in theirs) for own in ours)

    ours = numbers(summary.kept)
    differs = [share * has_other_number(numbers(words)) for words, share in summary.hypotheses]
    lost = len(inputs.phones(inputs.paths[0].arcs)) - len(inputs.phones(best.path.arcs))
    has_lost_words = lost >= 2 * _SOUNDS_OF_A_WORD and max(summary.outvoted.values()) >= _CLEARLY_HEARD
    return has_lost_words or bool(ours and differs[0] and sum(differs) >= _CLEARLY_HEARD)


def _tidies_a_number(summary: EditSummary) -> bool:
    """A number said twice may be a stutter, or "twenty twenty"."""
    arcs, is_number = summary.inputs.graph.arcs, summary.inputs.lexicon.language.is_number
    gaps = [note for edge, note in summary.candidate.steps if edge.symbol == GAP and note.strategy and note.arcs]
    return any(all(is_number(arcs[arc].label) for arc in note.arcs) for note in gaps)


def _reverses_a_word(edit: Edit, summary: EditSummary) -> bool:
    """A word may sound much like its opposite: "lock" and "unlock", "start" and "stop"."""
    lexicon = summary.inputs.lexicon
    words = [lexicon.words.get(symbol, "") for symbol in edit.symbols]
    for pair in lexicon.language.phrases("opposites"):
        if any(old in edit.labels and new in words and new not in edit.labels for old, new in (pair, pair[::-1])):
            return True
    heard, meant = "".join(edit.labels), "".join(words)
    prefixes = ["", *(phrase[0] for phrase in lexicon.language.phrases("opposite_prefixes"))]
    stems = [{word[len(each) :] for each in prefixes if word.startswith(each)} for word in (heard, meant)]
    return heard != meant and any(len(stem) >= _SOUNDS_OF_A_WORD for stem in stems[0] & stems[1])


def _changes_an_amounts_sense(edit: Edit, summary: EditSummary) -> bool:
    """The word before a number says what to do with it: "by 20" is not "to 20"."""
    path, arcs = summary.candidate.path.arcs, summary.inputs.graph.arcs
    language = summary.inputs.lexicon.language
    following = path[path.index(edit.arcs[-1]) + 1 :][:1] if edit.arcs[-1] in path else []
    is_relative = (edit.labels[-1],) in language.phrases("relative_words") and edit.labels[-1] not in summary.kept
    return is_relative and any(language.is_number(arcs[arc].label) for arc in following)


def _swaps_a_value(edit: Edit, summary: EditSummary) -> bool:
    """A "side door" is no "back door". Where all else was heard well, one wholly different word was probably said."""
    if edit.is_hole or sum(other.distance for other in summary.edits) > edit.distance + _HEARD_WELL:
        return False
    start = len(shared_start(edit.heard, edit.said))
    end = len(shared_start(edit.heard[start:][::-1], edit.said[start:][::-1]))
    differing = max(len(edit.heard), len(edit.said)) - start - end
    is_far = edit.distance > max(_FAR_FOR_A_VALUE, _FAR_FOR_A_PHONE * differing)
    return is_far and _gives_a_value(edit, summary)


def _drops_a_subject(edit: Edit, summary: EditSummary) -> bool:
    """A word before a command, unless it is a conjunction, may make it a report: "Mum turned on the TV"."""
    language = summary.inputs.lexicon.language
    if edit.arcs[0] != summary.candidate.path.arcs[0] or (edit.labels[0],) in language.phrases("conjunctions"):
        return False
    is_absorbed = len(edit.arcs) > 1 and len(edit.heard) - len(edit.said) >= _SOUNDS_OF_A_WORD
    return is_absorbed or edit.symbols == [GAP]


def _gives_a_value(edit: Edit, summary: EditSummary) -> bool:
    return not summary.compiled.value_words.isdisjoint(edit.symbols)


def _changes_a_number(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether a clearly heard number is dropped or made another. It may become a word that it sounds like."""
    lexicon = summary.inputs.lexicon
    numbers = [label for label in edit.labels if lexicon.language.is_number(label)]
    if not numbers or edit.is_hole or edit.agreement < _CLEARLY_HEARD or edit.distance == 0:
        return False
    meant = [lexicon.words[symbol] for symbol in edit.symbols if symbol in lexicon.words]
    said = {word for token in meant for word in lexicon.language.said_as(token) if lexicon.language.is_number(word)}
    is_kept = said == {word for number in numbers for word in lexicon.language.said_as(number)}
    has_digits = any(lexicon.language.numeric_value(number) is not None for number in numbers)
    return not is_kept and (not meant or has_digits or bool(said) or _ends_a_longer_number(edit, summary))


def _ends_a_longer_number(edit: Edit, summary: EditSummary) -> bool:
    """The "five" of "a hundred and five" is no misheard "half"."""
    path, arcs = summary.candidate.path.arcs, summary.inputs.graph.arcs
    language = summary.inputs.lexicon.language
    before = [arcs[arc].label for arc in path[: path.index(edit.arcs[0])]] if edit.arcs[0] in path else []
    words = [word for word in before[-2:] if (word,) not in language.phrases("conjunctions")]
    return bool(words) and language.is_number(words[-1]) and _gives_a_value(edit, summary)
