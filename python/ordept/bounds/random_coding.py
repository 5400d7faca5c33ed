# SPDX-License-Identifier: GPL-3.0-or-later
"""The random-coding union bound of Polyanskiy, Poor and Verdú.

Let `rivals` be the number of other words of n bits, codewords or not, that are at least as likely
as the sent one. The bound is the mean of min(1, floor·(1 + rivals)), with floor = (2^k - 1)/2^n.
Two things about the rivals are known exactly: the chance that there are any, and their mean number.
Both calculations below are made to agree with that mean, which decides the bound at a high Eb/N0.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import erfcx, gammaln, log_ndtr, ndtri

from .channel import LN_2, Floats, TiltedMoments, log_sum, tilted_moments

#: Up to this length all words are ranked, since the saddlepoint is too coarse there.
LONGEST_RANKED_CODE = 12
#: Where rivals are rarer than this there is hardly ever a second, and the cap at 1 plays no part.
RARE_RIVALS = 1e-6


def bound(n: int, k: int, amplitude: float) -> float:
    log_floor = math.log1p(-(2.0**-k)) - (n - k) * LN_2
    weights = np.arange(1, n + 1)
    log_mean_rivals = log_sum(log_binomials(n) + log_ndtr(-amplitude * np.sqrt(weights)))
    if k == 1 or log_mean_rivals < math.log(RARE_RIVALS):
        return math.exp(log_floor + np.logaddexp(0, log_mean_rivals))
    calculation = by_ranking if n <= LONGEST_RANKED_CODE else by_saddlepoint
    return calculation(n, amplitude, log_floor, log_mean_rivals)


@lru_cache(maxsize=4)
def log_binomials(n: int) -> Floats:
    weights = np.arange(1, n + 1)
    return gammaln(n + 1) - gammaln(weights + 1) - gammaln(n - weights + 1)


def by_ranking(n: int, amplitude: float, log_floor: float, log_mean_rivals: float) -> float:
    """Averages over fixed samples of the noise's magnitudes, and exactly over their signs."""
    costs = 2 * amplitude * np.abs(amplitude + stratified_noise(n)).astype(np.float32)
    flips = (np.arange(2**n) >> np.arange(n)[:, None] & 1).astype(np.float32)
    likelihoods = np.exp(-np.sort(costs @ flips))
    # Entry r is the chance of r rivals.
    chances = (1 / likelihoods.sum(axis=1)) @ likelihoods / len(likelihoods)
    floor = math.exp(log_floor)
    rivals = np.arange(2**n)
    mean, capped_mean = chances @ rivals, chances @ np.minimum(rivals, 1 / floor - 1)
    # The mean number of rivals and the chance of any are known exactly, so their sampling errors
    # can correct the capped mean. It follows the first if the cap cuts little, else the second.
    kept = capped_mean / mean
    any_rivals = -math.expm1(n * log_ndtr(amplitude))
    capped_mean *= (math.exp(log_mean_rivals) / mean) ** kept
    capped_mean *= (any_rivals / chances[1:].sum(dtype=float)) ** (1 - kept)
    return floor * (1 + float(capped_mean))


@lru_cache(maxsize=LONGEST_RANKED_CODE)
def stratified_noise(n: int) -> Floats:
    """A Latin hypercube of shape [samples, n]. RandomState's stream is the same in every numpy."""
    samples = min(max(256, 2**19 >> n), 8192)
    strata = np.random.RandomState(0).rand(samples, n).argsort(axis=0)
    return ndtri((strata + 0.5) / samples)


def by_saddlepoint(n: int, amplitude: float, log_floor: float, log_mean_rivals: float) -> float:
    """Integrates over the saddlepoint approximation of the distribution of the rivals.

    Its relative error is of the order of 1/log(rivals), which matters for short codes. A term of
    that order is therefore fitted to the exact chance of any rivals, and then a factor on their
    number is fitted to the exact mean.
    """
    log_masses, log_shares = saddlepoint_distribution(n, amplitude)
    log_counts = log_shares + n * LN_2
    log_no_rivals = n * log_ndtr(amplitude)
    log_any_rivals = math.log(-math.expm1(log_no_rivals))

    smallness = 1 / np.maximum(log_counts + LN_2, 1e-3)
    term = fit(lambda term: log_any_rivals - log_sum(log_masses - term * smallness), 0, 30)
    log_masses -= term * smallness
    log_masses += log_any_rivals - log_sum(log_masses)

    # The saddlepoint count needs no correction where half of all words are rivals, so the fitted
    # factor is weighted to vanish there.
    fading = (1 - np.exp(log_shares)) ** 4

    def log_rivals(log_factor: float) -> Floats:
        return np.clip(log_counts + log_factor * fading, 0, n * LN_2)

    log_factor = fit(
        lambda factor: log_sum(log_masses + log_rivals(factor)) - log_mean_rivals, -8, 8
    )
    log_errors = np.minimum(log_floor + np.logaddexp(0, log_rivals(log_factor)), 0)
    error = math.exp(np.logaddexp(log_no_rivals + log_floor, log_sum(log_masses + log_errors)))
    if error < 0.5:
        return error
    # Near 1, rounding would otherwise make the curve ripple.
    success_without_rivals = math.exp(log_no_rivals) * -math.expm1(log_floor)
    return 1 - float(success_without_rivals - np.exp(log_masses) @ np.expm1(log_errors))


def saddlepoint_distribution(n: int, amplitude: float) -> tuple[Floats, Floats]:
    """Classes of received words: the log probability of each, and its log share of rivals in 2^n.

    A word's class is the sharpness that gives the best Chernoff bound on its share, exp(-n·rate).
    The sharpness is negative where most words are rivals.
    """
    first, last = -math.asinh(18 / math.sqrt(n)), math.asinh(300)
    # The moments are smooth, so few are computed. No knot falls on a sharpness of 0.
    knots = (np.arange(math.floor(first * 40) - 1, last * 40 + 1) + 0.5) / 40
    spline = CubicSpline(knots, tilted_moments(amplitude, np.sinh(knots) / 3), axis=1)
    grid, step = np.linspace(first, last, min(max(n, 2048), 2**15), retstep=True)
    moments = TiltedMoments(*spline(grid))
    sharpness, widths = np.sinh(grid) / 3, np.cosh(grid) / 3 * step

    doubt = np.maximum(moments.doubt, 1e-300)
    log_masses = -n * moments.exponent
    log_masses += np.log(n * np.maximum(moments.rate_slope, doubt / 4) / (2 * math.pi)) / 2
    deviations = np.abs(sharpness) * np.sqrt(n * doubt)
    log_tails = np.log(erfcx(deviations / math.sqrt(2)) / 2) - n * np.maximum(moments.rate, 0)
    log_shares = np.where(sharpness > 0, log_tails, np.log1p(-np.exp(log_tails)))
    return log_masses + np.log(widths), log_shares


def fit(rising: Callable[[float], float], low: float, high: float) -> float:
    """The root of a rising function, or the end of the interval that is nearest to it."""
    if rising(low) >= 0:
        return low
    return high if rising(high) <= 0 else brentq(rising, low, high, xtol=1e-9)
