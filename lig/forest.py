"""The packed forest that the chart builds, and that every later pass reads.

Items and links name each other by number, with -1 for none: unary cycles then make no cycles of objects, and the
compiled objects stay out of the garbage collector's sight.
"""

from lig.table import RuleTable


class Item:
    """A finished constituent, a rule with a dot, or an edge of the input, over a span and with features."""

    __slots__ = (
        "best", "end", "features", "forward", "inside", "is_edge", "is_joined", "is_queued", "last_indexed", "link",
        "next_edge", "next_found", "number", "start", "state", "symbol", "takes_gaps",
    )  # fmt: skip
    number: int
    symbol: int
    state: int  # -1 once finished
    start: int
    end: int
    features: int
    is_edge: bool
    inside: float  # the cost of its best derivation
    best: int  # the link of that derivation
    link: int  # the first of all its links
    # The chart's own.
    forward: float  # `inside` and the cheapest way to get to `start` wanting this
    is_queued: bool
    is_joined: bool  # whether it is in the chart's indexes
    takes_gaps: bool
    last_indexed: int
    next_edge: int
    next_found: int


class Link:
    """One way to make an item: a rule taking one more child, an edge taking in a gap, or an edge as it was added."""

    __slots__ = ("cost", "label", "left", "next", "note", "right", "state")
    left: int  # what stood before the step
    right: int  # the child, or the gap
    state: int  # the rule's state before the step
    note: int  # for an edge, its place in `Forest.notes`
    label: int  # for an edge, its part in the meaning
    cost: float  # beyond that of `left` and `right`
    next: int


class Forest:
    def __init__(self, table: RuleTable) -> None:
        self.table = table
        self.items: list[Item] = []
        self.links: list[Link] = []
        self.notes: list[object] = []
        self.roots: list[int] = []
        """The items that span the input with the goal symbol: one for each set of features."""

    def links_of(self, item: Item) -> list[Link]:
        found = []
        number = item.link
        while number >= 0:
            link = self.links[number]
            found.append(link)
            number = link.next
        return found
