"""Expected counts of rules."""

from math import log

import pytest

from lig.chart import Chart
from lig.inside import compact
from lig.outside import expectation
from lig.rules import Rule
from lig.table import RuleTable


def test_a_unary_cycle_is_counted_as_its_series():
    table = RuleTable([Rule(1, (2,), -log(0.2)), Rule(1, (3,), -log(0.3)), Rule(3, (1,))])
    chart = Chart(table, 1, [0.0, 0.0])
    chart.add_edge(2, 0, 1, 0.0)
    chart.widen(table.in_use)
    chart.parse()
    assert expectation(compact(chart.forest), table.cost).rules == pytest.approx({0: 1, 1: 0.3 / 0.7, 2: 0.3 / 0.7})
