# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the AIS bursts of one channel, each on its own.

Every ship has its own timing, level and frequency error, and the next burst may follow within a
few symbols. So nothing that is learnt from one burst is used for another.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from ordept.native import native

from ..modems.averages import clarity
from ..modems.fsk import low_pass
from ..modems.stream import Step, Steps, check_sample_rate
from ..modems.timing import PHASES
from ..source import MAX_SAMPLE_RATE
from .deframing import PREAMBLE_SYMBOLS, Bursts, messages_in
from .gmsk import (
    BAUD,
    IQ_PHASES,
    IQ_RATE,
    coherent_symbols,
    discriminated,
    discriminator_symbols,
    remodulated,
)
from .message import AisMessage
from .tunings import at_each_tuning, channel_tuner

SEARCH_PHASES: int = native.ais.SEARCH_PHASES  # Samples in a symbol
# In symbols. A burst is read as one slot, and then as more for as long as its signal goes on.
LENGTHS = (256, 512, 1280)
LEAST_CLARITY = 0.05
# A wrong deviation can blur even a strong burst's coherent symbols. So a burst whose preamble
# matches this well gets its second try, however unclear the first was.
SURE_MATCH = 0.6
# Interference can look like endless preambles. Bursts may cover the signal this many times.
MOST_OVERLAP = 3
MARGIN = 64
FCS_AND_FLAG_BYTES = 3

#: The place of each at SEARCH_PHASES, and how well it matches. The best come first.
Preambles = list[tuple[int, float]]


