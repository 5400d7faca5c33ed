# SPDX-License-Identifier: GPL-3.0-or-later
"""Error counts under importance sampling, and how far they can be trusted."""

from dataclasses import astuple, dataclass

from ..optional import needs

#: The uncapped weights have a heavy tail, so their variance is mostly underestimated: the
#: weights that would show it have not yet come. It is multiplied by this.
TAIL_FACTOR = 3
#: With fewer effective errors, heavy weights that have not yet come can mislead an interval.
FEW_EFFECTIVE_ERRORS = 30
#: The squares of smaller weights would underflow.
LEAST_TOTAL = 1e-140


@dataclass(frozen=True)
class WeightedCount:
    """The sums of the weights of some errors, as in the C++ struct of this name."""

    capped: float = 0.0
    capped_squares: float = 0.0
    uncapped: float = 0.0
    uncapped_squares: float = 0.0
    doubt: float = 0.0

    def __post_init__(self) -> None:
        if not all(0 <= value < float("inf") for value in vars(self).values()):
            raise ValueError("a sum of weights is negative or no number")

    def __add__(self, other: "WeightedCount") -> "WeightedCount":
        return WeightedCount(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    @property
    def total(self) -> float:
        return self.capped + self.uncapped

    @property
    def is_measurable(self) -> bool:
        return self.total > LEAST_TOTAL

    @property
    def sampled_errors(self) -> float:
        """How many errors a plain simulation would need to scatter as little: (Σw)² / Σw²."""
        variance = self.capped_squares + TAIL_FACTOR * self.uncapped_squares
        return self.total**2 / variance if self.is_measurable else 0.0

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
