"""One reading for a sentence that parses in several ways, in the order of hassil's `recognize_best`.

That prefers the longest `name`, the fewest wildcards, the most literal text and the least wildcard text, and then goes
by the intent's name and the order of the file. A custom sentence that was merged into a built-in grammar goes first.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lig.derivation import Derivation, walk
from lig.rules import GAP
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL
from ltfg.grammar.trees import CUSTOM
from ltfg.search.candidates import Candidate
from ltfg.search.typography import WrittenWord

_PREFERRED_SLOT = "name"


def one_reading_each(candidates: Sequence[Candidate], compiled: CompiledGrammar) -> list[Candidate]:
    """Keep one reading of each sentence, at the cost of its cheapest, so that ambiguity does not count against it."""
    as_heard = {candidate.sentence for candidate in candidates if candidate.is_exact}
    sentences: dict[object, list[Candidate]] = {}
    for candidate in candidates:
        if candidate.is_exact:
            sentences.setdefault(candidate.path.rank, []).append(candidate)
        elif (sentence := candidate.sentence) not in as_heard:
            key = id(candidate) if candidate.holes else (sentence, round(candidate.wording_cost, 6))
            sentences.setdefault(key, []).append(candidate)
    return [_preferred(rivals, compiled) if rivals[1:] else rivals[0] for rivals in sentences.values()]


def _preferred(rivals: Sequence[Candidate], compiled: CompiledGrammar) -> Candidate:
    kept = min(rivals, key=lambda rival: _precedence(rival, compiled))
    return replace(kept, cost=min(rival.cost for rival in rivals))


def _precedence(candidate: Candidate, compiled: CompiledGrammar) -> tuple[object, ...]:
    phrase, rules = candidate.phrase, compiled.table
    steps = [node for node in walk(candidate.derivation) if isinstance(node, Derivation)]
    respelling = sum(step.cost - rules.cost[step.rule] for step in steps)
    respelling += sum(note.penalty for edge, note in candidate.steps if edge.symbol != compiled.any_word)
    free_text, name = [], None
    for slot, filler in phrase.fillers:
        if any(isinstance(piece, WrittenWord) for piece in filler.pieces):
            free_text.append(filler.text())
        elif slot == _PREFERRED_SLOT:
            name = filler.text()
    return (
        respelling > 1e-6 or _trims_free_text(candidate, compiled),
        not (compiled.grammar.built_in and phrase.notes.get("metadata", {}).get(CUSTOM)),
        -len(name or ""),
        len(free_text),
        -phrase.literal,
        sum(map(len, free_text)),
        phrase.intent,
        [step.rule for step in steps if rules.left[step.rule] != GOAL],  # the order of the file
    )


def _trims_free_text(candidate: Candidate, compiled: CompiledGrammar) -> bool:
    """Tell whether it skips a word that free text at either end of the sentence could have kept."""
    symbols = [edge.symbol for edge, _ in candidate.steps]
    return any(
        set(symbols[:place]) == {GAP} or set(symbols[place:]) == {compiled.any_word}
        for place, pair in enumerate(pairwise(symbols), 1)
        if pair == (GAP, compiled.any_word)
    )
