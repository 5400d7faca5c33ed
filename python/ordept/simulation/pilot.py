# SPDX-License-Identifier: GPL-3.0-or-later
"""The short run that chooses how strongly importance sampling distorts the channel.

It seeks the share of silent bits at which a decoder gets about one word in fifty wrong. A
smaller share finds too few errors, and a larger one mostly errors that never happen in truth.
"""

import math
import time
from dataclasses import dataclass, replace

from .batches import Bias, Link, derive_seed, simulate_batch
from .own import OwnDecoder
from .tally import Tally

WORDS_PER_ERROR = 50
#: Up to this many words for an error, plain simulation is the quicker.
PLAIN_WORDS_PER_ERROR = 400
#: A trial sends the words that would give this many errors, and ends early once it has them.
TRIAL_ERRORS = 12
#: A pilot has about this many trials, among which it divides a time limit.
TRIALS = 12
MOST_SILENT_SHARE = 0.9
#: Errors that weigh less than these multiples of the two parts of the error rate add little to
#: the variance. So words of less importance weight than that are seldom decoded.
NEGLIGIBLE_FOR_UNCAPPED = 200
NEGLIGIBLE_FOR_CAPPED = 1000


@dataclass(frozen=True)
class Pilot:
    link: Link
    decoder: str | OwnDecoder
    seconds_for_a_trial: float

    def trial(self, bias: Bias | None, words: int, errors: float) -> Tally:
        """Sends batches of doubling size, until it has these words or errors, or no more time."""
        link, tally = replace(self.link, bias=bias), Tally()
        deadline = time.monotonic() + self.seconds_for_a_trial
        while tally.words < words and tally.word_errors < errors:
            batch = range(tally.words, min(max(2 * tally.words, 4), words))
            tally += simulate_batch(link, batch, [self.decoder], False)[0]
            if time.monotonic() > deadline:
                break
        return tally

    def errs_often(self, share: float, words_per_error: int, errors: int = TRIAL_ERRORS) -> bool:
        """Whether at least one in so many blind words is wrong, judged by that many errors."""
        bias = Bias((share,), (0,), is_aimed=False) if share else None
        tally = self.trial(bias, errors * words_per_error, errors)
        return tally.word_errors * words_per_error >= tally.words

    def find_share(self) -> float:
        n = self.link.code().n
        # Doubling on a few words finds a share that is surely too large, at little cost.
        low, high = 0.0, min(1 / n, MOST_SILENT_SHARE)
        while high < MOST_SILENT_SHARE and not self.errs_often(high, 4, errors=4):
            high = min(2 * high, MOST_SILENT_SHARE)
        # The number of silent bits in a word scatters by its square root, so finer steps are idle.
        while (high - low) * n > max(math.sqrt(high * n), 0.5) / 4:
            middle = (low + high) / 2
            low, high = (
                (low, middle) if self.errs_often(middle, WORDS_PER_ERROR) else (middle, high)
            )
        return high

    def find_least_weight(self, share: float) -> float:
        tally = self.trial(Bias((share,), (0,)), TRIAL_ERRORS * WORDS_PER_ERROR, math.inf)
        errors = tally.weighted_word_errors
        total = NEGLIGIBLE_FOR_UNCAPPED * errors.uncapped + NEGLIGIBLE_FOR_CAPPED * errors.capped
        return float(f"{total / tally.words:.3g}")


def run_pilot(link: Link, decoder: str | OwnDecoder, seconds: float | None) -> tuple[float, float]:
    """The decoder's silent share, which is 0 if it errs often enough, and its least weight."""
    # The pilot has noise of its own, so that its choice cannot favour the words that are counted.
    link = replace(link, seed=derive_seed(link.seed, "pilot"))
    pilot = Pilot(link, decoder, (seconds or math.inf) / TRIALS)
    if pilot.errs_often(0, PLAIN_WORDS_PER_ERROR):
        return 0, 0
    share = pilot.find_share()
    return share, pilot.find_least_weight(share)
