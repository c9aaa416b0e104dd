"""From pieces to whole words: `{room}s` is a choice of "kitchens" and "halls", as a recognizer knows no "s".

Two pieces that touch are joined only if one of them is bound: no space can ever stand on that side of it, or it has
an apostrophe there. So `{n}[ ]minutes` stays two words, which the parser takes too.
"""

from collections.abc import Iterator, Sequence

from ltfg.authoring.exports.word_rules import ROOT, Option, Symbol, WordRules
from ltfg.text.tokens import is_unspaced

SPACE = " "
_BOND = "\0"
"""On the side where a piece is bound."""
_MOST_JOINS = 30_000
_MOST_PIECES = 16
# What a phrase can have at one of its ends, as bits.
_NOTHING, _SPACE, _PIECE, _BOUND = 1, 2, 4, 8


def joined(pieces: WordRules) -> tuple[WordRules, bool]:
    """Join pieces into words, and say whether all were joined. Those that would make too many words stay apart."""
    rules = pieces.copy()
    for step in (1, -1):
        _mark_bound(rules, step)
    joining = _Joining(rules)
    for category, options in enumerate(rules.options):
        rules.options[category] = [
            Option(weight, tuple(_bare(each) for each in symbols if each != SPACE)) for weight, symbols in options
        ]
    return rules.tidied(), joining.is_complete


def _bare(symbol: Symbol) -> Symbol:
    return symbol.strip(_BOND) if isinstance(symbol, str) else symbol


class _Edges:
    """The beginnings of phrases if `step` is 1, and their ends if it is -1."""

    def __init__(self, rules: WordRules, step: int) -> None:
        self.step, self.known = step, dict.fromkeys(rules.bottom_up(), 0)
        is_growing = True
        while is_growing:
            is_growing = False
            for category, before in self.known.items():
                for option in rules.options[category]:
                    self.known[category] |= self.of(option.symbols)
                is_growing |= self.known[category] != before

    def of(self, symbols: Sequence[Symbol]) -> int:
        found = 0
        for symbol in symbols[:: self.step]:
            edge = self.known[symbol] if isinstance(symbol, int) else self._of_piece(symbol)
            found |= edge & ~_NOTHING
            if not edge & _NOTHING:
                return found
        return found | _NOTHING

    def _of_piece(self, piece: str) -> int:
        letter = piece[0 if self.step > 0 else -1]
        if letter == _BOND:
            return _PIECE | _BOUND
        return _PIECE if (letter.isalpha() or not letter.isascii()) and not is_unspaced(letter) else _SPACE


def _mark_bound(rules: WordRules, step: int) -> None:
    """Mark the pieces that join on their left if `step` is 1, and on their right if it is -1."""
    facing, own = _Edges(rules, -step), _Edges(rules, step)
    beside_a_space = {ROOT}

    def scan(category: int, symbols: Sequence[Symbol]) -> Iterator[tuple[Symbol, bool]]:
        is_free = category in beside_a_space
        for symbol in symbols[::step]:
            yield symbol, is_free
            edge = facing.of([symbol])
            is_free = bool(edge & _SPACE or (is_free and edge & _NOTHING))

    def marked(symbol: Symbol, is_free: bool) -> Symbol:
        if isinstance(symbol, int) or not (symbol[::step][0] == "'" or (not is_free and own.of([symbol]) == _PIECE)):
            return symbol
        return _BOND + symbol if step > 0 else symbol + _BOND

    pending = list(facing.known)
    while pending:
        for option in rules.options[category := pending.pop()]:
            for symbol, is_free in scan(category, option.symbols):
                if is_free and isinstance(symbol, int) and symbol not in beside_a_space:
                    beside_a_space.add(symbol)
                    pending.append(symbol)
    for category in facing.known:
        rules.options[category] = [
            Option(weight, tuple(marked(*each) for each in scan(category, symbols))[::step])
            for weight, symbols in rules.options[category]
        ]


class _Joining:
    """Two symbols that may join become one category. Its options open one of them, until two pieces meet."""

    def __init__(self, rules: WordRules) -> None:
        self.rules, self.is_complete = rules, True
        self.first, self.last = _Edges(rules, 1), _Edges(rules, -1)
        self.pairs: dict[tuple[Symbol, Symbol], int] = {}
        self.pieces: dict[Symbol, int] = {}
        self.joins = 0
        written = {category: rules.options[category] for category in self.first.known}
        self.pending: list[tuple[Symbol, Symbol]] = []
        for category, options in written.items():
            rules.options[category] = [Option(weight, self._sequence(symbols)) for weight, symbols in options]
        # A pair is made after the pairs in it, so theirs are known when its turn comes.
        for left, right in self.pending:
            rules.options[self.pairs[left, right]] = list(self._opened(left, right))

    def _opened(self, left: Symbol, right: Symbol) -> Iterator[Option]:
        if isinstance(right, int):
            for weight, symbols in self.rules.options[right]:
                yield Option(weight, self._sequence((left, *symbols)))
        elif isinstance(left, int):
            for weight, symbols in self.rules.options[left]:
                yield Option(weight, self._sequence((*symbols, right)))

    def _sequence(self, symbols: Sequence[Symbol]) -> tuple[Symbol, ...]:
        rest: tuple[Symbol, ...] = ()
        for symbol in reversed(symbols):
            ending = self.last.of([symbol])
            while rest and _may_join(ending, self.first.of(rest)) and (pair := self._pair(symbol, rest[0])) is not None:
                symbol, rest, ending = pair, rest[1:], self.last.of([pair])
            rest = (symbol, *rest)
        return rest

    def _pair(self, left: Symbol, right: Symbol) -> Symbol | None:
        if (left, right) in self.pairs:
            return self.pairs[left, right]
        self.joins += 1
        pieces = self.pieces.get(left, 1) + self.pieces.get(right, 1)
        if self.joins > _MOST_JOINS or pieces > _MOST_PIECES:
            self.is_complete = False
            return None
        if isinstance(left, str) and isinstance(right, str):
            self.pieces[word := left.rstrip(_BOND) + right.lstrip(_BOND)] = pieces
            return word
        pair = self.pairs[left, right] = self.rules.add()
        self.pieces[pair] = pieces
        for edges in (self.first, self.last):
            edges.known[pair] = edges.of((left, right))
        self.pending.append((left, right))
        return pair


def _may_join(ending: int, beginning: int) -> bool:
    return bool(ending & beginning & _PIECE and (ending | beginning) & _BOUND)
