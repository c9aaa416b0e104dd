"""Different meanings that are one slight sound apart.

The plain entries of a list are all compared. Entries that are templates, and whole sentences, are sampled.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from lig.derivation import Derivation, Edge, walk
from lig.rules import CLASH
from ltfg.authoring.checks.probing import Probe
from ltfg.authoring.checks.problem import Problem, beside
from ltfg.authoring.examples.example import Accepted
from ltfg.authoring.examples.notation import written_expectation, written_value
from ltfg.authoring.generation.sentences import Sentence
from ltfg.errors import Place
from ltfg.grammar.graphs import reachable
from ltfg.grammar.meaning import Value, comparable
from ltfg.grammar.trees import NGRAM, Anchor
from ltfg.text.tokens import spelling, tokenize
from repair.distance import distance
from repair.jokers import Phones

DANGEROUS = 0.55
"""In whole confusions. It takes in one lost consonant, or one that differs only in its voicing or its place."""
_DRAWS_FOR_A_VALUE = 12
_ENOUGH_SENTENCES = 1500
_SENTENCES_FOR_A_PAIR = 4
_MOST_PARSES = 400
_CODE = "sounds-alike"


class _Entry(NamedTuple):
    text: str
    words: tuple[str, ...]
    value: Value
    has_value: bool
    """Or else its words are its value."""
    derivation: Derivation
    place: Place


def sounding_alike(probe: Probe) -> Iterator[Problem]:
    reported = set[frozenset[str]]()
    yield from _values(probe, reported)
    yield from _sentences(probe, reported)


def _values(probe: Probe, reported: set[frozenset[str]]) -> Iterator[Problem]:
    """Report a slot's phrases that sound like an earlier phrase of their category. Adds their words to `reported`."""
    compiled, seen = probe.compiled, set[frozenset[object]]()
    # A pair is reported where it is written, and not again by the categories above.
    for entries in sorted(_entries_by_category(probe), key=_longest):
        nearest: dict[int, tuple[float, int]] = {}
        for later, earlier, apart in _near([_sounds(probe, entry.words) for entry in entries]):
            one, other = entries[later], entries[earlier]
            features = compiled.features.unify(
                compiled.agreement_check, one.derivation.features, other.derivation.features
            )
            is_told_apart = features[0] == CLASH and one.words == other.words
            is_repetition = one.words != other.words and set(one.words) == set(other.words)
            if comparable(one.value) != comparable(other.value) and not is_told_apart and not is_repetition:
                nearest[later] = min((apart, earlier), nearest.get(later, (apart, earlier)))
        for later, (_, earlier) in nearest.items():
            one, other = entries[later], entries[earlier]
            words = frozenset(one.words) ^ frozenset(other.words)
            keys = {frozenset([one.place, other.place, words]), frozenset([one.words, other.words])}
            if seen.isdisjoint(keys):
                message = f'"{one.text}" sounds like "{other.text}"'
                if one.words == other.words:
                    message = f'"{one.text}" means both {written_value(one.value)} and {written_value(other.value)}'
                message += beside(other.place, one.place)
                yield Problem("warning", _CODE, message, "rename one, or give both the same value", one.place)
            seen |= keys
            reported.add(words)


def _longest(entries: Sequence[_Entry]) -> int:
    return max((len(entry.words) for entry in entries), default=0)


def _entries_by_category(probe: Probe) -> Iterator[list[_Entry]]:
    """Yield each category's phrases. Those with no value count only if they spell a slot's, unlike "o'clock"."""
    compiled, table = probe.compiled, probe.compiled.table
    names = (name for name in compiled.valued - probe.ranges if not name.startswith(NGRAM))
    sites = sorted({*map(compiled.site, names), *probe.tags})
    entries = {site: _entries(probe, site) for site in sites}
    slotted = {site.category for tree in probe.compiled.grammar.trees for site in tree.sites() if site.slot}

    def below(site: int) -> list[int]:
        steps = [step for entry in entries.get(site, ()) if not entry.has_value for step in walk(entry.derivation)]
        return [table.left[step.rule] for step in steps if isinstance(step, Derivation)]

    reached = set(reachable([*map(compiled.site, slotted), *probe.tags], below))
    return ([entry for entry in entries[site] if entry.has_value or site in reached] for site in sites)


