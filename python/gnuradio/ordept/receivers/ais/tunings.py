# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel filters for IQ: a wide one, then three narrow ones, as a radio may be tuned off."""

import functools
from typing import Any

import numpy as np
from ordept.native import native

from ..source import check_offset
from .gmsk import IQ_RATE, phasors

WIDE_CUTOFF, WIDE_SECONDS = 0.35 * IQ_RATE, 250e-6
BANDWIDTH = 13e3
TUNING_STEP = 5e3  # In Hz
TUNINGS = np.array([-1, 0, 1]) * TUNING_STEP / IQ_RATE  # In cycles a sample
LAGS = np.arange(-5, 6)
TAPS = np.sinc(BANDWIDTH / IQ_RATE * LAGS) * np.kaiser(len(LAGS), 2)


def channel_tuner(sample_rate: float, offset: float) -> Any:
    """Its push() takes IQ, and gives the channel at `offset` Hz, at IQ_RATE.

    GNU Radio's frequency-translating filter and a resampler take over twice as long.
    """
    check_offset(offset, sample_rate)
    frequency, cutoff = offset / sample_rate, WIDE_CUTOFF / sample_rate
    return native.ais.Tuner(frequency, cutoff, WIDE_SECONDS * sample_rate, sample_rate / IQ_RATE)


@functools.cache
def oscillators(count: int) -> np.ndarray:
    return phasors(-np.outer(TUNINGS, np.arange(count)))


def at_each_tuning(iq: np.ndarray) -> np.ndarray:
    """A row for each of the TUNINGS: the IQ, centred on it and filtered."""
    return native.ais.tuned(iq, oscillators(len(iq)), TAPS[LAGS >= 0])
