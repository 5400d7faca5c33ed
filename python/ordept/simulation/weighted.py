# SPDX-License-Identifier: GPL-3.0-or-later
"""Error counts under importance sampling, and how far they can be trusted."""

from dataclasses import astuple, dataclass

from ..optional import needs

#: The variance of heavy-tailed weights is mostly underestimated, since the weights that would show
#: it have not yet come. Intervals hold 95% of the time with this factor, and about 85% without.
TAIL_FACTOR = 2


@dataclass(frozen=True)
class WeightedCount:
    """The sums of the weights of some errors, as in the C++ struct of this name."""

    aimed: float = 0.0
    aimed_squares: float = 0.0
    blind: float = 0.0
    blind_squares: float = 0.0
    doubt: float = 0.0

    def __post_init__(self) -> None:
        if not all(0 <= value < float("inf") for value in vars(self).values()):
            raise ValueError("a sum of weights is negative or no number")

    def __add__(self, other: "WeightedCount") -> "WeightedCount":
        return WeightedCount(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    @property
    def total(self) -> float:
        return self.aimed + self.blind

    @property
    def sampled_errors(self) -> float:
        """How many errors a plain simulation would need to scatter as little: (Σw)² / Σw²."""
        variance = self.aimed_squares + TAIL_FACTOR * self.blind_squares
        return self.total**2 / variance if variance else 0.0

    @property
    def effective_errors(self) -> float:
        """The same, less the precision that is lost to doubt about the numbers of codewords."""
        errors = self.sampled_errors
        return errors and 1 / (1 / errors + (self.doubt / self.total) ** 2)

    def estimate(self, trials: float, confidence: float) -> tuple[float, float, float]:
        """The rate, and the exact Poisson interval of the effective errors, scaled to it."""
        with needs("scipy"):
            from scipy.special import gammaincinv

        errors, tail = self.effective_errors, (1 - confidence) / 2
        if errors == 0:
            return 0.0, 0.0, 1.0
        counts = (errors, gammaincinv(errors, tail), gammaincinv(errors + 1, 1 - tail))
        rate, low, high = (min(float(self.total / trials * n / errors), 1.0) for n in counts)
        return rate, low, high
