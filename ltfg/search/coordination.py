"""Conjuncts and pronouns: the commands of one utterance that share words with a neighbour.

The hypothesis is cut into stretches, from left to right. Each is a whole sentence; or a conjunct, which takes the place
of a phrase in the clause before it and shares the rest; or a sentence whose pronoun stands for a phrase of that clause.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from lig.derivation import Derivation, Edge, walk, with_edges
from lig.rules import GAP
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import GOAL, NEXT_COMMAND
from ltfg.search.candidates import Candidate, by_cost, candidate
from ltfg.search.clauses import Clause, Clauses
from ltfg.search.domains import DomainParse
from ltfg.search.loose_readings import LooseReadings
from ltfg.search.rewording import has_a_stray_name
from repair import costs
from repair.coordination import COORDINATION, Row
from repair.jokers import Carried, Evidence, evidence
from repair.order import IMPLIED, LEFTOVER, REDUNDANT
from repair.spontaneous import SEQUENCE, occurrences

_MOST_HYPOTHESES = 3
_MOST_WORDS = 40
_MOST_UNKNOWN_WORDS = 3
_MOST_STRETCHES = 5
"""How many cuts one clause may reach over, with its own words or with those that it shares."""
_LONGEST_ANTECEDENT = 6
_LEAST_JOINED = 20
_KEPT = 4
_MARGIN = 8.0
_GUESSES = frozenset([LEFTOVER.name, IMPLIED.name, REDUNDANT.name])
"""With these, a conjunct that is unknown could be passed over, or be made a command."""


class _Cut(NamedTuple):
    """A place between two commands, and the words of its conjunction."""

    first: int
    end: int
    cost: float


class _Option(NamedTuple):
    """A row for the stretch up to `until`."""

    row: Row
    until: _Cut
    replaced: Row = ()
    """For a conjunct, the phrase of its neighbour that it parallels."""
    ending: Row = ()
    """The words that it shares with a later conjunct."""
    cost: float = 0.0


class _Command(NamedTuple):
    clause: Clause
    derivation: Derivation
    """The clause's, in which what it shares is marked and costs nothing."""
    before: Edge | None


class _Chain(NamedTuple):
    """The commands up to some cut."""

    cost: float = 0.0
    commands: tuple[_Command, ...] = ()
    conjuncts: int = 0
    """How many of the last commands are coordinated."""
    ending: Row = ()
    is_open: bool = False
    """Whether it is a list whose conjunction is still to come."""
    shares: bool = False


def coordinated(parse: DomainParse, repaired: Sequence[Candidate] | None = None) -> list[Candidate]:
    """Return the candidates in which commands share words.

    Given the `repaired` candidates of the usual search, words may also be misheard: as there, or a little."""
    inputs, compiled, found = parse.inputs, parse.parse_context.compiled, list[Candidate]()
    if COORDINATION not in parse.search.strategies or inputs.unit.name in ("phones", "syllables"):
        return found
    for path in inputs.paths[:_MOST_HYPOTHESES]:
        words = [token.spelling for token in path.tokens]
        spans = occurrences(words, compiled.vocabulary.cues.conjunctions) if len(words) <= _MOST_WORDS else []
        cuts = [_Cut(first, end, costs.NEXT_COMMAND) for first, end in spans if first and end < len(words)]
        cuts = [cut for cut in cuts if not _is_in_a_number(words[cut.first - 1], words[cut.end], compiled)]
        if any(_may_coordinate(words[cut.first], parse, repaired) for cut in cuts):
            strategies = {strategy.name for strategy in parse.search.strategies} - _GUESSES
            loose = LooseReadings(parse.parse_context, parse.search.analysis, path, strategies)
            unknown = len(words) - len(loose.known.union(*(range(first, end) for first, end in spans)))
            if unknown > _MOST_UNKNOWN_WORDS and (path is not inputs.paths[0] or not compiled.has_free_text):
                continue
            if repaired is not None:
                loose.widen()
                loose.borrow(step for each in repaired for step in each.steps)
            found += _Coordinator(parse, loose, cuts).candidates()
    return [*filter(parse.search.restriction.allows, found)]


def has_the_conjunction(each: Candidate) -> bool:
    """Tell whether one sentence reads a conjunction as a word of its own: "30 seconds and 5 minutes" is one timer."""
    conjunctions = each.parse_context.compiled.vocabulary.cues.conjunctions
    heard = (leaf.meant.lower() for leaf in each.phrase.leaves if leaf.arcs())
    return len(each.sentences) == 1 and any((word,) in conjunctions for word in heard)


