"""A recognizer that loops says the same hundreds of times over, and a few times are enough to search."""

from collections.abc import Sequence

from ltfg.text.tokens import Token

_LONGEST_UNFOLDED = 100
_LONGEST_PERIOD = 50
_LEAST_ROUNDS = 3
_LEAST_KEPT = 16
"""With fewer words left of a loop, some other repair would explain it more cheaply."""


def folded(tokens: list[Token]) -> tuple[list[Token], tuple[int, ...]]:
    """Without the later rounds of each loop. Also the places of the tokens that now stand for those, and span them."""
    if len(tokens) <= _LONGEST_UNFOLDED:
        return tokens, ()
    words, kept, folds, at = [token.spelling for token in tokens], list[Token](), list[int](), 0
    while at < len(tokens):
        stays, goes = _loop_at(words, at)
        kept += tokens[at : at + stays]
        at += stays + goes
        if goes:
            kept[-1] = kept[-1]._replace(end=tokens[at - 1].end)
            folds.append(len(kept) - 1)
    return kept, tuple(folds)


def _loop_at(words: Sequence[str], first: int) -> tuple[int, int]:
    """How many words stay from here, and how many go after them."""
    for period in range(1, _LONGEST_PERIOD + 1):
        end = first + period
        while end < len(words) and words[end] == words[end - period]:
            end += 1
        stays = period * max(_LEAST_ROUNDS, -(-_LEAST_KEPT // period))
        if (rounds := (end - first - stays) // period) > 0:
            return stays, rounds * period
    return 1, 0
