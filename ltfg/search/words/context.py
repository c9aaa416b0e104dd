"""The syllable n-gram, as the checks of the layered grammar.

A constituent's features name the parts that it ends with. The rules charge for a syllable as if it stood alone, and
the check that joins it to the one before charges the difference that this context makes, which may be below 0.
"""

import threading
from collections import Counter
from enum import IntEnum
from functools import lru_cache
from math import log

from ltfg.grammar.features import Numbering
from ltfg.search.words.syllables import CODA, KINDS, ONSET, OTHER, part, role_of
from ltfg.text.kneser_ney import EDGE, History, Ngrams

_REMEMBERED_CHECKS = 1 << 17


class Check(IntEnum):
    JOIN = 1
    """Add the child's parts to those held."""
    FOLLOW = 2
    """The child is the next syllable of the word."""
    RUN_ON = 3
    """The child is the next syllable of this word, or the first of the next."""
    END = 4
    """The word ends after the child."""
    PAUSE = 5
    """The same in running speech, whose rules charge nothing for it, and where there may be no word to end."""


class SyllableNgram:
    def __init__(self, ngrams: Ngrams) -> None:
        self.ngrams = ngrams
        counts = Counter(ngrams.frequencies)
        counts.update([part(ONSET, ()), part(CODA, ()), EDGE])
        counts.update(part(role, OTHER) for role in (ONSET, CODA, *KINDS))
        totals = Counter[str]()
        for token, count in counts.items():
            totals[_slot(token)] += count
        self.alone = {token: count / totals[_slot(token)] for token, count in sorted(counts.items())}
        """The probability of each part among its rivals. The end of a word is a rival of the onsets."""
        self.unify = lru_cache(_REMEMBERED_CHECKS)(self._unify)
        self._parts = Numbering[History](())
        self._lock = threading.Lock()
        self._gain = lru_cache(_REMEMBERED_CHECKS)(self._gain_after)

    def features(self, parts: History) -> int:
        with self._lock:
            return self._parts.number(parts)

    def probability(self, history: History, token: str) -> float:
        """Return the probability of a part, or of EDGE, after three parts. A word starts after `ngrams.start`."""
        found = self.ngrams.probability(history, token, self.alone[token])
        if history != self.ngrams.start:
            return found
        # No word is empty.
        return 0.0 if token == EDGE else found / (1 - self.ngrams.probability(history, EDGE, self.alone[EDGE]))

    def _unify(self, check: int, held: int, found: int) -> tuple[int, float]:
        before, parts = self._parts.values[held], self._parts.values[found]
        if check == Check.JOIN:
            return self.features(before + parts), 0.0
        if check == Check.END:
            return 0, -log(self._gain(parts, EDGE))
        if check == Check.PAUSE:
            return 0, -log(self.probability(parts, EDGE)) if parts else 0.0
        # A rule for an onset takes for granted that the word goes on.
        goes_on = 1 - self.alone[EDGE]
        if not before:
            return found, -log(goes_on * self._syllable_gain(self.ngrams.start, parts))
        gain = self._syllable_gain(before, parts)
        if check == Check.RUN_ON:
            gain = goes_on * (gain + self.probability(before, EDGE) * self._syllable_gain(self.ngrams.start, parts))
        return found, -log(gain)

    def _syllable_gain(self, before: History, parts: History) -> float:
        onset, nucleus, coda = parts
        gain = self._gain(before, onset) * self._gain((*before[1:], onset), nucleus)
        return gain * self._gain((before[2], onset, nucleus), coda)

    def _gain_after(self, history: History, token: str) -> float:
        return self.probability(history, token) / self.alone[token]


def _slot(token: str) -> str:
    role = ONSET if token == EDGE else role_of(token)
    return role if role in (ONSET, CODA) else "nucleus"
