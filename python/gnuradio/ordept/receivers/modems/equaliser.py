# SPDX-License-Identifier: GPL-3.0-or-later
"""A least-squares equaliser that learns from its own decisions.

It undoes what filters, de-emphasis, AC coupling and a DC offset have done, as far as the noise
allows, so nothing about the radio need be known.
"""

from collections.abc import Sequence

import numpy as np
from ordept.native import native

from .averages import GROUP, clarity, in_groups, local_sum, summed, taper, tapered_sum

ROUNDS = 2
# The errors of this many neighbours on each side predict a symbol's own. The near ones tell of
# coloured noise, and the far ones of a wandering baseline.
NEIGHBOURS = (1, 4, 24)
SOFT_DECISION_SLOPE = 4
# A preamble is one tone, and a fit to it alone would distort the data after it. It must still
# outweigh noise, since data may alternate for long too.
PREAMBLE_WEIGHT = 1 / 8
ALTERNATING = np.resize([1, -1], GROUP).astype(np.float32)
# In groups. One group's clarity is so uncertain that it would add noise to the fit.
CLARITY_REACH = 2
# Symbols lie at about ±1. A group with more power than this is mostly the noise beside a burst.
MOST_POWER = 1.3


def group_weights(symbols: np.ndarray, signs: np.ndarray) -> np.ndarray:
    is_preamble = np.abs(np.einsum("...i,i", in_groups(signs), ALTERNATING)) >= GROUP - 6
    loudness = np.maximum(summed(symbols * symbols, GROUP) / (GROUP * MOST_POWER), 1)
    clear = tapered_sum(clarity(symbols), CLARITY_REACH)
    return np.where(is_preamble, PREAMBLE_WEIGHT * clear, clear) * np.square(1 / loudness**2)


def refitted(
    features: Sequence[np.ndarray] | np.ndarray, symbols: np.ndarray, reach: int
) -> np.ndarray:
    """The weighted sum of the features and a constant that comes closest to the symbols' signs.

    Each group of symbols gets its own weights, from the clear groups within `reach`.
    """
    signs = np.copysign(np.float32(1), symbols)
    weights = group_weights(symbols, signs)
    return native.fitted(list(features), signs, weights, taper(reach)).reshape(symbols.shape)


def equalised(taps: np.ndarray, symbols: np.ndarray, reach: int) -> np.ndarray:
    """Better `symbols`, at levels of about ±1, from the samples `taps` around each."""
    for _ in range(ROUNDS):
        symbols = refitted(taps, symbols, reach)
    errors = symbols - np.tanh(SOFT_DECISION_SLOPE * symbols)
    # A larger error comes from noise, which tells nothing of the burst beside it.
    errors *= np.abs(errors) < 1
    neighbours = [local_sum(errors, count) - errors for count in NEIGHBOURS]
    return refitted([symbols, *neighbours], symbols, reach)
