"""Two intents that share a sentence.

Whether two context-free languages meet cannot be decided, so this looks where they can: it draws sentences of one
intent from the words that the other has too, and parses them.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ltfg.authoring.checks.probing import Probe
from ltfg.authoring.checks.problem import Problem, beside
from ltfg.authoring.checks.vocabularies import Vocabularies
from ltfg.authoring.generation.derivations import DerivationSampler

_MOST_PARSES = 400
_MOST_DRAWS = 1500
_OVERDRAFT = 3
"""How many times those may be spent on giving each template one turn against each intent."""
_MOST_TURNS = 200
_CODE = "shared-sentence"


class _Trial(NamedTuple):
    rule: int
    rivals: int
    """The templates of one other intent."""
    intents: frozenset[str]
    drawing: DerivationSampler


def shared_sentences(probe: Probe) -> Iterator[Problem]:
    if len(probe.compiled.grammar.intents()) < 2:
        return
    vocabularies, reported, parsed = Vocabularies(probe), set[frozenset[str]](), set[str]()
    trials = list(_trials(probe, vocabularies))
    for number, trial in enumerate(trials[at % len(trials)] for at in range(_MOST_TURNS * len(trials))):
        spent = max(len(parsed) / _MOST_PARSES, probe.draws / _MOST_DRAWS)
        if number >= len(trials) and spent >= 1:
            return
        if spent >= _OVERDRAFT and (tree := probe.compiled.origins[trial.rule].tree):
            message = "too many intents are alike, so from here on they were not all compared"
            yield Problem("warning", _CODE, message, "mend the overlaps above, or check in parts", tree.place)
            return
        if trial.intents in reported or not (sentence := probe.draw(trial.drawing, trial.rule)):
            continue
        if sentence.text in parsed or not vocabularies.taking(sentence.derivations[0]) & trial.rivals:
            continue
        parsed.add(sentence.text)
        ours = sentence.frames[0]["intent"]
        for frame, derivation in probe.readings(sentence.text, sentence):
            if len(both := frozenset([ours, frame["intent"]])) == 2 and both not in reported:
                reported.add(both)
                place, other = probe.place_of(sentence.derivations[0]), probe.place_of(derivation)
                message = f"'{ours}' and '{frame['intent']}'{beside(other, place)} share \"{sentence.text}\""
                yield Problem("warning", _CODE, message, "reword one, or tell them apart by context", place)


def _trials(probe: Probe, vocabularies: Vocabularies) -> Iterator[_Trial]:
    origins = probe.compiled.origins
    intents = [tree.meaning.intent for rule in probe.first_rules if (tree := origins[rule].tree)]
    drawing_for = cache(lambda rivals: probe.drawing(lambda rule: bool(vocabularies.spelling[rule] & rivals)))
    for ours, rule in enumerate(probe.first_rules):
        by_intent = defaultdict[str, int](int)
        for theirs in vocabularies.meeting(ours):
            # Where the intent comes from a word below, even one tree may give a sentence two.
            if intents[ours] != intents[theirs] or not intents[ours]:
                by_intent[intents[theirs]] |= 1 << theirs
        for intent, rivals in by_intent.items():
            yield _Trial(rule, rivals, frozenset([intents[ours], intent]), drawing_for(rivals))