def _entries(probe: Probe, site: int) -> list[_Entry]:
    """List a site's phrases, or some; but no free text and no number of a range, which nobody can rename."""
    entries, words = {}, probe.compiled.lexicon.words
    for rule in probe.freely.rules(site):
        is_plain = all(child in words for child in probe.agreement.children[rule])
        for derivation in probe.freely.parses(rule, 1 if is_plain else _DRAWS_FOR_A_VALUE):
            if not (phrase := probe.speaker.phrase(derivation)) or not phrase.leaves:
                continue
            if all(leaf.edge.symbol in words and leaf.tree.root.category not in probe.ranges for leaf in phrase.leaves):
                text, value = phrase.text(), phrase.value()
                spelled, place = tuple(token.spelling for token in tokenize(text)), phrase.leaves[0].tree.place.at(text)
                entry = _Entry(text, spelled, value, bool(phrase.values or phrase.slots), derivation, place)
                entries[spelled, comparable(value), derivation.features] = entry
    return list(entries.values())


def _sentences(probe: Probe, reported: set[frozenset[str]]) -> Iterator[Problem]:
    """Report sentences that mean something else when one word is swapped for a sound-alike."""
    lexicon = probe.compiled.lexicon
    words = list(dict.fromkeys(lexicon.words.values()))
    trees = [tree for tree in probe.compiled.grammar.trees if tree.root.category in probe.ranges]
    numbers = {spelling(leaf.word) for tree in trees for leaf in tree.frontier() if isinstance(leaf, Anchor)}
    numbers.update(filter(lexicon.language.is_number, words))
    pairs = [
        (words[later], words[earlier])
        for later, earlier, _ in _near([lexicon.pronounce(word) for word in words])
        if frozenset([words[later], words[earlier]]) not in reported
        if not {words[later], words[earlier]} <= numbers
    ]
    if not pairs:
        return
    rounds = max(1, (_ENOUGH_SENTENCES - len(probe.drawn)) // (len(probe.first_rules) + 1))
    for rule in probe.first_rules * rounds:
        probe.draw(probe.freely, rule)
    having = defaultdict[str, dict[int, Sentence]](dict)
    for sentence in sorted(probe.drawn.values(), key=lambda each: len(each.text)):
        if not any(isinstance(x, Edge) and x.symbol == probe.compiled.any_word for x in walk(sentence.derivations[0])):
            for token in tokenize(sentence.text):
                having[token.spelling].setdefault(sentence.derivations[0].rule, sentence)
    trials = [
        (turn, word, other, sentence)
        for pair in pairs
        # The rarer word has fewer places to try, and a number has no place in the file.
        for word, other in [sorted(pair, key=lambda each: (each in numbers, len(having[each])))]
        for turn, sentence in enumerate(list(having[word].values())[:_SENTENCES_FOR_A_PAIR])
    ]
    for _, word, other, sentence in sorted(trials, key=lambda trial: trial[0])[:_MOST_PARSES]:
        if frozenset([word, other]) not in reported and (problem := _swapped(probe, sentence, word, other)):
            reported.add(frozenset([word, other]))
            yield problem


def _swapped(probe: Probe, sentence: Sentence, word: str, other: str) -> Problem | None:
    token = next(token for token in tokenize(sentence.text) if token.spelling == word)
    text, words = (
        sentence.text[: token.start] + other + sentence.text[token.end :],
        probe.compiled.lexicon.words,
    )
    readings = probe.readings(text, sentence)
    if any(frame in sentence.frames for frame, _ in readings):
        return None
    for frame, derivation in readings:
        if any(isinstance(step, Edge) and words.get(step.symbol) == other for step in walk(derivation)):
            phrase = probe.speaker.phrase(sentence.derivations[0])
            leaves = [leaf for leaf in phrase.leaves if words.get(leaf.edge.symbol) == word] if phrase else []
            place = leaves[0].tree.place.at(word) if leaves else probe.place_of(sentence.derivations[0])
            ours, theirs = (written_expectation(Accepted(frames)) for frames in (sentence.frames, [frame]))
            message = f'"{sentence.text}" sounds like "{text}", but one is {ours} and the other {theirs}'
            return Problem("warning", _CODE, message, f"use another word for '{word}' or for '{other}'", place)
    return None


def _sounds(probe: Probe, words: Sequence[str]) -> Sequence[Phones]:
    pronounce = probe.compiled.lexicon.pronounce
    return pronounce(words[0]) if len(words) == 1 else [tuple(chain(*(pronounce(word)[0] for word in words)))]


def _near(sounds: Sequence[Sequence[Phones]]) -> Iterator[tuple[int, int, float]]:
    """Yield the pairs of items that sound dangerously near. Only pairs that are one phone apart are measured."""
    index = defaultdict[Phones, list[int]](list)
    for later, ways in enumerate(sounds):
        keys = {phones[:cut] + phones[cut + 1 :] for phones in ways for cut in range(len(phones) + 1)}
        for earlier in sorted({earlier for key in keys for earlier in index[key]}):
            apart = min(min(distance(x, y), distance(y, x)) for x in ways for y in sounds[earlier])
            if apart <= DANGEROUS:
                yield later, earlier, apart
        for key in keys:
            index[key].append(later)
