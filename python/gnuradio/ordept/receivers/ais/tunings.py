# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel filter for IQ, at three tunings, since a cheap radio may be tuned far off."""

import functools

import numpy as np
from ordept.native import native

from .gmsk import BAUD, IQ_PHASES, phasors

BANDWIDTH = 13e3
TUNING_STEP = 5e3  # In Hz
TUNINGS = np.array([-1, 0, 1]) * TUNING_STEP / (IQ_PHASES * BAUD)  # In cycles a sample
LAGS = np.arange(-5, 6)
TAPS = np.sinc(BANDWIDTH / (IQ_PHASES * BAUD) * LAGS) * np.kaiser(len(LAGS), 2)


@functools.cache
def oscillators(count: int) -> np.ndarray:
    return phasors(-np.outer(TUNINGS, np.arange(count)))


def at_each_tuning(iq: np.ndarray) -> np.ndarray:
    """A row for each of the TUNINGS: the IQ, centred on it and filtered."""
    return native.ais.tuned(iq, oscillators(len(iq)), TAPS[LAGS >= 0])
