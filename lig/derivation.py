"""One analysis out of a forest: the path of rules, with the input's edges as its leaves."""

from collections.abc import Callable
from typing import NamedTuple


class Edge(NamedTuple):
    symbol: int
    start: int
    end: int
    features: int
    cost: float
    note: object
    gaps: tuple["Edge", ...] = ()
    """The gaps that follow it, in order."""


class Derivation(NamedTuple):
    rule: int
    features: int
    cost: float
    """Of this step alone: the rule, its checks and its word boundaries."""
    children: tuple["Derivation | Edge", ...]


def walk(root: Derivation | Edge) -> list[Derivation | Edge]:
    """Parents before their children and left before right, each gap after its edge."""
    nodes, stack = [], [root]
    while stack:
        node = stack.pop()
        nodes.append(node)
        stack.extend(node[-1][::-1])  # its children, or its gaps
    return nodes


def with_edges(root: Derivation | Edge, change: Callable[[Edge], Edge]) -> Derivation | Edge:
    """The same derivation with each leaf changed. The gaps after a leaf are left to `change`."""
    if isinstance(root, Edge):
        return change(root)
    return root._replace(children=tuple([with_edges(child, change) for child in root.children]))
