"""Trees as the statements of the `.ltfg` format. A category that no author named goes back into its template."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, groupby

from ltfg.authoring.exports import native_notation as notation
from ltfg.authoring.exports.native_trees import Trees
from ltfg.authoring.exports.word_rules import decimal
from ltfg.grammar.trees import (
    ANY_WORD,
    MADE_UP,
    NGRAM,
    UNKNOWN,
    Anchor,
    Boundary,
    Child,
    ElementaryTree,
    Grammar,
    Node,
    Side,
    Site,
    without_count,
)
from ltfg.text.tokens import tokenize

_LINE = 118
_SHARED_GROUP = 40
"""A group of more characters than this gets a name, if it is used twice."""
_LONGEST_GROUP = 100
_DEEPEST_GROUP = 12


class Statements:
    def __init__(self, grammar: Grammar, trees: Trees, meanings: notation.Meanings) -> None:
        self.grammar, self.trees, self.meanings = grammar, trees, meanings
        self.uses = Counter(site.category for own in trees.values() for tree in own for site in tree.sites())
        self.named: dict[str, str] = {}
        self._taken = {category for category in (*trees, *grammar.lists) if notation.is_name(category)}
        self._pending: list[str] = []
        self._wanted: set[str] = set()
        self._open: list[str] = []
        self._group = cache(self._group_for)

    def name(self, category: str, is_used: bool = True) -> str:
        """Return a category's name, and add its definition to `definitions`."""
        if category not in self.named:
            name = category
            if not notation.is_name(category):
                stem = "_".join(re.findall(r"\w+", without_count(category).removeprefix(NGRAM))).strip("_")
                stem = stem if notation.is_name(stem) else "part"
                names = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
                name = next(name for name in names if name not in self._taken)
            self._taken.add(name)
            self.named[category] = name
        if is_used and category not in self._wanted:
            self._wanted.add(category)
            self._pending.append(category)
        return self.named[category]

    def definitions(self) -> Iterator[str]:
        for category in self._pending:
            yield from self._definition(category)

    def tree(self, tree: ElementaryTree, weight: str) -> str:
        mark = "?" if tree.is_last else "*"
        marks = mark * (tree.side is Side.AFTER), mark * (tree.side is Side.BEFORE)
        body = self._node(tree.root, *marks) + weight + self.meanings.written(tree.meaning, with_intent=True)
        return f"{'joker' if tree.is_joker() else 'tree'} {body}"

    def _definition(self, category: str) -> Iterator[str]:
        name, trees = self.named[category], self._trees_of(category)
        if category in self.grammar.numerals:
            yield f"number {name} = {notation.digits(self.grammar.numerals[category], 'digits')}"
        elif numbers := self._numbers(category):
            yield f"number {name}{notation.features(trees[0].root.features)} = {numbers}"
        elif self._is_free_text(category):
            yield f"text {name}"
        elif not trees:
            yield f"list {name}"
        elif category in self.grammar.classes:
            yield f"class {name}"
        else:
            yield from self._statements(category, trees)

    def _statements(self, category: str, trees: Sequence[ElementaryTree]) -> Iterator[str]:
        heads: dict[str, list[str]] = {}
        is_start = category == self.grammar.start
        for tree, weight in zip(trees, _weights(trees), strict=True):
            if not tree.is_template:
                yield self.tree(tree, weight)
                continue
            is_intent = is_start and bool(tree.meaning.intent)
            kind = "list" if category in self.grammar.lists else "rule"
            head = (
                f"intent {notation.name_or_quoted(tree.meaning.intent)}"
                if is_intent
                else f"{kind} {self.name(category)}"
            )
            option = self._template(tree.root.children) + weight + self.meanings.written(tree.meaning, not is_intent)
            heads.setdefault(head + notation.features(tree.root.features), []).append(option)
        for head, options in heads.items():
            lines = [f"{head} = {options[0]}"]
            for option in options[1:]:
                fits = len(lines[-1]) + len(option) + 3 <= _LINE and not is_start
                lines[-1:] = [f"{lines[-1]} | {option}"] if fits else [lines[-1], f"    | {option}"]
            yield "\n".join(lines)

    def _trees_of(self, category: str) -> list[ElementaryTree]:
        """List a category's trees, without the dead ends in which an n-gram keeps its unused probability."""
        return [
            tree
            for tree in self.trees.get(category, ())
            if all(site.category in self.trees or not site.category.startswith(NGRAM) for site in tree.sites())
        ]

    def _bodies(self, category: str) -> list[list[str]]:
        """The categories of each tree, if its trees have nothing else."""
        trees = self.trees.get(category, [])
        parts = [[child for child in tree.root.children if not isinstance(child, Boundary)] for tree in trees]
        sites = [[child.category for child in row if isinstance(child, Site) and not child.slot] for row in parts]
        return sites if list(map(len, sites)) == list(map(len, parts)) and not any(t.meaning for t in trees) else []

    def _is_free_text(self, category: str) -> bool:
        bodies = self._bodies(category)
        if category == ANY_WORD:
            self.meanings.lost["one word of free text becomes one or more"] = None
        elif len(bodies) == 1 == len(bodies[0]) and bodies[0][0].startswith(MADE_UP):
            category, bodies = bodies[0][0], self._bodies(bodies[0][0])
        return category == ANY_WORD or bodies == [[ANY_WORD], [category, ANY_WORD]]

    def _numbers(self, category: str) -> str:
        """Write a range as one statement again, although it was compiled to digits and to words."""
        match self._bodies(category):
            case [[inner]] if inner.startswith(MADE_UP) and inner != category:
                return self._numbers(inner)
            case [[digits], [words]] if digits in self.grammar.numerals and words.startswith(MADE_UP):
                if words not in self.grammar.numerals and len({tree.weight for tree in self.trees[category]}) == 1:
                    return notation.digits(self.grammar.numerals[digits], "")
        return ""

    def _template(self, children: Sequence[Child]) -> str:
        runs = list(_runs(children))
        if not any(isinstance(child, Anchor | Site) for child in children):
            return '" "' if children else '""'
        return "".join(
            self._reference(run) if isinstance(run, Site) else notation.plain(str(run), at == 0, at == len(runs) - 1)
            for at, run in enumerate(runs)
        )

    def _reference(self, site: Site) -> str:
        may_be_group = not site.features and (not site.slot or notation.is_name(site.slot))
        if may_be_group and (group := self._group(site.category)):
            return f"{{{group if group[0] + group[-1] == '()' else f'({group})'}:{site.slot}}}" if site.slot else group
        name = self.name(site.category)
        if not site.slot:
            return f"<{name}{notation.features(site.features)}>"
        slot = "" if site.slot == name else f":{notation.name_or_quoted(site.slot)}"
        return f"{{{name}{notation.features(site.features)}{slot}}}"

    def _group_for(self, category: str) -> str:
        """Write a category as a group in a template, or return "" if it needs a statement of its own."""
        trees = self._trees_of(category)
        if not category.startswith(MADE_UP) or not trees or self._numbers(category) or self._is_free_text(category):
            return ""
        if category.startswith(NGRAM) or any(tree.root.features or not tree.is_template for tree in trees):
            return ""
        if category in self._open or len(self._open) > _DEEPEST_GROUP:
            self.name(category)
            return ""
        self._open.append(category)
        group = self._bracketed(category, trees)
        self._open.pop()
        longest = _SHARED_GROUP if self.uses[category] > 1 else _LONGEST_GROUP
        return "" if category in self.named or len(group) > longest else group

    def _bracketed(self, category: str, trees: Sequence[ElementaryTree]) -> str:
        first, weights = trees[0].root.children, _weights(trees)
        is_even_pair = len(trees) == 2 and not any(weights) and not any(tree.meaning for tree in trees)
        if is_even_pair and trees[1].root.children == (Site(category), Boundary(), *first):
            return f"({self._template(first)})+"
        if is_even_pair and not trees[1].root.children:
            only = first[0] if len(first) == 1 else None
            inner = self._template(first)
            is_group = isinstance(only, Site) and not only.slot and inner[0] + inner[-1] == "()"
            return f"[{inner[1:-1] if is_group and ' @' not in inner else inner}]"
        options = [
            self._template(tree.root.children) + weight + self.meanings.written(tree.meaning, with_intent=True)
            for tree, weight in zip(trees, weights, strict=True)
        ]
        if (
            is_even_pair
            and all(map(str.isalpha, options))
            and options[0].startswith(options[1])
            and len({*options}) > 1
        ):
            return f"{options[1]}[{options[0].removeprefix(options[1])}]"
        return options[0] if set(options) == {'" "'} else f"({' | '.join(options)})"

    def _node(self, node: Node, before: str = "", after: str = "") -> str:
        parts = [before + self.name(node.category, is_used=False) + after + notation.features(node.features)]
        for run in _runs(node.children):
            if isinstance(run, str):
                parts += [notation.quoted(run.strip())] * bool(tokenize(run))
                continue
            if isinstance(run, Site):
                part = (
                    "?"
                    if run.category.startswith(UNKNOWN)
                    else self.name(run.category) + notation.features(run.features)
                )
            else:
                part = self._node(run)
            parts.append(part + f":{self.meanings.name(run.slot)}" if run.slot else part)
        return f"({' '.join(parts)})"


def _runs(children: Sequence[Child]) -> Iterator[str | Site | Node]:
    """Yield the children, with each run of anchors and what is written between them as one text."""
    for is_text, run in groupby(children, lambda child: isinstance(child, Anchor | Boundary)):
        parts = [
            each.word if isinstance(each, Anchor) else each.written if isinstance(each, Boundary) else each
            for each in run
        ]
        yield from ["".join(map(str, parts))] if is_text else parts


def _weights(trees: Sequence[ElementaryTree]) -> list[str]:
    shown = [decimal(max(tree.weight, 1e-30)) for tree in trees]
    return ["" if each == "1" or len(set(shown)) == 1 else f" @{each}" for each in shown]
