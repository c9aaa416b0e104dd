"""The second search and ranking, which a dialogue state calls for.

The whole grammar is searched first, as with no state. A recognizer that is given only the active rules turns any
other command into one of them; here that command is found, and refused.

If the best reading is not active, a second search runs under a mask. The same words may then have an active reading.
Otherwise a doubtful best reading yields to an active one within `INACTIVE` nats, and a sure one is refused.
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from ltfg.decisions.dialogue.states import State
from ltfg.search.candidates import Candidate, by_cost
from ltfg.search.chart_search import Restriction
from ltfg.search.sentences import USUAL
from ltfg.search.stages import Ranking, rank

UNEXPECTED = 3.0
"""In nats, for a reading that is not expected: it is taken to be a twentieth as likely."""
INACTIVE = 2.0
"""For a rival that is not active. It is low, since that is never acted on, and can only stop another."""


def second_pass(state: State, first: Ranking, is_forced: bool, heard: object) -> Ranking:
    """Search again within each part of the state that does not allow the best meaning, and rank all at its costs."""
    plain, parses, reader = first.candidates, first.parses, first.parses[0].domain.reader
    best = next((each for each in plain if not each.holes), plain[0]) if is_forced else plain[0]
    is_as_written = parses[0].inputs.is_one_string and best.is_exact
    more, cut_short = list[Candidate](), first.cut_short
    for selection in state:
        if selection and not selection.allows(best):
            must_choose = is_forced and selection is state.active
            # A reading that is far behind the best of all could not win, unless a choice is forced.
            bound = inf if must_choose else min(parse.search.chart.best_parse for parse in parses) + USUAL.margin
            limits = {name: Restriction(mask, bound, selection.allows) for name, mask in selection.masks.items()}
            strict = [x.domain.parse_strictly(x.parse_context, x.strategies, limits[x.domain.name]) for x in parses]
            within = rank(reader.repair(strict, must_choose, trusts_exact=is_as_written and not must_choose))
            more += filter(selection.allows, within.candidates)
            cut_short |= within.cut_short
    known = {_key(each, state) for each in first.unrescored}
    new = list({key: each for each in more[::-1] if (key := _key(each, state)) not in known}.values())[::-1]
    active, rivals = _parted(reader.rescored(first.unrescored + new, heard) if new else plain, state)
    return first._replace(candidates=active, inactive=rivals, stateless=plain, cut_short=cut_short)


def _parted(candidates: Sequence[Candidate], state: State) -> tuple[list[Candidate], list[Candidate]]:
    """Return the active meanings and their inactive rivals, at the costs that the state gives them."""
    active, rivals, as_expected = list[Candidate](), list[Candidate](), set[object]()
    verdicts = [_verdicts(each, state) for each in candidates]
    for each, verdict in zip(candidates, verdicts, strict=True):
        if all(verdict) and not each.holes and each.parse_context.compiled.grammar.conventions.has_one_reading:
            as_expected.add(each.sentence)
    for each, (is_active, is_expected) in zip(candidates, verdicts, strict=True):
        # Where a sentence has one reading alone, that is the expected one.
        if is_expected or each.sentence not in as_expected:
            cost = each.cost + UNEXPECTED * (not is_expected) + INACTIVE * (not is_active)
            (active if is_active else rivals).append(replace(each, cost=cost))
    # Another reading of the very words of an active sentence is no rival: a state is there to choose between them.
    spoken = {each.sentence for each in active if not each.holes}
    return _in_order(active), _in_order([each for each in rivals if each.sentence not in spoken])


def _in_order(candidates: list[Candidate]) -> list[Candidate]:
    """Keep the cheapest for each meaning, since one meaning may be said in an expected order and in another."""
    best: dict[str, Candidate] = {}
    for each in by_cost(candidates):
        best.setdefault(_meaning(each), each)
    return list(best.values())


def _verdicts(candidate: Candidate, state: State) -> tuple[bool, ...]:
    return tuple(selection is None or selection.allows(candidate) for selection in state)


def _meaning(candidate: Candidate) -> str:
    holes = sorted(slot for slot, _ in candidate.holes)
    return json.dumps([candidate.parse_context.domain, candidate.frames, holes], sort_keys=True, default=repr)


def _key(candidate: Candidate, state: State) -> tuple[str, tuple[bool, ...]]:
    return _meaning(candidate), _verdicts(candidate, state)
