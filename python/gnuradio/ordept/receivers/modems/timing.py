# SPDX-License-Identifier: GPL-3.0-or-later
"""Feed-forward symbol timing. It has no loop, so it needs no time to lock."""

import functools

import numpy as np
from ordept.native import native

from .averages import GROUP, summed, tapered_sum

PHASES = 8  # Samples in a symbol
STRIDE = 4  # Symbols over which the clock's drift is neglected
# In groups, how far to each side the clock's phase and its rate are averaged.
PHASE_REACH = 6
RATE_REACH = 16
CLOCK_ERROR_STEP = 0.003


def timing_line(audio: np.ndarray) -> np.ndarray:
    """For each symbol, a phasor whose angle tells at which of its samples the eye is open."""
    # Steps between neighbouring symbols are largest at the right instant, at any DC offset.
    steps = np.zeros_like(audio)
    np.subtract(audio[PHASES:], audio[:-PHASES], out=steps[PHASES:])
    return native.spectral_line(np.square(steps, out=steps))


class Clocks:
    """The errors that the transmitter's clock may have, and how each turns the timing line."""

    def __init__(self, most_error: float, groups: int) -> None:
        count = round(most_error / CLOCK_ERROR_STEP)
        self.errors = CLOCK_ERROR_STEP * np.arange(-count, count + 1)
        # The further off a clock is, the better it must fit.
        self.priors = 1 / (1 + 2 * np.sqrt(np.abs(self.errors)))
        strides = np.arange(STRIDE / 2, GROUP, STRIDE) - GROUP / 2
        self.within_group, self.by_group = (
            np.exp(-2j * np.pi * np.outer(self.errors, times)).astype(np.complex64)
            for times in (strides, GROUP * np.arange(groups))
        )


clocks_for = functools.lru_cache(maxsize=8)(Clocks)


def symbol_instants(
    line: np.ndarray, most_error: float, weights: np.ndarray | None = None
) -> np.ndarray:
    """Where the symbols lie, in samples. They fill whole groups, so a few lie past the ends.

    Each group of the timing `line` counts by its weight. The clock coasts through those with none.
    """
    groups = len(line) // GROUP
    weights = np.ones(groups, np.float32) if weights is None else weights
    clocks = clocks_for(most_error, groups)
    strides = summed(line, STRIDE).reshape(groups, -1) * weights[:, None]
    by_clock = np.einsum("cs,gs->cg", clocks.within_group, strides) * clocks.by_group
    (known,) = weights.nonzero()
    by_clock = tapered_sum(by_clock[:, known], PHASE_REACH)
    fits = tapered_sum(by_clock.real**2 + by_clock.imag**2, RATE_REACH) * clocks.priors[:, None]

    best = fits.argmax(axis=0)
    lateness = np.angle(by_clock[best, np.arange(len(known))] / clocks.by_group[best, known]) / (
        2 * np.pi
    )
    centres = GROUP * (known + 0.5)
    errors = clocks.errors[best]
    # Whole symbols are added so that the lateness drifts as the chosen clock does.
    slips = np.rint(np.diff(lateness) - errors[1:] * np.diff(centres))
    numbers = centres - lateness + np.append(0, slips.cumsum())

    first, last = -STRIDE, len(line) + 2 * GROUP
    before, after = (1 - errors[[0, -1]]) * ([first, last] - centres[[0, -1]]) + numbers[[0, -1]]
    wanted = np.ceil(before) + np.arange((after - before - GROUP / 2) // GROUP * GROUP)
    return PHASES * np.interp(
        wanted, np.hstack([before, numbers, after]), np.hstack([first, centres, last])
    )


def sampled(signal: np.ndarray, instants: np.ndarray, lags: tuple[int, ...] = (0,)) -> np.ndarray:
    """For each lag, the signal that many samples after the instants, interpolated linearly."""
    return native.sampled(signal, instants, lags).reshape(len(lags), *instants.shape)