class BurstFinder(ABC):
    """Gives the soft symbols of each burst, and tries again on those that give no message.

    To tell which those are, it repairs within the false-accept `bound`.
    """

    baud: float = BAUD
    least_sample_rate = 1.5 * BAUD
    phases: int

    def __init__(self, sample_rate: float, bound: float) -> None:
        self.searched_seconds, self._bound = 0.0, bound
        self._steps = Steps(self, sample_rate, MARGIN, LENGTHS[-1] + MARGIN)
        self._last_messages: list[AisMessage] = []

    @abstractmethod
    def _search(self, samples: np.ndarray) -> tuple[np.ndarray, Preambles]:
        """The signal to cut bursts from, and its preambles."""

    def _cut(self, signal: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
        """A row of `length` symbols from each of the samples `starts`."""
        return sliding_window_view(signal, length * self.phases)[starts]

    @abstractmethod
    def _first_try(self, bursts: np.ndarray) -> tuple[np.ndarray, bool]:
        """The soft symbols, and whether they are coherent."""

    @abstractmethod
    def _second_try(self, bursts: np.ndarray, symbols: np.ndarray) -> tuple[np.ndarray, bool]:
        """Likewise, for bursts in whose `symbols` no message was found."""

    def push(self, samples: np.ndarray) -> list[Bursts]:
        batches: list[Bursts] = []
        for step in self._steps.push(samples):
            messages: list[AisMessage] = []
            batches += self._read(step, messages)
            self._last_messages, self.searched_seconds = messages, step.stop / BAUD
        return batches

    def rest(self) -> list[Bursts]:
        """The bursts that are left if the input ends here. If it goes on, they come again."""
        return [bursts for step in self._steps.rest() for bursts in self._read(step, [])]

    def _read(self, step: Step, found: list[AisMessage]) -> Iterator[Bursts]:
        """Adds to `found` the messages that the bursts hold."""
        signal, preambles = self._search(step.samples)
        places, matches = np.array(preambles).reshape(-1, 2).T
        starts = places.astype(int) * (self.phases // SEARCH_PHASES)
        times = step.origin + places / SEARCH_PHASES
        # Two steps may place a preamble a little differently, so both take those near the seam.
        is_open = (times >= step.start - PREAMBLE_SYMBOLS) & (times < step.stop)

        def close(messages: list[AisMessage]) -> None:
            """A message settles its own preamble, and all that its data happen to look like."""
            if not messages:
                return
            after = times[:, None] - [message.time * BAUD for message in messages]
            ends = [8 * (len(message.data) + FCS_AND_FLAG_BYTES) for message in messages]
            is_open[((after > -2 * PREAMBLE_SYMBOLS) & (after < ends)).any(axis=1)] = False

        def checked(bursts: Bursts) -> Bursts:
            close(messages := messages_in(bursts, bound=self._bound))
            found.extend(messages)
            return bursts

        close(self._last_messages)
        for length in LENGTHS:
            # Data often look like a preamble. The best matches go first, and settle most of those.
            is_untried = np.ones(len(places), bool)
            for _ in range(MOST_OVERLAP):
                rows = np.flatnonzero(is_open & is_untried)
                rows = rows[: len(step.samples) // self.phases // length]
                if not len(rows):
                    break
                is_untried[rows] = False
                bursts = self._cut(signal, starts[rows], length)
                symbols, coherent = self._first_try(bursts)
                yield checked(Bursts(symbols, coherent, times[rows]))
                if not (failed := is_open[rows]).any():
                    continue
                rows, bursts, symbols = rows[failed], bursts[failed], symbols[failed]
                clear = clarity(symbols)
                again = (clear.mean(axis=1) > LEAST_CLARITY) | (matches[rows] > SURE_MATCH)
                if again.any():
                    second = self._second_try(bursts[again], symbols[again])
                    yield checked(Bursts(*second, times[rows[again]]))
                is_open[rows] &= again & (clear[:, -2:].mean(axis=1) > LEAST_CLARITY)
            if not is_open.any():
                return


class AudioBurstFinder(BurstFinder):
    """For discriminator audio."""

    phases = PHASES

    def _search(self, samples: np.ndarray) -> tuple[np.ndarray, Preambles]:
        filtered = low_pass(samples)[:: PHASES // SEARCH_PHASES].astype(np.float32)
        return samples, native.ais.preambles_in_audio(filtered)

    def _first_try(self, bursts: np.ndarray) -> tuple[np.ndarray, bool]:
        return discriminator_symbols(bursts), False

    def _second_try(self, bursts: np.ndarray, symbols: np.ndarray) -> tuple[np.ndarray, bool]:
        return coherent_symbols(remodulated(bursts, symbols)), True


class IqBurstFinder(BurstFinder):
    """For IQ in which the channel lies `offset` Hz from the centre."""

    phases = IQ_PHASES

    def __init__(self, sample_rate: float, bound: float, offset: float) -> None:
        # The tuner takes higher rates than a demodulator would.
        check_sample_rate(
            self, IQ_RATE if IQ_RATE < sample_rate <= MAX_SAMPLE_RATE else sample_rate
        )
        super().__init__(IQ_RATE, bound)
        self._tuner = channel_tuner(sample_rate, offset)

    def push(self, samples: np.ndarray) -> list[Bursts]:
        return super().push(self._tuner.push(samples))

    def _search(self, samples: np.ndarray) -> tuple[np.ndarray, Preambles]:
        tuned = at_each_tuning(samples)
        return tuned, native.ais.preambles_in_iq(tuned)

    def _cut(self, signal: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
        """Each burst is taken at the tuning where its beginning is strongest."""
        windows = sliding_window_view(signal, length * IQ_PHASES, axis=1)
        beginnings = windows[:, starts, : 2 * PREAMBLE_SYMBOLS * IQ_PHASES].view(np.float32)
        return windows[np.einsum("tbs,tbs->tb", beginnings, beginnings).argmax(axis=0), starts]

    def _first_try(self, bursts: np.ndarray) -> tuple[np.ndarray, bool]:
        return coherent_symbols(bursts), True

    def _second_try(self, bursts: np.ndarray, _symbols: np.ndarray) -> tuple[np.ndarray, bool]:
        return discriminator_symbols(discriminated(bursts)), False
