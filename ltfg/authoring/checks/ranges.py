"""The trees that spell the numbers of a range. Their words are the language's, and no author can change them."""

from collections import defaultdict

from ltfg.grammar.meaning import Constant, Operation
from ltfg.grammar.trees import MADE_UP, Grammar


def range_categories(grammar: Grammar) -> set[str]:
    below, found = defaultdict[str, set[str]](set), set[str]()
    for tree in grammar.trees:
        if tree.root.category.startswith(MADE_UP) and not tree.family:
            below[tree.root.category] |= {site.category for site in tree.sites() if site.category.startswith(MADE_UP)}
            match tree.meaning.value:
                case Constant(int() | float()) | Operation():
                    found.add(tree.root.category)
    pending = list(found)
    for category in pending:
        pending += below[category] - found
        found |= below[category]
    return found
