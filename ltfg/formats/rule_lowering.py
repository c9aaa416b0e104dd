"""Lowering context-free rules to elementary trees, with their intents and slots.

A reference in an intent fills a slot that is named after its rule. A rule with no tag in it or below it gives its
words. One with tags of its own alone gives those. Any other gives slots, as an intent does.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ltfg.errors import Place
from ltfg.formats.expansions import (
    Alternatives,
    Expansion,
    Garbage,
    Reference,
    Repetition,
    Rule,
    Series,
    Tag,
    Warnings,
    Words,
    parts,
)
from ltfg.formats.repetitions import Repetitions
from ltfg.formats.syntax import within_depth
from ltfg.grammar.faults import note_unused
from ltfg.grammar.graphs import reachable
from ltfg.grammar.meaning import Constant, Meaning
from ltfg.grammar.templates import Choice, Lowering, Option, Template
from ltfg.grammar.trees import ANY_WORD, MADE_UP, Grammar, Node, Site
from ltfg.text.tokens import tokenize

TAG_SLOT = "value"
"""Takes the tags of a rule that gives slots."""


def lower(intents: Sequence[Rule], language: str, warnings: Warnings, own: Iterable[Rule] = ()) -> Grammar:
    """The grammar of these rules, of which there must be one at least, and of all that they lead to.

    `own` are all the rules of the author's file.
    """
    lowering = _RuleLowering(intents)
    for rule in own:
        if rule not in lowering.categories and rule not in intents:
            note_unused(rule.name, rule.place)
    for rule in intents:
        lowering.define(rule, as_intent=True)
    for rule in lowering.categories:
        lowering.define(rule, as_intent=False)
    found = tuple(dict.fromkeys(warnings + lowering.warnings))
    return Grammar(tuple(lowering.lowering.trees), lowering.start, language, warnings=found)


class _RuleLowering:
    def __init__(self, intents: Sequence[Rule]) -> None:
        self.lowering = Lowering()
        self.warnings: Warnings = []
        self._repetitions = Repetitions(self.lowering)
        self._callers = _callers(intents)
        self._tagged = self._closure(self._has_tags)
        self._nullable = self._closure(lambda rule, known: _can_be_empty(rule.body, rule, known))
        self.start = intents[0].name if len(intents) == 1 else "S"
        self.categories: dict[Rule, str] = {}
        """Of each rule that is referred to. Where its name is taken, a node below the root shows that name."""
        taken = {self.start}
        for number, (rule, callers) in enumerate(self._callers.items()):
            if callers:
                is_free = rule.name not in taken and not rule.name.startswith(MADE_UP)
                self.categories[rule] = rule.name if is_free else f"{MADE_UP}rule {number}"
                taken.add(rule.name)
        self._has_one_intent = len(intents) == 1
        self._rule, self._gives_slots = intents[0], False

    def define(self, rule: Rule, as_intent: bool) -> None:
        self._rule, self._gives_slots = rule, as_intent or not self._tagged.isdisjoint(rule.targets.values())
        category, trees = self.start if as_intent else self.categories[rule], self.lowering.trees
        with within_depth(rule.place):
            options = _options(self._template(rule.body))
            if as_intent:
                options = [replace(each, meaning=replace(each.meaning, intent=rule.name)) for each in options]
            first = len(trees)
            self.lowering.define(category, Choice(tuple(options)), rule.place)
        if category != rule.name or (as_intent and not self._has_one_intent):
            for number, tree in enumerate(trees[first:], first):
                if tree.root.category == category:
                    trees[number] = replace(tree, root=Node(category, (Node(rule.name, tree.root.children),)))

    def _closure(self, holds: Callable[[Rule, set[Rule]], bool]) -> set[Rule]:
        """The least set of rules of which something holds, given the rules of which it is known already."""
        known, pending = set[Rule](), dict.fromkeys(self._callers)
        while pending:
            rule, _ = pending.popitem()
            with within_depth(rule.place):
                if rule not in known and holds(rule, known):
                    known.add(rule)
                    pending |= dict.fromkeys(self._callers[rule])
        return known

    @staticmethod
    def _has_tags(rule: Rule, known: set[Rule]) -> bool:
        return not known.isdisjoint(rule.targets.values()) or any(isinstance(x, Tag) for x in parts(rule.body))

    def _template(self, expansion: Expansion) -> Template:
        match expansion:
            case Words(text, place):
                if text.strip() and not tokenize(text):
                    self.warnings.append((f"punctuation is not heard, so '{text}' is left out", place))
                return text
            case Reference(target, place):
                rule = self._rule.targets[target]
                return Site(self.categories[rule], rule.name if self._gives_slots else "", place=place)
            case Tag():
                return self._series((expansion,))
            case Garbage():
                return self._repetitions.of(Site(ANY_WORD), 0, None, 0.5, self._rule.place)
            case Series(items):
                return self._series(items)
            case Alternatives(items, weights, places):
                return self._alternatives(zip(items, weights, places or map(_first_place, items), strict=True))
            case Repetition(item, least, most, probability):
                # What can be empty meets any least count, and a derivation need not spell out each empty repeat.
                least = min(least, 1) if _can_be_empty(item, self._rule, self._nullable) else least
                return self._repetitions.of(self._template(item), least, most, probability, self._rule.place)

    def _alternatives(self, weighted: Iterable[tuple[Expansion, float, Place | None]]) -> Choice:
        """Lowers alternatives. Their weights sum to 1, so that a choice within a choice can join it."""
        kept = [(item, weight, place) for item, weight, place in weighted if weight]
        largest = max((weight for _, weight, _ in kept), default=1.0)
        total = sum(weight / largest for _, weight, _ in kept)
        options = [
            replace(
                option,
                weight=max(option.weight * weight / largest / total, Repetitions.LEAST_WEIGHT),
                place=option.place or place,
            )
            for item, weight, place in kept
            for option in _options(self._template(item))
        ]
        return Choice(tuple(options))

    def _series(self, items: Iterable[Expansion]) -> Template:
        """Lowers a series. A tag's meaning goes on the tree of the words before it, so repair knows they matter."""
        done: list[Template] = []
        plain: list[Template] = []
        for item in _flattened(items):
            if isinstance(item, Tag):
                tag = Constant(item.text)
                meaning = Meaning(slots=((TAG_SLOT, tag),)) if self._gives_slots else Meaning(value=tag)
                done.append(Choice(tuple(replace(option, meaning=meaning) for option in _options(_spaced(plain)))))
                plain = []
            elif any(isinstance(x, Tag) or (isinstance(x, Reference) and self._gives_slots) for x in parts(item)):
                done += [*plain, self._template(item)]
                plain = []
            else:
                plain.append(self._template(item))
        return _spaced(done + plain)


