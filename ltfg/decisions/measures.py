"""What the decision's model measures of an analysis. No measure names a word or a grammar.

They weigh three explanations: the speaker was misheard, used other words, or said something else.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, zip_longest
from math import exp, log, log1p, sqrt

from lig.rules import GAP
from ltfg.decisions.confidence import log_odds
from ltfg.decisions.edits import Edit, EditSummary
from ltfg.search.candidates import Candidate, joined
from ltfg.search.rewording import values_of
from ltfg.text.plain_speech import plain_speech
from repair.distance import distance, distances
from repair.jokers import WORDING, Phones, evidence
from repair.order import IMPLIED, ORDER, PARTIAL_NAME, REDUNDANT
from repair.rewording import HARMLESS, INFLECTION, SYNONYM

REASSURING = (
    "lead",
    "log posterior",
    "spread of the hypotheses",
    "several hypotheses",
    "rules' cost, if it differs",
    "slips overruled",
    "words parted or joined",
    "values heard as they stand",
    "misheard elsewhere too",
    "shortness, if it differs",
    "value changed, that its other words name",
)
"""The measures that may raise the confidence. Every other may only lower it."""

IN_ONE_STRING = " (one string)"

_LEAST_POSTERIOR = 0.001
_MOST_RULES_COST = 25.0
_OPENING = 8
"""In phones."""
_ODD = 13.0
"""The surprisal from which a word is not ordinary at all, in nats."""


def of_rivals(candidates: Sequence[Candidate], posteriors: Sequence[float]) -> dict[str, float]:
    rivals = [*zip(candidates[1:], posteriors[1:], strict=True)]
    reworded = sum(share for rival, share in rivals if rival.wording_cost > candidates[0].wording_cost)
    return {
        "lead": log_odds(posteriors[0]),
        "log posterior": log(min(1 - _LEAST_POSTERIOR, max(_LEAST_POSTERIOR, posteriors[0]))),
        "open rivals": sqrt(sum(share for rival, share in rivals if rival.holes)),
        "reworded rivals": sqrt(reworded),
    }


def of_sound(summary: EditSummary) -> dict[str, float]:
    """Measure how well the sentence sounds like the hypotheses, and how well they agree."""
    best, compiled, voters = summary.candidate, summary.compiled, summary.candidate.parse_context.vote.voters
    said, edits = joined(best.said), [edit for edit in summary.edits if not edit.is_hole]
    paired = zip_longest(voters, summary.hypotheses, fillvalue=((), 0.0))
    is_tidied = any(edge.symbol == GAP and note.strategy for edge, note in best.steps)
    pairs = [(summary.said_to(words) if is_tidied else said, heard, exp(-cost)) for (heard, cost), (words, _) in paired]
    votes = [(distance(ours, heard), share) for ours, heard, share in pairs]
    mean, nearest = sum(apart * share for apart, share in votes), min(apart for apart, _ in votes)
    spread = sum(distance(voters[0][0], heard) * exp(-cost) for heard, cost in voters[1:]) / max(1, len(said))

    # Free text, a hole and a gap match anything, so they are no evidence for the grammar.
    steps = list(zip(best.said, best.steps, strict=True))
    free = sum(len(phones) for phones, (edge, note) in steps if edge.symbol == compiled.any_word or note.is_unknown)
    length = max(1, len(said) - free - sum(len(phones) for phones, (edge, _) in steps if edge.symbol == GAP))

    shortness, differs = 3 / sqrt(length), min(1.0, mean)
    return {
        "spread of the hypotheses": sqrt(spread),
        "several hypotheses": float(not summary.inputs.is_one_string),
        # A short sentence, and one of many that the grammar has of its length, is easily near by chance.
        "shortness": shortness,
        "shortness, if it differs": differs * shortness,
        "rules' cost a phone, if it differs": differs * min(3.0, best.rules_cost / length),
        "rules' cost, if it differs": differs * min(_MOST_RULES_COST, best.rules_cost) / 10,
        "mean distance by shortness": sqrt(mean) * shortness,
        "distance beyond the spread": sqrt(max(0.0, min(1.0, mean / length) - spread)),
        "mean distance a phone": min(1.0, mean / length),
        "nearest distance a phone": min(1.0, nearest / length),
        "free text, if repaired": log1p(free) * bool(edits),
        "worst word": sqrt(max((edit.distance / (1 + len(edit.said)) for edit in edits), default=0.0)),
        "firmly heard": sqrt(max((edit.distance * edit.agreement for edit in edits), default=0.0)) * shortness,
        "stray words": log1p(sum(edit.symbols == [GAP] for edit in edits)),
        "unexplained opening": sqrt(sum(_opening(ours, heard) * share for ours, heard, share in pairs)),
        "sounds that were not heard": sqrt(sum(max(0, len(ours) - len(heard)) * share for ours, heard, share in pairs)),
        "first word not heard": float(any(not leaf.arcs() for leaf in best.phrase.leaves[:1])) * differs,
        "asked": sqrt(summary.asked),
        "another question": summary.opened_by(summary.inputs.lexicon.language.phrases("question_words")),
        "subject that is not the sentence's": summary.opened_by(summary.inputs.lexicon.language.phrases("subjects")),
        "nothing but values, if it differs": float(summary.is_bare and (is_tidied or mean > 0)),
    }


def _opening(said: Phones, heard: Phones) -> float:
    """Return how much nearer a hypothesis is without its first sounds, which may be the real verb or a subject."""
    if said[:_OPENING] == heard[:_OPENING]:
        return 0.0
    whole, *later = distances(said[:_OPENING], [heard[cut : cut + _OPENING] for cut in range(_OPENING)])
    return whole - min(whole, *later)


def of_plain_speech(summary: EditSummary) -> dict[str, float]:
    """Measure the rival: that the speaker said just what was heard, and it is not of the grammar."""
    speech, compiled = plain_speech(summary.inputs.lexicon.language), summary.compiled
    light, usage = compiled.vocabulary.wording.light_words, compiled.usage
    edits = [edit for edit in summary.edits if edit.arcs and edit.distance and not edit.is_hole]

    def plainest(such: Iterable[Edit]) -> float:
        return max((_firmness(edit) * ordinariness(edit, summary) for edit in such), default=0.0)

    def decides_intent(edit: Edit) -> bool:
        return any(word in usage.words and word not in light for word in set(summary.meant(edit)) - set(edit.labels))

    def is_grammars(edit: Edit) -> bool:
        overruled = set(edit.labels) - set(summary.meant(edit))
        return any(compiled.vocabulary.symbols(word) and word not in light for word in overruled)

    values = [*filter(summary.gives_a_value, edits)]
    others = [edit for edit in edits if edit not in values]
    intents, telling = [*filter(decides_intent, others)], [*values, *filter(decides_intent, others)]
    gains = [_firmness(edit) * max(-1.0, min(1.5, _gain(edit, summary) / 8)) for edit in others]
    firmest = max(map(_firmness, telling), default=0.0)
    fluency = max(0.0, _ODD - 3 - sum(summary.surprisals) / len(summary.surprisals)) / 4
    return {
        "ordinary word for a value": plainest(values),
        "ordinary word for the intent": plainest(intents),
        "ordinary word for the intent, and all else heard well": plainest(intents) * summary.heard_well,
        "word of the grammar overruled": max((edit.agreement for edit in edits if is_grammars(edit)), default=0.0),
        "word of the grammar for the intent": max(map(_firmness, filter(is_grammars, intents)), default=0.0),
        "heard is likelier than meant": max(gains, default=0.0),
        "ordinary sentence": firmest * fluency,
        "slips overruled": sqrt(sum(not speech.is_a_word(word) for edit in edits for word in edit.labels)),
        "words parted or joined": float(any(len(edit.labels) != len(edit.symbols) for edit in telling)),
        "intent firmly heard": sqrt(max((edit.distance * edit.agreement for edit in intents), default=0.0)),
        "misheard elsewhere too": firmest * (1 - summary.heard_well),
    }


def _firmness(edit: Edit) -> float:
    return edit.agreement * min(1.0, 2 * edit.distance)


def _gain(edit: Edit, summary: EditSummary) -> float:
    """Return how much likelier the heard words are between their neighbours than those that are put in."""
    path, speech = summary.candidate.path, plain_speech(summary.inputs.lexicon.language)
    places = [path.arcs.index(arc) for arc in edit.arcs if arc in path.arcs]
    if not places:
        return 0.0
    words = [token.spelling for token in path.tokens]
    meant = [*words[: places[0]], *summary.meant(edit), *words[places[-1] + 1 :]]
    return sum(speech.surprisals(meant)) - sum(summary.surprisals)


def of_values(summary: EditSummary) -> dict[str, float]:
    """Measure what is left of each value: "desk plan" still names the Desk Lamp, and "floor lamp" does not."""
    compiled, phones = summary.compiled, summary.inputs.phones
    edits = {symbol: edit for edit in summary.edits if edit.distance and not edit.is_hole for symbol in edit.symbols}
    named, unnamed, bare, intact = [0.0], [0.0], [0.0], 0
    for leaves in values_of(summary.candidate.phrase):
        changed = [edits[x.edge.symbol] for x in leaves if evidence(x.edge).replaces and x.edge.symbol in edits]
        kept = [leaf for leaf in leaves if leaf.arcs() and not evidence(leaf.edge).replaces]
        if not changed:
            intact += len(phones([arc for leaf in kept for arc in leaf.arcs()]))
            continue
        doubt = sqrt(sum(edit.distance * edit.agreement for edit in changed))
        counts = [len([*islice(compiled.values_with(leaf.edge.symbol), 2)]) for leaf in kept]
        (named if 1 in counts else unnamed if kept else bare).append(doubt)
    is_repaired = min(1.0, sum(edit.distance for edit in summary.edits))
    worst = max(
        (
            edit.distance * edit.agreement / (1 + len(edit.said))
            for edit in edits.values()
            if summary.gives_a_value(edit)
        ),
        default=0.0,
    )
    return {
        "value changed, that its other words name": max(named),
        "value changed, that its other words do not name": max(unnamed),
        "value changed as a whole": max(bare),
        "worst word of a value": sqrt(worst),
        "values heard as they stand": is_repaired * sqrt(min(16, intact)) / 3,
    }


def ordinariness(edit: Edit, summary: EditSummary) -> float:
    """Return from 0 to 1 how usual the rarest overruled word is, and the words on both sides of it."""
    speech, path = plain_speech(summary.inputs.lexicon.language), summary.candidate.path
    meant = summary.meant(edit)
    rarity = max(map(speech.rarity, [word for word in edit.labels if word not in meant] or edit.labels))
    places = [path.arcs.index(arc) for arc in edit.arcs if arc in path.arcs]
    around = summary.surprisals[places[0] : places[-1] + 2] if places else [rarity]
    surprisal = (rarity + sum(around) / max(1, len(around))) / 2
    return max(0.0, min(1.0, (_ODD + 1 - surprisal) / (_ODD / 2)))


def of_wording(summary: EditSummary) -> dict[str, float]:
    """Measure what was taken for other wording, and how much is left that is the grammar's own."""
    best, compiled, language = summary.candidate, summary.compiled, summary.inputs.lexicon.language
    steps = [(edge, note) for edge, note in best.steps if note.kind == WORDING and note.penalty]
    counts, arcs, wording = (
        Counter(note.strategy for _, note in steps),
        summary.inputs.graph.arcs,
        compiled.vocabulary.wording,
    )
    synonyms = [
        arcs[note.arcs[0]].label for edge, note in steps if note.strategy == SYNONYM.name and edge.symbol != GAP
    ]
    leaves = [leaf for leaf in best.phrase.leaves if leaf.arcs() and leaf.meant.lower() not in wording.light_words]
    has_free_text = any(leaf.edge.symbol == compiled.any_word for leaf in leaves)
    changes = (
        len(synonyms) + counts[IMPLIED.name] + counts[ORDER.name] + counts[INFLECTION.name] + counts[REDUNDANT.name]
    )
    unsaid = [compiled.lexicon.words.get(edge.symbol) for edge, note in steps if not note.arcs and edge.symbol != GAP]
    numbers = {arc.start for arc in arcs if language.is_number(arc.label)}
    is_before_number = (
        edge.end in numbers
        and note.strategy == HARMLESS.name
        and _word_of(note.arcs, edge.symbol, summary) in wording.function_words - wording.determiners
        for edge, note in steps
    )
    is_reworded = float(bool(steps))
    return {
        "cost of the wording": sqrt(best.wording_cost) / 3,
        "synonyms": sqrt(len(synonyms)),
        "synonym that the grammar has": float(any(word in compiled.usage.words for word in synonyms)),
        "inflections": sqrt(counts[INFLECTION.name]),
        "moved phrases": sqrt(counts[ORDER.name]),
        "redundant words": sqrt(counts[REDUNDANT.name]),
        "implied words": sqrt(counts[IMPLIED.name]),
        "part of a name": float(bool(counts[PARTIAL_NAME.name])),
        "verb that was not said": float(any(word and word not in wording.function_words for word in unsaid)),
        "preposition of a number": float(any(is_before_number)),
        "free text, if reworded": is_reworded * has_free_text,
        "free text, if words were changed": has_free_text * sqrt(changes),
        "nothing but values": is_reworded * summary.is_bare,
        "words left over": sqrt(len(summary.leftovers)),
    }


def _word_of(arcs: Sequence[int], symbol: int, summary: EditSummary) -> str:
    return summary.inputs.graph.arcs[arcs[0]].label if arcs else summary.compiled.lexicon.words.get(symbol, "")


def by_input(measured: Mapping[str, float], is_one_string: bool) -> dict[str, float]:
    """Return each measure under two names, one of which is 0: a word that several hypotheses share says more."""
    of_several = {name: value * (not is_one_string) for name, value in measured.items()}
    return of_several | {name + IN_ONE_STRING: value * is_one_string for name, value in measured.items()}
