# SPDX-License-Identifier: GPL-3.0-or-later
"""From symbols to true LLRs: baseline, amplitude and noise, estimated word by word."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .droop import without_droop
from .protocol import SYNC_SYMBOLS, WORD_BITS

# Symbols on each side that a baseline is averaged over. The short ones follow its wander, and
# are taken only where they fit clearly better. So is the model of an AC-coupled sound card.
BASELINE_REACHES = (160, 16, 3)
NEIGHBOUR_WORDS = 4
ITERATIONS = 4
# Clicks and interference flip even strong bits, so no bit is taken as certain.
MAX_MEAN_LLR = 12.0
MAX_LLR = 16.0


def neighbours_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """The mean of the values around each one, without it."""
    sums = np.concatenate([[0.0], np.cumsum(values)])
    index = np.arange(len(values))
    low, high = np.maximum(index - reach, 0), np.minimum(index + reach + 1, len(values))
    return (sums[high] - sums[low] - values) / (high - low - 1)


def word_means(values: np.ndarray) -> np.ndarray:
    return values.reshape(-1, WORD_BITS).mean(axis=1)


def local_median(per_word: np.ndarray) -> np.ndarray:
    """A median, because a burst may end or fade within a batch."""
    padded = np.pad(per_word, NEIGHBOUR_WORDS, mode="reflect")
    windows = np.sort(sliding_window_view(padded, 2 * NEIGHBOUR_WORDS + 1))
    return windows[:, NEIGHBOUR_WORDS]


def refine(
    symbols: np.ndarray, expected: np.ndarray, amplitude: np.ndarray, reach: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Expectation-maximisation from the expected signs of the symbols.

    Returns the LLRs, new expected signs, the amplitude at each symbol and the typical noise power.
    """
    for _ in range(ITERATIONS):
        centred = symbols - neighbours_mean(symbols - amplitude * expected, reach)
        level = np.maximum(local_median(word_means(centred * expected)), 1e-3)
        amplitude = np.repeat(level, WORD_BITS)
        own_noise = word_means(centred**2 - 2 * amplitude * centred * expected + amplitude**2)
        # A word much noisier than its neighbours was hit by something.
        noise = np.maximum(local_median(own_noise), own_noise / 1.6)
        scale = 2 * level / np.maximum(noise, 2 * level**2 / MAX_MEAN_LLR)
        llr = np.clip(np.repeat(scale, WORD_BITS) * centred, -MAX_LLR, MAX_LLR)
        expected = np.tanh(llr / 2)
        expected[:WORD_BITS] = SYNC_SYMBOLS
    return llr, expected, amplitude, float(np.median(own_noise))


def estimate_llrs(symbols: np.ndarray) -> np.ndarray:
    """`symbols` are a sync word and whole words after it. Returns the LLRs of those words."""
    slope, offset = np.polyfit(SYNC_SYMBOLS, symbols[:WORD_BITS], 1)
    symbols = (symbols - offset) / max(slope, 1e-30)
    expected, amplitude = np.sign(symbols), np.ones(len(symbols))
    best, least_noise = symbols, np.inf
    for reach in BASELINE_REACHES:
        llr, expected, amplitude, noise = refine(symbols, expected, amplitude, reach)
        if noise < 0.9 * least_noise:
            best, least_noise = llr, noise
    restored = without_droop(symbols)
    llr, _, _, noise = refine(restored, np.sign(restored), amplitude, BASELINE_REACHES[0])
    return (llr if noise < 0.9 * least_noise else best)[WORD_BITS:]
