# SPDX-License-Identifier: GPL-3.0-or-later
"""The meta-converse of Polyanskiy, Poor and Verdú, by numerical convolution.

No code does better than the best test between the channel's output P and any distribution Q that
takes Q for P with probability 2^-k. Here Q is n independent values with a density proportional to
exp(-y²/2)·cosh(sharpness·y)^(amplitude/sharpness). That family holds the output that achieves
capacity, and those that achieve the sphere-packing exponent. The best test compares the sum of the
penalties log(1 + exp(-2·sharpness·y)) with a threshold.
"""

import math

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import expit

from .channel import LN_2, Floats, log_cosh, log_sum, normalised, signed_nodes, tilted_moments

#: The distribution of the sum is computed this many standard deviations below and above its mean.
BELOW_THE_MEAN, ABOVE_THE_MEAN = 10, 16


def capacity_achieving_bound(n: int, k: int, amplitude: float) -> float:
    return float(expit(log_odds_of_error(n, k, amplitude, sharpness=amplitude)))


def best_bound(n: int, k: int, amplitude: float) -> float:
    """Every Q gives a valid bound. The best lies near the one that is best for long codes."""

    def excess_rate(log_sharpness: float) -> float:
        return float(tilted_moments(amplitude, math.exp(log_sharpness)).rate) - k / n * LN_2

    centre = math.exp(brentq(excess_rate, -12, 16, xtol=1e-7))
    width = 1 / max(1, centre * math.sqrt(n * tilted_moments(amplitude, centre).doubt))
    best = minimize_scalar(
        lambda step: -log_odds_of_error(n, k, amplitude, centre * math.exp(step * width)),
        bounds=(-4, 2),
        method="bounded",
        # The peak is narrower at a high Eb/N0.
        options={"xatol": 0.03 / max(1, amplitude)},
    )
    return float(expit(-best.fun))


def log_odds_of_error(n: int, k: int, amplitude: float, sharpness: float) -> float:
    """The bound for one Q, as log(ε/(1-ε)), which keeps its precision near both 0 and 1.

    1. Tilt Q by exp(-tilt·penalty), so that the threshold becomes a typical sum.
    2. Find the distribution of the tilted sum with an FFT.
    3. Undo the tilt, to find the threshold under Q, and then the tail beyond it under P.
    """
    y, log_weights = signed_nodes(amplitude, sharpness)
    power = amplitude / sharpness
    log_cosh_y = log_cosh(sharpness * y)
    # Each penalty has ln 2 taken off, so that dQ/dP = exp(power·penalty - log_scale).
    penalties = log_cosh_y - sharpness * y
    log_q = log_weights + power * log_cosh_y
    log_scale = log_sum(log_q) - amplitude**2 / 2
    log_q -= log_sum(log_q)

    tilt = centring_tilt(log_q, penalties, k / n * LN_2)
    sums, step, log_masses = distribution_of_sum(n, log_q, penalties, tilt)
    edges = np.append(sums - step / 2, sums[-1] + step / 2)
    log_q_below = np.logaddexp.accumulate(log_masses + log_mean_of_exp(tilt * step))
    # A threshold that falls between two peaks, as for a perfect code, must err on the valid side.
    threshold = np.interp(-k * LN_2 + 1e-4, log_q_below, edges[1:])

    log_p = log_masses + n * log_scale - power * sums + log_mean_of_exp((power - tilt) * step)
    if power > tilt:
        log_above = np.interp(threshold, edges[:-1], np.logaddexp.accumulate(log_p[::-1])[::-1])
        return log_odds(log_above)
    return -log_odds(np.interp(threshold, edges[1:], np.logaddexp.accumulate(log_p)))


def centring_tilt(log_q: Floats, penalties: Floats, rate: float) -> float:
    """The tilt at which the divergence from Q equals the rate in nats."""

    def excess_divergence(log_tilt: float) -> float:
        tilted = -math.exp(log_tilt) * penalties
        weights, log_total = normalised(log_q + tilted)
        return float(weights @ tilted - log_total) - rate

    low, high = -1, 1
    while excess_divergence(low) > 0:
        low, high = low - 3, low
    while excess_divergence(high) < 0:
        low, high = high, high + 3
    return math.exp(brentq(excess_divergence, low, high, xtol=1e-5))


def distribution_of_sum(
    n: int, log_q: Floats, penalties: Floats, tilt: float
) -> tuple[Floats, float, Floats]:
    """Evenly spaced sums of n penalties, their spacing, and their log probabilities under Q.

    Each penalty is shared between the two nearest points of the grid, which keeps its mean. The
    convolution is circular, and only what lies near the tilted mean is precise.
    """
    weights, log_total = normalised(log_q - tilt * penalties)
    mean = weights @ penalties
    deviation = math.sqrt(n * (weights @ (penalties - mean) ** 2))
    size = max(2048, 2 ** math.ceil(math.log2(60 * math.sqrt(n))))
    step = (BELOW_THE_MEAN + ABOVE_THE_MEAN) * deviation / size

    # The grid starts at the least penalty, which most values of a high-rate code are close to.
    lower, upper_share = np.divmod((penalties + LN_2) / step, 1)
    points = (np.concatenate([lower, lower + 1]) % size).astype(int)
    shares = np.concatenate([weights * (1 - upper_share), weights * upper_share])
    transform = np.fft.rfft(np.bincount(points, shares, size))
    matters = np.abs(transform) > math.exp(-50 / n)
    transform[matters] **= n
    masses = np.fft.irfft(transform * matters)

    first = round((n * (mean + LN_2) - BELOW_THE_MEAN * deviation) / step)
    points = np.arange(max(first, 0), first + size)
    # Splitting each value between two grid points widens the distribution. A slightly closer
    # spacing of the points restores its variance.
    spacing = step / math.sqrt(
        1 + n * (weights @ (upper_share - upper_share**2)) * (step / deviation) ** 2
    )
    sums = n * mean + spacing * (points - n * (mean + LN_2) / step)
    log_tilted = np.log(np.maximum(masses[points % size], 1e-300))
    return sums, spacing, log_tilted + n * log_total + tilt * sums


def log_mean_of_exp(rise: float) -> float:
    """The logarithm of the mean of exp(x) over an interval of this length around 0."""
    rise = max(abs(rise), 1e-9)
    return rise / 2 + math.log(-math.expm1(-rise) / rise)


def log_odds(log_probability: Floats) -> float:
    return float(log_probability - np.log(-np.expm1(np.minimum(log_probability, -1e-16))))
