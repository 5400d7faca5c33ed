# SPDX-License-Identifier: GPL-3.0-or-later
"""Reliability ranks, found one at a time because most words need few or none.

A position's key is its magnitude's bits followed by the position. Keys therefore sort as the
magnitudes do, with ties going to the lower position. Every loop here compiles to vector code.
"""

import numpy as np
from numpy.typing import NDArray

from .compiler import compiled

Floats = NDArray[np.float32]
Integers = NDArray[np.int64]

NO_KEY = np.iinfo(np.int64).max
# Larger than any sum of ranks, so that patterns go by their number of ranks first.
HARD_INPUT_INTERCEPT = 1 << 40


@compiled
def take_magnitudes(soft: Floats, magnitudes: Floats) -> None:
    for i in range(len(soft)):
        magnitudes[i] = np.float32(0) if np.isnan(soft[i]) else abs(soft[i])


@compiled
def key_of(magnitudes: Floats, position: int) -> int:
    return int(np.float32(magnitudes[position]).view(np.int32)) << 32 | position


@compiled
def position_of(key: int) -> int:
    return key & 0xFFFFFFFF


@compiled
def key_after(magnitudes: Floats, previous: int) -> int:
    """The key of the next rank."""
    least = NO_KEY
    for i in range(len(magnitudes)):
        key = key_of(magnitudes, i)
        least = min(least, key if key > previous else NO_KEY)
    return least


@compiled(fastmath={"reassoc"})
def finite_mean(magnitudes: Floats) -> np.float64:
    total, count = np.float64(0), 0
    for i in range(len(magnitudes)):
        is_finite = magnitudes[i] < np.inf
        total += magnitudes[i] if is_finite else np.float32(0)
        count += is_finite
    return total / max(count, 1)


@compiled
def count_from(magnitudes: Floats, bound: np.float32) -> int:
    count = 0
    for i in range(len(magnitudes)):
        count += 1 if magnitudes[i] >= bound else 0
    return count


@compiled
def magnitude_of_rank(magnitudes: Floats, rank: int) -> np.float64:
    """Bisects on the float's bits, since counting is quicker than partitioning."""
    found = 0
    for bit in range(30, -1, -1):
        trial = np.int32(found | 1 << bit).view(np.float32)
        if count_from(magnitudes, trial) > len(magnitudes) - rank:
            found |= 1 << bit
    return np.float64(np.int32(found).view(np.float32))


@compiled
def intercept(magnitudes: Floats, least: float) -> int:
    """The c of 1-line ORBGRAND, from a line through the least and the median magnitude."""
    middle = (len(magnitudes) + 1) // 2
    median = magnitude_of_rank(magnitudes, middle)
    if median == least:
        return HARD_INPUT_INTERCEPT
    return max(int(np.floor(np.float64(least) * (middle - 1) / (median - least) - 0.5)), 0)
