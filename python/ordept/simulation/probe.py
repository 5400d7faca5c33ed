# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder's error rate and speed, measured in a moment at an Eb/N0 that is found on the way."""

import bisect
import contextlib
import math
import time
from concurrent import futures
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..bounds import normal_approximation
from ..codes.bits import Bits
from ..decoding.decoder import Decoder
from ..decoding.product import ProductDecoder, make_decoder
from .batches import Link, simulate_batch
from .channels import BPSK_OVER_AWGN, Channel
from .own import OwnChannel
from .processes import ProcessPool
from .tally import Tally

#: This is the default of `simulate`, which therefore repeats the count.
SEED = 1
#: The search has its own words, since it chooses a level for the errors that they showed.
SEARCH_SEED = 0
#: The search starts at this Eb/N0, or higher if no code of the size could yet be rarely wrong.
LOWEST_DECIBELS = -2
#: At this Es/N0 hardly one bit in 10^12 is wrong before decoding.
CLEAN_DECIBELS = 14
#: Most decoders are measured within a few dB of the best code, so the search looks there first.
FIRST_STRIDE_TENTHS = 16
#: A good Eb/N0 is this far above the one at which errors are counted.
GOOD_MARGIN_DECIBELS = 2
#: A decoder too slow to make a trial's errors is measured where this share of its words is wrong.
FREQUENT = 0.2
#: As shares of the whole time: the search at most, and how long a batch may overrun its stage.
SEARCH_SHARE = 1 / 2
GRACE_SHARE = 1 / 8


@dataclass(frozen=True)
class Stage:
    """A stage ends at the first of these limits. Quick decoders never reach the one on time."""

    share_of_time: float
    words: int
    errors: float = math.inf


TRIAL = Stage(1 / 20, 50_000, 5)
COUNT = Stage(1, 4_000_000, 200)
GOOD = Stage(1 / 20, 50_000)
NOISE = Stage(1 / 10, 5_000)


@dataclass(frozen=True)
class Count:
    tally: Tally
    #: Whether a batch had to be abandoned. The tally then lacks the slowest words.
    is_cut_off: bool


@dataclass(frozen=True)
class Measurement:
    channel: Channel
    ebn0_db: float
    good_ebn0_db: float
    there: Count
    good: Count
    noise: Count


def send_nothing(codewords: Bits, sigma: float, rng: np.random.Generator) -> NDArray[np.float32]:
    """Noise as strong as signal and noise together, at the scale of their LLRs."""
    return rng.standard_normal(codewords.shape, np.float32) * (2 * math.hypot(1, sigma) / sigma**2)


class Probe:
    """It decodes in another process, since one word can take hours and must then be abandoned."""

    def __init__(self, decoder: Decoder | ProductDecoder, seconds: float) -> None:
        self.seconds, self.started = seconds, time.monotonic()
        self.code, self.decoder = decoder.code, str(decoder.options)
        takes_bits = isinstance(decoder, Decoder) and decoder.options.hard_input
        self.channel = Channel("bsc") if takes_bits else BPSK_OVER_AWGN
        # Each worker inherits the code and its tables from this process, and need not build them.
        make_decoder(self.link_at(0).code(), self.decoder)
        self.pool = ProcessPool(1)

    def close(self) -> None:
        self.pool.close()

    def link_at(self, ebn0: float, seed: int = SEED) -> Link:
        return Link.at(self.code, ebn0, seed, self.channel)

    def share_spent(self) -> float:
        return (time.monotonic() - self.started) / self.seconds

    def measure(self) -> Measurement:
        ebn0 = self.find_level()
        good_ebn0 = round(ebn0 + GOOD_MARGIN_DECIBELS, 1)
        good = self.count(self.link_at(good_ebn0), GOOD)
        noise = self.count(Link.at(self.code, ebn0, SEED, OwnChannel(send_nothing)), NOISE)
        there = self.count(self.link_at(ebn0), COUNT)
        return Measurement(self.channel, ebn0, good_ebn0, there, good, noise)

    def surely_noisy(self, levels: range) -> int:
        """The last of these tenths of a dB at which even the best code of this size often errs."""

        def is_quiet(tenths: int) -> bool:
            return bool(normal_approximation(self.code.n, self.code.k, tenths / 10) < FREQUENT)

        # The approximation refuses codes of a bit or two, which are quick to decode at any level.
        with contextlib.suppress(ValueError):
            return levels[bisect.bisect_left(levels, True, lo=1, key=is_quiet) - 1]
        return levels[0]

    def find_level(self) -> float:
        """Bisects, in tenths of a dB, for the highest Eb/N0 at which a trial finds its errors."""
        clean = round(10 * CLEAN_DECIBELS - 100 * math.log10(self.code.rate))
        noisy = self.surely_noisy(range(10 * LOWEST_DECIBELS, clean))
        stride, is_too_slow = FIRST_STRIDE_TENTHS, False
        while clean - noisy > 1 and self.share_spent() < SEARCH_SHARE:
            middle = min(noisy + stride, (noisy + clean) // 2)
            stride *= 2
            trial = self.count(self.link_at(middle / 10, SEARCH_SEED), TRIAL)
            errors, words = trial.tally.word_errors, trial.tally.words
            # One error among a few words may be bad luck.
            enough = min(TRIAL.errors, words, max(FREQUENT * words, 2))
            if trial.is_cut_off or errors >= enough:
                noisy, is_too_slow = middle, trial.is_cut_off
            else:
                clean = middle
        # Where words with errors are too slow to count, those without can still be timed.
        return (clean if is_too_slow else noisy) / 10

    def count(self, link: Link, stage: Stage) -> Count:
        tally, begun = Tally(), self.share_spent()
        end, size = min(begun + stage.share_of_time, 1), 1
        while size > 0:
            words = range(tally.words, tally.words + size)
            job = self.pool.submit(simulate_batch, link, words, [self.decoder], False)
            patience = (max(end - self.share_spent(), 0) + GRACE_SHARE) * self.seconds
            if not futures.wait([job], patience).done:
                self.pool.close()
                self.pool = ProcessPool(1)
                return Count(tally, is_cut_off=True)
            tally += job.result()[0]
            now = self.share_spent()
            # Words differ in their time, so a batch aims to use only half of what is left.
            affordable = tally.words * (end - now) / (now - begun) / 2
            needed = tally.words * (stage.errors / max(tally.word_errors, 1) - 1)
            size = math.ceil(min(tally.words, stage.words - tally.words, affordable, needed))
        return Count(tally, is_cut_off=False)


def measure(decoder: Decoder | ProductDecoder, seconds: float) -> Measurement:
    with contextlib.closing(Probe(decoder, seconds)) as probe:
        return probe.measure()