def _is_in_a_number(before: str, after: str, compiled: CompiledGrammar) -> bool:
    """Tell whether a conjunction may join the parts of a number, as in "two hundred and one"."""
    language = compiled.lexicon.language
    if not (language.is_number(before) and language.is_number(after)):
        return False
    small = {word for number in range(_LEAST_JOINED) for word in (str(number), *language.said_as(str(number)))}
    return not small.issuperset((before, after))


def _may_coordinate(word: str, parse: DomainParse, repaired: Sequence[Candidate] | None) -> bool:
    """Tell whether a conjunction is worth a search. One that every meaning has is the grammar's own at first sight."""
    usage = parse.parse_context.compiled.usage
    if len(usage.words.get(word, ())) < len(usage.intents):
        return True
    return repaired is not None and not any(map(has_the_conjunction, by_cost(repaired)[:1]))


class _Coordinator:
    def __init__(self, parse: DomainParse, loose: LooseReadings, conjunctions: Sequence[_Cut]) -> None:
        self._loose, self._compiled, self._table = loose, loose.compiled, parse.search.table
        self._clauses, words, wording = Clauses(parse.search, loose), loose.words, loose.wording
        self._telling = {at for at, word in enumerate(words) if word not in wording.light_words}
        self._last = _Cut(len(words), len(words), 0.0)
        self._cuts = sorted([*conjunctions, *self._pauses(conjunctions), self._last])
        language = self._compiled.lexicon.language
        self._plurals = occurrences(words, language.phrases("dialogue.them"))
        self._pronouns = sorted({*occurrences(words, language.phrases("dialogue.it")), *self._plurals})

    def candidates(self) -> list[Candidate]:
        rules = (rule for rule in self._table.rewriting(GOAL) if NEXT_COMMAND in self._table.right_of(rule))
        if (joining := next(rules, None)) is None:
            return []
        opening = _Cut(0, 0, 0.0)
        chains = {opening: [_Chain()]}
        for cut in (opening, *self._cuts[:-1]):
            for until, longer in self._extended(_best(chains.get(cut, [])), cut):
                chains.setdefault(until, []).append(longer)
        done = (each for each in chains.get(self._last, ()) if each.shares and not (each.ending or each.is_open))
        found = [candidate(self._joined(each.commands, joining), self._loose.parse_context) for each in _best([*done])]
        return [each for each in found if not has_a_stray_name(each)]

    def _pauses(self, conjunctions: Sequence[_Cut]) -> Iterator[_Cut]:
        """Yield the cuts with no conjunction: at a comma, and where an item of a list may follow another."""
        loose, wording, arcs = self._loose, self._loose.wording, self._loose.analysis.graph.arcs
        is_number = self._compiled.lexicon.language.is_number
        values = {each.start[0] for each in loose.readings if each.edge.symbol in self._compiled.value_words}
        for at, word in enumerate(loose.words):
            if not at or any(cut.first <= at <= cut.end for cut in conjunctions):
                continue
            before = loose.words[at - 1]
            if arcs[loose.arcs[at]].start in loose.analysis.stops:
                yield _Cut(at, at, costs.NEXT_SENTENCE)
            elif at > 1 and at < max(conjunctions).first and at - 1 in self._telling:
                if word in wording.determiners and (at - 1 in values or before not in wording.states):
                    yield _Cut(at, at, costs.NEXT_ITEM)
                elif at - 1 in values and (at in values or is_number(word)) and not is_number(before):
                    yield _Cut(at, at, 2 * costs.NEXT_ITEM)

    def _extended(self, chains: Sequence[_Chain], cut: _Cut) -> Iterator[tuple[_Cut, _Chain]]:
        """Yield each chain with one more stretch, and the cut at which that ends."""
        later = [each for each in self._cuts if each.first > cut.end] if chains else []
        # A cut that nothing marks is no limit, or a sentence with many determiners could not be whole.
        marked = [each for each in later if each.cost <= costs.NEXT_SENTENCE][:_MOST_STRETCHES]
        ends = [each for each in later if each <= marked[-1]]
        options = [(chain, option) for chain in chains for until in ends for option in self._options(chain, cut, until)]
        self._clauses.parse([*(_stretch(cut, until) for until in ends), *(option.row for _, option in options)])
        for chain, option in options:
            for clause in self._clauses.of(option.row):
                if longer := self._with_clause(chain, cut, option, clause):
                    yield option.until, longer
        for chain in chains:
            for until in marked if chain.commands and not (chain.ending or chain.is_open or _is_unmarked(cut)) else ():
                for pronoun in self._pronouns:
                    is_inside = cut.end <= pronoun[0] and pronoun[1] <= until.first
                    if is_inside and (longer := self._with_pronoun(chain, cut, until, pronoun)):
                        yield until, longer

    def _options(self, chain: _Chain, cut: _Cut, until: _Cut) -> Iterator[_Option]:
        own = _stretch(cut, until)
        endings = [chain.ending] if chain.ending else [(), *self._endings(until)]
        if not (chain.ending or chain.is_open or _is_unmarked(cut)):
            yield from (_Option(own + ending, until, (), ending) for ending in endings)
        if not chain.commands or self._has_its_own_use(chain, cut):
            return
        neighbour = chain.commands[-1].clause
        row = neighbour.row[: len(neighbour.row) - len(chain.ending)]
        if chain.ending and until.first > chain.ending[0]:
            # This is the conjunct that has the ending among its own words.
            if until.first != chain.ending[-1] + 1 or self._telling.isdisjoint(own[: -len(chain.ending)]):
                return
            endings = [()]
        determiners = {at for at in (*row, own[0]) if self._loose.words[at] in self._loose.wording.determiners}
        in_values = set[int]().union(*neighbour.values)
        for first, end in combinations(range(len(row) + 1), 2):
            replaced = row[first:end]
            # A phrase with a determiner parallels a whole one: "the kitchen lights and the kettle" share no kitchen.
            is_inside = first and row[first] not in determiners and row[first - 1] in determiners | in_values
            if is_inside and own[0] in determiners:
                continue
            if self._telling.isdisjoint(replaced) or not neighbour.free_text.isdisjoint(replaced):
                continue
            if end == len(row):
                yield from (_Option(row[:first] + own + ending, until, replaced, ending) for ending in endings)
            elif not chain.ending:
                cost = costs.EARLIER_ENDING if in_values.isdisjoint(row[end:]) else costs.EARLIER_VALUE
                yield _Option(row[:first] + own + row[end:], until, replaced, (), cost)

    def _endings(self, until: _Cut) -> Iterator[Row]:
        """Yield the last words of each conjunct that follows a conjunction."""
        later = [cut for cut in self._cuts if cut >= until and not _is_unmarked(cut)][:_MOST_STRETCHES]
        for cut in later:
            if cut.first < cut.end:
                end = next(each.first for each in self._cuts if each.first > cut.end and not _is_unmarked(each))
                yield from (tuple(range(first, end)) for first in range(cut.end + 1, end))

    def _has_its_own_use(self, chain: _Chain, cut: _Cut) -> bool:
        """Tell whether the grammar has the conjunction in this place: "milk and sugar" are for one coffee."""
        row, word = chain.commands[-1].clause.row, self._loose.words[cut.first]
        return cut.first < cut.end and self._clauses.expects(row[: len(row) - len(chain.ending)], word)

    def _with_clause(self, chain: _Chain, cut: _Cut, option: _Option, clause: Clause) -> _Chain | None:
        own = set(_stretch(cut, option.until))
        shared, neighbour = clause.read - own, chain.commands[-1].clause if chain.commands else None
        is_conjunct = bool(option.replaced)
        if is_conjunct or option.ending:
            if not clause.free_text.isdisjoint(own) or self._telling.isdisjoint(clause.read & own):
                return None
            if option.ending and clause.read.isdisjoint(option.ending):
                return None
        if self._drops_a_pronoun(clause, own, option.until):
            return None
        if is_conjunct and not (neighbour and self._is_parallel(clause, own, neighbour, chain.ending)):
            return None
        derivation, saved = self._sharing(clause, own, neighbour if is_conjunct else None)
        before = self._between(cut, option.cost, is_conjunct) if neighbour else None
        is_open = (is_conjunct and _is_unmarked(cut)) or (chain.is_open and cut.first == cut.end)
        return _Chain(
            chain.cost + clause.cost - saved + cut.cost + option.cost,
            (*chain.commands, _Command(clause, derivation, before)),
            chain.conjuncts * is_conjunct + 1,
            option.ending,
            is_open,
            chain.shares or bool(shared),
        )

    def _drops_a_pronoun(self, clause: Clause, own: set[int], until: _Cut) -> bool:
        """Tell whether a clause passes over a pronoun as harmless. There is none in "les lampes"."""
        words, determiners = self._loose.words, self._loose.wording.determiners
        dropped = (first for first, _ in self._pronouns if first in own and first not in clause.read)
        is_pronoun = (at + 1 == until.first or determiners.isdisjoint(words[at : at + 2]) for at in dropped)
        return not clause.read <= own and any(is_pronoun)

    def _is_parallel(self, clause: Clause, own: set[int], neighbour: Clause, ending: Row) -> bool:
        """Tell whether a conjunct says something new, and reads what it shares as its neighbour does."""
        shared = clause.read - own
        if clause.sentence.frames == neighbour.sentence.frames or clause.is_bare or not (shared or ending):
            return False
        # Two whole commands share nothing: the place in "close the blinds and stop the fan in the hall" is the fan's.
        is_whole = (min(clause.read) in own or min(own) not in clause.read) and self._is_a_command(tuple(sorted(own)))
        if is_whole and (not ending or self._is_a_command(neighbour.row[: -len(ending)])):
            return False
        words = self._compiled.lexicon.words

        def spelled(each: Clause) -> dict[tuple[int, int], set[str | None]]:
            found: dict[tuple[int, int], set[str | None]] = {}
            for edge, note in each.sentence.steps:
                if edge.symbol != GAP and note.arcs:
                    found.setdefault(edge[1:3], set()).add(words.get(edge.symbol) if note.strategy else None)
            return found

        theirs = spelled(neighbour)
        return all(theirs.get(span, ours) == ours for span, ours in spelled(clause).items())

    def _is_a_command(self, row: Row) -> bool:
        self._clauses.parse([row])
        return any(not each.is_bare for each in self._clauses.of(row))

    def _with_pronoun(self, chain: _Chain, cut: _Cut, until: _Cut, pronoun: tuple[int, int]) -> _Chain | None:
        """Give each of the last conjuncts a command, with its target in the pronoun's place."""
        if chain.conjuncts > 1 and pronoun not in self._plurals:
            return None
        head, tail = tuple(range(cut.end, pronoun[0])), tuple(range(pronoun[1], until.first))
        own, cost, commands = {*head, *tail}, chain.cost + cut.cost + costs.PRONOUN, list[_Command]()
        # A particle must follow a pronoun, though the grammar may have it only before a name: "turn them off".
        has_particle = len(tail) == 1 and self._loose.words[tail[0]] in self._loose.wording.particles
        for earlier, _, _ in chain.commands[-chain.conjuncts :]:
            phrases = {
                row: self._telling.intersection(phrase)
                for phrase in self._antecedents(earlier)
                for row in (head + phrase + tail, head + tail + phrase)[: 1 + has_particle]
            }
            self._clauses.parse(phrases)
            found = [
                (clause, phrase)
                for row, phrase in phrases.items()
                for clause in self._clauses.of(row)
                if phrase <= clause.read and not clause.is_bare and not clause.free_text.intersection(head, tail)
                if all(value <= phrase or value.isdisjoint(phrase) for value in clause.values)
            ]
            if not found:
                return None
            # It stands for as much as it can: for "the kitchen lights", and not for all that is in the kitchen.
            clause, _ = min(found, key=lambda pair: (-len(pair[1]), pair[0].cost))
            derivation, saved = self._sharing(clause, own, commands[-1].clause if commands else earlier)
            if not commands:
                gap = self._edge(GAP, *pronoun, COORDINATION.name, costs.PRONOUN)
                derivation = _with_gap(derivation, gap)
            between = _Cut(until.first - 1, until.first - 1, 0.0) if commands else cut
            commands.append(_Command(clause, derivation, self._between(between, 0.0, True)))
            own, cost = set(), cost + clause.cost - saved
        return _Chain(cost, (*chain.commands, *commands), len(commands), shares=True)

    def _antecedents(self, clause: Clause) -> Iterator[Row]:
        """Yield the phrases of a clause that hold its first name, if it has one, and cut no value."""
        words, language = self._loose.words, self._compiled.lexicon.language
        settings = {
            at for at in clause.row if language.is_number(words[at]) or words[at] in self._loose.wording.particles
        }
        names = [value for value in clause.values if not value <= settings]
        others = settings.difference(*names)
        for first, end in combinations(range(len(clause.row) + 1), 2):
            phrase = set(clause.row[first:end])
            is_whole = all(value <= phrase or value.isdisjoint(phrase) for value in clause.values)
            has_target = names[0] <= phrase if names else not self._telling.isdisjoint(phrase)
            if is_whole and has_target and len(phrase) <= _LONGEST_ANTECEDENT and others.isdisjoint(phrase):
                yield clause.row[first:end]

    def _sharing(self, clause: Clause, own: set[int], neighbour: Clause | None) -> tuple[Derivation, float]:
        """Return a clause's derivation with the words of others carried, and what it saves by sharing.

        A conjunct furcates on its neighbour, so the rules that both have are paid for once. That is what makes the
        reading in which they are most alike the best."""
        arcs, saved = {self._loose.arcs[at] for at in own}, 0.0
        nodes = walk(neighbour.sentence.derivation) if neighbour else []
        rules = Counter(node.rule for node in nodes if isinstance(node, Derivation))
        unsaid = {node[:3] for node in nodes if isinstance(node, Edge) and node.start == node.end}

        def carried(edge: Edge) -> Edge:
            nonlocal saved
            note = evidence(edge)
            if arcs.isdisjoint(note.arcs) if note.arcs else edge[:3] in unsaid:
                saved, note = saved + note.penalty, Carried(*note)
            return edge._replace(note=note, gaps=tuple(map(carried, edge.gaps)))

        def shared(node: Derivation) -> Derivation:
            nonlocal saved
            rules[node.rule] -= 1
            paid = self._table.cost[node.rule] * (rules[node.rule] >= 0)
            saved += paid
            children = tuple(carried(child) if isinstance(child, Edge) else shared(child) for child in node.children)
            return node._replace(cost=node.cost - paid, children=children)

        assert isinstance(clause.sentence.derivation, Derivation)
        derivation = shared(clause.sentence.derivation)
        return derivation, saved

    def _between(self, cut: _Cut, extra: float, shares: bool) -> Edge:
        strategy = COORDINATION if shares else SEQUENCE
        return self._edge(NEXT_COMMAND, cut.first, cut.end, strategy.name, cut.cost + extra)

    def _edge(self, symbol: int, first: int, end: int, strategy: str, penalty: float) -> Edge:
        spans, arcs = self._loose.analysis.graph.arcs, self._loose.arcs
        start = spans[arcs[first]].start
        note = Evidence(arcs[first:end], strategy, penalty)
        return Edge(symbol, start, spans[arcs[end - 1]].end if first < end else start, 0, penalty, note)

    def _joined(self, commands: Sequence[_Command], rule: int) -> Derivation:
        """Return the one derivation of several commands, under the grammar's `rule` for a sequence."""

        def before(goal: Derivation, between: Edge, rest: Derivation) -> Derivation:
            first, last = goal.children[0], goal.children[-1]
            if isinstance(first, Edge) and isinstance(last, Derivation):
                return goal._replace(children=(first, before(last, between, rest)))
            return goal._replace(rule=rule, children=(first, between, rest))

        whole = commands[-1].derivation
        for command, following in zip(commands[-2::-1], commands[:0:-1], strict=True):
            assert following.before is not None
            whole = before(command.derivation, following.before, whole)
        return whole


