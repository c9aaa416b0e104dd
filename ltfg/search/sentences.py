"""Reading a forest as whole sentences: how widely to repair, and the candidates of the best derivations."""

from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from math import inf

from lig.kbest import best_derivations
from lig.table import RuleTable
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.meaning import Value
from ltfg.search.as_worded import as_worded, with_words_left_over
from ltfg.search.candidates import Candidate, by_cost, candidate, joined
from ltfg.search.chart_search import Width
from ltfg.search.coordination import coordinated, has_the_conjunction
from ltfg.search.corrections import with_corrections
from ltfg.search.domains import DomainParse, Filled, ForestReader
from ltfg.search.numbers import in_the_order_heard, misreads_a_number
from ltfg.search.readings import one_reading_each
from ltfg.search.rescoring import rescored
from ltfg.search.rewording import Reworder, is_faithful, without_idle_gaps
from ltfg.text.plain_speech import plain_speech
from repair import Strategy
from repair.coordination import COORDINATION
from repair.distance import distance
from repair.spontaneous import SPONTANEOUS

USUAL = Width(11.5, 7.5, crowd=300, inner_beam=7.5, proposers_beam=9.5, rewords=False)
_WIDER = (Width(25.0, 12.0, has_every_tree=True), Width(55.0, 12.0, has_every_tree=True))
STAGES = {
    "usual": (USUAL, Width(12.5, 7.5, crowd=800), *_WIDER),
    # When the first hypothesis parses as it stands, only a near rival can matter.
    "after exact": (Width(7.0, 5.5, rewords=False), *_WIDER),
    # The plain reading would beat whatever a wider search could find.
    "other talk": (Width(8.5, 5.5, crowd=150, inner_beam=6.0, proposers_beam=7.5),),
    # A forced choice must also be right about utterances that would otherwise be refused.
    "forced": (Width(17.0, 12.0, rewords=False), *_WIDER),
}
"""The widths of a repair, which are tried in turn while nothing has parsed."""

_LITTLE_DISSENT = 3.0
"""A vote below this is less than a repair would pay to change one sound."""
_FOREIGN_WORDS = 2
_ORDINARY_WORD = 12.0
_FLUENT = 6.0
"""In nats: the most for one word anywhere, and for each word of a sentence in its place."""
_LITTLE_REPAIR = 5.0
_LITTLE_FOR_A_PHONE = 0.2
_ENOUGH_DERIVATIONS = 16
_MOST_DERIVATIONS = 200
_WORK_OF_A_STEP = 8000
"""Interpreting a word takes about as long as comparing this many pairs of phones."""
_TIDYING = frozenset(strategy.name for strategy in SPONTANEOUS)


