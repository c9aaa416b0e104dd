"""What no repair may do, however likely the sentence that it gives."""

from ltfg.decisions.edits import CLEARLY_HEARD, Edit, EditSummary
from ltfg.decisions.numbers import changes_a_number
from repair.spontaneous import RETRACTION


def veto(summary: EditSummary) -> str | None:
    """Return the reason to refuse, if there is one."""
    steps = summary.candidate.steps
    if steps and steps[-1].evidence.strategy == RETRACTION.name:
        return "retracted"
    if summary.negated >= CLEARLY_HEARD:
        return "negation"
    if summary.asked >= CLEARLY_HEARD:
        return "question"
    if any(changes_a_number(edit, summary) for edit in (*summary.edits, *summary.leftovers)):
        return "out-of-range"
    if summary.unsupported:
        return "unsupported"
    if any(_names_a_pronoun(edit, summary) for edit in summary.edits):
        return "no-referent"
    return None


def _names_a_pronoun(edit: Edit, summary: EditSummary) -> bool:
    """Tell whether a clearly heard pronoun becomes a whole name. It may still be a misheard part of one."""
    language, heard = summary.inputs.lexicon.language, tuple(edit.labels)
    is_pronoun = any(heard in language.phrases(f"dialogue.{kind}") for kind in ("it", "them", "there"))
    if not is_pronoun or edit.is_hole or edit.agreement < CLEARLY_HEARD or not summary.gives_a_value(edit):
        return False
    names = (filler for _, filler in summary.candidate.phrase.fillers if isinstance(filler.value(), str))
    return any({arc for leaf in name.leaves for arc in leaf.arcs()} == {*edit.arcs} for name in names)


def drops_a_negation(summary: EditSummary) -> bool:
    """Tell whether a clearly heard negation is lost. It is the one guard for tags, which stand among any words."""
    return summary.negated >= CLEARLY_HEARD
