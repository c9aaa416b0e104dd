"""Examples of one category, such as `en.time> half past seven`, which need no sentence around them."""

from dataclasses import replace

from ltfg.authoring.checks.problem import written_name
from ltfg.errors import InputError, did_you_mean
from ltfg.grammar.trees import MADE_UP, ElementaryTree, Grammar, Node, Site

_PHRASE = f"{MADE_UP}phrase"


def phrase_grammar(grammar: Grammar, name: str) -> Grammar:
    """Make a grammar whose one sentence is a phrase of this category, which fills the slot `value`."""
    categories = {tree.root.category for tree in grammar.trees if not tree.side} | grammar.lists
    # hassil's rules stand in <>, and Rhino's macros after @.
    known = {written_name(each).strip("<>@"): each for each in sorted(categories, reverse=True) if written_name(each)}
    if name not in categories and name not in known:
        raise InputError(f"the grammar has no category '{name}'{did_you_mean(name, known)}")
    site = Site(name if name in categories else known[name], "value")
    trees = (*grammar.trees, ElementaryTree(Node(_PHRASE, (site,)), is_template=True))
    return replace(grammar, trees=trees, start=_PHRASE, tags={}, cached_intents=frozenset(), compiled=None)
