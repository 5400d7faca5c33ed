# SPDX-License-Identifier: GPL-3.0-or-later
"""The short run that chooses how strongly importance sampling distorts the channel.

It seeks the share of silent bits at which a decoder gets about one word in fifty wrong. A
smaller share finds too few errors, and a larger one mostly errors that never happen in truth.
"""

import math
from dataclasses import replace

from .batches import Bias, Link, derive_seed, simulate_batch
from .own import OwnDecoder
from .tally import Tally

WORDS_PER_ERROR = 50
#: A share is large enough once it has given this many errors, at the rate above or a higher one.
TRIAL_ERRORS = 20
FIRST_WORDS = 16
#: Up to this many words for an error, plain simulation is the quicker.
PLAIN_WORDS_PER_ERROR = 400
MOST_SILENT_SHARE = 0.9
#: A word is light if it weighs less than these multiples of the blind and the aimed error rate.
#: Errors that are found as often as the pilot's, or by aiming, have about that variance anyway.
LIGHT_FOR_BLIND = 200
LIGHT_FOR_AIMED = 1000


def errs_often(link: Link, decoder: str | OwnDecoder, share: float, most_words: int) -> bool:
    """Whether it makes TRIAL_ERRORS within that many blind words."""
    link = replace(link, bias=Bias((share,), (0,), is_aimed=False))
    tally = Tally()
    while tally.words < most_words and tally.word_errors < TRIAL_ERRORS:
        end = min(max(2 * tally.words, FIRST_WORDS), most_words)
        tally += simulate_batch(link, range(tally.words, end), [decoder], False)[0]
    return tally.word_errors >= TRIAL_ERRORS


def run_pilot(link: Link, decoder: str | OwnDecoder) -> tuple[float, float]:
    """The decoder's silent share, which is 0 if it errs often enough, and its least weight."""
    # The pilot has noise of its own, so that its choice cannot favour the words that are counted.
    link = replace(link, seed=derive_seed(link.seed, "pilot"))
    n, words = link.code().n, TRIAL_ERRORS * WORDS_PER_ERROR
    if errs_often(link, decoder, 0, TRIAL_ERRORS * PLAIN_WORDS_PER_ERROR):
        return 0, 0
    # Doubling on a few words finds a share that is surely too large, at little cost.
    low, high = 0.0, min(1 / n, MOST_SILENT_SHARE)
    while high < MOST_SILENT_SHARE and not errs_often(link, decoder, high, 4 * FIRST_WORDS):
        high = min(2 * high, MOST_SILENT_SHARE)
    # The number of silent bits in a word scatters by its square root, so a finer choice is idle.
    while (high - low) * n > max(math.sqrt(high * n), 0.5) / 4:
        middle = (low + high) / 2
        low, high = (low, middle) if errs_often(link, decoder, middle, words) else (middle, high)
    (tally,) = simulate_batch(
        replace(link, bias=Bias((high,), (0,))), range(words), [decoder], False
    )
    errors = tally.weighted_word_errors
    least_weight = (LIGHT_FOR_BLIND * errors.blind + LIGHT_FOR_AIMED * errors.aimed) / words
    return high, float(f"{least_weight:.3g}")
