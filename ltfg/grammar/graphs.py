"""Walks over the graph of a grammar's categories. None recurses, as an n-gram's categories form very long chains."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

_V = TypeVar("_V")


def reachable(starts: Iterable[_V], neighbours: Callable[[_V], Iterable[_V]]) -> list[_V]:
    """List the starts and all that they lead to, breadth first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for vertex in found:
        new = [other for other in dict.fromkeys(neighbours(vertex)) if other not in seen]
        found += new
        seen.update(new)
    return found


def postorder(start: _V, neighbours: Callable[[_V], Iterable[_V]], seen: set[_V]) -> list[_V]:
    """List the vertices that are not yet `seen`, each after its neighbours, and add them to `seen`."""
    order, stack = [], [(start, iter(neighbours(start)))]
    seen.add(start)
    while stack:
        following = next((each for each in stack[-1][1] if each not in seen), None)
        if following is None:
            order.append(stack.pop()[0])
        else:
            seen.add(following)
            stack.append((following, iter(neighbours(following))))
    return order


def components(starts: Iterable[_V], children: Callable[[_V], Iterable[_V]]) -> list[list[_V]]:
    """List the groups of vertices that lead to one another, from the bottom up (Kosaraju)."""
    visited, grouped, parents = set[_V](), set[_V](), defaultdict[_V, list[_V]](list)
    order = [vertex for start in starts if start not in visited for vertex in postorder(start, children, visited)]
    for vertex in order:
        for child in children(vertex):
            parents[child].append(vertex)
    return [postorder(each, parents.__getitem__, grouped) for each in reversed(order) if each not in grouped][::-1]


def derivable(rules: Sequence[tuple[_V, Iterable[_V]]], given: set[_V]) -> set[_V]:
    """Return `given`, and the left side of each rule whose right side is all in the result."""
    lacking = [set(right) - given for _, right in rules]
    waiting = defaultdict[_V, list[int]](list)
    for number, symbols in enumerate(lacking):
        for symbol in symbols:
            waiting[symbol].append(number)
    found, ready = set(given), [number for number, symbols in enumerate(lacking) if not symbols]
    for number in ready:
        found.add(left := rules[number][0])
        for other in waiting.pop(left, ()):
            lacking[other].remove(left)
            ready += [] if lacking[other] else [other]
    return found
