# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts a stream of audio into batches of LLRs."""

from dataclasses import dataclass

import numpy as np
from ordept.codes import Code

from .protocol import BATCH_BITS, BATCH_WORDS, WORD_BITS
from .symbols import search, timing
from .symbols.detector import AudioDetector, IqDetector
from .symbols.search import Sync

BATCH_PERIOD = BATCH_BITS + WORD_BITS
# Where a sync word is due, a weak one will do. Noise passes once in 500 times.
SYNC_WHEN_DUE = 0.5
# So will none at all, if this many of the words after it are codewords as they stand.
CODEWORDS_WHEN_DUE = 2
# A sync word inside a batch counts unless it is this much weaker than the batch's own.
RIVAL_MARGIN = 0.1
CERTAIN = 30.0  # As log odds


@dataclass(frozen=True)
class BatchInfo:
    """What travels beside a batch's LLRs, as a stream tag."""

    channel: int
    time: float  # Of the first word after the sync word, in seconds
    baud: int
    words: int  # Fewer than 16 where the input ends
    log_odds: float  # That there is a batch here, judging by sync words and preamble
    continued: bool  # The next sync word came on time
    slip: int  # If it came at another time, how many bits early; else 0
    offset: float | None = None  # Of the carrier, in Hz, where there is IQ
    input_ends: bool = False  # Before the next sync word could show whether the signal goes on
    preview: int = 0  # If the batch was read early and will come again: in which pause of the input


@dataclass(frozen=True)
class Batch:
    info: BatchInfo
    llr: np.ndarray


class Framer:
    """Finds batches at several baud rates in one channel. Memory is bounded by one batch."""

    def __init__(
        self, sample_rate: float, baud_rates: tuple[int, ...], channel: int, envelope: bool
    ) -> None:
        self._sample_rate = sample_rate
        self._baud_rates = baud_rates
        self._channel = channel
        self._longest_period = sample_rate / min(baud_rates)
        self._detector = IqDetector(sample_rate) if envelope else AudioDetector()
        self._checks = Code("pocsag").H.T
        self._searched = -self._longest_period
        self._syncs: list[Sync] = []
        self._due: tuple[Sync, float] | None = None  # The next sync word, and its log odds

    def push(self, samples: np.ndarray, *, last: bool = False) -> list[Batch]:
        upcoming = self._upcoming()
        oldest = min(self._searched, upcoming.time) if upcoming else self._searched
        self._detector.advance(samples, oldest - (timing.BEFORE + 2) * self._longest_period)
        stop = self._detector.end - (0 if last else search.MARGIN * self._longest_period)
        if stop > self._searched:
            for baud in self._baud_rates:
                self._syncs += search.find_syncs(
                    self._detector.boxcar, self._sample_rate, baud, self._searched, stop
                )
            self._syncs.sort(key=lambda sync: sync.time)
            self._searched = stop

        batches = []
        while (sync := self._upcoming()) and (
            last or sync.time + timing.AFTER * self._period(sync) <= self._searched
        ):
            log_odds = self._due[1] if self._due else self._syncs.pop(0).log_odds()
            batches.append(self._read_batch(sync, log_odds))
        return batches

    def _upcoming(self) -> Sync | None:
        if self._due:
            return self._due[0]
        return self._syncs[0] if self._syncs else None

    def _period(self, sync: Sync) -> float:
        return self._sample_rate / sync.baud

    def _read_batch(self, sync: Sync, log_odds: float) -> Batch:
        period = self._period(sync)
        edges = timing.symbol_edges(self._detector.boxcar, sync, period)
        symbols = sync.polarity * self._detector.means(edges, 1)
        # A recording that stops with its last word may lack a bit or two, which are erasures.
        present = int(np.searchsorted(edges[1:] - period / 2, self._detector.end))
        words = int(np.clip((present + 2) // WORD_BITS - 1, 0, BATCH_WORDS))
        llr, offset = np.zeros(BATCH_BITS, np.float32), None
        if words:
            soft, offset = self._detector.llrs(edges[: (words + 1) * WORD_BITS + 1], sync.polarity)
            llr[: words * WORD_BITS] = soft[WORD_BITS:]
            llr[present - WORD_BITS :] = 0

        end = edges[BATCH_PERIOD]
        next_words = symbols[BATCH_PERIOD:].reshape(-1, WORD_BITS)
        correlation = search.sync_correlation(next_words[0])
        # After lost samples, the sync word is elsewhere, and shifted words may still be codewords.
        elsewhere = any(
            other.time < end + WORD_BITS * period
            and other.correlation > sync.correlation - RIVAL_MARGIN
            for other in self._syncs
        )
        if not elsewhere and self._are_codewords(next_words[1:], symbols):
            correlation = max(correlation, sync.correlation)
        on_time = correlation > SYNC_WHEN_DUE
        rivals = self._keep_rivals(sync, end, on_time)
        continued = bool(on_time and not rivals)
        self._due = None
        if continued:
            log_odds = min(log_odds + search.log_likelihood_ratio(correlation), CERTAIN)
            self._due = Sync(end, sync.baud, sync.polarity, correlation, 0.0, True), log_odds
        slip = (round((end - rivals[0].time) / period) or -1) if rivals else 0
        time = edges[WORD_BITS] / self._sample_rate
        input_ends = present < BATCH_PERIOD + WORD_BITS
        info = BatchInfo(
            self._channel,
            float(time),
            sync.baud,
            words,
            log_odds,
            continued,
            slip,
            offset,
            input_ends,
        )
        return Batch(info, llr)

    def _are_codewords(self, words: np.ndarray, symbols: np.ndarray) -> bool:
        """Constant words do not count, since a bare carrier or silence gives those."""
        ranked, tenth = np.sort(symbols), len(symbols) // 10
        bits = words > (ranked[tenth] + ranked[-1 - tenth]) / 2
        valid = ~(bits @ self._checks % 2).any(axis=1) & (bits != bits[:, :1]).any(axis=1)
        return np.count_nonzero(valid) >= CODEWORDS_WHEN_DUE

    def _keep_rivals(self, sync: Sync, end: float, on_time: bool) -> list[Sync]:
        """Of the sync words found within a batch, forgets those that are only its data."""
        period = self._period(sync)
        horizon = end + WORD_BITS / 2 * period

        def is_rival(other: Sync) -> bool:
            if other.correlation > sync.correlation + RIVAL_MARGIN:
                return other.time < end - period or not on_time
            if on_time:
                return False
            # After lost samples the same signal goes on. A new one has a preamble.
            same_signal = (other.baud, other.polarity) == (sync.baud, sync.polarity)
            evidence = max(other.correlation * same_signal, other.preamble)
            return evidence > sync.correlation - RIVAL_MARGIN

        rivals = [other for other in self._syncs if other.time < horizon and is_rival(other)]
        self._syncs = rivals + [other for other in self._syncs if other.time >= horizon]
        return rivals
