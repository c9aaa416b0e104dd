"""AdaGrad (Duchi, Hazan and Singer), which trains both the CRF and the weights that rank."""

from copy import copy
from typing import Any


class AdaGrad:
    """Changes `weights` in place: a numpy array, or a `defaultdict` where the features are not known beforehand."""

    def __init__(self, weights: Any, zeros: Any, rate: float, damping: float) -> None:
        """`damping` is added to the sums of squares, so that a rare feature does not take a whole step at once."""
        self.weights, self._rate, self._damping = weights, rate, damping
        self._squares, self.sums = zeros, copy(zeros)

    def ascend(self, index: Any, gradient: Any) -> None:
        self._squares[index] += gradient**2
        self.weights[index] += self._rate * gradient / (self._squares[index] + self._damping) ** 0.5

    def add_to_sums(self) -> None:
        """Add the weights to `sums`, from which their average over the later passes is taken."""
        for index in self.weights if isinstance(self.weights, dict) else [...]:
            self.sums[index] += self.weights[index]
