"""The `ngram` statements of a `.ltfg` file."""

from collections.abc import Set
from dataclasses import replace
from pathlib import Path

from ltfg.errors import GrammarError, InputError, Place
from ltfg.formats.arpa import category_trees
from ltfg.grammar.backoff import END, BackOff, lower
from ltfg.grammar.templates import Choice, Lowering, Option
from ltfg.grammar.trees import ANY_WORD, MADE_UP, NGRAM, ElementaryTree, Site
from ltfg.text.files import read_text

_ORDERS = ("1", "2", "3", "4", "5")
_ENDING = 0.2
_ANY_WORD_WEIGHT = 0.001
"""Low, so that in training a word goes to a listed token wherever one can take it."""


class NgramStatements:
    def __init__(self, lowering: Lowering) -> None:
        self.estimated: dict[str, tuple[int, tuple[str, ...]]] = {}
        self._lowering = lowering
        self._files: dict[str, tuple[Path, str]] = {}
        self._untrained: list[ElementaryTree] = []

    def add_file(self, name: str, path: Path, place: Place) -> None:
        self._check_new(name, place)
        try:
            self._files[name] = path, read_text(path)
        except InputError as error:
            if error.place and error.place.line:
                raise
            raise GrammarError(f"{path} {error.message}", place) from None

    def add_estimated(self, name: str, order: str, is_open: bool, choice: Choice | None, place: Place) -> None:
        """Adds an n-gram for training to estimate. Until then it takes its tokens in any order, by their weights."""
        self._check_new(name, place)
        if order not in _ORDERS:
            raise GrammarError(f"expected an order from {_ORDERS[0]} to {_ORDERS[-1]}", place)
        options = [*(choice.options if choice else ()), *[Option(Site(ANY_WORD), _ANY_WORD_WEIGHT)] * is_open]
        if not options:
            raise GrammarError("an n-gram needs tokens: list them after =, or take any word with 'open'", place)
        weights: dict[Option, float] = {}
        for option in options:
            token = replace(option, weight=1.0)
            weights[token] = weights.get(token, 0.0) + option.weight
        shares, first = {}, sum(len(tokens) for _, tokens in self.estimated.values())
        for number, (token, weight) in enumerate(weights.items(), first):
            self._lowering.define(category := f"{MADE_UP}token {number}", Choice((token,)), place)
            shares[category] = (1 - _ENDING) * weight / sum(weights.values())
        self.estimated[name], head = (int(order), tuple(shares)), NGRAM + name
        self._lowering.define(name, Site(head), place)
        sites = {category: [Site(category)] for category in shares}
        self._untrained += lower(BackOff({(): shares | {END: _ENDING}}, {}), head, f"{head}/", sites, place).trees

    def trees(self, categories: Set[str], warnings: list[tuple[str, Place]]) -> list[ElementaryTree]:
        """Returns the n-grams' trees. Call it last, as a file's tokens may name categories that come further on."""
        trees, named = list(self._untrained), {name for name in categories if not name.startswith(MADE_UP)}
        for name, (path, text) in self._files.items():
            found, more_warnings = category_trees(name, text, path, named | self._files.keys())
            trees += found
            warnings += more_warnings
        return trees

    def _check_new(self, name: str, place: Place) -> None:
        if name in self._files or name in self.estimated:
            raise GrammarError(f"'{name}' is an n-gram already", place)
