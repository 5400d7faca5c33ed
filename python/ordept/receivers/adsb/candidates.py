# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds what may be frames, by a loose test at every timing phase."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .protocol import (
    DOWNLINK_FORMATS,
    FORMAT_BITS,
    FRAME_BITS,
    PREAMBLE_SLOTS,
    PULSE_SLOTS,
    SLOT_RATE,
)

PHASES = 4  # Instants tried in a slot
BIT = 2 * PHASES
LEVEL_RATE = PHASES * SLOT_RATE
QUIET_SLOTS = (4, 5, 11, 12, 13, 14)  # Those of the preamble that touch no pulse
SLOTS_BESIDE_PULSES = (1, 3, 6, 8, 10, 15)
MIN_PULSE_TO_QUIET = 1.7
MIN_PULSE_TO_BESIDE = 1.4
# How far the first bits may contradict a wanted format, in mean soft magnitudes.
MAX_FORMAT_DOUBT = 0.3
# The squared mean of the soft magnitudes over their variance. For noise it is about 1.6.
MIN_QUALITY = 2.6
# Neighbouring phases of one transmission are within this many slots.
SAME_START = 2

FORMAT_SIGNS = np.array(
    [[1 if bit == "1" else -1 for bit in f"{number:05b}"] for number in DOWNLINK_FORMATS],
    np.float32,
)


def preamble_starts(levels: np.ndarray, count: int) -> np.ndarray:
    def mean(slots: tuple[int, ...]) -> np.ndarray:
        total = np.zeros(count, np.float32)
        for slot in slots:
            total += levels[slot * PHASES :][:count]
        return total * np.float32(1 / len(slots))

    # The data of strong frames often pass the first test, and seldom the second.
    least = np.maximum(
        np.float32(MIN_PULSE_TO_QUIET) * mean(QUIET_SLOTS),
        np.float32(MIN_PULSE_TO_BESIDE) * mean(SLOTS_BESIDE_PULSES),
    )
    return np.flatnonzero(mean(PULSE_SLOTS) > least)


def select_starts(levels: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Of the first `count` magnitudes, those that may start a frame, and their soft bits.

    The magnitudes come at LEVEL_RATE, and go on for a frame after the last start.
    """
    starts = preamble_starts(levels, count)
    data = levels[PREAMBLE_SLOTS * PHASES :]
    differences = data[:-PHASES] - data[PHASES:]
    soft_at = sliding_window_view(differences, (FRAME_BITS - 1) * BIT + 1)[:, ::BIT]

    header = np.ascontiguousarray(soft_at[starts, :FORMAT_BITS].T)
    doubt = np.maximum(-FORMAT_SIGNS[:, :, None] * header, 0).sum(axis=1).min(axis=0)
    starts = starts[doubt < MAX_FORMAT_DOUBT * np.abs(header).mean(axis=0)]

    magnitudes = np.abs(soft_at[starts])
    squared_mean = magnitudes.mean(axis=1) ** 2
    variance = np.einsum("ij,ij->i", magnitudes, magnitudes) / FRAME_BITS - squared_mean
    quality = squared_mean / np.maximum(variance, 1e-6 * squared_mean)
    starts, quality = starts[quality > MIN_QUALITY], quality[quality > MIN_QUALITY]

    # Only the best phase of each transmission goes on, as a second wins few frames.
    transmission = np.cumsum(np.diff(starts, prepend=0) > SAME_START * PHASES)
    _, firsts = np.unique(transmission, return_index=True)
    starts = starts[np.lexsort((-quality, transmission))[firsts]]
    return starts, soft_at[starts]
