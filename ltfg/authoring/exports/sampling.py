"""Sentences of the exported rules, for the formats that hold no rules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import accumulate
from math import log
from random import Random

from ltfg.authoring.exports.word_rules import ROOT, Symbol, WordRules

Words = tuple[str, ...]

_ENOUGH_STEPS = 400


def drawn(rules: WordRules) -> Iterator[Words]:
    """Sample sentences by weight, without end and the same on every run. A long one takes the likeliest way out."""
    random, likeliest = Random(0), _likeliest_options(rules)
    bodies = [[option.symbols[::-1] for option in options] for options in rules.options]
    weights = [list(accumulate(option.weight for option in options)) for options in rules.options]
    while True:
        words, steps = [], 0
        pending: list[Symbol] = [ROOT]
        while pending:
            if isinstance(symbol := pending.pop(), str):
                words.append(symbol)
            elif (steps := steps + 1) > _ENOUGH_STEPS:
                pending += bodies[symbol][likeliest[symbol]]
            else:
                pending += random.choices(bodies[symbol], cum_weights=weights[symbol])[0]
        yield tuple(words)


def covering(rules: WordRules) -> Iterator[Words]:
    """For each option of each category, a likely sentence that uses it; the likeliest first."""
    phrases, costs = dict[int, Words](), dict[int, float]()

    def words(symbols: tuple[Symbol, ...]) -> Words:
        return tuple(word for each in symbols for word in (phrases[each] if isinstance(each, int) else (each,)))

    for category, number in _likeliest_options(rules).items():
        option = rules.options[category][number]
        phrases[category] = words(option.symbols)
        costs[category] = sum(costs[child] for child in option.categories()) - log(option.weight)
    sentences, seen = list[tuple[float, Words]](), set[int]()
    queue: list[tuple[float, int, Words, Words]] = [(0.0, ROOT, (), ())]
    while queue:
        around, category, before, after = heappop(queue)
        if category in seen:
            continue
        seen.add(category)
        for option in rules.options[category]:
            symbols = option.symbols
            cost = around - log(option.weight) + sum(costs[child] for child in option.categories())
            sentences.append((cost, before + words(symbols) + after))
            for at, child in enumerate(symbols):
                if isinstance(child, int) and child not in seen:
                    left, right = before + words(symbols[:at]), words(symbols[at + 1 :]) + after
                    heappush(queue, (cost - costs[child], child, left, right))
    return iter(dict.fromkeys(sentence for _, sentence in sorted(sentences)))


def _likeliest_options(rules: WordRules) -> Mapping[int, int]:
    """Find the option that begins each category's best derivation, children first (Knuth's form of Dijkstra)."""
    waiting, costs = dict[tuple[int, int], int](), dict[tuple[int, int], float]()
    users, queue = defaultdict[int, list[tuple[int, int]]](list), list[tuple[float, int, int]]()
    for category, options in enumerate(rules.options):
        for number, option in enumerate(options):
            key = category, number
            waiting[key], costs[key] = len(option.categories()), -log(option.weight)
            for child in option.categories():
                users[child].append(key)
            if not waiting[key]:
                heappush(queue, (costs[key], *key))
    best: dict[int, int] = {}
    while queue:
        cost, category, number = heappop(queue)
        if category not in best:
            best[category] = number
            for key in users[category]:
                waiting[key], costs[key] = waiting[key] - 1, costs[key] + cost
                if not waiting[key]:
                    heappush(queue, (costs[key], *key))
    return best
