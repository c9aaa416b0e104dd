"""Numbers in ranking: the readings of one that are ruled out, and the recognizer's say between two."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from lig.derivation import Derivation, walk
from lig.rules import GAP
from ltfg.grammar.meaning import Value
from ltfg.search.candidates import Candidate, by_cost
from ltfg.search.interpretation import Interpreter, Phrase
from ltfg.search.typography import written_word
from ltfg.text.language import Language
from repair.jokers import evidence
from repair.spontaneous import DISFLUENCY


def misreads_a_number(candidate: Candidate) -> bool:
    """Tell whether it parts a number's digits, joins two numbers, or takes a piece of an amount for a pause."""
    checks = (_parts_digits, _joins_a_clock_time, _pauses_in_an_amount, _respells_a_code)
    return any(check(candidate) for check in checks)


def in_the_order_heard(meanings: list[Candidate]) -> list[Candidate]:
    """Lead with the numbers that most of the vote heard, among meanings that differ from the best in nothing else.

    By sound alone "fourteen" beats "forty" from either place in a list, as a sound is more often lost than made up.
    The two trade costs, so the choice stays as doubtful as it was.
    """
    shape = _without_numbers(meanings[0].frames) if meanings[1:] else None
    if shape is None or shape == meanings[0].frames:
        return meanings
    best, inputs = meanings[0], meanings[0].parse_context.inputs
    language = inputs.lexicon.language
    heard = [(_number_words((word for word, _, _ in path.tokens), language), path.share) for path in inputs.paths]

    def share(candidate: Candidate) -> float:
        said = _number_words((leaf.meant for leaf in candidate.phrase.leaves), language)
        return sum(share for words, share in heard if said and words == said)

    rivals = [each for each in meanings if not each.holes and _without_numbers(each.frames) == shape]
    first = max(rivals, key=share, default=best)
    if share(first) <= share(best):
        return meanings
    others = [each for each in meanings[1:] if each is not first]
    return by_cost([replace(first, cost=best.cost), replace(best, cost=first.cost), *others])


def _without_numbers(value: Value) -> Value:
    if isinstance(value, dict):
        return {name: _without_numbers(part) for name, part in value.items()}
    if isinstance(value, list):
        return [*map(_without_numbers, value)]
    return None if type(value) in (int, float) else value


def _number_words(tokens: Iterable[str], language: Language) -> list[str]:
    return [word for token in tokens if token for word in language.said_as(token.lower()) if language.is_number(word)]


def _parts_digits(candidate: Candidate) -> bool:
    """Digits may be read as words, and as a row of digits within one value: "730" is a time, and "25:00" is none."""
    inputs = candidate.parse_context.inputs
    language, arcs = inputs.lexicon.language, inputs.graph.arcs
    read = [arc for _, note in candidate.steps if not note.strategy for arc in note.arcs]
    digits = {arc for arc in read if arcs[arc].label[-1].isdigit()}
    for arc in (arc for arc in digits if read.count(arc) > 1):
        value = language.numeric_value(arcs[arc].label)
        words = [leaf.meant for leaf in candidate.phrase.leaves if arc in leaf.arcs()]
        is_a_row = not arcs[arc].label.isdecimal() or tuple(words) != language.said_as(arcs[arc].label)
        for sentence in candidate.sentences:
            for phrase, parts in _partings(sentence, arc):
                if value is None or phrase.values == [float(value)]:
                    break
                joins_others = any(_arcs_of(part) & (digits - {arc}) for _, part in parts)
                is_two_slots = phrase is sentence and len({slot for slot, _ in parts}) == len(parts) == 2
                if joins_others or is_two_slots or (phrase is sentence and not is_a_row):
                    return True
    return False


def _respells_a_code(candidate: Candidate) -> bool:
    """Text that is joined from digits has them as they were written: as words, "007" is "seven" and "40 6" is 46."""
    compiled, arcs = candidate.parse_context.compiled, candidate.parse_context.inputs.graph.arcs
    if not any(arcs[arc].label.isdecimal() for _, note in candidate.steps for arc in note.arcs):
        return False
    nodes = [candidate.derivation]
    for node in nodes:
        if not isinstance(node, Derivation):
            continue
        tree = compiled.origins[node.rule].tree
        if tree is None or not tree.meaning.joins():
            nodes += node.children
            continue
        notes = (evidence(x) for x in walk(node) if not isinstance(x, Derivation) and x.symbol != GAP)
        labels = [arcs[arc].label for arc in dict.fromkeys(arc for x in notes if not x.strategy for arc in x.arcs)]
        phrase = Interpreter(compiled, partial(written_word, candidate.parse_context.inputs, candidate.path)).phrase(
            node
        )
        written = [label for label in labels if label.isascii() and label.isdecimal()]
        if isinstance(text := phrase.value(), str) and not _has_in_order(text, written):
            return True
    return False


def _has_in_order(text: str, parts: Iterable[str]) -> bool:
    for part in parts:
        if part not in text:
            return False
        text = text[text.index(part) + len(part) :]
    return True


def _joins_a_clock_time(candidate: Candidate) -> bool:
    """As words, "20:05" is "twenty five". Digits that begin with a zero end no number."""
    arcs = candidate.parse_context.inputs.graph.arcs
    language = candidate.parse_context.inputs.lexicon.language
    for before, leaf in pairwise(candidate.phrase.leaves):
        labels = [arcs[arc].label for each in (before, leaf) for arc in each.arcs()]
        if len(labels) == 2 and "".join(labels).isdecimal() and labels[1][0] == "0" and len(labels[1]) == 2:
            whole = language.said_as(str(int(labels[0]) + int(labels[1])))
            if (before.meant, leaf.meant) == whole:
                return True
    return False


def _partings(phrase: Phrase, arc: int) -> Iterator[tuple[Phrase, list[tuple[str, Phrase]]]]:
    """Yield the smallest phrase that holds a heard word, if several of its slots have a part of it, and those slots."""
    parts = [(slot, filler) for slot, filler in phrase.fillers if arc in _arcs_of(filler)]
    if len(parts) == 1:
        yield from _partings(parts[0][1], arc)
    elif parts:
        yield phrase, parts


def _arcs_of(phrase: Phrase) -> set[int]:
    return {arc for leaf in phrase.leaves for arc in leaf.arcs()}


def _pauses_in_an_amount(candidate: Candidate) -> bool:
    """The "oh" of "point oh five" is a zero, and the "mm" of "20 mm" a unit."""
    if candidate.is_exact:
        return False
    inputs = candidate.parse_context.inputs
    language, path = inputs.lexicon.language, candidate.path
    words = [token.spelling for token in path.tokens]
    pauses = [note for edge, note in candidate.steps if edge.symbol == GAP and note.strategy == DISFLUENCY.name]
    zeros, points = language.numbers.get("zeros", ()), language.numbers.get("points", ())
    for place in (path.arcs.index(arc) for note in pauses for arc in note.arcs if arc in path.arcs[1:]):
        before, word, after = words[place - 1], words[place], "".join(words[place + 1 : place + 2])
        is_in_a_number = language.is_number(before) and bool(after) and (language.is_number(after) or after in zeros)
        if word in zeros and (is_in_a_number or before in points):
            return True
        if language.unit(word) and language.is_number(before) and not language.unit(after):
            return True
    return False
