# cython: boundscheck=False, wraparound=False
"""The search space: the rules that a lexical analysis can use (equations 6 to 9 of the LTFG paper)."""

from array import array
from collections.abc import Iterable

from lig.signals import pause
from lig.table import RuleTable


def search_space(table: RuleTable, anchors: Iterable[tuple[int, int, int]], last: int) -> bytearray:
    """A flag for each state whose step is needed, given anchors as (symbol, start, end) and the last vertex.

    An anchor that may stand anywhere is (symbol, last, 0). No rule of any parse is ever left out.
    """
    return _Activation(table, last).run(anchors)


class _Activation:
    """Keeps how late each symbol can start and how early it can end, which is all that order needs."""

    def __init__(self, table: RuleTable, last: int) -> None:
        self.table, self.last = table, last
        self.left, self.first_state, self.in_use = table.left, table.first_state, table.in_use
        self.rule, self.wanted, self.next_use, self.uses = table.rule, table.wanted, table.next_use, table.uses
        self.shared = table.shared
        self.latest_start = array("i", [-1]) * table.symbols
        self.earliest_end = array("i", [last + 1]) * table.symbols
        self.is_pending = bytearray(table.symbols)
        self.pending: list[int] = []
        self.active = bytearray(len(table.wanted))

    def run(self, anchors: Iterable[tuple[int, int, int]]) -> bytearray:
        for symbol, start, end in anchors:
            if not 0 <= symbol < len(self.uses):
                raise IndexError(f"the table has no symbol {symbol}")
            self._place(symbol, start, end)
        for rule in self.table.empty_rules:
            self._try(rule)
        # (6) to (8): a symbol that has a place triggers the rules above it.
        for count, symbol in enumerate(self.pending):
            if count % 1024 == 1023:
                pause()
            self.is_pending[symbol] = False
            state = self.uses[symbol]
            while state >= 0:
                self._try(self.rule[state])
                state = self.next_use[state]
        return bytearray(self.active)

    def _try(self, rule: int) -> None:
        """(9): a rule is kept if its children can all stand, in their order."""
        start, end = self.last, 0
        first = state = self.first_state[rule]
        if not self.in_use[first]:
            return
        while self.wanted[state] >= 0:
            child = self.wanted[state]
            if self.latest_start[child] < end:
                return
            start, end = min(start, self.latest_start[child]), max(end, self.earliest_end[child])
            state += 1
        for step in range(first, state + 1):
            self.active[self.shared[step]] = True
        self._place(self.left[rule], start, end)

    def _place(self, symbol: int, start: int, end: int) -> None:
        if start > self.latest_start[symbol] or end < self.earliest_end[symbol]:
            self.latest_start[symbol] = max(start, self.latest_start[symbol])
            self.earliest_end[symbol] = min(end, self.earliest_end[symbol])
            if not self.is_pending[symbol]:
                self.is_pending[symbol] = True
                self.pending.append(symbol)
