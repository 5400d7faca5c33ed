# SPDX-License-Identifier: GPL-3.0-or-later
"""Averages over the output of BPSK in white Gaussian noise, which the bounds share.

Throughout this package the noise has variance 1, so a received value is y = ±amplitude + noise.
Gallager's parameters s and ρ = 1/s - 1 appear as one number, sharpness = s·amplitude. It is the
amplitude that a receiver assumes when it takes tanh(sharpness·y) for the mean of the sent symbol.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

LN_2 = math.log(2)
#: The noise is integrated over this many standard deviations.
NOISE_RANGE = 9


class TiltedMoments(NamedTuple):
    """For each sharpness, averages over the received values that Gallager's exponent favours."""

    #: The sphere-packing exponent at the rate below: E0(ρ) - ρ·rate
    exponent: Floats
    #: The rate in nats at which that ρ is the best, which is the derivative of Gallager's E0
    rate: Floats
    #: The derivative of the rate by the sharpness, divided by the sharpness
    rate_slope: Floats
    #: The variance of y times the sent symbol, as the receiver sees it
    doubt: Floats


def tilted_moments(amplitude: float, sharpness: ArrayLike) -> TiltedMoments:
    """The magnitude of y is weighted by exp(-y²/2)·cosh(sharpness·y)^(1/s). No sharpness is 0."""
    t = np.asarray(sharpness, dtype=float)
    y, log_weights = magnitude_nodes(amplitude, t, 128)
    scaled = np.abs(t)[..., None] * y
    tanh, log_cosh_scaled = np.tanh(scaled), log_cosh(scaled)
    weights, log_total = normalised(log_weights + amplitude / t[..., None] * log_cosh_scaled)
    information = scaled * tanh - log_cosh_scaled
    rate = (weights * information).sum(axis=-1)
    spread = (weights * (information - rate[..., None]) ** 2).sum(axis=-1)
    doubt = (weights * y**2 * (1 - tanh**2)).sum(axis=-1)
    exponent = amplitude**2 / 2 - log_total - LN_2 - (amplitude / t - 1) * rate
    return TiltedMoments(exponent, rate, doubt + amplitude * spread / t**3, doubt)


def magnitude_nodes(amplitude: float, sharpness: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """Values y > 0 of shape [..., count], and the logarithms of their weights under N(0,1).

    They are densest below 1/sharpness, where the integrands bend. With their negatives they make a
    midpoint rule for the whole line, whose error falls exponentially with their number.
    """
    scale = np.abs(sharpness)[..., None]
    step = np.arcsinh((amplitude + NOISE_RANGE) * scale) / count
    x = (np.arange(count) + 0.5) * step
    y = np.sinh(x) / scale
    return y, np.log(np.cosh(x) * step / scale / math.sqrt(2 * math.pi)) - y**2 / 2


def signed_nodes(amplitude: float, sharpness: float) -> tuple[Floats, Floats]:
    """As magnitude_nodes(), on both sides of 0."""
    y, log_weights = magnitude_nodes(amplitude, sharpness, 512)
    return np.concatenate([-y, y]), np.tile(log_weights, 2)


def log_cosh(x: Floats) -> Floats:
    """Keeps its relative precision near 0, and does not overflow."""
    return np.abs(x) + np.log1p(np.expm1(-2 * np.abs(x)) / 2)


def normalised(log_weights: Floats) -> tuple[Floats, Floats]:
    """The weights scaled to a sum of 1 along the last axis, and the logarithm of their sum."""
    largest = log_weights.max(axis=-1, keepdims=True)
    weights = np.exp(log_weights - largest)
    total = weights.sum(axis=-1, keepdims=True)
    return weights / total, (largest + np.log(total))[..., 0]


def log_sum(logarithms: Floats) -> float:
    """As scipy's logsumexp, whose overhead would be most of a bound's time."""
    largest = logarithms.max()
    return float(largest + np.log(np.exp(logarithms - largest).sum()))


def capacity_and_dispersion(amplitude: float) -> tuple[float, float]:
    """The mean and the variance of the information density, in bits."""
    y, log_weights = signed_nodes(amplitude, amplitude)
    weights, _ = normalised(log_weights + amplitude * y)
    information = 1 - np.logaddexp(0, -2 * amplitude * y) / LN_2
    capacity = weights @ information
    return float(capacity), float(weights @ (information - capacity) ** 2)
