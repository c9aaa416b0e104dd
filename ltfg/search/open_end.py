"""The end of an input that the speaker has not finished, where whatever the grammar still expects is taken as read."""

from lig.chart import Chart, Proposer
from lig.rules import GAP
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.compiler.rules import NEXT_COMMAND
from ltfg.search.lexical import meaning_label
from repair.jokers import UNSAID

_LABEL = meaning_label("")
"""It keeps an unfinished reading apart from a finished one with the same meaning."""


class OpenEnd(Proposer):
    def __init__(self, compiled: CompiledGrammar) -> None:
        # A sentence never needs these, so to leave them unsaid would only give each reading again.
        self._optional = {GAP, NEXT_COMMAND, *(root for trees in compiled.auxiliary.values() for _, root in trees)}

    def depart(self, chart: Chart, vertex: int) -> None:
        if vertex == chart.last:
            chart.meet_expectations(UNSAID, _LABEL, self._optional)
