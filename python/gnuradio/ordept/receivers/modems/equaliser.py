# SPDX-License-Identifier: GPL-3.0-or-later
"""A least-squares equaliser that learns from its own decisions.

It undoes what filters, de-emphasis, AC coupling and a DC offset have done, as far as the noise
allows, so nothing about the radio need be known.
"""

from collections.abc import Sequence

import numpy as np

from .averages import GROUP, TINY, clarity, in_groups, local_sum, tapered_sum

RIDGE = 1e-3  # Keeps the fit steady on a preamble, which any mix of the taps would fit
ROUNDS = 2
# The errors of this many neighbours on each side predict a symbol's own. The near ones tell of
# coloured noise, and the far ones of a wandering baseline.
NEIGHBOURS = (1, 4, 24)
SOFT_DECISION_SLOPE = 4
# A preamble is one tone, and a fit to it alone would distort the data after it. It must still
# outweigh noise, since data may alternate for long too.
PREAMBLE_WEIGHT = 1 / 8


def group_weights(symbols: np.ndarray) -> np.ndarray:
    alternation = np.abs(in_groups(np.sign(symbols)) @ np.resize([1, -1], GROUP))
    return clarity(symbols) * np.where(alternation < GROUP - 6, 1, PREAMBLE_WEIGHT)


def refitted(
    features: Sequence[np.ndarray] | np.ndarray, symbols: np.ndarray, reach: int
) -> np.ndarray:
    """The weighted sum of the features and a constant that comes closest to the symbols' signs.

    Each group of symbols gets its own weights, from the clear groups within `reach`.
    """
    rows = np.array([*features, np.sign(symbols), np.ones_like(symbols)])
    groups = np.moveaxis(in_groups(rows), 0, -2)
    products = groups @ np.swapaxes(groups, -1, -2) * group_weights(symbols)[..., None, None]
    pooled = np.moveaxis(tapered_sum(np.moveaxis(products, -3, -1), reach), -1, -3)
    moments = pooled[..., :-1, :] / pooled[..., -1:, -1:]
    means = moments[..., -1:]
    covariance = moments[..., :-1] - means * np.swapaxes(means, -1, -2)

    gram = covariance[..., :-1, :-1]
    own = np.arange(len(features))
    # The last terms outweigh the rounding errors in a silent stretch beside a loud one.
    floor = 1e-9 * np.abs(moments[..., own, own]).max(axis=-2, keepdims=True) + TINY
    gram[..., own, own] += RIDGE * np.abs(gram[..., own, own]) + floor
    mix = np.swapaxes(np.linalg.solve(gram, covariance[..., :-1, -1:]), -1, -2)
    constant = means[..., -1:, :] - mix @ means[..., :-1, :]
    return (mix @ groups[..., :-2, :] + constant).reshape(symbols.shape)


def equalised(taps: np.ndarray, symbols: np.ndarray, reach: int) -> np.ndarray:
    """Better `symbols`, at levels of about ±1, from the samples `taps` around each."""
    for _ in range(ROUNDS):
        symbols = refitted(taps, symbols, reach)
    errors = np.clip(symbols - np.tanh(SOFT_DECISION_SLOPE * symbols), -1, 1)
    neighbours = [local_sum(errors, count) - errors for count in NEIGHBOURS]
    return refitted([symbols, *neighbours], symbols, reach)
