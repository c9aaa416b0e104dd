"""The features that each symbol's phrases can have, and so the rules that can ever be used."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cached_property

from lig.rules import BOUNDARY, CLASH
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.features import CONDITION, Clash, Condition

_NO_FEATURES = frozenset([0])
_MOST_STRUCTURES = 300
"""Each `once` doubles them. Past this they are forgotten, and no features agree with anything."""


class Agreement:
    """A bottom-up fixed point over the rules. It may take a rule for usable that is not, and never the reverse."""

    def __init__(self, compiled: CompiledGrammar, given: Iterable[int], allows_soft: bool) -> None:
        """`given` are the symbols, other than words, that have a phrase whatever their rules."""
        self.compiled, self.table, self.allows_soft = compiled, compiled.table, allows_soft
        self.features = compiled.features
        self.children = {
            rule: [symbol for symbol in self.table.rules[rule].right if symbol != BOUNDARY]
            for rules in self.table.rules_for.values()
            for rule in rules
            if compiled.origins[rule].tree
        }
        self.structures: dict[int, Set[int]] = dict.fromkeys([*compiled.lexicon.words, *given], _NO_FEATURES)
        """By symbol; one that has no phrase is absent."""
        self.results: dict[int, Set[int]] = {}
        """Likewise by rule."""
        self.is_exact = True
        self.users = defaultdict[int, list[int]](list)
        for rule, children in self.children.items():
            for child in set(children):
                self.users[child].append(rule)
        self._leaves = list(self.structures)
        self._close()

    @cached_property
    def heights(self) -> dict[int, int]:
        """For each usable rule, the height of its lowest derivation."""
        waiting = {rule: len(set(self.children[rule])) for rule in self.results}
        heights = {rule: 1 for rule, count in waiting.items() if not count}
        symbols = dict.fromkeys(self._leaves, 0) | {self.table.left[rule]: 1 for rule in heights}
        order = sorted(symbols, key=symbols.__getitem__)
        for symbol in order:
            for rule in filter(waiting.__contains__, self.users[symbol]):
                waiting[rule] -= 1
                if not waiting[rule]:
                    heights[rule] = symbols[symbol] + 1
                    if (left := self.table.left[rule]) not in symbols:
                        symbols[left] = heights[rule]
                        order.append(left)
        return heights

    def join(self, rule: int, place: int, held: int, found: int) -> int:
        """The features that a rule holds after its child at `place`, or CLASH."""
        checks = self.table.rules[rule].checks
        if not checks or not checks[place] or (checks[place] < 0 and not found):
            return held
        features, cost = self.features.unify(checks[place], held, found)
        return CLASH if cost and not self.allows_soft else features

    def steps(self, rule: int) -> list[Set[int]]:
        """List the features that a rule can hold before each child and after the last, as far as it gets."""
        steps: list[Set[int]] = [{self.table.features[rule]}]
        for place, child in enumerate(self.children[rule]):
            held = {self.join(rule, place, ours, theirs) for ours in steps[-1] for theirs in self.structures[child]}
            steps.append(self._bounded(held - {CLASH}))
            if not steps[-1]:
                break
        return steps

    def has_children(self, rule: int) -> bool:
        return all(child in self.structures for child in self.children[rule])

    def clashes(self, rule: int) -> Iterator[Clash]:
        """Yield the clashes at the child that a rule never gets past."""
        steps = self.steps(rule)
        place = len(steps) - 2
        for held in sorted(steps[place]):
            for found in sorted(self.structures[self.children[rule][place]]):
                clashes = self.features.apply(self.table.rules[rule].checks[place], held, found)[1]
                yield from (clash for clash in clashes if clash.feature not in self.features.soft)

    def conditions(self, structure: int) -> tuple[list[Condition], Mapping[str, frozenset[str]]]:
        """What a sentence with these features asks of its context, and what its words bring to that."""
        brought = dict(self.features.structures.values[structure])
        return [self.compiled.grammar.conditions[int(each)] for each in brought.get(CONDITION, ())], brought

    def can_stand(self, structure: int) -> bool:
        """Whether some caller's context lets a sentence have these features."""
        conditions, brought = self.conditions(structure)
        return all(each.holds(brought, lacking(each, brought), each.keywords) for each in conditions)

    def _close(self) -> None:
        pending, queued, forgotten = deque(self.children), set(self.children), set[int]()
        while pending:
            queued.remove(rule := pending.popleft())
            if not self.has_children(rule) or not (result := self.steps(rule)[-1]):
                continue
            self.results[rule], left = result, self.table.left[rule]
            known = self.structures.get(left, frozenset())
            if left not in forgotten and not result <= known:
                self.structures[left] = self._bounded(known | result)
                if self.structures[left] is _NO_FEATURES:
                    forgotten.add(left)
                pending += [user for user in self.users[left] if user not in queued]
                queued.update(self.users[left])

    def _bounded(self, structures: Set[int]) -> Set[int]:
        if len(structures) <= _MOST_STRUCTURES:
            return structures
        self.is_exact = False
        return _NO_FEATURES


def lacking(condition: Condition, brought: Mapping[str, frozenset[str]]) -> dict[str, frozenset[str]]:
    """The keys that only the caller can give, each with the values that will do; with none if any will."""
    excluded = dict(condition.excluded)
    return {
        key: values - excluded.get(key, frozenset()) or values
        for key, values in condition.required
        if key not in brought
    }
