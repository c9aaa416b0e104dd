"""A derivation's edges in the order of the input, with the sounds that the speaker would have made for each."""

from collections.abc import Mapping
from operator import attrgetter
from typing import NamedTuple

from lig.derivation import Derivation, Edge, walk
from ltfg.search.input_graph import InputGraph
from repair.jokers import SOUND, UNSAID, Carried, Evidence, Phones, evidence

_SPAN = attrgetter("start", "end")


class Step(NamedTuple):
    edge: Edge
    evidence: Evidence


def read_steps(
    derivation: Derivation | Edge, sounds: Mapping[int, tuple[Phones, ...]], inputs: InputGraph
) -> tuple[list[Step], list[Phones], list[int], float, float, bool]:
    """Also the arcs that they read, their penalties, the cost of the rules, and whether there is no repair."""
    steps, said, heard, edges = [], [], [-1], list[Edge]()
    penalties, rules_cost, is_exact, is_in_order = 0.0, 0.0, True, True
    for node in walk(derivation):
        if isinstance(node, Derivation):
            rules_cost += node.cost
        elif node.note is not UNSAID and type(node.note) is not Carried:
            is_in_order = is_in_order and not (edges and node.start < edges[-1].start)
            edges.append(node)
    for node in edges if is_in_order else sorted(edges, key=_SPAN):
        note = evidence(node)
        steps.append(tuple.__new__(Step, (node, note)))
        arcs, strategy, penalty, replaces, _, kind = note
        new_arcs = [arc for arc in arcs if arc != heard[-1]]
        heard += new_arcs
        penalties, is_exact = penalties + penalty, is_exact and not strategy
        # With frames, the rest of a heard word may be replaced, so this part of it cannot stand for the whole.
        own = sounds[node.symbol] if replaces or (inputs.frames and kind == SOUND) else ()
        said.append(own[0] if own else () if replaces else inputs.phones(new_arcs))
    return steps, said, heard[1:], penalties, rules_cost, is_exact
