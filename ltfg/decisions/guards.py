"""What no repair may do, however likely the sentence that it gives."""

from lig.derivation import Derivation, walk
from lig.rules import GAP
from ltfg.decisions.edits import CLEARLY_HEARD, Edit, EditSummary
from ltfg.decisions.numbers import changes_a_number
from ltfg.search.rewording import values_of
from ltfg.text.plain_speech import plain_speech
from repair.rewording import HARMLESS
from repair.spontaneous import RETRACTION, occurrences

_SURELY_HEARD = 0.9
"""In noise, recognizers write an "and" for many a weak syllable, but seldom in every hypothesis."""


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
    if any(_names_a_pronoun(edit, summary) for edit in summary.edits) or _drops_an_object(summary):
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


def _drops_an_object(summary: EditSummary) -> bool:
    """Tell whether the pronoun of "turn it off" is lost, in a sentence that has no word as heard but that particle.

    A synonym that has the pronoun in it is the author's word on what it means."""
    candidate, language = summary.candidate, summary.inputs.lexicon.language
    words, arcs = [token.spelling for token in candidate.path.tokens], candidate.path.arcs
    pronouns = occurrences(words[:-1], (*language.phrases("dialogue.it"), *language.phrases("dialogue.them")))
    for first, end in pronouns if not candidate.holes else ():
        phrase = tuple(words[first : end + 1])
        share = sum(share for heard, share in summary.hypotheses if occurrences(heard, [phrase]))
        if words[end] not in summary.compiled.vocabulary.wording.particles or share < CLEARLY_HEARD:
            continue
        read = [note for edge, note in candidate.steps if edge.symbol != GAP and note.arcs]
        is_lost = not any(arcs[first] in note.arcs and not note.replaces for note in read)
        if first and is_lost and all(note.strategy or arcs[end] in note.arcs for note in read):
            return True
    return False


def drops_a_conjunct(summary: EditSummary) -> bool:
    """Tell whether a conjunction is overruled together with an ordinary word that it joins: "and the oven"."""
    path, vocabulary = summary.candidate.path, summary.compiled.vocabulary
    edits = [edit for edit in summary.overruled if edit.agreement >= _SURELY_HEARD]
    lost = {
        arc
        for edit in edits
        for arc, word in zip(edit.arcs, edit.labels, strict=True)
        if word not in summary.meant(edit)
    }
    if len(lost) < 2:
        return False
    heard = [(token.spelling, arc in lost) for token, arc in zip(path.tokens, path.arcs, strict=True)]
    heard = [(word, is_lost) for word, is_lost in heard if word not in vocabulary.wording.determiners]
    speech = plain_speech(summary.inputs.lexicon.language)
    return any(
        is_lost and speech.is_a_word(word) and word not in vocabulary.wording.light_words
        for at in range(1, len(heard) - 1)
        if heard[at][1] and (heard[at][0],) in vocabulary.cues.conjunctions
        for word, is_lost in (heard[at - 1], heard[at + 1])
    )


def drops_a_negation(summary: EditSummary) -> bool:
    """Tell whether a clearly heard negation is lost. It is the one guard for tags, which stand among any words."""
    return summary.negated >= CLEARLY_HEARD


def guesses_the_action(summary: EditSummary) -> bool:
    """Tell whether words were passed over to leave a name alone, though several intents take such a name.

    Nothing that was heard then says what to do with it: "I need a new kettle" is not "kettle".
    """
    best, compiled = summary.candidate, summary.compiled
    is_cut_down = any(note.strategy == HARMLESS.name and note.arcs for _, note in best.steps)
    is_one_name = len([*values_of(best.phrase)]) == 1 and not best.phrase.fillers[0][1].fillers
    if not (is_cut_down and is_one_name and summary.is_bare):
        return False
    usage, table = compiled.usage, compiled.table
    rules = (node.rule for node in walk(best.derivation) if isinstance(node, Derivation))
    users = (user for rule in rules if compiled.is_value(rule) for user in table.using(table.left[rule]))
    return len({usage.intents[usage.meaning_of_rule[user]] for user in users if user in usage.meaning_of_rule}) > 1
