"""Categories that nothing leads to, that never end in words, or that have no words."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set

from ltfg.authoring.checks.problem import Problem, name_of, written_name
from ltfg.errors import Place, did_you_mean
from ltfg.grammar.faults import Faults
from ltfg.grammar.graphs import derivable, reachable
from ltfg.grammar.trees import NGRAM, Anchor, ElementaryTree, Grammar, Node, Site


def unreachable(grammar: Grammar, faults: Faults, files: Set[str]) -> Iterator[Problem]:
    """Report the unreachable categories of `files`. An included file is a library, so it may have unused ones."""
    by_root = _by_root(grammar.trees)
    mentioned = set(re.findall(r"[\w.-]+", " ".join(faults.unread)))
    sites = [grammar.start, *grammar.tags, *(name for name in by_root if written_name(name).strip("<>@") in mentioned)]
    seen, hosts = set(sites), set(sites)
    pending = [tree for name in seen for tree in by_root[name]]
    for tree in pending:
        for part in tree.root.descendants():
            if isinstance(part, Site) and part.category not in seen:
                seen.add(part.category)
                pending += [other for other in by_root[part.category] if not other.side]
            if isinstance(part, Node | Site) and part.category not in hosts:
                hosts.add(part.category)
                pending += [other for other in by_root[part.category] if other.side]
    unused = {name: place for name, place in faults.unused if name.strip("<>") not in mentioned}
    for tree in grammar.trees:
        if tree.root.category not in seen and not tree.side and (name := written_name(tree.root.category)):
            unused.setdefault(name, tree.place)
    for name, place in unused.items():
        if place.file in files:
            hint = "use it in a sentence, or remove it"
            yield Problem("warning", "unreachable", f"no sentence uses '{name}'", hint, place)


def unproductive(grammar: Grammar, faults: Faults) -> Iterator[Problem]:
    """Report the categories that never end in words, but not those that only depend on one or on another problem."""
    initial = [tree for tree in grammar.trees if not tree.side]
    by_root = _by_root(initial)
    used = {site.category for tree in initial for site in tree.sites()}
    productive = _closure(initial, (used - by_root.keys()) | faults.broken | grammar.lists)
    needs = {
        name: {site.category for tree in trees for site in tree.sites()} - productive
        for name, trees in by_root.items()
        if name not in productive
    }
    below = {name: set(reachable(needs[name], needs.__getitem__)) for name in needs}
    for name, others in below.items():
        if all(name in below[other] for other in others) and (shown := name_of(by_root[name][0])):
            message = f"'{shown}' never ends in words, as each of its alternatives leads back to it"
            hint = "add an alternative that does not recur"
            yield Problem("error", "unproductive", message, hint, by_root[name][0].place)


def empty_templates(grammar: Grammar) -> Iterator[Problem]:
    initial = [tree for tree in grammar.trees if not tree.side]
    wordless = [tree for tree in initial if not any(isinstance(leaf, Anchor) for leaf in tree.frontier())]
    nullable, by_root = _closure(wordless, set()), _by_root(initial)
    with_words = {tree.place for tree in by_root[grammar.start] if tree.frontier()}
    for tree in wordless:
        name, category = name_of(tree), tree.root.category
        # A reader may part `[please]` into two trees.
        if category == grammar.start and not tree.frontier() and tree.place not in with_words:
            yield Problem("error", "empty", f"this template of '{name}' is empty", "give it a word", tree.place)
        elif category == grammar.start and all(site.category in nullable for site in tree.sites()):
            if any(site.category.startswith(NGRAM) for site in tree.sites()):
                continue  # smoothing gives every n-gram an empty sentence
            message = f"this template of '{name}' also matches no words at all"
            yield Problem("warning", "empty", message, "make one of its parts required", tree.place)
        elif name and not tree.meaning and not any(other.frontier() for other in by_root[category]):
            yield Problem("warning", "empty", f"'{name}' is empty", "give it words, or remove it", tree.place)


def unsupplied_lists(grammar: Grammar, faults: Faults, given: Iterable[str]) -> Iterator[Problem]:
    filled = {tree.root.category for tree in grammar.trees} | faults.broken | set(given)
    uses: dict[str, Place] = {}
    for tree in grammar.trees:
        for site in tree.sites():
            if site.category in grammar.lists and site.category not in filled and site.category not in uses:
                uses[site.category] = site.place if site.place.line else tree.place.at("{" + site.category)
    known = (filled & grammar.lists) | {name for name, _ in faults.unused}
    for name, place in uses.items():
        hint = "give it words in the grammar, or with --lists" + did_you_mean(name, known)
        message = f"nobody supplies the list '{name}', so what needs it never matches"
        yield Problem("warning", "unsupplied-list", message, hint, place)


def _by_root(trees: Iterable[ElementaryTree]) -> dict[str, list[ElementaryTree]]:
    by_root = defaultdict[str, list[ElementaryTree]](list)
    for tree in trees:
        by_root[tree.root.category].append(tree)
    return by_root


def _closure(trees: Sequence[ElementaryTree], given: set[str]) -> set[str]:
    """Return `given`, and each category that has a tree whose sites are all in the result."""
    return derivable([(tree.root.category, [site.category for site in tree.sites()]) for tree in trees], given)
