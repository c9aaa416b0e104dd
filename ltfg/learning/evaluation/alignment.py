"""What was said beside what was heard, word by word."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ltfg.text.language import Language
from ltfg.text.tokens import tokenize

Pair = tuple[int | None, int | None]
"""A place in each of two sentences; None where one has a word that the other lacks."""


def spoken_words(text: str, language: Language) -> tuple[str, ...]:
    """Without case or punctuation, and with digits and symbols as words."""
    return tuple(word for token in tokenize(text) for word in language.said_as(token.spelling))


def alignment(said: Sequence[str], heard: Sequence[str]) -> list[Pair]:
    """With the fewest insertions, deletions and substitutions."""
    # Most errors are local, so the table is filled only between the shared beginning and the shared end.
    first, rows, columns = 0, len(said), len(heard)
    while first < rows and first < columns and said[first] == heard[first]:
        first += 1
    while first < rows and first < columns and said[rows - 1] == heard[columns - 1]:
        rows, columns = rows - 1, columns - 1
    tail = zip(range(rows, len(said)), range(columns, len(heard)), strict=True)
    ours, theirs = said[first:rows], heard[first:columns]
    errors = [list(range(len(theirs) + 1))]
    for word in ours:
        above, row = errors[-1], [len(errors)]
        for place, other in enumerate(theirs):
            row.append(above[place] if word == other else 1 + min(above[place], above[place + 1], row[-1]))
        errors.append(row)
    middle, down, across = list[Pair](), len(ours), len(theirs)
    while down or across:
        is_same = down and across and ours[down - 1] == theirs[across - 1]
        if down and not is_same and errors[down][across] == errors[down - 1][across] + 1:
            down -= 1
            middle.append((first + down, None))
        elif across and not is_same and errors[down][across] == errors[down][across - 1] + 1:
            across -= 1
            middle.append((None, first + across))
        else:
            down, across = down - 1, across - 1
            middle.append((first + down, first + across))
    return [*((place, place) for place in range(first)), *reversed(middle), *tail]


def word_errors(said: Sequence[str], heard: Sequence[str]) -> int:
    return sum(not _agrees(pair, said, heard) for pair in alignment(said, heard))


def differences(said: Sequence[str], heard: Sequence[str]) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Each stretch between words that agree, as it was said and as it was heard."""
    for agrees, group in groupby(alignment(said, heard), lambda pair: _agrees(pair, said, heard)):
        if not agrees:
            ours, theirs = zip(*group, strict=True)
            yield tuple(said[at] for at in ours if at is not None), tuple(heard[at] for at in theirs if at is not None)


def _agrees(pair: Pair, said: Sequence[str], heard: Sequence[str]) -> bool:
    return pair[0] is not None and pair[1] is not None and said[pair[0]] == heard[pair[1]]
