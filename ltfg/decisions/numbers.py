"""What no repair may do to a number, its sign or its unit."""

from ltfg.decisions.edits import CLEARLY_HEARD, Edit, EditSummary
from ltfg.text.plain_speech import plain_speech


def changes_a_number(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether an edit makes a clearly heard amount another."""
    if not edit.arcs or edit.is_hole or edit.agreement < CLEARLY_HEARD:
        return False
    checks = (_replaces_a_number, _adds_to_a_number, _drops_a_sign, _swaps_a_unit) if edit.distance else ()
    return _loses_a_first_word(edit, summary) or any(check(edit, summary) for check in checks)


def _loses_a_first_word(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether a number's first word becomes no number. "Two fifty" may be "to fifty", but not after "to"."""
    language, (before, after) = summary.inputs.lexicon.language, _neighbours(edit, summary)
    if not (after and language.is_number(after[0]) and language.is_number(edit.labels[-1])):
        return False
    has_preposition = bool(before) and before[-1] in language.wording.get("prepositions", ())
    return not any(map(language.is_number, summary.meant(edit))) and (has_preposition or edit.distance > 0)


def _replaces_a_number(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether a number is dropped or made another. It may become a word that it sounds like."""
    language, meant = summary.inputs.lexicon.language, summary.meant(edit)
    numbers = [label for label in edit.labels if language.is_number(label)]
    if not numbers:
        return False
    said = {word for token in meant for word in language.said_as(token) if language.is_number(word)}
    is_kept = said == {word for number in numbers for word in language.said_as(number)}
    has_digits = any(language.numeric_value(number) is not None for number in numbers)
    # The "five" of "a hundred and five" is no misheard "half".
    is_an_ending = _follows_a_number(edit, summary) and summary.gives_a_value(edit)
    return not is_kept and (not meant or has_digits or bool(said) or is_an_ending)


def _adds_to_a_number(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether a word beside a number is made a part of it: "20 percent" is not 27, nor "six or seven" 6:07."""
    language = summary.inputs.lexicon.language
    if any(map(language.is_number, edit.labels)) or not all(
        map(plain_speech(language).is_a_word, _spoken(edit, summary))
    ):
        return False
    marks = [word for key in ("signs", "points", "zeros") for word in language.numbers.get(key, ())]
    before, after = _neighbours(edit, summary)
    # Only the word that touches the number can join it.
    meant = summary.meant(edit)
    pairs = [*zip(before[-1:], meant[:1], strict=False), *zip(after[:1], meant[-1:], strict=False)]
    return any(language.is_number(heard) and (language.is_number(word) or word in marks) for heard, word in pairs)


def _drops_a_sign(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether the "minus" or the "point" before a number is lost."""
    language = summary.inputs.lexicon.language
    marks = [word for key in ("signs", "points") for word in language.numbers.get(key, ())]
    is_lost = edit.labels[-1] in marks and set(marks).isdisjoint(summary.meant(edit))
    return is_lost and any(map(language.is_number, _neighbours(edit, summary)[1][:1]))


def _swaps_a_unit(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether a number's unit is overruled, and the sentence has one that was not heard."""
    language = summary.inputs.lexicon.language
    heard = [*_neighbours(edit, summary)[0][-1:], *edit.labels]
    amounts = [word for word in heard if language.is_number(word) or word in language.wording.get("articles", ())]
    units = {language.unit(label) for label in edit.labels} - {None}
    said = {language.unit(word) for word in summary.kept} - {None}
    in_hypothesis = {language.unit(token.spelling) for token in summary.candidate.path.tokens}
    return bool(amounts and units - said and said - in_hypothesis)


def _follows_a_number(edit: Edit, summary: EditSummary) -> bool:
    language = summary.inputs.lexicon.language
    words = [word for word in _neighbours(edit, summary)[0][-2:] if (word,) not in language.phrases("conjunctions")]
    return bool(words) and language.is_number(words[-1])


def _neighbours(edit: Edit, summary: EditSummary) -> tuple[list[str], list[str]]:
    """Return the words of the hypothesis before an edit, and those after it."""
    path = summary.candidate.path
    words, (first, last) = [token.spelling for token in path.tokens], (edit.arcs[0], edit.arcs[-1])
    before = words[: path.arcs.index(first)] if first in path.arcs else []
    return before, words[path.arcs.index(last) + 1 :] if last in path.arcs else []


def _spoken(edit: Edit, summary: EditSummary) -> list[str]:
    return [word for label in edit.labels for word in summary.inputs.lexicon.language.said_as(label)]
