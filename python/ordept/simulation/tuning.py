# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's two steps: the least candidate limit, then the largest threshold at each Eb/N0."""

import bisect
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import __version__
from ..codes import Code
from ..decoding.decoder import PAPER, Decoder, gather_settings
from ..decoding.tuned import Tuned, TunedPoint, load_tuned
from ..documents import check_writable, has_content
from .batches import Link, derive_seed
from .channels import BPSK_OVER_AWGN, Channel
from .contested import Words, gather_contested
from .experiment import Experiment, Limits
from .runner import Progress, no_progress, simulate
from .workers import Workers, open_workers

DEFAULT_ERRORS = 400
LEAST_ERRORS = 10
MAX_CANDIDATES = 64
CONFIRMATIONS = 6
#: With elimination, a few words first rule out the values that make far too many errors.
PILOT_WORDS = 2000
PILOT_ERRORS = 30


@dataclass(frozen=True)
class StopRule:
    """The option that ends a search: never at 0, and sooner as it rises."""

    option: str
    #: The values to choose from, rising.
    values: tuple[float, ...]
    #: What a value is multiplied by after it fails on fresh noise.
    retreat: float


def rising_values(least: float, most: float, ratio: float) -> tuple[float, ...]:
    steps = math.floor(math.log(most / least, ratio))
    return (0, *(rounded(least * ratio**step) for step in range(steps)), most)


def rounded(value: float) -> float:
    return float(f"{value:.3g}")


THRESHOLD = StopRule("threshold", rising_values(0.1, 1000, 1.01), 0.95)
STOP_RULES = {
    "ordept": THRESHOLD,
    PAPER: THRESHOLD,
    "ordept-sogrand": StopRule("theta", rising_values(1e-9, 1, 1.05), 0.7),
}


class TuningGoal:
    """Asks that `decoder` make at most 1 + `tolerance` times the word errors of `reference`.

    Both decode `code` on `channel`, at each Eb/N0 in `ebn0`, with noise from `seed`. Each point is
    judged on enough words for `errors` errors of the reference, or on `words` at most.
    """

    def __init__(
        self,
        code: Code | str,
        reference: str,
        ebn0: Iterable[float],
        *,
        decoder: str = "ordept",
        tolerance: float = 0.0,
        errors: int = DEFAULT_ERRORS,
        words: int | None = None,
        seed: int = 1,
        channel: Channel = BPSK_OVER_AWGN,
    ) -> None:
        experiment = Experiment(code, [reference], ebn0, seed, channel=channel)
        if not isinstance(experiment.code, Code):
            raise ValueError(
                f"{experiment.code.name} is a product code or the like, and needs no tuning"
            )
        if not 0 <= tolerance < math.inf:
            raise ValueError(f"tolerance must be at least 0, not {tolerance}")
        self.code, self.ebn0, self.seed = experiment.code, experiment.ebn0, experiment.seed
        self.reference, self.tolerance, self.limits = reference, tolerance, Limits(errors, words)
        self.channel = channel
        options = Decoder(self.code, decoder).options
        self.algorithm = options.algorithm_name
        if self.algorithm not in STOP_RULES:
            raise ValueError(f"only {', '.join(STOP_RULES)} can be tuned, not {self.algorithm}")
        self.rule = STOP_RULES[self.algorithm]
        # What "auto" chooses depends on whether the stop rule has a value, as it will have.
        thorough = Decoder(self.code, decoder, **{self.rule.option: 0})
        self.eliminates = thorough.eliminates
        self.fixed = {
            "max_queries": str(thorough.max_queries),
            "parity_skip": options.get("parity_skip"),
        }
        if "elimination" in options.option_names:
            self.fixed["elimination"] = "true" if self.eliminates else options.get("elimination")
        given = gather_settings(decoder, {})[1].keys()
        if others := given - {"max_candidates", *self.fixed}:
            taken = ", ".join(["max_candidates", *self.fixed])
            raise ValueError(f"the decoder to tune takes only {taken}; not {min(others)}")
        # Elimination finds a candidate at almost every query, and does not count them.
        self.candidate_limits = (
            [int(options.get("max_candidates"))]
            if "max_candidates" in given or self.eliminates
            else range(1, MAX_CANDIDATES + 1)
        )
        #: All that the result depends on, beside the code.
        self.request: dict[str, Any] = {
            "decoder": decoder,
            "reference": reference,
            "ebn0_db": list(self.ebn0),
            "tolerance": tolerance,
            "errors": self.limits.errors,
            "words": self.limits.words,
            "seed": self.seed,
        }
        if channel != BPSK_OVER_AWGN:
            self.request["channel"] = vars(channel)

    def stored_answer(self, path: Path) -> Tuned | None:
        """What an earlier run left at `path`, if anything. Refuses any other file."""
        check_writable(path)
        if not has_content(path):
            return None
        tuned = load_tuned(path)
        # Without elimination, ordept is tuned just as the paper's algorithm is.
        requests = [self.request]
        if tuned.options.get("elimination") != "true":
            decoder = self.request["decoder"].replace(PAPER, "ordept")
            requests.append(self.request | {"decoder": decoder})
        if tuned.fingerprint != self.code.fingerprint or tuned.request not in requests:
            raise ValueError(f"{path} holds another tuning; choose another output file")
        return tuned

    def decoder_with(self, candidates: int, value: float) -> Decoder:
        """The decoder with this many candidates, and this value for its stop rule."""
        varied = {"max_candidates": candidates, self.rule.option: value}
        return Decoder(self.code, self.algorithm, **self.fixed, **varied)

    def allowed_errors(self, reference_errors: int) -> int:
        """The most errors that meet the goal."""
        return math.floor(reference_errors * (1 + self.tolerance))

    def is_close_enough(self, errors: int, reference_errors: int) -> bool:
        """Within one standard error of what is allowed."""
        return errors <= self.allowed_errors(reference_errors) + math.sqrt(reference_errors)


