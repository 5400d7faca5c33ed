# SPDX-License-Identifier: GPL-3.0-or-later
"""Estimates of how many light codewords a code has, from the words that random searches find."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..codes import Code
from ..native import native

#: The sampler looks at its counts after each step. A step takes about a tenth of a second.
WORK_OF_A_STEP = 1e8
STEPS = 40
#: Without `up_to`, an estimate goes as far as this many weights that have codewords.
LIGHTEST_WEIGHTS = 3
#: This many words that came twice tell the chance of a find to 5%.
ENOUGH_REPEATS = 400


class Estimate(NamedTuple):
    """A number of codewords."""

    words: float
    standard_error: float
    #: Whether more sampling would gain little
    is_settled: bool = True

    @property
    def is_usable(self) -> bool:
        """A weight at which nothing was found passes if a word would have come five times."""
        return self.standard_error <= max(self.words / 3, 0.085)


@lru_cache(maxsize=64)
def estimated_counts(code: Code, up_to: int | None, effort: float) -> tuple[Estimate, ...]:
    """Estimates for the weights from 0 to `up_to`, which is at most n, or else for all in reach."""
    sampler = native.WeightSampler(code)
    divisor = weight_divisor(code)
    for _ in range(math.ceil(STEPS * effort)):
        sampler.run(WORK_OF_A_STEP)
        estimates = estimates_in_reach(sampler.samples(), code.distance, divisor)
        needed = last_of_the_lightest(estimates, code.n) if up_to is None else up_to
        if len(estimates) > needed and all(each.is_settled for each in estimates[: needed + 1]):
            break
    if up_to is None and any(estimate.words for estimate in estimates[1:]):
        return tuple(estimates)
    if up_to is not None and up_to < len(estimates):
        return tuple(estimates[: up_to + 1])
    raise ValueError(
        f"sampling cannot count the codewords of weight {len(estimates)} of {code.name}, since it "
        f"finds too few of them; ask for up_to={len(estimates) - 1} or less, or give "
        "weight_spectrum() more effort"
    )


def examples_by_weight(code: Code) -> Iterator[tuple[list[list[int]], Estimate]]:
    """Some codewords of each weight that a second's search finds, and how many there are in all.

    A codeword is the positions of its ones. The result is the same on every machine.
    """
    sampler = native.WeightSampler(code)
    sampler.run(10 * WORK_OF_A_STEP)
    for weight, sample in enumerate(sampler.samples()):
        if sample["found"]:
            yield sampler.examples(weight), estimate_weight(*sample.item())


def last_of_the_lightest(estimates: Sequence[Estimate], n: int) -> int:
    """The last of the LIGHTEST_WEIGHTS, or n if the estimates have too few weights with words."""
    with_words = [weight for weight, estimate in enumerate(estimates) if estimate.words]
    return with_words[LIGHTEST_WEIGHTS] if len(with_words) > LIGHTEST_WEIGHTS else n


def estimates_in_reach(samples: Any, distance: int, divisor: int) -> list[Estimate]:
    """Estimates from weight 0 on, which end before the first that is not usable."""
    estimates = [Estimate(1, 0)]
    for weight in range(1, len(samples)):
        is_possible = weight >= distance and weight % divisor == 0
        estimate = estimate_weight(*samples[weight].item()) if is_possible else Estimate(0, 0)
        if not estimate.is_usable:
            break
        estimates.append(estimate)
    return estimates


def estimate_weight(
    share: float, found: int, once: int, twice: int, expected_finds: float, least_expected: float
) -> Estimate:
    """The number of words of a weight, from one row of WeightSampler.samples().

    The words that were never found are estimated in one of two ways:
    - If many came again, by capture and recapture, as once²/(2·twice). That is Chao's estimator,
      which allows for some words being easier to find than others.
    - Otherwise from the chance that a round finds a given word. That chance is only approximate,
      because not every set of positions is an information set.
    """
    # Finding some words twice tells nothing about others that the search can hardly find at all,
    # as in a code of very unequal parts.
    if least_expected < min(expected_finds / 10, 5) or expected_finds < 1e-150:
        return Estimate(found, math.inf, is_settled=False)
    if twice >= ENOUGH_REPEATS or 2 * once < found:
        ratio = once / (twice + 1)
        missed = ratio * max(once - 1, 0) / 2
        variance = missed + twice * (ratio**3 + ratio**4 / 4)
    else:
        chance = -math.expm1(-(expected_finds if found else least_expected))
        missed = found * (1 - chance) / chance
        variance = (found + 1) * (1 - chance) / chance**2
    words = (found + missed) / share
    error = math.sqrt(variance / share**2 + words * (1 - share) / share)
    # A count that can become exact is worth waiting for.
    is_complete = once == 0 and least_expected >= 20
    return Estimate(words, error, is_complete or (share < 1 and error < words / 100))


def weight_divisor(code: Code) -> int:
    """A number that divides every weight: 4 if the rows of G show that, else 2 or 1."""
    if not code.is_even:
        return 1
    if 2 * code.k > code.n:
        return 2
    rows = code.G.astype(np.float32)
    overlaps = rows @ rows.T
    return 2 if (overlaps % 2).any() or (overlaps.diagonal() % 4).any() else 4
