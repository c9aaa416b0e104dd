"""An N-best list or a lattice as a graph of tokens, with the few paths that vote for it, and its times."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import islice
from math import exp, inf, log
from operator import itemgetter
from typing import NamedTuple

from lig.determinize import determinized
from lig.graph import Arc, Graph, merge_paths
from lig.paths import Route, best_route, best_routes, drawn_routes, normalized, pruned
from ltfg.errors import InputError
from ltfg.limits import MOST_ARCS_IN_A_ROW, MOST_LETTERS, MOST_LETTERS_IN_A_LATTICE, MOST_WORDS
from ltfg.recognizers.recognitions import Hypothesis, Lattice, LatticeArc, TimedWord
from ltfg.text.tokens import Token, is_unspaced
from ltfg.text.units import Unit
from repair import costs
from repair.vote import hypothesis_costs, soft_min

MOST_PATHS = 50
"""Only the best of a longer list are searched, and vote."""
MOST_SEARCHED_WORDS = 2_000
MOST_SEARCHED_LETTERS = 20_000
"""In all the hypotheses together."""
SPARE_ARCS = 70
"""How many arcs of a lattice are kept beside its best path."""

_MOST_READ = 500_000
"""The characters in which distinct hypotheses are sought."""
_ARCS_BEFORE_MERGING = 12
"""For each that is kept: a lattice has each word many times over, at slightly different times."""
_LEAST_POSTERIOR = 0.003
_BEST_PATHS = 7
_DRAWN_PATHS = 12
_LONGEST_UNFOLDED = 100
_LONGEST_PERIOD = 50
_LEAST_ROUNDS = 3
_LEAST_KEPT = 16
"""With fewer words left of a loop, some other repair would explain it more cheaply."""
_TOO_LONG = f"over {MOST_WORDS} words or {MOST_LETTERS:,} characters long"

Span = tuple[float, float]


class Path(NamedTuple):
    """All the hypotheses that have the same words, under the best of them."""

    rank: int
    text: str
    tokens: list[Token]
    cost: float
    arcs: list[int]
    share: float = 0.0
    """Of the vote. One that was drawn from a lattice also stands for those that were not."""
    folds: tuple[int, ...] = ()
    """The places of the tokens that stand for the rest of a loop."""


class Transcription(NamedTuple):
    graph: Graph
    paths: list[Path]
    """The best first."""
    silence: list[float]
    """The cost of the hypothesis that nothing was said, if there is one."""
    times: Mapping[int, Span]
    """By arc."""
    texts: Sequence[str] | None = None
    """For a lattice, each arc as it was written. Its graph is `normalized`, and has more paths than are listed."""
    is_partial: bool = False
    """Whether a hypothesis was left out that scores as well as the best."""


def from_hypotheses(hypotheses: Sequence[Hypothesis], unit: Unit, folds_loops: bool = False) -> Transcription:
    paths, is_partial = _distinct(hypotheses, unit, folds_loops)
    spoken = [path for path in paths if path.tokens]
    graph, routes = merge_paths(
        [[token.spelling for token in path.tokens] for path in spoken], [x.cost for x in spoken]
    )
    spoken = [
        Path(rank, text, tokens, cost, route, exp(-cost), folds)
        for (rank, text, tokens, cost, _, _, folds), route in zip(spoken, routes, strict=True)
    ]
    times: dict[int, Span] = {}
    for path in reversed(spoken):
        if timed := hypotheses[path.rank].words:
            times |= _times(path, timed, unit)
    return Transcription(graph, spoken, [path.cost for path in paths if not path.tokens], times, None, is_partial)


def from_lattice(lattice: Lattice, unit: Unit) -> Transcription:
    arcs = sorted(lattice.arcs, key=itemgetter(0))
    if not arcs:
        return from_hypotheses([Hypothesis("")], unit)
    # One with few paths is weighed as their list would be, and kept whole.
    is_dense = len(arcs) > MOST_SEARCHED_WORDS or _count_paths(arcs) > MOST_PATHS
    scale, least = (costs.LATTICE_SCALE, _LEAST_POSTERIOR) if is_dense else (costs.HYPOTHESIS_SCALE, 0.0)
    graph = Graph(lattice.last, tuple([Arc(arc.source, arc.target, "", -scale * arc.score) for arc in arcs]))
    if lattice.last > MOST_ARCS_IN_A_ROW and len(best_route(graph)) > MOST_ARCS_IN_A_ROW:
        raise InputError(f"the best path of this lattice is over {MOST_ARCS_IN_A_ROW:,} arcs long")
    most = _ARCS_BEFORE_MERGING * SPARE_ARCS
    graph, kept = pruned(
        graph, SPARE_ARCS if is_dense else len(arcs), _ARCS_BEFORE_MERGING, least / _ARCS_BEFORE_MERGING
    )
    if sum(len(arcs[number].text) for number in kept) > MOST_LETTERS_IN_A_LATTICE:
        raise InputError(f"the likely arcs of this lattice hold over {MOST_LETTERS_IN_A_LATTICE:,} characters")
    graph, pieces = _in_tokens(graph, [(arcs[number].text, arcs[number].times) for number in kept], unit)
    words = [label for number in best_route(graph) if (label := graph.arcs[number].label)]
    if len(words) > MOST_WORDS or sum(map(len, words)) > MOST_LETTERS:
        raise InputError(f"the best path of this lattice is {_TOO_LONG}")
    graph, origins, empty = determinized(normalized(graph), 2 * len(graph.arcs) + most, least / 3)
    if not graph.arcs:
        return from_hypotheses([Hypothesis("")], unit)
    graph, kept = pruned(graph, SPARE_ARCS if is_dense else MOST_SEARCHED_WORDS, 1, least)
    graph = normalized(graph)
    texts = [pieces[origins[number]][0] for number in kept]
    times = {arc: span for arc, number in enumerate(kept) if (span := pieces[origins[number]][1])}
    silence = [-log(empty)] if empty > 0.01 else []
    paths = [
        path_along(graph, texts, route, rank)._replace(share=share * (1 - empty if silence else 1))
        for rank, (route, share) in enumerate(_voting_paths(graph).items())
    ]
    return Transcription(graph, paths, silence, times, texts)


def path_along(graph: Graph, texts: Sequence[str], route: Route, rank: int) -> Path:
    text, tokens = "", []
    for number in route:
        text += "" if not text or (is_unspaced(text[-1]) and is_unspaced(texts[number][0])) else " "
        tokens.append(Token(graph.arcs[number].label, len(text), len(text) + len(texts[number])))
        text += texts[number]
    return Path(rank, text, tokens, sum(graph.arcs[number].cost for number in route), list(route))


def arc_times(heard: Transcription) -> dict[int, Span]:
    """Return when each arc was spoken, if any has a time. One with none of its own lies between its neighbours."""
    times, arcs = heard.times, heard.graph.arcs
    if not times:
        return {}
    since, until = {0: min(times.values())[0]}, {heard.graph.last: max(end for _, end in times.values())}
    for number, arc in enumerate(arcs):
        since[arc.end] = max(since.get(arc.end, 0.0), times[number][1] if number in times else since[arc.start])
    for number, arc in reversed([*enumerate(arcs)]):
        until[arc.start] = min(until.get(arc.start, inf), times[number][0] if number in times else until[arc.end])
    return {number: times.get(number, (since[arc.start], until[arc.end])) for number, arc in enumerate(arcs)}


def _count_paths(arcs: Sequence[LatticeArc]) -> int:
    """Count the paths, but stop once they are more than a list may have."""
    counts = {0: 1}
    for source, target, *_ in arcs:
        counts[target] = counts.get(target, 0) + counts[source]
        if counts[target] > MOST_PATHS:
            return counts[target]
    return max(counts.values())


def _voting_paths(graph: Graph) -> dict[Route, float]:
    """Return the best paths with their own shares; and, since those differ in one word, a sample of the rest."""
    shares = {route: exp(-sum(graph.arcs[arc].cost for arc in route)) for route in best_routes(graph, _BEST_PATHS)}
    drawn = Counter(route for route in drawn_routes(graph, _DRAWN_PATHS) if route not in shares)
    rest = max(0.0, 1 - sum(shares.values()))
    return shares | {route: rest * count / drawn.total() for route, count in drawn.items()}


def _in_tokens(
    graph: Graph, written: Sequence[tuple[str, Span | None]], unit: Unit
) -> tuple[Graph, list[tuple[str, Span | None]]]:
    """Return a graph with an arc for each token, and for each arc how it was written and when it was spoken."""
    tokens = {text: unit.tokenize(text[:MOST_LETTERS]) for text in {text for text, _ in written}}
    steps = []
    for number, (arc, (text, span)) in enumerate(zip(graph.arcs, written, strict=True)):
        own = tokens[text] or [Token("", 0, 0)]
        vertices = [(arc.start, -1, 0), *((arc.start, number, at) for at in range(1, len(own))), (arc.end, -1, 0)]
        for at, token in enumerate(own):
            piece = (text[token.start : token.end], span and _part(span, at, len(own)))
            steps.append((vertices[at], vertices[at + 1], token.spelling, 0.0 if at else arc.cost, piece))
    steps.sort(key=lambda step: step[0])
    place = {vertex: count for count, vertex in enumerate(sorted({step[0] for step in steps} | {(graph.last, -1, 0)}))}
    arcs = tuple(Arc(place[start], place[end], label, cost) for start, end, label, cost, _ in steps)
    return Graph(len(place) - 1, arcs), [piece for *_, piece in steps]


def _part(span: Span, place: int, parts: int) -> Span:
    step = (span[1] - span[0]) / parts
    return span if parts == 1 else (span[0] + place * step, span[0] + (place + 1) * step)


def _times(path: Path, words: Iterable[TimedWord], unit: Unit) -> dict[int, Span]:
    """A vendor's timed words may be written otherwise than its text: "twenty five" for "25"."""
    timed = [
        (token.spelling, _part((word.start, word.end), place, len(tokens)))
        for word in islice(words, MOST_SEARCHED_WORDS)
        for tokens in [unit.tokenize(word.word[:MOST_LETTERS])]
        for place, token in enumerate(tokens)
    ][: 2 * MOST_WORDS]
    times: dict[int, Span] = {}
    matcher = SequenceMatcher(None, [token.spelling for token in path.tokens], [text for text, _ in timed], False)
    for kind, first, end, timed_first, timed_end in matcher.get_opcodes() if timed else ():
        for offset, arc in enumerate(path.arcs[first:end] if timed_end > timed_first else ()):
            whole = (timed[timed_first][1][0], timed[timed_end - 1][1][1])
            times[arc] = timed[timed_first + offset][1] if kind == "equal" else _part(whole, offset, end - first)
    return times


