"""N-grams, smoothed by interpolated Kneser-Ney with three discounts (Chen and Goodman)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import log
from typing import TypedDict

EDGE = "#"
"""What stands before a sequence, and the event that ends it."""

_UNSEEN = 0.5

History = tuple[str, ...]


class NgramCounts(TypedDict):
    frequencies: dict[str, int]
    followers: dict[str, dict[str, int]]
    """By history, with spaces between its tokens. Below the full length, a count is of distinct longer histories."""
    discounts: list[list[float]]
    """By the length of the history less one, and then for counts of 1, 2 and more."""


def count_ngrams(sequences: Iterable[Sequence[str]], order: int) -> NgramCounts:
    """Count the n-grams of an `order` of 2 or more. Tokens hold no space."""
    grams, frequencies = Counter[History](), Counter[str]()
    for sequence in sequences:
        padded = [*[EDGE] * (order - 1), *sequence, EDGE]
        grams.update(zip(*(padded[skip:] for skip in range(order)), strict=False))
    for gram, count in grams.items():
        frequencies[gram[-1]] += count
    counts = NgramCounts(frequencies=dict(frequencies), followers={}, discounts=[])
    for _ in range(order - 1):
        counts["discounts"].insert(0, _discounts(Counter(grams.values())))
        shorter = Counter[History]()
        for gram, count in grams.items():
            counts["followers"].setdefault(" ".join(gram[:-1]), {})[gram[-1]] = count
            # Only padding comes before padding, so there the count itself is handed down.
            shorter[gram[1:]] += count if gram[1] == EDGE else 1
        grams = shorter
    return counts


def _discounts(times_seen: Counter[int]) -> list[float]:
    scale = (times_seen[1] + 1) / (times_seen[1] + 2 * times_seen[2] + 2)
    estimates = (n - (n + 1) * scale * (times_seen[n + 1] + 1) / (times_seen[n] + 1) for n in (1, 2, 3))
    return [min(max(estimate, 0.1), n - 0.05) for n, estimate in enumerate(estimates, 1)]


class Ngrams:
    def __init__(self, counts: NgramCounts) -> None:
        self.frequencies, self.followers = counts["frequencies"], counts["followers"]
        self.discounts = counts["discounts"]
        self.start: History = (EDGE,) * len(self.discounts)
        self._smoothed: dict[str, tuple[dict[str, float], float]] = {}

    def probability(self, history: History, token: str, base: float) -> float:
        """Return a token's probability after a history, given `base`, its probability with none."""
        for length in range(1, len(history) + 1):
            key = " ".join(history[-length:])
            if key not in self.followers:
                break
            own, left_over = self._smoothed.get(key) or self._smooth(key, length)
            base = own.get(token, 0.0) + left_over * base
        return base

    def log_probability(self, tokens: Sequence[str], base: Mapping[str, float]) -> float:
        """Return the log probability of a whole sequence, with its end."""
        padded, size = (*self.start, *tokens, EDGE), len(self.start)
        return sum(log(self.probability(padded[at : at + size], x, base[x])) for at, x in enumerate(padded[size:]))

    def left_over(self, history: History) -> float:
        """Return what `probability` multiplies `base` by, for a token that never followed."""
        return self.probability(history, "", 1.0)

    def unigrams(self, vocabulary: Sequence[str], by_frequency: bool = False) -> dict[str, float]:
        """Return a `base` for each token, seen or not: by how many tokens it has followed, or how often it came."""
        after = Counter(token for key, followers in self.followers.items() if " " not in key for token in followers)
        counts = self.frequencies if by_frequency else after
        total = sum(counts.get(token, 0) + _UNSEEN for token in vocabulary)
        return {token: (counts.get(token, 0) + _UNSEEN) / total for token in vocabulary}

    def _smooth(self, key: str, length: int) -> tuple[dict[str, float], float]:
        followers, discounts = self.followers[key], self.discounts[length - 1]
        total = sum(followers.values())
        own = {token: (count - discounts[min(count, 3) - 1]) / total for token, count in followers.items()}
        self._smoothed[key] = smoothed = own, 1 - sum(own.values())
        return smoothed
