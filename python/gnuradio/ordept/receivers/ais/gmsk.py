# SPDX-License-Identifier: GPL-3.0-or-later
"""Two demodulators for bursts of GMSK. Both take a row of samples for each burst.

The coherent one is the more sensitive. The other works behind any radio's filters.
"""

import numpy as np
from ordept.native import native

from ..modems.averages import TINY, clarity, for_each_symbol, local_sum
from ..modems.fsk import low_pass, symbols_at
from ..modems.timing import PHASES, timing_line

BAUD = 9600
IQ_PHASES: int = native.ais.IQ_PHASES  # Samples of IQ in a symbol
IQ_RATE = IQ_PHASES * BAUD


def phasors(cycles: np.ndarray) -> np.ndarray:
    """exp(2πj cycles). In single precision, numpy's sine and cosine are many times faster."""
    angles = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
    result = np.empty(angles.shape, np.complex64)
    result.real, result.imag = np.cos(angles), np.sin(angles)
    return result


def discriminator_symbols(audio: np.ndarray) -> np.ndarray:
    """Soft symbols from discriminator audio."""
    bursts, length = len(audio), audio.shape[1] // PHASES
    filtered = low_pass(audio.ravel())
    line = timing_line(filtered).reshape(bursts, length).sum(axis=1, keepdims=True)
    numbers = np.arange(bursts * length).reshape(bursts, length)
    return symbols_at(filtered, PHASES * (numbers + np.angle(line) / (2 * np.pi) % 1))


def coherent_symbols(iq: np.ndarray) -> np.ndarray:
    """Soft symbols from IQ, for a deframer with `differential`."""
    return native.ais.coherent_symbols(iq)


def discriminated(iq: np.ndarray) -> np.ndarray:
    return np.angle(iq * np.roll(iq, 1, axis=1).conj()).repeat(PHASES // IQ_PHASES, axis=1)


def remodulated(audio: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """The IQ behind audio that has been through no filter, whose symbols are mostly right.

    They tell its scale, as each turns the phase by a quarter cycle.
    """
    weights = for_each_symbol(clarity(symbols))

    def centred(values: np.ndarray) -> np.ndarray:
        return values - np.average(values, 1, weights)[:, None]

    # Over several symbols, it matters little where in its own samples each one lies.
    turns = centred(local_sum(audio.reshape(*symbols.shape, PHASES).sum(axis=-1), 2))
    expected = centred(local_sum(np.sign(symbols), 2))
    scale = (weights * expected**2).sum(axis=1) / ((weights * turns * expected).sum(axis=1) + TINY)
    level = np.average(audio, 1, weights.repeat(PHASES, axis=1))
    phase = np.cumsum(audio - level[:, None], axis=1)[:, :: PHASES // IQ_PHASES]
    return phasors(scale[:, None] / 4 * phase)