def _stretch(cut: _Cut, until: _Cut) -> Row:
    return tuple(range(cut.end, until.first))


def _is_unmarked(cut: _Cut) -> bool:
    return cut.cost > costs.NEXT_SENTENCE


def _best(chains: Sequence[_Chain]) -> list[_Chain]:
    """Return the cheapest few that differ. Those that wait for different words have paid for different things."""
    kept: dict[tuple[Row, bool], dict[str, _Chain]] = {}
    for chain in sorted(chains, key=lambda each: round(each.cost, 9)):
        rivals = kept.setdefault((chain.ending, chain.is_open), {})
        if len(rivals) < _KEPT and all(chain.cost <= rival.cost + _MARGIN for rival in rivals.values()):
            rivals.setdefault(repr([each.clause.sentence.frames for each in chain.commands]), chain)
    return [chain for rivals in kept.values() for chain in rivals.values()]


def _with_gap(derivation: Derivation, gap: Edge) -> Derivation:
    """Return a derivation that also passes over `gap`, after its last word."""
    last = [node for node in walk(derivation) if isinstance(node, Edge) and node.symbol != GAP][-1]
    whole = with_edges(derivation, lambda edge: edge._replace(gaps=(*edge.gaps, gap)) if edge is last else edge)
    assert isinstance(whole, Derivation)
    return whole
