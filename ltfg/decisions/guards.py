"""What no repair may do, however likely the sentence that it gives."""

from collections.abc import Sequence

from lig.rules import GAP
from ltfg.decisions.mends import Mend, Overruling
from ltfg.parsing.candidates import Candidate
from repair.jokers import Word
from repair.spontaneous import RETRACTION

_CLEARLY_HEARD = 0.5
"""The share of the vote from which the recognizer is believed over the grammar."""
_UNANIMOUS = 0.9
_SOUNDS_OF_A_WORD = 3
# In whole confusions.
_FAR_FOR_A_VALUE = 1.8
_FAR_FOR_A_PHONE = 0.3


def veto(overruling: Overruling) -> str | None:
    """The reason to refuse, if there is one."""
    steps = overruling.candidate.steps
    if steps and steps[-1].evidence.strategy == RETRACTION.name:
        return "retracted"
    if overruling.negated >= _CLEARLY_HEARD:
        return "negation"
    if overruling.asked >= _CLEARLY_HEARD:
        return "question"
    if any(_changes_a_number(mend, overruling) for mend in overruling.mends):
        return "out-of-range"
    return None


def drops_words(overruling: Overruling, rivals: Sequence[Candidate], written: Sequence[Word]) -> bool:
    """Whether it passes over what may be a negation, a value, or a target that the grammar does not know.

    Without "attic", "turn on the attic lights" is a command for the whole house.
    """
    arcs, language = overruling.hearing.graph.arcs, overruling.hearing.lexicon.language
    targets = {arc for rival in rivals for _, leaf in rival.holes for arc in leaf.arcs()}
    values = {(word.start, word.end) for word in written if _is_value(word.symbol, overruling)}
    for mend in overruling.mends:
        if language.negations_in(mend.labels) and overruling.negated:
            return True
        is_dropped = mend.symbols == [GAP] or len(mend.heard) - len(mend.said) >= _SOUNDS_OF_A_WORD
        could_matter = any(arc in targets or arcs[arc][:2] in values for arc in mend.arcs)
        if is_dropped and could_matter and mend.agreement >= _CLEARLY_HEARD:
            return True
        if mend.agreement >= _UNANIMOUS and (_swaps_a_value(mend, overruling) or _drops_a_subject(mend, overruling)):
            return True
    return False


def _swaps_a_value(mend: Mend, overruling: Overruling) -> bool:
    """A "side door" is no "back door", even where the grammar has no nearer door."""
    is_far = mend.distance > max(_FAR_FOR_A_VALUE, _FAR_FOR_A_PHONE * len(mend.said))
    return is_far and not mend.is_hole and bool(mend.arcs) and any(_is_value(each, overruling) for each in mend.symbols)


def _drops_a_subject(mend: Mend, overruling: Overruling) -> bool:
    """A word before a command, unless it is a conjunction, may make it a report: "they turned on the TV"."""
    is_first = mend.arcs[:1] == overruling.candidate.path.arcs[:1]
    is_dropped = mend.symbols == [GAP] or (len(mend.arcs) > 1 and len(mend.heard) - len(mend.said) >= _SOUNDS_OF_A_WORD)
    return is_first and is_dropped and (mend.labels[0],) not in overruling.compiled.vocabulary.cues.conjunctions


def _is_value(symbol: int, overruling: Overruling) -> bool:
    return any(symbol in category.words for category in overruling.compiled.vocabulary.categories.values()) and (
        symbol not in overruling.compiled.vocabulary.dispensable
    )


def _changes_a_number(mend: Mend, overruling: Overruling) -> bool:
    """Whether a clearly heard number is dropped or made another. It may become a word that it sounds like."""
    lexicon = overruling.hearing.lexicon
    numbers = [label for label in mend.labels if lexicon.language.is_number(label)]
    if not numbers or mend.is_hole or mend.agreement < _CLEARLY_HEARD or mend.distance == 0:
        return False
    meant = [lexicon.words[symbol] for symbol in mend.symbols if symbol in lexicon.words]
    said = {word for token in meant for word in lexicon.language.said_as(token) if lexicon.language.is_number(word)}
    is_kept = said == {word for number in numbers for word in lexicon.language.said_as(number)}
    has_digits = any(lexicon.language.numeric_value(number) is not None for number in numbers)
    return not is_kept and (not meant or has_digits or bool(said))
