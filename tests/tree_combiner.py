"""Substitution and furcation done on the trees themselves, in every possible way. Slow, and plain enough to trust.

Every tree must have an anchor, so that a limit on the words ends the recursion.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from math import exp

from ltfg.grammar.meaning import Constant
from ltfg.grammar.trees import Anchor, Boundary, Side, Site


@dataclass(frozen=True)
class Built:
    """Some sisters in a derived tree, and all that was gathered below them."""

    words: tuple = ()
    children: tuple = ()
    probability: float = 1.0
    features: dict = field(default_factory=dict)
    variables: dict = field(default_factory=dict)
    """The values of their elementary tree's variables, each with the feature that it stands for."""
    intent: str = ""
    slots: tuple = ()
    """(name, value), in the order of the words."""
    values: tuple = ()

    def slot_values(self):
        filled = {name: [value for other, value in self.slots if other == name] for name, _ in self.slots}
        return {name: values[0] if len(values) == 1 else values for name, values in filled.items()}

    def value(self):
        if self.intent:
            return {"intent": self.intent, "slots": self.slot_values()}
        if self.slots:
            return self.slot_values()
        if self.values:
            return self.values[0] if len(self.values) == 1 else list(self.values)
        return " ".join(self.words)


def derived_trees(grammar, most_words):
    """One `Built` for each derivation of each sentence. Its children are those of the root."""

    def agree(name, held, found):
        """The values left, and the factor on the probability. What was held outlives a soft clash."""
        if held is None or found is None:
            return found if held is None else held, 1.0
        if held & found:
            return held & found, 1.0
        return held, exp(-grammar.soft[name]) if name in grammar.soft else 0.0

    def rivals(category, is_auxiliary):
        trees = [tree for tree in grammar.trees if tree.root.category == category and bool(tree.side) == is_auxiliary]
        return [(tree, tree.weight / sum(other.weight for other in trees)) for tree in trees]

    @cache
    def whole(tree, room):
        """An elementary tree, with its sites filled and its meaning added."""
        room -= sum(isinstance(leaf, Anchor) for leaf in tree.frontier())
        if room < 0:
            return []
        # Nothing furcates on the root of an auxiliary tree.
        grown = bottoms(tree.root, room) if tree.side else tops(tree.root, room)
        return [(_with_meaning(replace(built, variables={}), tree.meaning), left) for built, left in grown]

    # Each of these takes the words that other trees may still bring, and gives (result, words still to spare).

    def bottoms(node, room):
        rows = [(Built(), room)]
        for child in node.children:
            if not isinstance(child, Boundary):
                rows = [(extend(row, part), left) for row, spare in rows for part, left in parts(child, spare)]
                rows = [(row, left) for row, left in rows if row.probability]
        for row, left in rows:
            features = {feature.name: feature.values for feature in node.features if not feature.variable}
            bound = [feature for feature in node.features if feature.variable in row.variables]
            features |= {feature.name: row.variables[feature.variable][1] for feature in bound}
            yield replace(row, features=features), left

    def extend(row, part):
        both, variables = _side_by_side(row, part), dict(row.variables)
        for variable, (name, found) in part.variables.items():
            values, factor = agree(name, variables.get(variable, (name, None))[1], found)
            variables[variable], both = (name, values), _scaled(both, factor)
        return replace(both, variables=variables)

    def parts(child, room):
        if isinstance(child, Anchor):
            yield Built((child.word,), (child.word,)), room
            return
        for built, left in substituted(child, room) if isinstance(child, Site) else tops(child, room):
            bound = [feature for feature in child.features if feature.variable and feature.name in built.features]
            variables = {feature.variable: (feature.name, built.features[feature.name]) for feature in bound}
            part = replace(built, children=((child.category, built.children),), variables=built.variables | variables)
            if child.slot:
                part = replace(part, intent="", values=(), slots=((child.slot, built.value()),))
            yield part, left

    def substituted(site, room):
        for tree, share in rivals(site.category, is_auxiliary=False):
            for built, left in whole(tree, room):
                for feature in site.features:
                    if not feature.variable:
                        built = _scaled(built, agree(feature.name, built.features.get(feature.name), feature.values)[1])
                if built.probability:
                    yield _scaled(built, share), left

    def tops(node, room):
        """From the node outwards. At each step a fair coin says whether a tree furcates, if any can."""
        guests = rivals(node.category, is_auxiliary=True)
        bare = list(bottoms(node, room))
        grown = [(_scaled(host, 0.5 if guests else 1.0), left) for host, left in bare]
        # A last tree stands next to the node, and takes the place of the toss that ends furcation.
        for host, left in bare:
            grown += furcated(host, [pair for pair in guests if pair[0].is_last], left)
        for host, left in grown:
            grown += furcated(host, [pair for pair in guests if not pair[0].is_last], left)
        return grown

    def furcated(host, guests, room):
        for tree, share in guests:
            for guest, left in whole(tree, room):
                both = _side_by_side(guest, host) if tree.side is Side.BEFORE else _side_by_side(host, guest)
                features = dict(host.features)
                for name, found in guest.features.items():
                    features[name], factor = agree(name, features.get(name), found)
                    both = _scaled(both, factor)
                if both.probability:
                    yield replace(_scaled(both, share / 2), features=features, variables=host.variables), left

    return [built for built, _ in substituted(Site(grammar.start), most_words)]


def _scaled(built, factor):
    return replace(built, probability=built.probability * factor)


def _side_by_side(first, second):
    return Built(
        words=first.words + second.words,
        children=first.children + second.children,
        probability=first.probability * second.probability,
        intent=first.intent or second.intent,
        slots=first.slots + second.slots,
        values=first.values + second.values,
    )


def _with_meaning(built, meaning):
    """An expression here is a constant or a slot's name. A slot that is read is used up."""
    filled = built.slot_values()

    def evaluate(expression):
        value = expression.value if isinstance(expression, Constant) else filled.get(expression.name)
        return () if value is None else (value,)

    slots = tuple(pair for pair in built.slots if pair[0] not in meaning.slots_read())
    for name, expression in meaning.slots:
        if name not in dict(slots):
            slots += tuple((name, value) for value in evaluate(expression))
    values = built.values if meaning.value is None else evaluate(meaning.value)
    return replace(built, intent=meaning.intent or built.intent, slots=slots, values=values)
