# SPDX-License-Identifier: GPL-3.0-or-later
"""Noncoherent sequence detection for FSK whose phase is continuous.

A symbol's tone then fixes the phase of the next, so several symbols can be added as phasors.
The phase steps are learnt from earlier decisions, which allows for mistuned tones and for filters.
"""

import numpy as np
from ordept.native import native

from .averages import GROUP, TINY, clarity, in_groups, summed, tapered_sum

LOUDEST = 100  # Times its level. A tone that is never sent has a level of next to nothing.


def detect_sequences(
    tones: np.ndarray, symbols: np.ndarray, neighbours: int, reach: int
) -> np.ndarray:
    """Better `symbols`, at levels of about ±1, from the `neighbours` on both sides of each.

    `tones` holds the symbols' correlations with the tone of a 0, and then with that of a 1.
    Levels and phase steps are averaged over `reach` groups.
    """
    weights = clarity(symbols)

    def pooled(by_group: np.ndarray | int) -> np.ndarray:
        return tapered_sum(by_group * weights, reach)

    def gain(total: np.ndarray, count: np.ndarray | int) -> np.ndarray:
        return (pooled(count) / (pooled(total) + TINY))[..., None]

    tones = in_groups(tones)
    sent = in_groups(np.array([symbols <= 0, symbols > 0], np.float32))
    magnitudes = np.abs(tones) + TINY
    gains = gain(np.einsum("tgi,tgi->tg", sent, magnitudes), np.einsum("tgi->tg", sent))
    phasors = tones * (sent * np.minimum(gains, 1 / magnitudes))
    # steps[a, b] turns a symbol of tone b into line with one of tone a just before it.
    steps = pooled(np.einsum("agi,bgi->abg", phasors[..., :-1], phasors[..., 1:].conj()))
    margins = native.sequence_margins(
        tones * np.minimum(gains, LOUDEST / magnitudes), steps / (np.abs(steps) + TINY), neighbours
    )
    return (in_groups(margins) * gain(summed(np.abs(margins), GROUP), GROUP)).ravel()
