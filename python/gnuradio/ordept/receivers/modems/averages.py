# SPDX-License-Identifier: GPL-3.0-or-later
"""Local averages along the last axis, and how clearly a stretch of symbols shows two levels."""

import functools

import numpy as np
from ordept.native import native

GROUP = 32  # Symbols that share their estimates
TINY = 1e-30  # Keeps silence from dividing by zero


def filtered(values: np.ndarray, taps: np.ndarray) -> np.ndarray:
    """The middle tap weighs each value itself. The result has single precision."""
    if values.dtype.kind == "c":
        return filtered(values.real, taps) + 1j * filtered(values.imag, taps)
    return native.filtered(values, taps).reshape(values.shape)


def local_sum(values: np.ndarray, reach: int) -> np.ndarray:
    """The sum of each value and the `reach` values on both sides of it."""
    return filtered(values, np.ones(2 * reach + 1, np.float32))


def local_mean(values: np.ndarray, reach: int) -> np.ndarray:
    return local_sum(values, reach) / local_sum(np.ones(values.shape[-1], np.float32), reach)


@functools.cache
def taper(reach: int) -> np.ndarray:
    """Weights that fall to zero just beyond `reach` on both sides."""
    return (reach + 1 - np.abs(np.arange(-reach, reach + 1))).astype(np.float32)


def tapered_sum(values: np.ndarray, reach: int) -> np.ndarray:
    return filtered(values, taper(reach))


def summed(values: np.ndarray, count: int) -> np.ndarray:
    """The sum of each `count` values in turn. For short rows, einsum() is far faster than sum()."""
    return np.einsum("...i->...", values.reshape(*values.shape[:-1], -1, count))


def in_groups(symbols: np.ndarray) -> np.ndarray:
    return symbols.reshape(*symbols.shape[:-1], -1, GROUP)


def for_each_symbol(by_group: np.ndarray) -> np.ndarray:
    return np.repeat(by_group, GROUP, axis=-1)


def clarity(symbols: np.ndarray) -> np.ndarray:
    """For each group, a weight: next to 0 for noise or silence, and 1 for two clean levels."""
    evenness = native.evenness(symbols).reshape(*symbols.shape[:-1], -1)
    share = np.maximum((evenness - 2 / np.pi) / (1 - 2 / np.pi), 0.01)
    return share * share * share


def clearest(candidates: np.ndarray, reach: int, preference: float = 1.0) -> np.ndarray:
    """Group by group, the candidate that is clearest within `reach` groups.

    The first one's clarity counts `preference` times.
    """
    scores = tapered_sum(clarity(candidates), reach)
    scores[0] *= preference
    best = scores.argmax(axis=0).ravel()
    groups = candidates.reshape(len(candidates), -1, GROUP)
    return groups[best, np.arange(len(best))].reshape(candidates.shape[1:])