def _callers(intents: Sequence[Rule]) -> dict[Rule, list[Rule]]:
    """Every rule that the intents lead to, with those that refer to it."""
    callers = {rule: list[Rule]() for rule in reachable(intents, lambda rule: rule.targets.values())}
    for rule in callers:
        for target in dict.fromkeys(rule.targets.values()):
            callers[target].append(rule)
    return callers


def _can_be_empty(expansion: Expansion, rule: Rule, nullable: set[Rule]) -> bool:
    match expansion:
        case Words(text):
            return not tokenize(text)
        case Reference(target):
            return rule.targets[target] in nullable
        case Series(items):
            return all(_can_be_empty(item, rule, nullable) for item in items)
        case Alternatives(items, weights):
            return any(_can_be_empty(x, rule, nullable) for x, weight in zip(items, weights, strict=True) if weight)
        case Repetition(item, least, most, probability):
            may_be_absent = least == 0 and (probability < 1 or most == 0)
            return may_be_absent or _can_be_empty(item, rule, nullable)
    return True


def _first_place(expansion: Expansion) -> Place | None:
    return next((part.place for part in parts(expansion) if isinstance(part, Words | Reference)), None)


def _flattened(items: Iterable[Expansion]) -> list[Expansion]:
    return [part for item in items for part in (_flattened(item.items) if isinstance(item, Series) else [item])]


def _options(template: Template) -> Sequence[Option]:
    return template.options if isinstance(template, Choice) else [Option(template)]


def _spaced(items: Sequence[Template]) -> Template:
    return items[0] if len(items) == 1 else tuple(part for item in items for part in (" ", item))[1:]
