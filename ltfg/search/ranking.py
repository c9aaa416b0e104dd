"""Meanings in order: by the rules' probabilities, the repairs' costs, and the vote of all the hypotheses."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from math import inf

from lig.forest import Forest
from lig.kbest import best_derivations
from lig.rules import GAP
from ltfg.grammar.meaning import Value
from ltfg.search.candidates import Candidate, ParseContext, candidate, joined
from ltfg.search.readings import one_reading_each
from repair.distance import distance
from repair.spontaneous import SPONTANEOUS

_ENOUGH_DERIVATIONS = 16
_MOST_DERIVATIONS = 200
_WORK_OF_A_STEP = 8000
"""Interpreting a word takes about as long as comparing this many pairs of phones."""
_TIDYING = frozenset(strategy.name for strategy in SPONTANEOUS)


@dataclass(frozen=True, slots=True)
class Ranking:
    forest: Forest
    parse_context: ParseContext

    def candidates(self, margin: float = inf, enough: int = _ENOUGH_DERIVATIONS) -> list[Candidate]:
        """From the best derivations that the forest has now. It looks further while all of them have holes."""
        found = []
        derivations = islice(best_derivations(self.forest, margin, distinct=True), _MOST_DERIVATIONS)
        for count, (_, derivation) in enumerate(derivations, 1):
            each = candidate(derivation, self.parse_context)
            if not self._is_invented(each) and not _trims(each, self.parse_context.compiled.any_word):
                found.append(each)
            self.parse_context.budget.spend(_WORK_OF_A_STEP * len(each.steps))
            if self.parse_context.budget.is_spent or (count >= enough and not all(each.holes for each in found)):
                break
        return found

    def exact(self) -> list[Candidate]:
        """Of a strict parse. Where one reading must be chosen, the likeliest few are not enough to choose from."""
        has_one_reading = self.parse_context.compiled.grammar.conventions.has_one_reading
        return self.candidates(enough=_MOST_DERIVATIONS if has_one_reading else _ENOUGH_DERIVATIONS)

    def meanings(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """The best candidate for each distinct meaning, best first."""
        # What a hypothesis parses with as free text is the speaker's own wording, whatever it looks like.
        any_word = self.parse_context.compiled.any_word
        free = {
            note.arcs[0] for each in candidates if each.is_exact for edge, note in each.steps if edge.symbol == any_word
        }
        candidates = [each for each in candidates if not _tidies(each, free)]
        if self.parse_context.compiled.grammar.conventions.has_one_reading:
            candidates = one_reading_each(candidates, self.parse_context.compiled)
        best: dict[Hashable, Candidate] = {}
        for each in sorted(candidates, key=lambda each: round(each.cost, 9)):
            best.setdefault((_hashable(each.frames), *sorted(slot for slot, _ in each.holes)), each)
        weights, meanings = self.parse_context.compiled.learned.weights, list(best.values())
        if not weights or not meanings[1:]:
            return meanings
        from ltfg.search.weights.sentences import reranked

        return reranked(meanings, weights)

    def _is_invented(self, each: Candidate) -> bool:
        """Whether a value hangs on a word that nothing supports: every hypothesis is as near without that word."""
        said, budget = each.said, self.parse_context.budget
        for place, (edge, note) in enumerate(each.steps):
            if note.replaces and said[place] and edge.symbol not in self.parse_context.compiled.vocabulary.dispensable:
                whole, without = joined(said), joined(said[:place] + said[place + 1 :])
                for heard, _ in self.parse_context.vote.voters:
                    budget.spend(2 * len(whole) * len(heard))
                    # Once the budget is spent nothing is accepted, and a doubtful analysis is better than none.
                    if budget.is_spent or distance(whole, heard) < distance(without, heard):
                        break
                else:
                    return True
        return each.phrase.is_invented or each.phrase.cuts_a_word()


def _tidies(candidate: Candidate, arcs: set[int]) -> bool:
    return any(note.strategy in _TIDYING and not arcs.isdisjoint(note.arcs) for _, note in candidate.steps)


def _trims(candidate: Candidate, any_word: int) -> bool:
    """Whether a repair takes words off the front of free text."""
    return any(
        note.strategy and edge.symbol == GAP and edge.start > 0 and following.edge.symbol == any_word
        for (edge, note), following in pairwise(candidate.steps)
    )


def _hashable(value: Value) -> Hashable:
    if isinstance(value, dict):
        return frozenset((name, _hashable(part)) for name, part in value.items())
    return tuple(map(_hashable, value)) if isinstance(value, list) else (value, isinstance(value, bool))