@dataclass(frozen=True)
class Sample:
    """The words of one Eb/N0 that settings are tried on, and the errors they may make there."""

    ebn0_db: float
    contested: Words
    allowed_errors: int
    #: The stop rule's values for which those words hold every error.
    values: tuple[float, ...]

    def passes(self, decoder: Decoder) -> bool:
        return self.contested.errors_of(decoder) <= self.allowed_errors


class Tuner:
    def __init__(self, goal: TuningGoal, workers: Workers, progress: Progress) -> None:
        self.goal, self.workers, self.progress = goal, workers, progress

    def run(self) -> Tuned:
        goal = self.goal
        samples = [self.take_sample(ebn0) for ebn0 in goal.ebn0]
        candidates = self.least_candidates(samples)
        points = tuple(
            self.confirm(sample.ebn0_db, candidates, self.largest_value(sample, candidates))
            for sample in samples
        )
        options = {"max_candidates": str(candidates)} | goal.fixed
        name, fingerprint, varied = goal.code.name, goal.code.fingerprint, goal.rule.option
        return Tuned(name, fingerprint, goal.request, options, varied, points, __version__)

    def measure(self, stage: str, decoders: list[str], ebn0: float, seed: int) -> list[Any]:
        return simulate(
            Experiment(self.goal.code, decoders, [ebn0], seed, False, self.goal.channel),
            self.goal.limits,
            self.workers,
            progress=lambda task, *state: self.progress(f"{task}, {stage}", *state),
        )

    def take_sample(self, ebn0: float) -> Sample:
        goal = self.goal
        # Not the plain seed, on whose noise the user will simulate the result.
        seed = derive_seed(goal.seed, "tuning")
        (reference,) = self.measure("reference", [goal.reference], ebn0, seed)
        words, errors = reference["words"], reference["word_errors"]
        if errors < min(LEAST_ERRORS, goal.limits.errors or LEAST_ERRORS):
            raise ValueError(
                f"{goal.reference} made {errors} errors in {words:,} words at {ebn0:g} dB: "
                "too few to tune on; allow more words"
            )
        thorough = goal.decoder_with(goal.candidate_limits[-1], 0)
        link = Link.at(goal.code, ebn0, seed, goal.channel)
        values, hastiest = goal.rule.values, None
        if goal.eliminates:
            values = self.plausible_values(link, words, goal.allowed_errors(errors) / words)
            hastiest = str(goal.decoder_with(goal.candidate_limits[-1], values[-1]).options)
        contested = gather_contested(link, words, str(thorough.options), self.workers, hastiest)
        least_errors = contested.errors_of(thorough)
        if not goal.is_close_enough(least_errors, errors):
            raise ValueError(
                f"at {ebn0:g} dB {goal.reference} makes {errors} errors, and even "
                f"{thorough.options} makes {least_errors}; raise its limits, or the tolerance"
            )
        # Against a maximum-likelihood reference, chance decides who is ahead by a word or two.
        return Sample(ebn0, contested, max(goal.allowed_errors(errors), least_errors), values)

    def plausible_values(self, link: Link, words: int, allowed_rate: float) -> tuple[float, ...]:
        """The stop rule's values, up to the first that is clearly too high."""
        pilot = Words.sent(link, range(min(words, PILOT_WORDS)))
        too_many = 2 * allowed_rate * len(pilot.llrs) + PILOT_ERRORS

        def is_too_high(value: float) -> bool:
            decoder = self.goal.decoder_with(self.goal.candidate_limits[-1], value)
            return pilot.errors_of(decoder) > too_many

        values = self.goal.rule.values
        return values[: bisect.bisect_left(values, True, key=is_too_high) + 1]

    def least_candidates(self, samples: list[Sample]) -> int:
        return next(
            candidates
            for candidates in self.goal.candidate_limits
            if all(sample.passes(self.goal.decoder_with(candidates, 0)) for sample in samples)
        )

    def largest_value(self, sample: Sample, candidates: int) -> float:
        def fails(value: float) -> bool:
            return not sample.passes(self.goal.decoder_with(candidates, value))

        return sample.values[bisect.bisect_left(sample.values, True, lo=1, key=fails) - 1]

    def confirm(self, ebn0: float, candidates: int, value: float) -> TunedPoint:
        """Lowers the value until it holds on noise that no earlier step has seen."""
        for attempt in range(CONFIRMATIONS):
            point = self.try_on_fresh_noise(ebn0, candidates, value, attempt)
            if point.confirmed:
                break
            value = rounded(value * self.goal.rule.retreat)
        return point

    def try_on_fresh_noise(
        self, ebn0: float, candidates: int, value: float, attempt: int
    ) -> TunedPoint:
        goal = self.goal
        decoders = [str(goal.decoder_with(candidates, value).options), goal.reference]
        seed = derive_seed(goal.seed, f"confirmation {attempt}")
        rows = self.measure("confirming", decoders, ebn0, seed)
        ours, reference = rows[0], rows[-1]
        return TunedPoint(
            ebn0,
            value,
            goal.is_close_enough(ours["word_errors"], reference["word_errors"]),
            ours["words"],
            ours["word_errors"],
            reference["word_errors"],
            ours["mean_queries"],
            reference["mean_queries"],
        )


def tune(
    goal: TuningGoal, workers: Workers | None = None, *, progress: Progress = no_progress
) -> Tuned:
    """Finds the cheapest settings that meet the goal. Save the result for the option `tuned`."""
    if workers:
        return Tuner(goal, workers, progress).run()
    with open_workers() as own_workers:
        return Tuner(goal, own_workers, progress).run()
