"""A strategy of a user's: both kinds, and no edge that is not shown and paid for."""

import pytest

import ltfg
import repair
from lig.chart import Proposer
from lig.rules import GAP
from repair import SOUND, WORDING, Evidence

GRAMMAR = ltfg.loads("intent start = start the {machine}\nlist machine = welder | conveyor")


def parse(heard, meant, note, cost=0.0, accept=0, **options):
    """Parse with one strategy, which reads "gizmo" as `meant`, or as nothing."""

    class Own(Proposer):
        def __init__(self, analysis):
            self.arcs, self.symbols = analysis.graph.arcs, analysis.vocabulary.symbols(meant) if meant else [GAP]

        def depart(self, chart, vertex):
            for number, arc in enumerate(self.arcs):
                for symbol in self.symbols if (arc.start, arc.label) == (vertex, "gizmo") else ():
                    if chart.is_worth(symbol, vertex, arc.end, arc.cost + cost):
                        chart.add_edge(symbol, vertex, arc.end, arc.cost + cost, note(number), **options)

    return ltfg.Parser(GRAMMAR, repair=[repair.Strategy("own", Own)], accept=accept).parse(heard)


def repairs(result):
    return [(each.strategy, each.heard, each.meant, each.kind) for each in result.analyses[0].repairs]


NOTES = {
    "no note": lambda arc: None,
    "another object": lambda arc: "mine",
    "no arcs": lambda arc: Evidence(()),
    "another word's arc": lambda arc: Evidence((0,)),
    "arcs alone": lambda arc: Evidence((arc,)),
    "no replaces": lambda arc: Evidence((arc,), "own", 1.0),
    "no strategy": lambda arc: Evidence((arc,), replaces=True),
    "unknown": lambda arc: Evidence((arc,), is_unknown=True),
    "a gain": lambda arc: Evidence((arc,), penalty=-50.0),
    "a function": lambda arc: lambda: Evidence((arc,), kind=SOUND),
}
CHANGES = [("start the gizmo conveyor", ""), ("gizmo the conveyor", "start")]


@pytest.mark.parametrize("note", NOTES)
@pytest.mark.parametrize(("heard", "meant"), CHANGES)
def test_an_edge_is_shown_whatever_is_unset_and_is_wording_if_its_evidence_replaces_nothing(heard, meant, note):
    result, is_sound = parse(heard, meant, NOTES[note]), note in ("no note", "another object", "no strategy")
    assert repairs(result) == [("own", "gizmo", meant, SOUND if is_sound else WORDING)]
    whole = parse(heard, meant, lambda arc: Evidence((arc,), "own", 0.5, replaces=True))
    assert whole.confidence < 0.95
    assert result.confidence == whole.confidence if is_sound else whole.confidence < result.confidence < 1


def test_a_note_may_be_made_from_a_detail():
    result = parse(*CHANGES[0], lambda arc: lambda detail: Evidence((arc,), kind=WORDING), detail=0)
    assert repairs(result) == [("own", "gizmo", "", WORDING)]


@pytest.mark.parametrize(("heard", "meant"), [*CHANGES, ("start the gizmo", "conveyor")])
def test_a_rewording_is_not_judged_by_its_sound(heard, meant):
    result = parse(heard, meant, lambda arc: Evidence((arc,), "slang", 1.0, kind=WORDING), accept=0.8)
    assert result.frames == [{"intent": "start", "slots": {"machine": "conveyor"}}]
    assert repairs(result) == [("slang", "gizmo", meant, WORDING)]


def test_a_rewording_with_no_penalty_still_pays():
    def share(cost=0.0, **fields):
        """Return the odds of the reworded hypothesis against an exact one."""
        heard = ["start the gizmo", "start the welder"]
        result = parse(heard, "conveyor", lambda arc: Evidence((arc,), kind=WORDING, **fields), cost)
        found = {each.frames[0]["slots"]["machine"]: each.probability for each in result.analyses}
        return found["conveyor"] / found["welder"]

    assert share(penalty=0.01) > share() > share(cost=5.0)
