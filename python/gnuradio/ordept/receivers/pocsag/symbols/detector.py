# SPDX-License-Identifier: GPL-3.0-or-later
"""One channel's recent signal, and the LLRs of its symbols by the method that suits it."""

import numpy as np

from ...fm import BANDWIDTH
from ..protocol import SYNC_SYMBOLS, WORD_BITS
from .fit import best_fit, can_be_bettered
from .levels import audio_llrs
from .search import sync_correlation
from .tones import tone_llrs
from .window import SampleWindow

# A sync word with a lower correlation is too damaged to take the levels from.
SOUND_SYNC = 0.7
# How much better IQ must fit as audio than as tones: more than luck in one faded word can give.
AUDIO_MARGIN = 10.0
# This matrix turns the sync word's symbols into the amplitude and the baseline that fit them best.
SYNC_FIT = np.linalg.pinv(np.column_stack([SYNC_SYMBOLS, np.ones(WORD_BITS)]))


def two_levels(symbols: np.ndarray) -> tuple[float, float]:
    """The rough amplitude and baseline of symbols that begin with a sync word."""
    if sync_correlation(symbols[:WORD_BITS]) > SOUND_SYNC:
        amplitude, baseline = SYNC_FIT @ symbols[:WORD_BITS]
    else:
        low, high = np.quantile(symbols[: 5 * WORD_BITS], [0.25, 0.75])
        amplitude, baseline = (high - low) / 2, (high + low) / 2
    return max(float(amplitude), 1e-30), float(baseline)


def at_unit_energy(rows: np.ndarray) -> np.ndarray:
    energies = np.einsum("ij,ij->i", rows, rows, dtype=float)
    return rows * (1 / np.sqrt(energies + 1e-60)).astype(np.float32)[:, None]


class AudioDetector:
    """Times count samples from the stream's start, as in SampleWindow."""

    def __init__(self) -> None:
        self._audio = SampleWindow()

    @property
    def end(self) -> int:
        return self._audio.end

    def advance(self, audio: np.ndarray, keep_from: float) -> None:
        self._audio.advance(audio, keep_from)

    def means(self, starts: np.ndarray, stride: int) -> np.ndarray:
        """The mean frequency from each time to the one `stride` places after it."""
        sums = self._audio.integral(starts)
        return (sums[stride:] - sums[:-stride]) / (starts[stride:] - starts[:-stride])

    def boxcar(self, first: float, width: float, count: int, phases: int) -> np.ndarray:
        """`count` means over `width` samples, each starting width / phases after the last."""
        return self.means(first + np.arange(count + phases) * (width / phases), phases)

    def llrs(self, edges: np.ndarray, polarity: int) -> tuple[np.ndarray, float | None]:
        """Of a sync word and whole words after it; and the carrier's offset in Hz, if known."""
        symbols = polarity * self.means(edges, 1)
        amplitude, baseline = two_levels(symbols)
        samples = (polarity * self._audio.rows(edges) - baseline) / amplitude
        return audio_llrs((symbols - baseline) / amplitude, samples), None


class IqDetector(AudioDetector):
    """Takes a row of frequencies in Hz and one of envelopes, which together are the IQ."""

    def __init__(self, sample_rate: float) -> None:
        super().__init__()
        self._sample_rate = sample_rate
        self._envelope, self._weighted = SampleWindow(), SampleWindow()

    def advance(self, audio: np.ndarray, keep_from: float) -> None:
        frequency, envelope = audio
        super().advance(frequency, keep_from)
        self._envelope.advance(envelope, keep_from)
        self._weighted.advance(envelope * frequency, keep_from)

    def means(self, starts: np.ndarray, stride: int) -> np.ndarray:
        """Weighted by the envelope, which is small during a click."""
        sums, weights = self._weighted.integral(starts), self._envelope.integral(starts)
        least = 1e-12 * weights[-1] + 1e-60
        return (sums[stride:] - sums[:-stride]) / (weights[stride:] - weights[:-stride] + least)

    def llrs(self, edges: np.ndarray, polarity: int) -> tuple[np.ndarray, float | None]:
        symbols = polarity * self.means(edges, 1)
        amplitude, baseline = two_levels(symbols)
        phase = np.cumsum(self._audio.rows(edges), axis=1) * (2 * np.pi / self._sample_rate)
        iq = np.empty(phase.shape, np.complex64)
        iq.real, iq.imag = np.cos(phase), np.sin(phase)
        iq *= at_unit_energy(self._envelope.rows(edges))
        dimensions = iq.shape[1] * min(BANDWIDTH / self._sample_rate, 1)
        llr, centre = tone_llrs(iq, np.clip((symbols - baseline) / amplitude, -1, 1), dimensions)
        # Tones that wander, or that slow transitions smear, are better read as audio.
        if can_be_bettered(llr, AUDIO_MARGIN):
            as_audio, _ = super().llrs(edges, polarity)
            if best_fit([llr, as_audio], AUDIO_MARGIN) == 1:
                return as_audio, polarity * baseline
        return llr, centre * self._sample_rate
