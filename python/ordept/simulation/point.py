# SPDX-License-Identifier: GPL-3.0-or-later
"""One Eb/N0: hands batches to the workers, and counts them in order."""

import itertools
import math
import time
from collections.abc import Iterator
from concurrent import futures
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .batches import Bias, Link, simulate_batch
from .experiment import Experiment, Limits
from .own import OwnDecoder
from .pilot import run_pilot
from .tally import Tally
from .workers import Workers

POLL_SECONDS = 0.25
# Slow decoders must not be handed large batches before the small ones have shown the need.
MAX_LEAD = 8


class Witness(NamedTuple):
    """One batch's results. Repeating it shows whether a user's decoder or channel has changed."""

    first_word: int
    words: int
    word_errors: list[int]
    bit_errors: list[int]
    channel_errors: int

    @classmethod
    def of(cls, first_word: int, batch: list[Tally]) -> "Witness":
        errors = [tally.word_errors for tally in batch], [tally.bit_errors for tally in batch]
        return cls(first_word, batch[0].words, *errors, batch[0].channel_errors)

    @property
    def is_telling(self) -> bool:
        """Whether it has so many errors that another decoder would hardly make the same."""
        return min(self.word_errors) >= 5


@dataclass
class Point:
    ebn0_db: float
    decoders: list[str]
    #: For each decoder, the sum over an unbroken run of batches from the first word.
    tallies: list[Tally]
    #: Batches that finished before their turn, by their first word.
    early: dict[int, list[Tally]] = field(default_factory=dict)
    seconds: float = 0.0
    #: This is None for a plain simulation, and before the pilot run of a rare one.
    bias: Bias | None = None
    witness: Witness | None = None

    @classmethod
    def empty(cls, experiment: Experiment, ebn0: float) -> "Point":
        decoders = experiment.specifications[ebn0]
        return cls(ebn0, decoders, [Tally() for _ in decoders])

    @property
    def words(self) -> int:
        return self.tallies[0].words

    @property
    def has_started(self) -> bool:
        return bool(self.words or self.early)

    @property
    def errors(self) -> int:
        """The least of any decoder. Under a bias, these are effective errors."""
        return int(min(map(self.errors_of, self.tallies)))

    def errors_of(self, tally: Tally) -> float:
        # Where the rate is too low to be measured, more words would not help, and the point ends.
        weighted = tally.weighted_word_errors
        return (
            weighted.sampled_errors if self.bias and weighted.is_measurable else tally.word_errors
        )

    def is_below(self, bler: float) -> bool:
        """Whether any decoder's block error rate is, even if three more errors were to come."""
        if not self.bias:
            return self.errors + 3 < bler * self.words
        return any(
            errors and tally.weighted_word_errors.total * (1 + 3 / errors) < bler * self.words
            for tally in self.tallies
            for errors in [self.errors_of(tally)]
        )

    def share_done(self, limits: Limits) -> float:
        timed = limits.timed_share(self.seconds) if self.words else 0
        return max(limits.counted_share(self.errors, self.words), timed)

    def count_in_order(self, limits: Limits) -> None:
        """Stops at the same batch however many workers ran ahead."""
        while self.words in self.early and limits.counted_share(self.errors, self.words) < 1:
            batch = self.early.pop(self.words)
            if not (self.witness and self.witness.is_telling):
                self.witness = Witness.of(self.words, batch)
            self.tallies = [total + part for total, part in zip(self.tallies, batch, strict=True)]

    def take_up_early(self, limits: Limits) -> None:
        """Counts stored batches. A run with a higher limit may have left some that overshoot."""
        self.early = {
            first: batch
            for first, batch in self.early.items()
            if first + batch[0].words <= (limits.words or math.inf)
        }
        self.count_in_order(limits)

    def likely_needs(self, word: int, limits: Limits) -> bool:
        expected_errors = self.errors * word // max(self.words, 1)
        return limits.counted_share(expected_errors, word) < 1


class PointRun:
    """Carries a point to its limits, one step() at a time. It may be saved after any step."""

    def __init__(
        self, experiment: Experiment, point: Point, limits: Limits, workers: Workers
    ) -> None:
        self.experiment, self.point, self.limits, self.workers = experiment, point, limits, workers
        self.link = Link.at(experiment.code, point.ebn0_db, experiment.seed, experiment.channel)
        # The point's texts differ from the experiment's if an earlier release began it.
        self.decoders = [
            given if isinstance(given, OwnDecoder) else text
            for given, text in zip(experiment.decoders[point.ebn0_db], point.decoders, strict=True)
        ]
        self.needs_pilot = experiment.rare and not point.has_started
        self.running: dict[futures.Future[list[Tally]], range] = {}
        self.started = time.monotonic() - point.seconds
        point.take_up_early(limits)

    def step(self) -> None:
        if self.needs_pilot:
            self.point.bias, self.needs_pilot = self.choose_bias(), False
            # The pilot has had a time limit of its own.
            self.started = time.monotonic()
        free = self.workers.jobs_each * self.workers.count() - len(self.running)
        for batch in itertools.islice(self.wanted_batches(), max(free, 0)):
            self.running[self.submit(batch)] = batch
        done, _ = futures.wait(self.running, POLL_SECONDS, futures.FIRST_COMPLETED)
        try:
            # The batches that failed come last, so that the others are kept.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                self.point.early[self.running.pop(future).start] = future.result()
        finally:
            self.point.count_in_order(self.limits)
            self.point.seconds = time.monotonic() - self.started

    def choose_bias(self) -> Bias | None:
        jobs = [
            self.workers.executor.submit(run_pilot, self.link, each, self.limits.seconds)
            for each in self.decoders
        ]
        shares, least_weights = zip(*(job.result() for job in jobs), strict=True)
        return Bias(shares, least_weights) if any(shares) else None

    def submit(self, batch: range) -> futures.Future[list[Tally]]:
        link = replace(self.link, bias=self.point.bias)
        counts = self.experiment.count_operations and not self.point.bias
        return self.workers.executor.submit(simulate_batch, link, batch, self.decoders, counts)

    def contradicts_witness(self) -> bool:
        """Whether the stored words now give other results, and not just by a random choice."""
        if not (stored := self.point.witness):
            return False
        batch = range(stored.first_word, stored.first_word + stored.words)
        repeats = (Witness.of(batch.start, self.submit(batch).result()) for _ in range(3))
        first = next(repeats)
        return first != stored and all(other == first for other in repeats)

    def wanted_batches(self) -> Iterator[range]:
        taken = {batch.start: len(batch) for batch in self.running.values()}
        taken |= {first: tallies[0].words for first, tallies in self.point.early.items()}
        first = self.point.words
        horizon = MAX_LEAD * self.link.batch_from(first, None).stop
        while first < horizon and self.point.likely_needs(first, self.limits):
            if first in taken:
                first += taken[first]
            else:
                batch = self.link.batch_from(first, self.limits.words)
                yield batch
                first = batch.stop

    def close(self) -> None:
        for future in self.running:
            future.cancel()