def _distinct(hypotheses: Sequence[Hypothesis], unit: Unit, folds_loops: bool) -> tuple[list[Path], bool]:
    alike: dict[tuple[str, ...], list[Path]] = {}
    shares = hypothesis_costs([hypothesis.score for hypothesis in hypotheses])
    words = letters = characters = 0
    for cost, rank in sorted(zip(shares, range(len(hypotheses)), strict=True)):
        text = hypotheses[rank].text
        tokens = unit.tokenize(text[:MOST_LETTERS])
        tokens, folds = _folded(tokens) if folds_loops else (tokens, ())
        if len(text) > MOST_LETTERS or len(tokens) > MOST_WORDS:
            raise InputError(f"hypothesis {rank + 1} is {_TOO_LONG}")
        spelled, characters = tuple([token.spelling for token in tokens]), characters + len(text)
        if spelled not in alike:
            words, letters = words + len(spelled), letters + sum(map(len, spelled))
        if alike and (words > MOST_SEARCHED_WORDS or letters > MOST_SEARCHED_LETTERS or characters > _MOST_READ):
            break
        alike.setdefault(spelled, []).append(Path(rank, text, tokens, cost, [], folds=folds))
        if len(alike) == MOST_PATHS:
            break
    paths = [
        group[0]._replace(cost=soft_min([path.cost for path in group])) if group[1:] else group[0]
        for group in alike.values()
    ]
    paths.sort(key=lambda path: path.cost)
    read = [path.text for group in alike.values() for path in group]
    if len(read) == len(hypotheses):
        return paths, False
    # Those that are kept share the whole vote, or no word would count as clearly heard.
    total, best, texts = soft_min([path.cost for path in paths]), min(shares), set(read)
    is_partial = any(cost == best and each.text not in texts for cost, each in zip(shares, hypotheses, strict=True))
    return [path._replace(cost=path.cost - total) for path in paths], is_partial


def _folded(tokens: list[Token]) -> tuple[list[Token], tuple[int, ...]]:
    """Leave out the later rounds of a recognizer's loops. Also return the places of the tokens that span them."""
    if len(tokens) <= _LONGEST_UNFOLDED:
        return tokens, ()
    words, kept, folds, at = [token.spelling for token in tokens], list[Token](), list[int](), 0
    while at < len(tokens):
        stays, goes = _loop_at(words, at)
        kept += tokens[at : at + stays]
        at += stays + goes
        if goes:
            kept[-1] = kept[-1]._replace(end=tokens[at - 1].end)
            folds.append(len(kept) - 1)
    return kept, tuple(folds)


def _loop_at(words: Sequence[str], first: int) -> tuple[int, int]:
    """Return how many words stay from here, and how many go after them."""
    for period in range(1, _LONGEST_PERIOD + 1):
        end = first + period
        while end < len(words) and words[end] == words[end - period]:
            end += 1
        stays = period * max(_LEAST_ROUNDS, -(-_LEAST_KEPT // period))
        if (rounds := (end - first - stays) // period) > 0:
            return stays, rounds * period
    return 1, 0