class SentenceReader(ForestReader):
    """Ranks by the rules' probabilities, the repairs' costs and the vote; and then by a model's `rerank`."""

    takes_any_words = False

    def __init__(self, rerank: Callable[[list[Candidate]], list[Candidate]] | None = None) -> None:
        self._rerank, self.is_trained = rerank, rerank is not None

    def table(self, compiled: CompiledGrammar) -> RuleTable:
        return compiled.table

    def usable(self, strategies: Sequence[Strategy]) -> Sequence[Strategy]:
        return strategies

    def exact(self, parse: DomainParse) -> list[Candidate]:
        # Where one reading must be chosen, the likeliest few are not enough to choose from.
        has_one_reading = parse.parse_context.compiled.grammar.conventions.has_one_reading
        return _candidates(parse, enough=_MOST_DERIVATIONS if has_one_reading else _ENOUGH_DERIVATIONS)

    def repair(self, parses: Sequence[DomainParse], is_forced: bool, trusts_exact: bool = False) -> list[DomainParse]:
        # A single string that parses as it stands is taken at its word.
        trusts_exact |= parses[0].inputs.is_one_string and any(parse.candidates for parse in parses)
        if trusts_exact or not parses[0].search.strategies:
            return list(parses)
        if parses[0].inputs.is_one_string and any(worded := [*map(as_worded, parses)]):
            return [parse._replace(candidates=candidates) for parse, candidates in zip(parses, worded, strict=True)]
        firsts = [(each, parse) for parse in parses for each in parse.candidates if each.path is parse.inputs.paths[0]]
        if not is_forced and any(_is_undisputed(first, parse, parses) for first, parse in firsts):
            return list(parses)
        is_other_talk = not (is_forced or firsts) and all(map(_is_other_talk, parses))
        stages = STAGES[
            "forced" if is_forced else "after exact" if firsts else "other talk" if is_other_talk else "usual"
        ]
        # Under a bound, another search has an analysis already, and only near rivals are sought.
        is_bounded = parses[0].search.restriction.bound < inf
        reworders = [] if firsts or is_other_talk else [*map(Reworder, parses)]
        loose = [each.accounted() for each in reworders] or [[] for _ in parses]
        if not firsts and not any(has_the_conjunction(each) for more in loose for each in more):
            loose = [more + coordinated(x) for x, more in zip(parses, loose, strict=True)]
        # No wider search is needed where the wording accounts for every word.
        width = _widen(parses, stages[:1] if is_bounded or any(loose) else stages)
        found = [x.candidates + _candidates(x, width.margin) + more for x, more in zip(parses, loose, strict=True)]
        if reworders and not any(_is_plausible(each) for candidates in found for each in candidates):
            if not width.rewords:
                _widen(parses, [width._replace(rewords=True)])
                found = [candidates + _candidates(x, width.margin) for candidates, x in zip(found, parses, strict=True)]
            found = [candidates + coordinated(x, candidates) for candidates, x in zip(found, parses, strict=True)]
            found = [candidates + each.guessed(is_forced) for candidates, each in zip(found, reworders, strict=True)]
        found = list(map(with_corrections, parses, found))
        if parses[0].inputs.is_one_string:
            found = [candidates + with_words_left_over(x) for candidates, x in zip(found, parses, strict=True)]
        for parse, candidates in zip(parses, found, strict=True):
            # Orders that were left untried cast no doubt on a sentence that has every word in its place.
            parse.search.cut_short &= all(each.holes or each.leftovers for each in candidates)
        # An analysis that is of no use must not bound the search for one that is.
        is_usable = any(not (is_forced and each.holes) for candidates in found for each in candidates)
        if not (is_bounded or is_other_talk or is_usable) and any(parse.forest.roots for parse in parses):
            for parse in parses:
                parse.search.repair(_WIDER[0]._replace(beam=max(width.beam, _WIDER[0].beam), margin=inf))
            found = [_candidates(parse) for parse in parses]
        return [parse._replace(candidates=candidates) for parse, candidates in zip(parses, found, strict=True)]

    def rank(self, parse: DomainParse) -> list[Candidate]:
        compiled, exact = parse.parse_context.compiled, [each for each in parse.candidates if each.is_exact]
        # What a hypothesis parses with as free text is the speaker's own wording, whatever it looks like.
        free = {note.arcs[0] for each in exact for edge, note in each.steps if edge.symbol == compiled.any_word}
        candidates = [each for each in parse.candidates if not (_tidies(each, free) or misreads_a_number(each))]
        candidates = without_idle_gaps(candidates) if any(each.wording_cost for each in candidates) else candidates
        if compiled.grammar.conventions.has_one_reading:
            candidates = one_reading_each(candidates, compiled)
        best: dict[Hashable, Candidate] = {}
        for each in by_cost(candidates):
            best.setdefault((_hashable(each.frames), *sorted(slot for slot, _ in each.holes)), each)
        meanings = in_the_order_heard(list(best.values()))
        return by_cost(self._rerank(meanings)) if self._rerank and meanings[1:] else meanings

    def rescored(self, candidates: list[Candidate], heard: object) -> list[Candidate]:
        return rescored(candidates, heard)

    def cost_parts(self, parse: DomainParse, candidate: Candidate) -> dict[str, float]:
        return {
            "rules": candidate.rules_cost,
            "repairs": sum(note.penalty for _, note in candidate.steps if note.strategy),
            "words": sum(note.penalty for _, note in candidate.steps if not note.strategy),
            "vote": candidate.parse_context.vote.cost(joined(candidate.said)),
        }

    def sequences(self, frames: list[Filled], start: str) -> list[list[Filled]]:
        return [frames]


def _is_other_talk(parse: DomainParse) -> bool:
    """Tell whether the best hypothesis is fluent, and has several ordinary words that the grammar has no use for."""
    inputs, vocabulary = parse.inputs, parse.parse_context.compiled.vocabulary
    if inputs.frames or inputs.unit.name != "words":
        return False
    speech, wording = plain_speech(inputs.lexicon.language), vocabulary.wording
    words = [token.spelling for token in inputs.paths[0].tokens]

    def has_a_use(word: str) -> bool:
        meant = (phrase for each in wording.synonyms.get(wording.stem(word), ()) for phrase in each.meant)
        return word in wording.harmless or any(vocabulary.symbols(phrase[-1]) for phrase in meant)

    foreign = [word for word in parse.unknown_words() if not has_a_use(word)]
    foreign = [word for word in foreign if speech.rarity(word) < _ORDINARY_WORD and inputs.agreement([word]) >= 0.5]
    is_fluent = sum(speech.surprisals(words)) < _FLUENT * (len(words) + 1)
    return is_fluent and len(foreign) >= _FOREIGN_WORDS


