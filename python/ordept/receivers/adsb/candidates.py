# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds what may be frames, at every timing phase that a loose test lets through."""

import functools

import numpy as np

from .protocol import (
    DOWNLINK_FORMATS,
    FORMAT_BITS,
    FRAME_BITS,
    PREAMBLE_SLOTS,
    PULSE_SLOTS,
    SLOT_RATE,
)

PHASES = 4  # Instants tried in a slot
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
MAX_PHASES = 2  # Passed on for one transmission

FIRST_HALVES = PHASES * (PREAMBLE_SLOTS + 2 * np.arange(FRAME_BITS))
FORMAT_SIGNS = np.array(
    [[1 if bit == "1" else -1 for bit in f"{number:05b}"] for number in DOWNLINK_FORMATS],
    np.float32,
)


def preamble_starts(levels: np.ndarray, count: int) -> np.ndarray:
    def mean(slots: tuple[int, ...]) -> np.ndarray:
        total = functools.reduce(np.add, (levels[slot * PHASES :][:count] for slot in slots))
        return total * np.float32(1 / len(slots))

    pulse = mean(PULSE_SLOTS)
    starts = np.flatnonzero(pulse > np.float32(MIN_PULSE_TO_QUIET) * mean(QUIET_SLOTS))
    # The data of strong frames often pass that test, and seldom this one.
    beside = levels[PHASES * np.array(SLOTS_BESIDE_PULSES)[:, None] + starts].mean(axis=0)
    return starts[pulse[starts] > MIN_PULSE_TO_BESIDE * beside]


def soft_bits(levels: np.ndarray, first_halves: np.ndarray) -> np.ndarray:
    return levels[first_halves] - levels[PHASES:][first_halves]


def select_starts(levels: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Of the first `count` magnitudes, those that may start a frame, and their soft bits.

    The magnitudes come at LEVEL_RATE, and go on for a frame after the last start.
    """
    starts = preamble_starts(levels, count)
    header = soft_bits(levels, FIRST_HALVES[:FORMAT_BITS, None] + starts)
    doubt = np.maximum(-FORMAT_SIGNS[:, :, None] * header, 0).sum(axis=1).min(axis=0)
    starts = starts[doubt < MAX_FORMAT_DOUBT * np.abs(header).mean(axis=0)]

    soft = soft_bits(levels, starts[:, None] + FIRST_HALVES)
    magnitudes = np.abs(soft)
    quality = magnitudes.mean(axis=1) ** 2 / np.maximum(magnitudes.var(axis=1), 1e-36)
    good = quality > MIN_QUALITY
    starts, soft, quality = starts[good], soft[good], quality[good]
    # The first phase to pass its CRC stands for its transmission, so the best go first.
    transmission = np.cumsum(np.diff(starts, prepend=0) > SAME_START * PHASES)
    order = np.lexsort((-quality, transmission))
    order = order[np.arange(len(order)) - np.searchsorted(transmission, transmission) < MAX_PHASES]
    return starts[order], soft[order]
