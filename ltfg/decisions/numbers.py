"""What no repair may do to a number."""

from ltfg.decisions.edits import CLEARLY_HEARD, Edit, EditSummary


def changes_a_number(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether a clearly heard number is dropped or made another. It may become a word that it sounds like."""
    lexicon = summary.inputs.lexicon
    numbers = [label for label in edit.labels if lexicon.language.is_number(label)]
    if not numbers or edit.is_hole or edit.agreement < CLEARLY_HEARD or edit.distance == 0:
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
    return bool(words) and language.is_number(words[-1]) and summary.gives_a_value(edit)
