# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft symbols from the discriminator audio of two-level FSK, GFSK or GMSK."""

import numpy as np
from ordept.native import native

from .averages import clearest, filtered, local_mean
from .equaliser import equalised
from .timing import PHASES, sampled, symbol_instants, timing_line

CUTOFF = 0.65  # Of the baud rate
FILTER_LAGS = np.arange(-2 * PHASES, 2 * PHASES + 1)
FILTER = np.sinc(2 * CUTOFF * FILTER_LAGS / PHASES) * np.kaiser(len(FILTER_LAGS), 3)
# The equaliser's taps, in samples from the symbol.
LAGS = tuple(int(PHASES * symbols) for symbols in (0, -1, 1, -0.5, 0.5, -2, 2))
# It needs decisions that are mostly right. These mixes of a symbol, the one before and the one
# after suit flat audio, a narrow filter, and mild and strong de-emphasis.
FIRST_GUESSES = np.array([[1, 0, 0], [1, -0.3, -0.3], [1, -0.5, 0], [1, -0.9, 0]], np.float32)
FLAT_PREFERENCE = 1.3
MOST_CLOCK_ERROR = 0.024
STEPS_WEIGHT = 0.3
# Groups above this signal-to-noise ratio count for more, so that noise does not time a short burst.
CLEAR_SNR = 6
BASELINE_REACH = 64  # In symbols
EQUALISER_REACH = 28  # In groups


def low_pass(samples: np.ndarray) -> np.ndarray:
    return filtered(samples, FILTER / FILTER.sum())


def symbols_at(audio: np.ndarray, instants: np.ndarray, is_centred: bool = False) -> np.ndarray:
    """`instants` may have a row for each of several bursts. Centred audio has no DC offset."""
    taps = sampled(audio, instants, LAGS)
    guesses = np.einsum("gt,t...->g...", FIRST_GUESSES, taps[:3])
    if not is_centred:
        guesses -= local_mean(guesses, BASELINE_REACH)
    return equalised(taps, clearest(guesses, EQUALISER_REACH, FLAT_PREFERENCE), EQUALISER_REACH)


class Fsk:
    """A positive symbol stands for the higher frequency."""

    phases = PHASES

    def __init__(self, baud: float) -> None:
        self.baud = baud
        self.least_sample_rate = 1.5 * baud

    def demodulate(self, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        audio, snrs = native.levelled(low_pass(samples))
        # The magnitudes show the timing even behind a filter that cuts below half the baud rate.
        # The steps between symbols show it behind de-emphasis.
        line = native.spectral_line(np.abs(audio)) + STEPS_WEIGHT * timing_line(audio)
        weights = np.sign(snrs) * np.maximum(snrs / CLEAR_SNR, 1) ** 2
        instants = symbol_instants(line, MOST_CLOCK_ERROR, weights)
        return symbols_at(audio, instants, is_centred=True), instants / PHASES
