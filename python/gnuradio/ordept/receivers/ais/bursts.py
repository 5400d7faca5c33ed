# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the AIS bursts of one channel, each on its own.

Every ship has its own timing, level and frequency error, and the next burst may follow within a
few symbols. So nothing that is learnt from one burst is used for another.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..modems.averages import clarity
from ..modems.fsk import low_pass
from ..modems.stream import Step, Steps
from ..modems.timing import PHASES
from .deframing import Bursts, messages_in
from .gmsk import (
    BAUD,
    IQ_PHASES,
    coherent_symbols,
    discriminated,
    discriminator_symbols,
    remodulated,
)
from .message import AisMessage
from .preambles import PREAMBLE_SYMBOLS, SEARCH_PHASES, dot, peaks, preamble_match
from .tunings import at_each_tuning, tuned

# In symbols. A burst is read as one slot, and then as more for as long as its signal goes on.
LENGTHS = (256, 512, 1280)
LEAST_CLARITY = 0.05
# Interference can look like endless preambles. Bursts may cover the signal this many times.
MOST_OVERLAP = 3
MARGIN = 64
FCS_AND_FLAG_BYTES = 3
# In a preamble, over half of the turns' power varies. In a bare carrier, only the noise does.
LEAST_SWING = 0.3


class BurstFinder(ABC):
    """Gives the soft symbols of each burst, and tries again on those that fail their check."""

    baud: float = BAUD
    least_sample_rate = 1.5 * BAUD
    phases: int
    # Noise passes this about ten times a second.
    least_match: float

    def __init__(self, sample_rate: float) -> None:
        self.searched_seconds = 0.0
        self._steps = Steps(self, sample_rate, MARGIN, LENGTHS[-1] + MARGIN)
        self._last_messages: list[AisMessage] = []

    @abstractmethod
    def _search(self, samples: np.ndarray, end: int) -> tuple[np.ndarray, np.ndarray]:
        """The filtered signal up to `end`, at SEARCH_PHASES, and its best preamble_match()."""

    def _cut(
        self, samples: np.ndarray, _searched: np.ndarray, places: np.ndarray, length: int
    ) -> np.ndarray:
        """A row of `length` symbols from each of the `places` in the searched signal."""
        starts = places * (self.phases // SEARCH_PHASES)
        return sliding_window_view(samples, length * self.phases)[starts]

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

    def _read(self, step: Step, whole: list[AisMessage]) -> Iterator[Bursts]:
        """Adds to `whole` the messages that need no repair."""
        end = (step.stop + LENGTHS[0] + PREAMBLE_SYMBOLS - step.origin) * self.phases
        searched, match = self._search(step.samples, end)
        places = peaks(match, self.least_match)
        times = step.origin + places / SEARCH_PHASES
        # Two steps may place a preamble a little differently, so both take those near the seam.
        is_open = (times >= step.start - PREAMBLE_SYMBOLS) & (times < step.stop)

        def close(messages: list[AisMessage]) -> None:
            """A message settles its own preamble, and all that its data happen to look like."""
            for message in messages:
                after = times - message.time * BAUD
                end = 8 * (len(message.data) + FCS_AND_FLAG_BYTES)
                is_open[(after > -2 * PREAMBLE_SYMBOLS) & (after < end)] = False

        def checked(bursts: Bursts) -> Bursts:
            close(messages := messages_in(bursts))
            whole.extend(messages)
            return bursts

        close(self._last_messages)
        best_first = np.argsort(-match[places], kind="stable")
        for length in LENGTHS:
            # Data often look like a preamble. The best matches go first, and settle most of those.
            is_untried = np.ones(len(places), bool)
            for _ in range(MOST_OVERLAP):
                rows = best_first[(is_open & is_untried)[best_first]]
                rows = rows[: len(step.samples) // self.phases // length]
                if not len(rows):
                    break
                is_untried[rows] = False
                bursts = self._cut(step.samples, searched, places[rows], length)
                symbols, coherent = self._first_try(bursts)
                yield checked(Bursts(symbols, coherent, times[rows]))
                clear = clarity(symbols)
                again = is_open[rows] & (clear.mean(axis=1) > LEAST_CLARITY)
                if again.any():
                    second = self._second_try(bursts[again], symbols[again])
                    yield checked(Bursts(*second, times[rows[again]]))
                is_open[rows] &= again & (clear[:, -2:].mean(axis=1) > LEAST_CLARITY)
            if not is_open.any():
                return


class AudioBurstFinder(BurstFinder):
    """For discriminator audio."""

    phases = PHASES
    least_match = 0.36

    def _search(self, samples: np.ndarray, end: int) -> tuple[np.ndarray, np.ndarray]:
        filtered = low_pass(samples[:end])[None, :: PHASES // SEARCH_PHASES].astype(np.float32)
        return filtered, preamble_match(filtered)

    def _first_try(self, bursts: np.ndarray) -> tuple[np.ndarray, bool]:
        return discriminator_symbols(bursts), False

    def _second_try(self, bursts: np.ndarray, symbols: np.ndarray) -> tuple[np.ndarray, bool]:
        return coherent_symbols(remodulated(bursts, symbols)), True


class IqBurstFinder(BurstFinder):
    """For IQ that is centred on the channel."""

    phases = IQ_PHASES
    least_match = 0.22

    def _search(self, samples: np.ndarray, end: int) -> tuple[np.ndarray, np.ndarray]:
        filtered = at_each_tuning(samples[:end], IQ_PHASES // SEARCH_PHASES)
        matches = []
        for parts in filtered:
            # The turn over one symbol stands for the frequency. It has no clicks.
            now, before = parts[:, SEARCH_PHASES:], parts[:, :-SEARCH_PHASES]
            turns = np.array([dot(now, before), now[1] * before[0] - now[0] * before[1]])
            matches.append(preamble_match(turns, LEAST_SWING))
        return filtered, np.max(matches, axis=0)

    def _cut(
        self, samples: np.ndarray, searched: np.ndarray, places: np.ndarray, length: int
    ) -> np.ndarray:
        """Each burst is taken at the tuning where its beginning is strongest."""
        beginnings = searched[
            ..., places[:, None] + np.arange(2 * PREAMBLE_SYMBOLS * SEARCH_PHASES)
        ]
        tunings = (beginnings**2).sum(axis=(1, 3)).argmax(axis=0)
        return tuned(super()._cut(samples, searched, places, length).astype(np.complex64), tunings)

    def _first_try(self, bursts: np.ndarray) -> tuple[np.ndarray, bool]:
        return coherent_symbols(bursts), True

    def _second_try(self, bursts: np.ndarray, _symbols: np.ndarray) -> tuple[np.ndarray, bool]:
        return discriminator_symbols(discriminated(bursts)), False
