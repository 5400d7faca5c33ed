# SPDX-License-Identifier: GPL-3.0-or-later
"""Symbol timing for one batch, from the spectral line that its transitions make."""

import numpy as np

from ..window import SampleWindow
from .protocol import BATCH_BITS, WORD_BITS
from .search import PHASES, Sync

MAX_CLOCK_ERROR = 0.02
GROUP = 8  # Symbols summed before the search for the clock's rate
# The symbols that are read before and after the start of the sync word.
BEFORE = 6 * WORD_BITS
AFTER = BATCH_BITS + 3 * WORD_BITS
SYMBOLS = BATCH_BITS + 2 * WORD_BITS  # With the sync words at both ends


def symbol_edges(window: SampleWindow, sync: Sync, period: float) -> np.ndarray:
    """The SYMBOLS + 1 boundaries from this sync word's start to the next one's end."""
    count = BEFORE + AFTER
    filtered = window.boxcar(
        sync.time - (BEFORE + 1) * period, period, (count + 1) * PHASES, PHASES
    )
    # Steps between neighbouring symbols are largest at the right instant, at any DC offset.
    steps = ((filtered[PHASES:] - filtered[:-PHASES]) ** 2).reshape(count, PHASES)
    # An FM receiver's noise, before and after a burst, can be far louder than the signal.
    steps = np.minimum(steps, 2 * steps[BEFORE : BEFORE + WORD_BITS].max())
    line = steps @ np.exp(2j * np.pi * np.arange(PHASES) / PHASES)
    line = line.reshape(-1, GROUP).sum(axis=1)
    centres = (np.arange(len(line)) + 0.5) * GROUP - BEFORE

    rates = np.fft.fftfreq(2048, GROUP)
    spectrum = np.abs(np.fft.fft(line, len(rates))) * (np.abs(rates) <= MAX_CLOCK_ERROR)
    drift = rates[np.argmax(spectrum)] * centres
    # A strong signal affords a short average, which follows a wandering clock.
    snr = sync.correlation**2 / max(1 - sync.correlation**2, 1e-3)
    width = np.clip(800 / snr, 24, 300)
    weights = np.exp(-0.5 * ((centres[:, None] - centres) / width) ** 2)
    residual = weights @ (line * np.exp(-2j * np.pi * drift))
    lateness = drift + np.unwrap(np.angle(residual)) / (2 * np.pi)
    lateness -= np.round(np.interp(WORD_BITS / 2, centres, lateness))
    return sync.time + period * np.interp(np.arange(SYMBOLS + 1), centres - lateness, centres)
