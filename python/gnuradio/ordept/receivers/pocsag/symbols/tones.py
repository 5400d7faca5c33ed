# SPDX-License-Identifier: GPL-3.0-or-later
"""LLRs from IQ: in each symbol, the energy at either tone against that in the rest of the channel.

Unlike a discriminator, this has no threshold and no clicks, and a faded symbol shows as faded.
"""

import numpy as np

from .markov import llrs_over_states

PADDING = 3  # The fewest frequencies tried for a tone, in each span of one baud rate
# The states: a symbol's energy over the noise density.
STRENGTHS = np.array([0, 1, 2, 4, 8, 16], np.float32)
# The tones and the timing are only estimates, so the evidence counts for this much.
CAUTION = 0.8
# The chance at each symbol of a step to the next strength, and of a jump to any one.
STEP, JUMP = 1e-3, 1e-3
TRANSITIONS = JUMP + STEP * (np.eye(len(STRENGTHS), k=1) + np.eye(len(STRENGTHS), k=-1))
TRANSITIONS += np.diag(1 - TRANSITIONS.sum(axis=1))


def peak_frequency(spectrum: np.ndarray) -> float:
    """In cycles a sample, from a parabola through the highest value and its neighbours."""
    peak = int(spectrum.argmax())
    left, top, right = spectrum.take([peak - 1, peak, peak + 1], mode="wrap")
    shift = 0.5 * (right - left) / max(2 * top - left - right, 1e-30)
    return ((peak + shift) / len(spectrum) + 0.5) % 1 - 0.5


def log_i0(x: np.ndarray) -> np.ndarray:
    """The logarithm of the Bessel function I0, within 0.006. numpy's own is many times slower."""
    square = x * x
    ratio = (1 + 0.24273 * square) / (1 + 0.43023 * square) / np.sqrt(np.sqrt(1 + square / 4))
    return x + np.log((1 + np.exp(-2 * np.minimum(x, 20))) / 2 * ratio)


def contrast_spectrum(iq: np.ndarray, guesses: np.ndarray) -> np.ndarray:
    """The sum of the rows' power spectra, each times its guess, from their autocorrelation."""
    length = iq.shape[1]
    products = (iq.T * guesses.astype(np.float32)) @ iq.conj()
    size = 1 << (PADDING * length - 1).bit_length()
    lags = np.subtract.outer(np.arange(length), np.arange(length)).ravel() % size
    real, imaginary = (
        np.bincount(lags, part.ravel(), size) for part in (products.real, products.imag)
    )
    return np.fft.fft(real + 1j * imaginary).real


def tone_llrs(iq: np.ndarray, guesses: np.ndarray, dimensions: float) -> tuple[np.ndarray, float]:
    """The LLRs, and the frequency midway between the tones in cycles a sample.

    `iq` has a row of unit energy for each symbol, and `guesses` are rough signs that tell which
    tone is which. `dimensions` is the channel's bandwidth over the baud rate.
    """
    length = iq.shape[1]
    contrast = contrast_spectrum(iq, guesses)
    tones = np.array([peak_frequency(-contrast), peak_frequency(contrast)])
    carriers = np.exp(-2j * np.pi * np.outer(tones, np.arange(length))).astype(np.complex64)
    shares = np.abs(carriers @ iq.T) ** 2 / length
    # For noise of any level, this has the exponential distribution of mean 1.
    energies = -(dimensions - 1) * np.log1p(-np.minimum(shares, 0.99))
    rician = log_i0(2 * np.sqrt(energies[..., None] * STRENGTHS)) - STRENGTHS
    return llrs_over_states(CAUTION * rician, TRANSITIONS), float(tones.mean())
