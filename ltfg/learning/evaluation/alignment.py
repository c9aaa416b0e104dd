"""Aligns what was said with what was heard, and counts the word errors."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ltfg.learning.evaluation.scores import percent
from ltfg.search.results import Result
from ltfg.text.language import Language
from ltfg.text.tokens import tokenize

Pair = tuple[int | None, int | None]
"""A place in each of two sentences; None where one has a word that the other lacks."""


def spoken_words(text: str, language: Language) -> tuple[str, ...]:
    """Return the words of a text without case or punctuation, and with digits and symbols as words."""
    return tuple(word for token in tokenize(text) for word in language.said_as(token.spelling))


def alignment(said: Sequence[str], heard: Sequence[str]) -> list[Pair]:
    """Pair the words of two sentences, with the fewest insertions, deletions and substitutions."""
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
    """Yield each stretch between words that agree, as it was said and as it was heard."""
    for agrees, group in groupby(alignment(said, heard), lambda pair: _agrees(pair, said, heard)):
        if not agrees:
            ours, theirs = zip(*group, strict=True)
            yield tuple(said[at] for at in ours if at is not None), tuple(heard[at] for at in theirs if at is not None)


def _agrees(pair: Pair, said: Sequence[str], heard: Sequence[str]) -> bool:
    return pair[0] is not None and pair[1] is not None and said[pair[0]] == heard[pair[1]]


class WordErrors:
    """The word error rate of the recognizer's best hypothesis, and of the first analysis."""

    def __init__(self, language: Language) -> None:
        self._language, self._said, self._errors = language, 0, {"wer_before": 0, "wer_after": 0}

    def add(self, transcript: str, result: Result | None) -> None:
        """Count an utterance. One that is rejected or means nothing is not repaired; with no result, all is lost."""
        heard = repaired = result.heard if result else ""
        if result and result.decision != "reject" and result.analyses and result.analyses[0].frames:
            best = result.analyses[0]
            repaired = best.heard
            for repair in reversed(best.repairs):
                # A hole offers no better words than those that were heard, and nor does the break between commands.
                if repair.meant not in ("?", ";"):
                    repaired = f"{repaired[: repair.span[0]]} {repair.meant} {repaired[repair.span[1] :]}"
        said = spoken_words(transcript, self._language)
        self._said += len(said)
        for name, text in zip(self._errors, (heard, repaired), strict=True):
            self._errors[name] += word_errors(said, spoken_words(text, self._language))

    def figures(self) -> dict[str, float]:
        return {name: percent(errors, self._said) for name, errors in self._errors.items()} if self._said else {}
