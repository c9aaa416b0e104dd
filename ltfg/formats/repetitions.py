"""Counted repeats, in a number of categories that grows with the logarithm of the count."""

from collections.abc import Callable
from functools import cache

from ltfg.errors import Place
from ltfg.grammar.templates import Choice, Lowering, Option, Template, optional
from ltfg.grammar.trees import Count, Site, repeat_category


class Repetitions:
    LEAST_WEIGHT = 1e-300
    """What is possible must not round to 0."""

    def __init__(self, lowering: Lowering) -> None:
        self._lowering, self._made = lowering, 0

    def of(self, item: Template, least: int, most: int | None, probability: float, place: Place) -> Template:
        """Returns a repeat's template. Each turn beyond the least has `probability`, under 1 if there is no most."""
        if probability == 0:
            most = least
        elif probability == 1 and most is not None:
            least = most
        if (least, most, probability) == (0, 1, 0.5):
            return optional(item)

        one = item if isinstance(item, Site) else self._define(lambda _: ((item, 1),), place)
        repeat = self._made

        def category(low: int, high: int, *options: tuple[Template, float]) -> Site:
            return self._define(lambda _: options, place, Count(low, high, repeat))

        @cache
        def exactly(count: int) -> Template:
            if count < 2:
                return one if count else ""
            return category(count, count, ((exactly(count // 2), " ", exactly(count - count // 2)), 1))

        def fewer_than(count: int) -> Template:
            """Returns one derivation for each lower count, weighted by the probability to that power."""
            if count == 1:
                return ""
            if count % 2:
                rest = probability * (1 - probability ** (count - 1)) / (1 - probability)
                return category(0, count - 1, ("", 1), ((one, " ", fewer_than(count - 1)), rest))
            half = fewer_than(count // 2)
            more = (exactly(count // 2), " ", half)
            return category(0, count - 1, (half, 1), (more, probability ** (count // 2)))

        if most is None:
            first = exactly(least)
            return self._define(lambda site: ((first, 1 - probability), ((site, " ", one), probability)), place)
        if most == least:
            return exactly(least)
        reaches_most = probability ** (most - least)
        ways = (fewer_than(most - least), 1 - reaches_most), (exactly(most - least), reaches_most)
        more = category(0, most - least, *ways)
        return (exactly(least), " ", more)

    def _define(
        self, options: Callable[[Site], tuple[tuple[Template, float], ...]], place: Place, count: Count | None = None
    ) -> Site:
        """Defines a category by `options`, which is given the new category's own site."""
        self._made += 1
        site = Site(repeat_category(self._made, count))
        choice = Choice(tuple(Option(each, max(weight, self.LEAST_WEIGHT)) for each, weight in options(site)))
        self._lowering.define(site.category, choice, place)
        return site