def _is_plausible(candidate: Candidate) -> bool:
    """Tell whether it departs from its own hypothesis by less than a word that is left over would."""
    parse_context = candidate.parse_context
    heard = parse_context.inputs.phones(candidate.path.arcs)
    departure = candidate.repairs_cost - candidate.wording_cost - parse_context.vote.cost(heard)
    departure -= sum(note.penalty for _, note in candidate.steps if note.strategy == COORDINATION.name)
    return not candidate.holes and departure < max(_LITTLE_REPAIR, _LITTLE_FOR_A_PHONE * len(heard))


def _widen(parses: Sequence[DomainParse], stages: Sequence[Width]) -> Width:
    """Repair at each width until some domain has a parse, and return that width."""
    charts = [parse.search.chart for parse in parses]
    for width in stages:
        # The domain that knows most of the words goes first, and its best parse bounds the others' search.
        for parse in sorted(parses, key=lambda each: len(each.unknown_words())) if parses[1:] else parses:
            parse.search.repair(width, min(chart.best_parse for chart in charts) + width.margin)
        if any(chart.forest.roots or chart.cut_short for chart in charts):
            break
    return width


def _is_undisputed(first: Candidate, own: DomainParse, parses: Sequence[DomainParse]) -> bool:
    """Tell whether the other hypotheses hold too little against an exact first one for a repair to win.

    The vote says nothing of free text, of frames, or of what a model has learned to prefer."""
    compiled, inputs = first.parse_context.compiled, own.inputs
    if inputs.frames or inputs.is_lattice or own.domain.reader.is_trained or own.domain.strategies:
        return False
    if compiled.classes or any(edge.symbol == compiled.any_word for edge, _ in first.steps):
        return False
    words, dissent = {token.spelling for token in first.path.tokens}, first.parse_context.vote.cost(joined(first.said))
    return dissent < _LITTLE_DISSENT and all(_spare_words(parse) <= words for parse in parses)


def _spare_words(parse: DomainParse) -> set[str]:
    """Return the grammar's words in the hypotheses that did not parse: the "lock" of "um lock the door"."""
    parsed = {each.path.rank for each in parse.candidates}
    arcs = {arc for path in parse.inputs.paths if path.rank not in parsed for arc in path.arcs}
    return {parse.inputs.graph.arcs[arc].label for arc in arcs & parse.known_arcs()}


def _candidates(parse: DomainParse, margin: float = inf, enough: int = _ENOUGH_DERIVATIONS) -> list[Candidate]:
    """Interpret the best derivations that the forest has now, and more while all of them have holes."""
    found, budget, allows = [], parse.parse_context.budget, parse.search.restriction.allows
    derivations = islice(best_derivations(parse.forest, margin, distinct=True), _MOST_DERIVATIONS)
    for count, (_, derivation) in enumerate(derivations, 1):
        each = candidate(derivation, parse.parse_context)
        if not is_invented(each) and is_faithful(each):
            found.append(each)
        budget.spend(_WORK_OF_A_STEP * len(each.steps))
        if budget.is_spent or (count >= enough and not all(each.holes for each in found)):
            break
    allowed = list(filter(allows, found)) if allows else found
    # A mask knows nothing of order, so the likeliest few may all be in a wrong one.
    if found and not allowed and enough < _MOST_DERIVATIONS:
        return _candidates(parse, margin, _MOST_DERIVATIONS)
    return allowed


def is_invented(each: Candidate) -> bool:
    """Tell whether a value hangs on a word that nothing supports: every hypothesis is as near without that word."""
    said, budget = each.said, each.parse_context.budget
    for place, (edge, note) in enumerate(each.steps):
        if note.replaces and said[place] and edge.symbol not in each.parse_context.compiled.vocabulary.dispensable:
            whole, without = joined(said), joined(said[:place] + said[place + 1 :])
            for heard, _ in each.parse_context.vote.voters:
                budget.spend(2 * len(whole) * len(heard))
                # Once the budget is spent nothing is accepted, and a doubtful analysis is better than none.
                if budget.is_spent or distance(whole, heard) < distance(without, heard):
                    break
            else:
                return True
    return each.phrase.is_invented or each.phrase.cuts_a_word()


def _tidies(candidate: Candidate, arcs: set[int]) -> bool:
    return any(note.strategy in _TIDYING and not arcs.isdisjoint(note.arcs) for _, note in candidate.steps)


def _hashable(value: Value) -> Hashable:
    if isinstance(value, dict):
        return frozenset((name, _hashable(part)) for name, part in value.items())
    return tuple(map(_hashable, value)) if isinstance(value, list) else (value, isinstance(value, bool))
