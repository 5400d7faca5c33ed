# SPDX-License-Identifier: GPL-3.0-or-later
"""The soft search for sync words, in both polarities and free of level and DC offset."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from ordept.native import native

from ..protocol import SYNC_SYMBOLS, WORD_BITS

PHASES = 4  # Instants tried in a symbol
PREAMBLE_SYMBOLS = np.resize([1.0, -1.0], WORD_BITS)

# Least correlation coefficients. Noise passes either test about once in 20 s.
SYNC_ALONE = 0.72
SYNC_AFTER_PREAMBLE = 0.55
PREAMBLE = 0.6

# The search reads this many symbols before and after the instants that it covers.
MARGIN = 2 * WORD_BITS + 2

# The matched filter: (first time, width, count, phases) to its outputs, as AudioDetector.boxcar.
Boxcar = Callable[[float, float, int, int], np.ndarray]


@dataclass(frozen=True)
class Sync:
    time: float  # Of the word's start, in samples
    baud: int
    polarity: int  # +1 if a 1 is high
    correlation: float
    preamble: float  # The correlation of the word before with a preamble; 0 if it is none
    follows_batch: bool = False

    def log_odds(self) -> float:
        """That this is a transmitter's sync word, and not noise or other data."""
        # Noise and other data have a new chance at every symbol, but few after a preamble.
        prior = min(-16 + log_likelihood_ratio(self.preamble), -5)
        return prior + log_likelihood_ratio(self.correlation)


def log_likelihood_ratio(correlation: float) -> float:
    """Of a known word at an unknown level against Gaussian noise."""
    return -(WORD_BITS - 2) / 2 * math.log(max(1 - correlation**2, 1e-3))


def sync_correlation(word: np.ndarray) -> float:
    """The correlation coefficient of a word's symbols with the sync word."""
    return float(native.correlation_coefficients(word, SYNC_SYMBOLS, 1)[0])


def find_syncs(
    boxcar: Boxcar, sample_rate: float, baud: int, start: float, stop: float
) -> list[Sync]:
    """The sync words that begin between two times."""
    period = sample_rate / baud
    first, last = math.ceil(start / period), math.ceil(stop / period)
    origin = (first - WORD_BITS) * period
    symbols = last - first + 3 * WORD_BITS
    filtered = boxcar(origin, period, symbols * PHASES, PHASES)
    sync = native.correlation_coefficients(filtered, SYNC_SYMBOLS, PHASES)
    # In a noisy preamble, something may look a little like a sync word.
    preamble = np.abs(native.correlation_coefficients(filtered, PREAMBLE_SYMBOLS, PHASES))
    at_best_phase = preamble.copy()
    for shift in (1, 2):
        np.maximum(at_best_phase[shift:], preamble[:-shift], out=at_best_phase[shift:])
        np.maximum(at_best_phase[:-shift], preamble[shift:], out=at_best_phase[:-shift])
    strength = np.abs(sync) * (np.abs(sync) > at_best_phase)

    word = WORD_BITS * PHASES
    covered = strength[word : word + (last - first) * PHASES]
    found = []
    for index in word + np.flatnonzero(covered > SYNC_AFTER_PREAMBLE):
        lead_in = preamble[index - word]
        if lead_in < PREAMBLE:
            lead_in = 0.0
        is_strong = lead_in or strength[index] > SYNC_ALONE
        if is_strong and strength[index - word : index + word].argmax() == word:
            time = origin + index * period / PHASES
            found.append(Sync(time, baud, int(np.sign(sync[index])), strength[index], lead_in))
    return found
