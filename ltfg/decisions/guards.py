"""What no repair may do, however likely the sentence that it gives."""

from ltfg.decisions.edits import CLEARLY_HEARD, EditSummary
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
    return None


def drops_a_negation(summary: EditSummary) -> bool:
    """Tell whether a clearly heard negation is lost. It is the one guard for tags, which stand among any words."""
    return summary.negated >= CLEARLY_HEARD
