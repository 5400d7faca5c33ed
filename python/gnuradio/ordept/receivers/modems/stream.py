# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a demodulator along a stream, in overlapping steps that no cut of the input changes."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np
from ordept.native import native

from .averages import GROUP

STEP_SECONDS = 1.0  # Shorter steps would spend much of their time on their margins.
STEP_LIMITS = (512, 8192)  # In symbols
MAX_SAMPLES_PER_SYMBOL = 4000
MARGIN = 384  # The symbols on each side of a step that its averages draw on
UNSETTLED = 2.5  # The symbols at the end of the input that more input would change


class Sampling(Protocol):
    baud: float
    least_sample_rate: float
    phases: int  # The samples in a symbol that it wants


class Modem(Sampling, Protocol):
    def demodulate(self, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The soft symbols, and their times in symbols from the first sample."""


class Step(NamedTuple):
    """Times count nominal symbols from the start of the stream."""

    origin: int  # Of the samples
    start: int
    stop: int
    samples: np.ndarray  # With the margins, at the modem's rate, in single precision and at most 1


def check_sample_rate(modem: Sampling, sample_rate: float) -> None:
    if not 0 < modem.baud < math.inf:
        raise ValueError(f"the baud rate must be above 0, not {modem.baud:g}")
    least, most = modem.least_sample_rate, MAX_SAMPLES_PER_SYMBOL * modem.baud
    if not least <= sample_rate <= most:
        raise ValueError(
            f"at {modem.baud:g} baud the sample rate must be from {least:.0f} to "
            f"{most:.0f} Hz, not {sample_rate:g}"
        )


class Steps:
    """Cuts a stream into steps with margins, and resamples them."""

    def __init__(self, modem: Sampling, sample_rate: float, before: int, after: int) -> None:
        check_sample_rate(modem, sample_rate)
        self._period = sample_rate / modem.baud
        self._phases = modem.phases
        self._before, self._after = before, after
        self._length = int(np.clip(STEP_SECONDS * modem.baud, *STEP_LIMITS)) // GROUP * GROUP
        self._start = 0  # Of the next step
        self._samples: np.ndarray = np.zeros(0, np.float32)
        self._forgotten = 0

    def push(self, samples: np.ndarray) -> Iterator[Step]:
        single = np.complex64 if np.iscomplexobj(samples) else np.float32
        with np.errstate(over="ignore"):
            self._samples = np.concatenate([self._samples, samples.astype(single, copy=False)])
        while self._start + self._length + self._after <= self.symbols_held:
            yield self._step(self._start, self._start + self._length)
            self._start += self._length
            drop = self._sample_before(self._start - self._before) - self._forgotten
            self._samples = self._samples[drop:]
            self._forgotten += drop

    def rest(self) -> Iterator[Step]:
        """The steps that are left if the stream ends here. It may still go on."""
        end = math.ceil(self.symbols_held)
        for start in range(self._start, end, self._length):
            yield self._step(start, min(start + self._length, end))

    @property
    def symbols_held(self) -> float:
        return (self._forgotten + len(self._samples)) / self._period

    def _sample_before(self, time: int) -> int:
        return max(math.floor(time * self._period), 0)

    def _step(self, start: int, stop: int) -> Step:
        origin, end = start - self._before, start + self._length + self._after
        first, last = self._sample_before(origin), math.ceil(end * self._period)
        samples = native.resampled(
            self._samples[first - self._forgotten : last - self._forgotten],
            round(GROUP * self._period),
            origin * self._period - first,
            self._period / self._phases,
            (end - origin) * self._phases,
        )
        return Step(origin, start, stop, samples)


class SymbolStream:
    """Audio in; out come two rows, the soft symbols and their times in seconds."""

    def __init__(self, modem: Modem, sample_rate: float) -> None:
        self._modem = modem
        self._steps = Steps(modem, sample_rate, MARGIN, MARGIN)
        self._last_time = -1.0

    def push(self, samples: np.ndarray) -> np.ndarray:
        symbols, self._last_time = self._demodulate(self._steps.push(samples))
        return symbols

    def rest(self) -> np.ndarray:
        """The symbols that are left if the stream ends here. It may still go on."""
        return self._demodulate(self._steps.rest())[0]

    def pause(self) -> np.ndarray:
        """Like rest(), less the last two or three symbols. The stream goes on after those given."""
        settled = self._steps.symbols_held - UNSETTLED
        symbols, self._last_time = self._demodulate(self._steps.rest(), settled)
        return symbols

    def _demodulate(
        self, steps: Iterator[Step], until: float = math.inf
    ) -> tuple[np.ndarray, float]:
        parts, last_time = [np.zeros((2, 0))], self._last_time
        for step in steps:
            symbols, times = self._modem.demodulate(step.samples)
            times += step.origin
            # Two steps may place a symbol a little differently, and it must come just once.
            is_new = (times > last_time + 0.5) & (times < min(step.stop, until))
            last_time = times[is_new].max(initial=last_time)
            parts.append(np.array([symbols[is_new], times[is_new] / self._modem.baud]))
        return np.concatenate(parts, axis=1), last_time
